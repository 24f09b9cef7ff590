/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicase.h"

#include "formats/files/oxioutput.h"
#include "formats/files/oxitext.h"
#include "formats/report/oxisummaryreport.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define MOST_NOTES 100
#define CLEAR_QUALITY 0.8

OxiCase *
oxi_case_new (const gchar *path, const OxiAnalysisOptions *options, OxiPreset preset)
{
  OxiCase *self = g_atomic_rc_box_new0 (OxiCase);

  self->path = g_strdup (path);
  self->options = oxi_analysis_options_copy (options ? options : &(OxiAnalysisOptions){ 0 });
  self->options->output = NULL;
  self->options->keep = OXI_KEEP_EVENTS | OXI_KEEP_TIMELINE;
  self->notes = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  self->limits.preset = preset;
  return self;
}

OxiCase *
oxi_case_ref (OxiCase *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
clear (gpointer data)
{
  OxiCase *self = data;

  g_free (self->path);
  oxi_analysis_options_free (self->options);
  g_clear_pointer (&self->summary, oxi_summary_free);
  g_ptr_array_unref (self->notes);
  g_clear_pointer (&self->events, g_array_unref);
  g_clear_pointer (&self->wave, oxi_wave_free);
  g_free (self->wave_failure);
  g_clear_pointer (&self->beats, g_array_unref);
}

void
oxi_case_unref (gpointer self)
{
  g_atomic_rc_box_release_full (self, clear);
}

static void
add_note (const gchar *text, gpointer data)
{
  OxiCase *self = data;
  g_autofree gchar *name = oxi_file_display_name (self->path),
                   *prefix = g_strconcat (name, ": ", NULL);

  /* There is only one file. */
  text += g_str_has_prefix (text, prefix) ? strlen (prefix) : 0;
  if (self->notes->len < MOST_NOTES &&
      !g_ptr_array_find_with_equal_func (self->notes, text, g_str_equal, NULL))
    g_ptr_array_add (self->notes, g_strdup (text));
}

static void
set_progress (gdouble share, gpointer data)
{
  g_atomic_int_set (&((OxiCase *) data)->progress, (gint) (1000 * share));
}

/* Takes @lines, and returns the place after them. */
static guint
insert_notes (OxiCase *self, guint place, GStrv lines)
{
  for (gchar **line = lines; *line; line++)
    g_ptr_array_insert (self->notes, place++, *line);
  g_free (lines);
  return place;
}

gboolean
oxi_case_analyse (OxiCase *self, GCancellable *cancellable, GError **error)
{
  self->can_reread = g_file_test (self->path, G_FILE_TEST_IS_REGULAR);
  self->summary = oxi_analyse_recording (
      self->path, self->options, &(OxiWatcher){ add_note, set_progress, self, cancellable }, error);
  if (!self->summary)
    return FALSE;
  if (!(self->summary->duration > 0) && !self->summary->curves)
    return oxi_fail (error, OXI_ERROR_MISSING, _ ("%s: There are no readings"),
                     self->summary->name);
  oxi_night_layout_init (&self->layout, self->summary, oxi_case_has_clock (self));
  self->n_warnings = insert_notes (self, 0, oxi_summary_list_warnings (self->summary));
  self->n_warnings =
      insert_notes (self, self->n_warnings, oxi_summary_list_origins (self->summary));
  insert_notes (self, self->notes->len, oxi_summary_list_basis (self->summary));
  oxi_case_set_preset (self, self->limits.preset);
  return TRUE;
}

static void
add_beat (const GstOxiInfo *info, const gdouble *row, gpointer beats)
{
  gdouble peak = row[gst_oxi_info_find_field (info, "peak_time")];
  OxiBeatMark mark = { isnan (peak) ? row[gst_oxi_info_find_field (info, "beat_time")] : peak,
                       row[gst_oxi_info_find_field (info, "quality")] >= CLEAR_QUALITY };

  if (mark.time < OXI_LONGEST_WAVE_H * 3600)
    g_array_append_val (beats, mark);
}

GArray *
oxi_case_find_beats (const OxiCase *self, GCancellable *cancellable, GError **error)
{
  g_autoptr (GArray) beats = g_array_new (FALSE, FALSE, sizeof (OxiBeatMark));

  return oxi_analysis_list_beats (self->path, self->options, NULL, add_beat, beats, cancellable,
                                  error)
             ? g_steal_pointer (&beats)
             : NULL;
}

static gboolean
spares_inputs (const OxiCase *self, const gchar *path, GError **error)
{
  const gchar *inputs[] = { self->path, self->options->model, self->options->sensor,
                            self->options->references };
  g_autofree gchar *name = g_filename_display_name (path);

  for (guint i = 0; i < G_N_ELEMENTS (inputs); i++)
    if (inputs[i] && oxi_recording_includes (inputs[i], path))
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("%s is also an input, and would be lost; choose another name"), name);
  return TRUE;
}

gboolean
oxi_case_export_report (const OxiCase *self, const gchar *path, GError **error)
{
  return spares_inputs (self, path, error) && oxi_summary_write_report (self->summary, path, error);
}

/* Only a few fields of each row are kept, so the recording is analysed once more. */
gboolean
oxi_case_export_csv (const OxiCase *self, const gchar *path, GError **error)
{
  g_autoptr (OxiDraft) draft =
      spares_inputs (self, path, error) ? oxi_draft_new (path, error) : NULL;
  OxiAnalysisOptions options = *self->options;

  if (!draft)
    return FALSE;
  options.output = oxi_draft_get_path (draft);
  options.keep = 0;

  g_autoptr (OxiSummary) summary =
      oxi_analyse_recording (self->path, &options, &(OxiWatcher){ 0 }, error);
  return summary && oxi_draft_commit (draft, error);
}

void
oxi_case_set_preset (OxiCase *self, OxiPreset preset)
{
  oxi_limits_init (&self->limits, preset, NULL, NULL);
  g_clear_pointer (&self->events, g_array_unref);
  self->events = oxi_summary_list_events (self->summary, &self->limits);
}

gboolean
oxi_case_lists (const OxiCase *self, const OxiEvent *event)
{
  return event->kind != OXI_EVENT_BLANK || event->vital == oxi_summary_get_lead (self->summary);
}

gboolean
oxi_case_has_waveform (const OxiCase *self)
{
  return self->summary->nights[OXI_FROM_WAVEFORM] != NULL;
}

gboolean
oxi_case_has_clock (const OxiCase *self)
{
  return oxi_utc_is_valid (self->summary->start);
}

OxiTimeText
oxi_case_format_time (const OxiCase *self, gdouble time)
{
  if (oxi_case_has_clock (self))
    return oxi_format_time_of_day (round (self->summary->start + time));

  g_autofree gchar *length = oxi_format_length (time);
  OxiTimeText result;
  g_strlcpy (result.text, length, sizeof result.text);
  return result;
}

/* As in "SpO2 84 %", or "SpO2: Probe off". */
static gchar *
describe_vital (const OxiCase *self, OxiVital vital, gdouble time)
{
  const OxiVitalInfo *info = &oxi_vitals[vital];
  OxiReasons reasons;
  OxiReading reading = oxi_summary_read (self->summary, vital, time, &reasons);
  g_autofree gchar *text =
      reasons ? oxi_reasons_describe (reasons) : oxi_vital_format_reading (vital, &reading);
  g_autofree gchar *words = reasons
                                ? g_strdup_printf ("%s: %s", _ (info->label), text)
                                : g_strdup_printf ("%s %s %s", _ (info->label), text, info->unit);

  return vital == OXI_VITAL_PULSE_RATE && oxi_summary_is_irregular (self->summary, time)
             ? g_strdup_printf ("%s · %s", words, _ ("Irregular"))
             : g_steal_pointer (&words);
}

gchar *
oxi_case_describe_time (const OxiCase *self, gdouble time, const gchar *separator)
{
  GString *text = g_string_new (oxi_case_format_time (self, time).text);
  OxiVital lead = oxi_summary_get_lead (self->summary);

  for (guint vital = lead; vital <= MAX (lead, OXI_VITAL_PULSE_RATE); vital++) {
    if (oxi_summary_find_source (self->summary, vital) >= 0) {
      g_autofree gchar *part = describe_vital (self, vital, time);

      g_string_append_printf (text, "%s%s", separator, part);
    }
  }
  for (guint i = 0; i < self->events->len; i++) {
    const OxiEvent *event = &g_array_index (self->events, OxiEvent, i);

    if (event->kind != OXI_EVENT_BLANK && event->start <= time && time < event->end) {
      g_autofree gchar *part = oxi_event_describe (event);

      g_string_append_printf (text, "%s%s", separator, part);
    }
  }
  return g_string_free (text, FALSE);
}
