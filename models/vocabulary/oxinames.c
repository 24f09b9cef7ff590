/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxinames.h"

#include "oxierror.h"

#define ISOSBESTIC_NM 805
#define ISOSBESTIC_REACH_NM 15
#define INFRARED_NM 905

const gchar *const oxi_axis_names[] = { "accel_x", "accel_y", "accel_z", NULL };

static const gchar *const flag_names[OXI_N_STATUS_BITS] = {
  "no-probe",
  "no-pulse",
  "clipped",
  "flat",
  "low-snr",
  "motion",
  "gap",
  "no-dc",
  "too-short",
  "missing-input",
  "outside-calibration",
  "maybe-swapped",
  "uncalibrated",
  "simulated",
  "inseparable",
  "too-few-pairs",
  "no-spread",
  "undetermined",
  "unreachable",
  "no-breath",
  "no-plateau",
  "stale",
  "no-reference",
  "air",
  "too-few-beats",
  "breathing-unclear",
  "late",
  "off-scale",
  "pulse-stopped",
  "limited",
  "imprecise",
  "adjusted",
};

/* In the order of their bits. */
static const struct {
  const gchar *name;
  OxiFlags flags;
} fine_flags[] = {
  { "pulse-refused", OXI_FLAG_PULSE_REFUSED },
  { "implausible", OXI_FLAG_IMPLAUSIBLE },
};

G_STATIC_ASSERT (G_N_ELEMENTS (fine_flags) <= OXI_N_FINE_BITS);

gint
oxi_find_name (const gchar *const *names, const gchar *name)
{
  for (gint i = 0; names[i]; i++)
    if (g_str_equal (names[i], name))
      return i;
  return -1;
}

guint
oxi_channel_wavelength (const gchar *name)
{
  guint64 nm = 0;

  if (name[0] == '0' ||
      !g_ascii_string_to_unsigned (name, 10, OXI_MIN_WAVELENGTH, OXI_MAX_WAVELENGTH, &nm, NULL))
    return 0;
  return nm;
}

guint
oxi_channels_count_lights (const gchar *const *names)
{
  guint count = 0;

  for (; names && *names; names++)
    count += oxi_channel_wavelength (*names) > 0;
  return count;
}

gboolean
oxi_channels_swap (GStrv names, GError **error)
{
  gchar **red = NULL, **infrared = NULL;

  for (gchar **name = names; *name; name++) {
    guint nm = oxi_channel_wavelength (*name);

    red = nm >= 640 && nm <= 680 ? name : red;
    infrared = nm >= 850 && nm <= 960 ? name : infrared;
  }
  if (!red || !infrared)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("There are no red and infrared channels to swap"));

  gchar *kept = *red;
  *red = *infrared;
  *infrared = kept;
  return TRUE;
}

gboolean
oxi_channel_is_pleth (const gchar *name)
{
  return g_str_equal (name, "pleth") || g_str_equal (name, "pleth_2");
}

static gboolean
is_word (const gchar *name)
{
  return g_ascii_islower (name[0]) && strlen (name) <= 32 &&
         name[strspn (name, "abcdefghijklmnopqrstuvwxyz0123456789_")] == '\0';
}

gboolean
oxi_channels_check (const gchar *const *names, GError **error)
{
  guint count = 0, lights = oxi_channels_count_lights (names);

  for (; names[count]; count++) {
    const gchar *name = names[count];

    if (!oxi_channel_wavelength (name) && !is_word (name))
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("“%s” is no channel name: use a wavelength of %d to %d nm, or a "
                          "lower-case word such as pleth"),
                       name, OXI_MIN_WAVELENGTH, OXI_MAX_WAVELENGTH);
    if (g_strv_contains (names + count + 1, name))
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("Channel %s is named twice"), name);
  }
  if (count == 0 || count > OXI_MAX_CHANNELS || lights > OXI_MAX_LIGHT_CHANNELS)
    return oxi_fail (
        error, OXI_ERROR_LIMIT,
        _ ("A stream has 1 to %d channels, and at most %d of them are light; this one has %u"),
        OXI_MAX_CHANNELS, OXI_MAX_LIGHT_CHANNELS, count);
  return TRUE;
}

gboolean
oxi_field_parse_ratio (const gchar *name, guint *over, guint *under)
{
  g_auto (GStrv) parts = g_strsplit (name, "_", 4);

  if (g_strv_length (parts) != 3 || !g_str_equal (parts[0], "r"))
    return FALSE;
  *over = oxi_channel_wavelength (parts[1]);
  *under = oxi_channel_wavelength (parts[2]);
  return *over && *under;
}

gboolean
oxi_wavelength_is_isosbestic (gint nm)
{
  return ABS (nm - ISOSBESTIC_NM) <= ISOSBESTIC_REACH_NM;
}

guint
oxi_find_index_channel (const guint *wavelengths, guint count)
{
  guint best = 0;

  for (guint c = 0; c < count; c++) {
    gint nm = wavelengths[c];

    if (oxi_wavelength_is_isosbestic (nm))
      return c;
    if (ABS (nm - INFRARED_NM) < ABS ((gint) wavelengths[best] - INFRARED_NM))
      best = c;
  }
  return best;
}

gchar *
oxi_field_from_heading (const gchar *heading)
{
  static const gchar *const usual[][2] = {
    { "spo2", "spo2" },    { "sao2", "spo2" }, { "so2", "spo2" },   { "methb", "methb" },
    { "fmethb", "methb" }, { "cohb", "cohb" }, { "fcohb", "cohb" }, { "chb", "chb" },
    { "thb", "chb" },      { "cthb", "chb" },  { "hb", "chb" },
  };
  gchar *field = g_strstrip (g_ascii_strdown (heading, strcspn (heading, "([")));
  g_auto (GStrv) words =
      g_strsplit (g_strcanon (field, "abcdefghijklmnopqrstuvwxyz0123456789", '_'), "_", -1);

  if (g_str_equal (field, "spo2_fractional") || oxi_field_is_status (field))
    return field;
  for (guint i = 0; i < G_N_ELEMENTS (usual); i++) {
    if (g_strv_contains ((const gchar *const *) words, usual[i][0])) {
      g_free (field);
      return g_strdup (usual[i][1]);
    }
  }
  return field;
}

gboolean
oxi_field_is_extracted (const gchar *name)
{
  static const gchar *const starts[] = { "r_", "ac_", "perfusion_", "noise_" };

  for (guint i = 0; i < G_N_ELEMENTS (starts); i++)
    if (g_str_has_prefix (name, starts[i]))
      return TRUE;
  return FALSE;
}

gboolean
oxi_field_is_status (const gchar *name)
{
  return g_str_equal (name, "status") || g_str_has_prefix (name, "status_");
}

gboolean
oxi_field_is_value (const gchar *name)
{
  return *name && !g_str_equal (name, "time") && !oxi_field_is_status (name);
}

const gchar *
oxi_status_flag_name (guint bit)
{
  return bit < G_N_ELEMENTS (flag_names) ? flag_names[bit] : NULL;
}

const gchar *
oxi_flag_name (guint bit)
{
  if (bit < OXI_N_STATUS_BITS)
    return flag_names[bit];
  bit -= OXI_N_STATUS_BITS;
  return bit < G_N_ELEMENTS (fine_flags) ? fine_flags[bit].name : NULL;
}

OxiFlags
oxi_flags_complete (OxiFlags flags)
{
  OxiFlags complete = (guint32) flags;

  for (guint i = 0; i < G_N_ELEMENTS (fine_flags); i++)
    complete |= flags & OXI_FINE_FLAG (i) ? fine_flags[i].flags : 0;
  return complete;
}

OxiFlags
oxi_status_parse (const gchar *text, gsize length)
{
  g_autofree gchar *copy = g_strndup (text, length);
  g_auto (GStrv) words = g_strsplit (copy, " ", -1);
  OxiFlags flags = 0;

  for (guint bit = 0; oxi_flag_name (bit); bit++)
    if (g_strv_contains ((const gchar *const *) words, oxi_flag_name (bit)))
      flags |= (OxiFlags) 1 << bit;
  return oxi_flags_complete (flags);
}

void
oxi_status_append (GString *text, OxiFlags flags)
{
  gsize start = text->len;

  for (guint bit = 0; flags >> bit && oxi_flag_name (bit); bit++) {
    if (!(flags >> bit & 1))
      continue;
    if (text->len > start)
      g_string_append_c (text, ' ');
    g_string_append (text, oxi_flag_name (bit));
  }
  if (text->len == start)
    g_string_append (text, "ok");
}
