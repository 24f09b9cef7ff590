/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which signals of an EDF, WFDB or MATLAB file become channels. */

#include "oxirecordingbackend.h"

#include "formats/table/oxicolumnhead.h"
#include "formats/table/oxiheadings.h"
#include "formats/table/oximeaning.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#define STANDARD_GRAVITY 9.80665

/* Whether the label's words, run together, are @pattern. */
static gboolean
is_labelled (const OxiSignal *signal, const gchar *pattern)
{
  g_auto (GStrv) words = oxi_heading_split (signal->label);
  g_autofree gchar *joined = g_strjoinv ("", words), *whole = g_strdup_printf ("^(%s)$", pattern);

  return g_regex_match_simple (whole, joined, 0, 0);
}

/* With a @map, it is the user's. */
static OxiMeanings *
find_meanings (OxiRecording *self, const OxiSignal *signals, guint n_signals,
               gboolean takes_doubtful, const OxiChannelMap *map)
{
  g_autofree OxiColumn *columns = g_new0 (OxiColumn, n_signals + 1);
  g_autofree gdouble *values = g_new (gdouble, (gsize) n_signals * OXI_JUDGED_VALUES);

  for (gsize i = 0; i < n_signals; i++) {
    const OxiSignal *signal = &signals[i];
    gdouble *own = values + i * OXI_JUDGED_VALUES;

    columns[i] =
        (OxiColumn){ .heading = takes_doubtful || !signal->is_doubtful ? signal->label : "",
                     .unit = signal->unit,
                     .rate = signal->rate,
                     .resolution = signal->resolution,
                     .values = own,
                     .n_values = signal->peek && !signal->is_doubtful
                                     ? signal->peek (self, i, own, OXI_JUDGED_VALUES)
                                     : 0 };
  }
  for (guint c = 0; map && c < map->count; c++)
    columns[map->columns[c]].given = map->names[c];
  return oxi_meanings_find (columns, n_signals, NULL);
}

static gboolean
find_readings (const OxiMeanings *meanings, OxiChannelMap *map)
{
  map->names = map->names ? map->names : g_new0 (gchar *, 1);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (meanings->chosen[vital] >= 0 && (vital != OXI_VITAL_BREATH_RATE || map->count > 0))
      oxi_channel_map_add (map, meanings->chosen[vital], g_strdup (oxi_vitals[vital].field));
  return map->count > 0;
}

static void
apply_meanings (OxiRecording *self, const OxiMeanings *meanings, const OxiChannelMap *map)
{
  g_autoptr (GPtrArray) sentences = g_ptr_array_new ();

  for (guint c = 0; c < map->count; c++) {
    self->scales[c] = meanings->columns[map->columns[c]].values.scale;
    self->resolutions[c] = meanings->columns[map->columns[c]].values.resolution;
  }
  oxi_meanings_explain (meanings, sentences);
  for (guint i = 0; i < sentences->len; i++)
    oxi_recording_add_note (self, TRUE, sentences->pdata[i]);
}

static gboolean
map_readings (const gchar *const *labels, const gchar *mapping, OxiChannelMap *map, GError **error)
{
  g_auto (GStrv) columns = NULL;

  if (!oxi_mapping_parse (mapping, &columns, &map->names, error) ||
      !oxi_channels_check ((const gchar *const *) map->names, error))
    return FALSE;
  for (; columns[map->count]; map->count++) {
    gint signal = oxi_headings_find (labels, columns[map->count], error);

    if (signal < 0)
      return FALSE;
    map->columns[map->count] = signal;
  }
  return TRUE;
}

typedef enum {
  RANK_NONE,
  /* What may go along with a pulse, such as a pressure. */
  RANK_OTHER,
  RANK_PLETH_BY_OTHER_NAME,
  RANK_PLETH,
  RANK_LIGHT,
} Rank;

static Rank
rank_signal (const OxiSignal *signal, const OxiMeaning *meaning)
{
  OxiHeading heading = oxi_heading_read (signal->label);
  gboolean is_channel = heading.kind == OXI_HEADING_CHANNEL;

  if (oxi_meaning_is_reading (meaning) || signal->needs_asking ||
      is_labelled (signal, ".*(status|quality).*"))
    return RANK_NONE;
  if (heading.kind == OXI_HEADING_RED || heading.kind == OXI_HEADING_INFRARED ||
      (is_channel && oxi_channel_wavelength (heading.channel)))
    return RANK_LIGHT;
  if (is_channel && oxi_channel_is_pleth (heading.channel))
    return RANK_PLETH;
  if (meaning->values.verdict == OXI_VALUES_ARE_WAVE && meaning->hint.fit == OXI_FIT_EXACT &&
      meaning->hint.vital <= OXI_VITAL_PULSE_RATE && !strchr (signal->unit, '%'))
    return RANK_PLETH_BY_OTHER_NAME;
  if (oxi_meaning_is_disproved (meaning))
    return RANK_NONE;
  return is_labelled (signal, "pleth.*|ples(mo)?|bvp|(pulse?|spo2)(wave(form)?|kurve)")
             ? RANK_PLETH_BY_OTHER_NAME
             : RANK_OTHER;
}

/* The labels are read as a table's headings are, but only those of the pulse's own rate. */
static gboolean
find_waveform (const OxiSignal *signals, const OxiMeanings *meanings, gboolean takes_doubtful,
               const OxiSensor *sensor, OxiChannelMap *map)
{
  guint n_signals = meanings->count;
  g_autofree const gchar **titles = g_new0 (const gchar *, n_signals + 1);
  g_autofree Rank *ranks = g_new0 (Rank, n_signals + 1);
  guint best = 0;

  for (guint i = 0; i < n_signals; i++) {
    ranks[i] = takes_doubtful || !signals[i].is_doubtful
                   ? rank_signal (&signals[i], &meanings->columns[i])
                   : RANK_NONE;
    if (ranks[i] > ranks[best] || (ranks[i] == ranks[best] && signals[best].rate < OXI_MIN_RATE))
      best = i;
  }
  for (guint i = 0; i < n_signals; i++) {
    gboolean is_offered =
        ranks[i] != RANK_NONE && (ranks[i] == RANK_LIGHT || ranks[best] == RANK_OTHER ||
                                  signals[i].rate == signals[best].rate);

    if (ranks[i] == RANK_PLETH_BY_OTHER_NAME)
      titles[i] = is_offered && ranks[best] == ranks[i] ? "pleth" : "";
    else
      titles[i] = is_offered ? signals[i].label : "";
  }
  if (ranks[best] != RANK_NONE && oxi_channel_map_find (map, titles, NULL, sensor, NULL))
    return TRUE;
  g_strfreev (map->names);
  *map = (OxiChannelMap){ 0 };
  return FALSE;
}

static gboolean
fail_to_choose (const OxiRecording *self, const gchar *const *labels, GError **error)
{
  g_autofree gchar *list = oxi_headings_list (labels);

  return oxi_fail (
      error, OXI_ERROR_MISSING,
      self->wants_readings
          ? _ ("No signal is labelled as SpO2 or a pulse rate, and has such values. The signals "
               "are: %s. Say which is "
               "which with the option columns, as in columns=\"1:spo2,2:pulse_rate\"")
          : _ ("The labels do not show which signal is the light or the pleth. The signals are: "
               "%s. Say which is which with the option channels, as in channels=\"1:pleth\" or "
               "--channels 1:660,2:905"),
      list);
}

static gboolean
fill_map (OxiRecording *self, const OxiSignal *signals, const gchar *const *labels,
          const OxiRecordingOptions *options, OxiChannelMap *map, GError **error)
{
  guint n_signals = g_strv_length ((GStrv) labels);
  gboolean is_mapped = options->channels && *options->channels;

  if (is_mapped && !self->wants_readings)
    return oxi_channel_map_find (map, labels, options->channels, options->sensor, error);
  if (is_mapped && !map_readings (labels, options->channels, map, error))
    return FALSE;
  for (gint takes_doubtful = FALSE; takes_doubtful <= TRUE; takes_doubtful++) {
    g_autoptr (OxiMeanings) meanings =
        find_meanings (self, signals, n_signals, takes_doubtful, is_mapped ? map : NULL);

    if (self->wants_readings && (is_mapped || find_readings (meanings, map))) {
      apply_meanings (self, meanings, map);
      return TRUE;
    }
    if (!self->wants_readings &&
        find_waveform (signals, meanings, takes_doubtful, options->sensor, map)) {
      for (guint i = 0; i < n_signals; i++) {
        if (oxi_column_is_among (i, map->columns, map->count))
          map->is_choice |= oxi_meaning_is_disproved (&meanings->columns[i]);
        else
          oxi_recording_add_note (self, FALSE, oxi_meanings_describe_disproof (meanings, i));
      }
      return TRUE;
    }
  }
  return fail_to_choose (self, labels, error);
}

/* The factor that gives g; 0 for a unit such as counts. */
static gdouble
find_g_per_unit (const gchar *unit)
{
  if (!*unit || g_ascii_strcasecmp (unit, "g") == 0)
    return 1;
  if (g_ascii_strcasecmp (unit, "mg") == 0)
    return 1e-3;
  return g_ascii_strncasecmp (unit, "m/s", 3) == 0 ? 1 / STANDARD_GRAVITY : 0;
}

static void
add_accelerometer (OxiRecording *self, const OxiSignal *signals, guint n_signals,
                   OxiChannelMap *map)
{
  guint found[OXI_N_AXES];

  for (guint axis = 0; axis < OXI_N_AXES; axis++) {
    g_autofree gchar *pattern = g_strdup_printf (
        "acc(el|eleration|elerometer)?%c|%c(acc(el)?|axis)", 'x' + axis, 'x' + axis);
    guint i = 0;

    while (i < n_signals &&
           (signals[i].is_doubtful || signals[i].rate != signals[map->columns[0]].rate ||
            find_g_per_unit (signals[i].unit) == 0 || !is_labelled (&signals[i], pattern)))
      i++;
    if (i == n_signals ||
        oxi_find_name ((const gchar *const *) map->names, oxi_axis_names[axis]) >= 0 ||
        map->count + OXI_N_AXES > OXI_MAX_CHANNELS)
      return;
    found[axis] = i;
  }
  for (guint axis = 0; axis < OXI_N_AXES; axis++) {
    self->scales[map->count] = find_g_per_unit (signals[found[axis]].unit);
    oxi_channel_map_add (map, found[axis], g_strdup (oxi_axis_names[axis]));
  }
}

static gboolean
set_rate (OxiRecording *self, const OxiSignal *signals, const OxiChannelMap *map, gdouble asked,
          GError **error)
{
  const OxiSignal *first = &signals[map->columns[0]];

  for (guint c = 0; c < map->count; c++) {
    const OxiSignal *signal = &signals[map->columns[c]];

    if (signal->rate != first->rate && !self->wants_readings)
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("%s has %g samples a second, and %s has %g; choose signals of one rate "
                          "with the option channels"),
                       first->label, first->rate, signal->label, signal->rate);
    self->rate = asked != 0 ? asked : MAX (self->rate, signal->rate);
  }
  if (!(self->rate > 0 && self->rate < G_MAXINT32))
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("The file does not give the sample rate of %s. Give it in Hz with the "
                        "option rate, as in rate=100 or --rate 100"),
                     first->label);
  return self->wants_readings || oxi_recording_check_rate (self->rate, error);
}

static void
tell_choice (OxiRecording *self, const gchar *const *labels, const OxiChannelMap *map)
{
  g_autoptr (GString) list = g_string_new (NULL);

  for (guint c = 0; c < map->count; c++)
    g_string_append_printf (list, "%s%s:%s", c ? "," : "", labels[map->columns[c]], map->names[c]);
  oxi_recording_add_note (
      self, FALSE,
      g_strdup_printf (_ ("Took “%s” from among %u signals; the option %s chooses others"),
                       list->str, g_strv_length ((GStrv) labels),
                       self->wants_readings ? "columns" : "channels"));
}

gboolean
oxi_recording_choose_signals (OxiRecording *self, const OxiSignal *signals, guint n_signals,
                              const OxiRecordingOptions *options, OxiChannelMap *map,
                              GError **error)
{
  g_autofree const gchar **labels = g_new0 (const gchar *, n_signals + 1);
  gboolean is_mapped = options->channels && *options->channels;

  for (guint i = 0; i < n_signals; i++)
    labels[i] = signals[i].label;
  *map = (OxiChannelMap){ 0 };
  gboolean is_chosen = fill_map (self, signals, labels, options, map, error) &&
                       set_rate (self, signals, map, options->rate, error);
  if (is_chosen) {
    if (options->extra_channels && map->second_pleth)
      oxi_channel_map_add (map, map->second_pleth - 1, g_strdup ("pleth_2"));
    if (options->extra_channels && !is_mapped)
      add_accelerometer (self, signals, n_signals, map);
    if ((map->count < n_signals || map->is_choice) && !is_mapped)
      tell_choice (self, labels, map);
    oxi_recording_take_channels (self, map, labels);
  }
  g_clear_pointer (&map->names, g_strfreev);
  return is_chosen;
}
