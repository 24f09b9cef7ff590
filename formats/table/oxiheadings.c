/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiheadings.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

static gboolean
starts_word (const gchar *c)
{
  return g_ascii_isdigit (c[0]) != g_ascii_isdigit (c[-1]) ||
         (g_ascii_isupper (c[0]) &&
          (g_ascii_islower (c[-1]) || (g_ascii_isupper (c[-1]) && g_ascii_islower (c[1]))));
}

GStrv
oxi_heading_split (const gchar *name)
{
  g_autoptr (GString) text = g_string_new (name);
  g_autoptr (GString) words = g_string_new (NULL);

  g_string_replace (text, "\u00b5", "u", 0);
  g_string_replace (text, "\u03bc", "u", 0);
  for (const gchar *c = text->str; *c; c++) {
    if (!g_ascii_isalnum (*c))
      continue;
    if (words->len > 0 && (!g_ascii_isalnum (c[-1]) || starts_word (c)))
      g_string_append_c (words, ' ');
    g_string_append_c (words, g_ascii_tolower (*c));
  }
  g_string_replace (words, "infra red", "infrared", 0);
  return g_strsplit (words->str, " ", -1);
}

gboolean
oxi_heading_is_unit (const gchar *name)
{
  static const gchar *const units[] = {
    "s",     "ms",   "us",  "sec",  "seconds", "min", "counts",   "count",        "mv",    "v",
    "nu",    "a.u.", "au",  "adc",  "lsb",     "%",   "pct",      "bpm",          "1/min", "/min",
    "l/min", "mmhg", "kpa", "torr", "g/dl",    "nm",  "hh:mm:ss", "hh:mm:ss.mmm", "1",     NULL
  };
  g_autofree gchar *lower = g_ascii_strdown (name, -1);

  return name[0] == '[' || name[0] == '(' || name[strspn (name, "-=_: ")] == '\0' ||
         g_strv_contains (units, lower);
}

gboolean
oxi_words_include (const gchar *const *words, const gchar *choices)
{
  g_auto (GStrv) wanted = g_strsplit (choices, " ", -1);

  for (; *words; words++)
    if (g_strv_contains ((const gchar *const *) wanted, *words))
      return TRUE;
  return FALSE;
}

static gdouble
find_time_unit (const gchar *const *words)
{
  static const struct {
    const gchar *words;
    gdouble seconds;
  } units[] = {
    { "ms msec millis millisecond milliseconds", 1e-3 },
    { "us usec micros microsecond microseconds", 1e-6 },
    { "ns nsec nanos nanosecond nanoseconds", 1e-9 },
    { "s sec secs second seconds", 1 },
    { "min minute minutes", 60 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (units); i++)
    if (oxi_words_include (words, units[i].words))
      return units[i].seconds;
  return 0;
}

static OxiHeading
name_channel (const gchar *name)
{
  OxiHeading heading = { .kind = OXI_HEADING_CHANNEL };

  g_strlcpy (heading.channel, name, sizeof heading.channel);
  return heading;
}

/* "660", "660.0", "660 nm", "LED 660" and "Red (660)", but not "sample 1000" or "r_660_905". */
static const gchar *
find_wavelength (const gchar *const *words, guint count)
{
  const gchar *found = NULL;

  for (guint i = 0; i < count; i++) {
    if (oxi_channel_wavelength (words[i]) && found)
      return NULL;
    found = oxi_channel_wavelength (words[i]) ? words[i] : found;
  }
  if (count == 1 || (count == 2 && g_strcmp0 (words[1], "0") == 0) ||
      oxi_words_include (words, "nm led red ir infrared green ppg light"))
    return found;
  return NULL;
}

static OxiHeading
read_kind (const gchar *const *words)
{
  guint count = g_strv_length ((GStrv) words);
  const gchar *wavelength = find_wavelength (words, count);
  /* An S that starts a long heading is a device's initial, and no unit. */
  gdouble unit = find_time_unit (words + (count > 2 && g_str_equal (words[0], "s")));

  /* These are a channel's settings or what was made of it, and not its samples. */
  if (count == 0 ||
      oxi_words_include (words, "current gain drv drive ma pa ratio filtered filt valid"))
    return (OxiHeading){ .kind = OXI_HEADING_OTHER };
  /* "Red time" is when red was measured. */
  if (count > 1 && oxi_words_include (words + count - 1, "time timestamp"))
    return (OxiHeading){ .kind = OXI_HEADING_TIME, .unit = unit };
  if (wavelength)
    return name_channel (wavelength);
  if (oxi_words_include (words, "ir infrared nir"))
    return (OxiHeading){ .kind = oxi_words_include (words, "red") ? OXI_HEADING_OTHER
                                                                  : OXI_HEADING_INFRARED };
  if (oxi_words_include (words, "red"))
    return (OxiHeading){ .kind = OXI_HEADING_RED };
  if (oxi_words_include (words, "green") || (count == 1 && oxi_words_include (words, "g")))
    return (OxiHeading){ .kind = OXI_HEADING_GREEN };
  if (oxi_words_include (words, "blue") || (count == 1 && oxi_words_include (words, "b")))
    return (OxiHeading){ .kind = OXI_HEADING_BLUE };
  if (count == 1 && oxi_words_include (words, "r"))
    return (OxiHeading){ .kind = OXI_HEADING_R };
  if (oxi_words_include (
          words, "time timer timestamp timestamps datetime epoch elapsed millis micros zeit") ||
      (count == 1 && unit > 0) ||
      (count == 1U + (unit > 0) && oxi_words_include (words, "t ts date")))
    return (OxiHeading){ .kind = OXI_HEADING_TIME, .unit = unit };
  if (oxi_words_include (words, "pleth ppg plethysmogram photoplethysmogram"))
    return name_channel ("pleth");
  if (count == 1 && oxi_words_include (words, "pressure ambient"))
    return name_channel (words[0]);
  if (count == 2 && g_str_equal (words[0], "o") && g_str_equal (words[1], "2"))
    return name_channel ("o2");
  if (oxi_words_include (words,
                         "bvp plethysmograph plethysmography photoplethysmography pulsewave") ||
      (oxi_words_include (words, "pulse") &&
       oxi_words_include (words, "wave waveform volume sensor signal")))
    return (OxiHeading){ .kind = OXI_HEADING_PULSE_WAVE };
  return (OxiHeading){ .kind = OXI_HEADING_OTHER };
}

static OxiHeadingRole
read_role (const gchar *const *words)
{
  gboolean is_dark = oxi_words_include (words, "ambient amb dark background"), repeats = FALSE;

  /* "RED - RED Ambient" */
  for (guint i = 0; words[i]; i++)
    repeats |= g_strv_contains (words + i + 1, words[i]);
  if (oxi_words_include (words, "net") ||
      (is_dark &&
       (repeats || oxi_words_include (words, "minus sub subtracted corrected cancelled"))))
    return OXI_ROLE_NET;
  if (is_dark)
    return OXI_ROLE_DARK;
  return oxi_words_include (
             words, "ac dc avg mean smooth smoothed clean norm normalized normalised lpf hpf "
                    "bpf ibi hr bpm rate peak peaks quality sqi snr status flag time timestamp")
             ? OXI_ROLE_DERIVED
             : OXI_ROLE_PLAIN;
}

OxiHeading
oxi_heading_read (const gchar *name)
{
  g_auto (GStrv) words = oxi_heading_split (name);
  OxiHeading heading = read_kind ((const gchar *const *) words);

  heading.role = read_role ((const gchar *const *) words);
  return heading;
}

gdouble
oxi_heading_read_acceleration_unit (const gchar *name)
{
  g_auto (GStrv) words = oxi_heading_split (name);
  g_autofree gchar *joined = g_strjoinv (" ", words);

  /* A count of 1/64 g is told by gravity. */
  if (strstr (name, "1/"))
    return 0;
  if (g_regex_match_simple ("\\b(m s|mps|mss|ms 2)\\b", joined, 0, 0))
    return OXI_GRAVITY;
  if (g_regex_match_simple ("\\b(mg|m g|milli ?g)\\b", joined, 0, 0))
    return 1000;
  /* A capital is also the gauss. */
  return oxi_words_include ((const gchar *const *) words, "g") && strchr (name, 'g') ? 1 : 0;
}

gint
oxi_heading_read_axis (const gchar *name)
{
  g_auto (GStrv) split = oxi_heading_split (name);
  const gchar *const *words = (const gchar *const *) split;
  gboolean is_acceleration =
      oxi_words_include (words, "a acc accl accel acceleration accelerometer") ||
      (words[0] && strlen (words[0]) == 1 && oxi_heading_read_acceleration_unit (name) > 0 &&
       !g_str_equal (words[0], "g"));

  for (gint axis = 0; axis < OXI_N_AXES && !oxi_words_include (words, "gyro gyr mag angular");
       axis++) {
    const gchar letter[] = { 'x' + axis, '\0' };
    g_autofree gchar *joined = g_strconcat ("a", letter, " acc", letter, " accel", letter, NULL);

    if (oxi_words_include (words, joined) || (is_acceleration && oxi_words_include (words, letter)))
      return axis;
  }
  return -1;
}

gboolean
oxi_heading_is_counter (const gchar *name)
{
  g_auto (GStrv) words = oxi_heading_split (name);

  return oxi_words_include ((const gchar *const *) words,
                            "sample samples samplenum counter count cnt seq nseq sequence");
}

gboolean
oxi_heading_is_neutral (const gchar *name)
{
  g_auto (GStrv) words = oxi_heading_split (name);

  for (gchar **word = words; *word; word++)
    if (!g_ascii_isdigit (**word) &&
        !oxi_words_include (
            (const gchar *[]){ *word, NULL },
            "value values val signal data raw adc analog a u amplitude voltage v mv sensor "
            "channel ch wave waveform y"))
      return FALSE;
  return TRUE;
}

gchar *
oxi_headings_list (const gchar *const *headings)
{
  guint n_columns = g_strv_length ((GStrv) headings);
  g_auto (GStrv) items = g_new0 (gchar *, n_columns + 1);

  for (guint i = 0; i < n_columns; i++) {
    const gchar *name = headings[i];

    items[i] = *name ? g_strdup_printf ("%u (%s)", i + 1, name) : g_strdup_printf ("%u", i + 1);
  }
  return oxi_list_names ((const gchar *const *) items);
}

gint
oxi_headings_find (const gchar *const *headings, const gchar *name, GError **error)
{
  gint (*const comparisons[]) (const gchar *, const gchar *) = { g_strcmp0, g_ascii_strcasecmp };
  guint n_columns = g_strv_length ((GStrv) headings);
  guint64 number;

  for (guint pass = 0; *name && pass < G_N_ELEMENTS (comparisons); pass++) {
    gint found = -1, count = 0;

    for (guint i = 0; i < n_columns; i++) {
      if (comparisons[pass](headings[i], name) == 0) {
        found = i;
        count++;
      }
    }
    if (count == 1)
      return found;
    if (count > 1) {
      g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                   _ ("%d columns are named “%s”; give the number of the one you mean"), count,
                   name);
      return -1;
    }
  }
  if (g_ascii_string_to_unsigned (name, 10, 1, MAX (n_columns, 1), &number, NULL) && n_columns > 0)
    return number - 1;

  g_autofree gchar *columns = oxi_headings_list (headings);
  g_set_error (error, OXI_ERROR, OXI_ERROR_MISSING,
               _ ("There is no column “%s”. The columns are: %s"), name, columns);
  return -1;
}

void
oxi_headings_note_choice (GString *list, const gchar *name, const gchar *const *titles,
                          guint column)
{
  g_string_append_printf (list, "%s%s from column %u", list->len ? ", " : "", name, column + 1);
  if (*titles[column])
    g_string_append_printf (list, " (%s)", titles[column]);
}
