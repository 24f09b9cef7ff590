/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxianalysis.h"

#include "elements/base/gstoxiprivate.h"
#include "formats/files/oxicontents.h"
#include "formats/files/oxioutput.h"
#include "formats/files/oxitext.h"
#include "formats/gases/oxicurvetable.h"
#include "formats/json/oxisensorjson.h"
#include "formats/json/oxitubejson.h"
#include "formats/table/oxichannelmap.h"
#include "models/sleep/oxijoin.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

#define SIMULATED_TUBE "simulated-tube"

typedef struct {
  OxiAnalysisOptions options;
  GStringChunk *strings;
} Copy;

static gchar *
keep_string (Copy *copy, const gchar *text)
{
  return text ? g_string_chunk_insert (copy->strings, text) : NULL;
}

OxiAnalysisOptions *
oxi_analysis_options_copy (const OxiAnalysisOptions *options)
{
  Copy *copy = g_new (Copy, 1);

  *copy = (Copy){ *options, g_string_chunk_new (256) };
  copy->options.channels = keep_string (copy, options->channels);
  copy->options.time_column = keep_string (copy, options->time_column);
  copy->options.date_order = keep_string (copy, options->date_order);
  copy->options.sensor = keep_string (copy, options->sensor);
  copy->options.model = keep_string (copy, options->model);
  copy->options.reference = keep_string (copy, options->reference);
  copy->options.references = keep_string (copy, options->references);
  copy->options.stages.pulse = keep_string (copy, options->stages.pulse);
  copy->options.stages.ratio = keep_string (copy, options->stages.ratio);
  copy->options.stages.gate = keep_string (copy, options->stages.gate);
  copy->options.stages.regression = keep_string (copy, options->stages.regression);
  copy->options.output = keep_string (copy, options->output);
  return &copy->options;
}

void
oxi_analysis_options_free (OxiAnalysisOptions *copy)
{
  g_string_chunk_free (((Copy *) copy)->strings);
  g_free (copy);
}

/* One reading of the file, for one source. */
typedef struct {
  OxiSource source;
  const OxiAnalysisOptions *options;
  const OxiWatcher *watcher;
  OxiSummary *summary;
  gboolean is_wanted;
  OxiContents contents;
  /* Its part of the options. */
  gchar *mapping, *references;
  gdouble rate;
  const gchar *output;
  /* The shares of the whole work that are done before it, and by it. */
  gdouble done, share;

  gint time_field;
  gdouble first_time, last_time;
} Pass;

static void
clear_pass (Pass *pass)
{
  g_free (pass->mapping);
  g_free (pass->references);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Pass, clear_pass)

static void
add_row (const GstOxiInfo *info, const gdouble *row, gpointer data)
{
  Pass *pass = data;
  OxiSummary *summary = pass->summary;
  OxiNight **night = &summary->nights[pass->source];

  if (!*night) {
    *night = oxi_night_new (gst_oxi_info_get_fields (info), pass->options->keep);
    pass->time_field = gst_oxi_info_find_field (info, "time");
    pass->first_time = pass->last_time = NAN;
    for (const gchar *const *name = gst_oxi_info_get_fields (info); *name; name++)
      summary->is_own_record |=
          pass->source == OXI_FROM_DEVICE && g_str_has_suffix (*name, OXI_UNCERTAINTY_SUFFIX);
  }
  if ((*night)->n_rows == 0 && pass->source == OXI_FROM_WAVEFORM) {
    /* A stage that times the beats adds a channel, which the recording does not have. */
    for (const gchar *const *name = gst_oxi_info_get_channels (info); *name; name++)
      if (!g_str_equal (*name, GST_OXI_BEAT_CHANNEL))
        g_ptr_array_add (summary->channels, g_strdup (*name));
    summary->rate = gst_oxi_info_get_rate (info);
    summary->is_pleth = oxi_channels_count_lights (gst_oxi_info_get_channels (info)) < 2;
  }

  gdouble time = row[pass->time_field];
  if (isnan (pass->first_time))
    pass->first_time = time;
  pass->last_time = fmax (pass->last_time, time);
  oxi_night_process (*night, pass->source == OXI_FROM_DEVICE ? time - pass->first_time : time, row);
}

/* A row from a waveform ends its block, and a device's row starts its span. */
static void
finish_night (const Pass *pass)
{
  OxiSummary *summary = pass->summary;
  OxiNight *night = summary->nights[pass->source];

  oxi_night_finish (night);
  if (pass->source == OXI_FROM_WAVEFORM) {
    summary->duration = pass->last_time;
    return;
  }
  for (guint i = 0; i < OXI_N_VITALS; i++)
    if (night->tallies[i].is_in_stream)
      g_ptr_array_add (summary->channels, g_strdup (oxi_vitals[i].field));
  summary->duration = fmax (summary->duration, night->end);
  summary->rate = isnan (summary->rate) ? oxi_night_get_rate (night) : summary->rate;
}

static void
pass_note_on (const gchar *text, gpointer data)
{
  const Pass *pass = data;

  if (pass->watcher->note)
    pass->watcher->note (text, pass->watcher->data);
}

/* Beside a device's readings, a stage's note must not be taken to be about those. */
static void
pass_stage_note_on (const gchar *text, gpointer data)
{
  const Pass *pass = data;
  g_autofree gchar *own = g_strconcat (_ ("For our values from the waveform: "), text, NULL);

  pass_note_on (pass->source == OXI_FROM_WAVEFORM && pass->contents & OXI_CONTENTS_READINGS &&
                        !g_str_has_prefix (text, pass->summary->name)
                    ? own
                    : text,
                data);
}

static void
pass_progress_on (gdouble share, gpointer data)
{
  const Pass *pass = data;

  if (pass->watcher->progress)
    pass->watcher->progress (pass->done + pass->share * share, pass->watcher->data);
}

static const gchar *
choose_model (const OxiAnalysisOptions *options)
{
  return options->stages.regression ? options->model
                                    : oxi_sensor_choose_model (options->sensor, options->model);
}

static void
add_stages (const Pass *pass, OxiRunner *runner, const gchar *path)
{
  const OxiAnalysisOptions *options = pass->options;

  if (pass->source == OXI_FROM_DEVICE) {
    oxi_runner_add (runner, "oxitablesrc", "location", path, "columns", pass->mapping, "rate",
                    pass->rate, "time-column", options->time_column, "date-order",
                    options->date_order, NULL);
    if (pass->references)
      oxi_runner_add (runner, "oxiabsorbance", "references", pass->references, NULL);
    if (pass->summary->is_of_tube)
      oxi_runner_add (runner, "oxiecmo", "model",
                      options->model || !(pass->contents & OXI_CONTENTS_SIMULATED_TUBE)
                          ? options->model
                          : SIMULATED_TUBE,
                      NULL);
    return;
  }
  oxi_runner_add (runner, "oxifilesrc", "location", path, "channels", pass->mapping, "rate",
                  pass->rate, "time-column", options->time_column, "sensor", options->sensor,
                  "subtract-ambient", options->subtracts_ambient, "swap", options->swaps,
                  "extra-channels", TRUE, NULL);
  oxi_runner_add (runner, "oxivitals", "model", choose_model (options), "reference",
                  options->reference, "duration",
                  options->duration > 0 ? options->duration : OXI_USUAL_BLOCK_S, "pulse",
                  options->stages.pulse, "ratio", options->stages.ratio, "gate",
                  options->stages.gate, "regression", options->stages.regression, NULL);
}

/* Ends the chain in a sink, which writes to @output unless that is NULL, and runs it. */
static gboolean
run_to_table (OxiRunner *runner, const gchar *output, const OxiWatcher *watcher, OxiRowFunc func,
              gpointer data, GError **error)
{
  /* An old table stays until the new one is whole. Without one, rows can be read as they come. */
  gboolean replaces = output && g_file_test (output, G_FILE_TEST_EXISTS);
  g_autoptr (OxiDraft) draft = replaces ? oxi_draft_new (output, error) : NULL;

  if (replaces && !draft)
    return FALSE;
  oxi_runner_add (runner, output ? "oxicsvsink" : "fakesink", output ? "location" : NULL,
                  draft ? oxi_draft_get_path (draft) : output, NULL);
  return oxi_runner_run_watched (runner, watcher, func, data, error) &&
         (!draft || oxi_draft_commit (draft, error));
}

static gboolean
run_pass (Pass *pass, const gchar *path, GError **error)
{
  g_autoptr (OxiRunner) runner = oxi_runner_new ();
  OxiWatcher watcher = { pass_stage_note_on, pass_progress_on, pass, pass->watcher->cancellable };

  add_stages (pass, runner, path);
  if (!run_to_table (runner, pass->output, &watcher, add_row, pass, error)) {
    g_clear_pointer (&pass->summary->nights[pass->source], oxi_night_free);
    return FALSE;
  }
  if (pass->summary->nights[pass->source])
    finish_night (pass);
  if (isnan (pass->summary->start))
    pass->summary->start = oxi_runner_get_start (runner);
  return TRUE;
}

/* A column that is named as a vital is the device's, and any other belongs to the waveform. */
static gboolean
share_mapping (const gchar *mapping, Pass *waveform, Pass *device, GError **error)
{
  g_auto (GStrv) columns = NULL, names = NULL;

  waveform->mapping = oxi_mapping_select (mapping, FALSE);
  device->mapping = oxi_mapping_select (mapping, TRUE);
  return !mapping || !*mapping || oxi_mapping_parse (mapping, &columns, &names, error);
}

/* A recorded SvO2 stands, unless the user brings a model or references. */
static gboolean
plan_tube (const gchar *path, Pass *pass, GError **error)
{
  const OxiAnalysisOptions *options = pass->options;
  g_autofree gchar *beside = g_strconcat (path, ".json", NULL),
                   *name = oxi_file_display_name (beside);

  pass->summary->is_of_tube =
      pass->contents & (OXI_CONTENTS_INTENSITIES | OXI_CONTENTS_ABSORBANCES) &&
      (options->model || options->references || !(pass->contents & OXI_CONTENTS_READINGS));
  if (!pass->summary->is_of_tube ||
      (pass->contents & OXI_CONTENTS_ABSORBANCES && !options->references))
    return TRUE;
  pass->references = g_strdup (options->references                            ? options->references
                               : g_file_test (beside, G_FILE_TEST_EXISTS)     ? beside
                               : pass->contents & OXI_CONTENTS_SIMULATED_TUBE ? SIMULATED_TUBE
                                                                              : NULL);
  if (!pass->references)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("%s: A tube's intensities need its dark and water references. Copy their "
                        "file to %s, or name it with --references"),
                     pass->summary->name, name);

  /* To the element, a missing file is only one that is yet to be captured. */
  g_autoptr (GArray) references = oxi_references_load (pass->references, error);
  return references != NULL;
}

static gboolean
plan (const gchar *path, Pass *waveform, Pass *device, GError **error)
{
  const OxiAnalysisOptions *options = waveform->options;
  OxiContents contents;

  if (!share_mapping (options->channels, waveform, device, error) ||
      !oxi_file_find_contents (path, &contents, error))
    return FALSE;
  waveform->contents = device->contents = contents;
  if (!waveform->mapping && !device->mapping && !plan_tube (path, device, error))
    return FALSE;
  waveform->is_wanted = waveform->mapping || (!device->mapping && contents & OXI_CONTENTS_WAVEFORM);
  device->is_wanted = device->mapping || contents & OXI_CONTENTS_READINGS ||
                      device->summary->is_of_tube || (!waveform->is_wanted && options->output);
  (waveform->is_wanted ? waveform : device)->output = options->output;

  /* The columns of a table share their rate, and the signals of other files do not. */
  waveform->rate = options->rate;
  device->rate = !waveform->is_wanted || (device->is_wanted && oxi_recording_is_table (path))
                     ? options->rate
                     : 0;
  waveform->share = device->done = !waveform->is_wanted ? 0 : device->is_wanted ? 0.9 : 1;
  device->share = 1 - device->done;
  return TRUE;
}

static gboolean
asks_for_own_values (const OxiAnalysisOptions *options)
{
  return choose_model (options) || options->reference || options->stages.regression;
}

/* Half of a file is still worth having, unless the user asked for the other half. */
static gboolean
can_do_without (const Pass *pass, const GError *cause)
{
  return !g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_CANCELLED) && !pass->mapping &&
         !pass->output && (pass->source == OXI_FROM_DEVICE || !asks_for_own_values (pass->options));
}

static gboolean
fit_curves (Pass *device, const gchar *path, GError **error)
{
  OxiCurveOptions options = { .time = device->options->time_column,
                              .target = OXI_USUAL_TARGET_SPO2 };
  g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GError) cause = NULL;
  OxiCurves *curves = device->summary->curves = oxi_curves_load (path, &options, notes, &cause);

  if (cause && !device->is_wanted)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s. The command oxi odc has the options for pairs"), cause->message);
  if (cause)
    g_ptr_array_add (
        notes, g_strdup_printf (_ ("The curve is left out; try oxi odc. %s"), cause->message));
  for (guint i = 0; i < notes->len; i++)
    pass_note_on (notes->pdata[i], device);
  /* The rows of a cohort are no one's timeline. */
  device->is_wanted &= !curves || curves->n_patients == 1 || device->output;
  return TRUE;
}

OxiSummary *
oxi_analyse_recording (const gchar *path, const OxiAnalysisOptions *options,
                       const OxiWatcher *watcher, GError **error)
{
  g_autofree gchar *name = oxi_file_display_name (path);
  g_autoptr (OxiSummary) summary = oxi_summary_new (name);
  Pass common = { .options = options, .watcher = watcher, .summary = summary };
  g_auto (Pass) waveform = common, device = common;
  Pass *passes[OXI_N_SOURCES] = { &waveform, &device };

  for (guint source = 0; source < OXI_N_SOURCES; source++)
    passes[source]->source = source;
  if (!plan (path, &waveform, &device, error))
    return NULL;
  if (device.contents & OXI_CONTENTS_PAIRS && !waveform.is_wanted &&
      !fit_curves (&device, path, error))
    return NULL;
  summary->preferred = asks_for_own_values (options) ? OXI_FROM_WAVEFORM : OXI_FROM_DEVICE;
  for (guint source = 0; source < OXI_N_SOURCES; source++) {
    Pass *pass = passes[source];
    g_autoptr (GError) cause = NULL;

    if (!pass->is_wanted || run_pass (pass, path, &cause))
      continue;
    pass->is_wanted = FALSE;
    if ((!waveform.is_wanted && !device.is_wanted && !summary->curves) ||
        !can_do_without (pass, cause)) {
      g_propagate_error (error, g_steal_pointer (&cause));
      return NULL;
    }

    g_autofree gchar *note =
        g_strdup_printf (pass == &device ? _ ("The device's readings are left out: %s")
                                         : _ ("The waveform is left out: %s"),
                         cause->message);
    pass_note_on (note, pass);
  }
  return g_steal_pointer (&summary);
}

OxiSummary *
oxi_analyse_night (const gchar *const *paths, const OxiAnalysisOptions *options,
                   const OxiWatcher *watcher, GError **error)
{
  g_autoptr (GPtrArray) parts = g_ptr_array_new_with_free_func ((GDestroyNotify) oxi_summary_free);
  OxiAnalysisOptions of_part = *options;

  of_part.keep = OXI_KEEP_TIMELINE;
  for (; *paths; paths++) {
    OxiSummary *part = oxi_analyse_recording (*paths, &of_part, watcher, error);

    if (!part)
      return NULL;
    g_ptr_array_add (parts, part);
  }
  return oxi_summary_join (parts, options->keep, error);
}

static void
skip_row (const GstOxiInfo *info, const gdouble *row, gpointer data)
{
}

gboolean
oxi_analysis_list_beats (const gchar *path, const OxiAnalysisOptions *options, const gchar *output,
                         OxiRowFunc func, gpointer data, GCancellable *cancellable, GError **error)
{
  g_autoptr (OxiRunner) runner = oxi_runner_new ();
  /* The analysis itself has given the notes. */
  g_auto (Pass) pass = { .source = OXI_FROM_WAVEFORM,
                         .options = options,
                         .watcher = &(OxiWatcher){ 0 },
                         .mapping = oxi_mapping_select (options->channels, FALSE),
                         .rate = options->rate };

  add_stages (&pass, runner, path);
  oxi_runner_add (runner, "oxibeats", NULL);
  return run_to_table (runner, output,
                       &(OxiWatcher){ pass_note_on, pass_progress_on, &pass, cancellable },
                       func ? func : skip_row, data, error);
}

OxiRecording *
oxi_analysis_open_waveform (const gchar *path, const OxiAnalysisOptions *options,
                            GCancellable *cancellable, GError **error)
{
  g_autofree gchar *mapping = oxi_mapping_select (options->channels, FALSE);
  OxiSensor sensor;

  if (options->sensor && !oxi_sensor_load (&sensor, options->sensor, error))
    return NULL;

  OxiRecordingOptions reading = { .channels = mapping,
                                  .rate = options->rate,
                                  .sensor = options->sensor ? &sensor : NULL,
                                  .time_column = options->time_column,
                                  .subtract_ambient = options->subtracts_ambient,
                                  .extra_channels = TRUE };
  return oxi_recording_open (path, &reading, cancellable, error);
}
