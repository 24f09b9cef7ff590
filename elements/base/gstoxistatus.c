/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxiinfo.h"
#include "models/vocabulary/oxinames.h"

/* A value's nick is the name that the flag has in tables and messages. */
static gpointer
register_status (gpointer unused)
{
  static GFlagsValue values[OXI_N_STATUS_BITS + 2] = { { OXI_STATUS_OK, "OXI_STATUS_OK", "ok" } };

  for (guint bit = 0; oxi_status_flag_name (bit); bit++) {
    g_autofree gchar *upper = g_ascii_strup (oxi_status_flag_name (bit), -1);
    g_autofree gchar *name = g_strconcat ("OXI_STATUS_", g_strdelimit (upper, "-", '_'), NULL);

    values[bit + 1] =
        (GFlagsValue){ 1U << bit, g_intern_string (name), oxi_status_flag_name (bit) };
  }
  return GSIZE_TO_POINTER (g_flags_register_static ("OxiStatus", values));
}

GType
gst_oxi_status_get_type (void)
{
  static GOnce once = G_ONCE_INIT;

  return GPOINTER_TO_SIZE (g_once (&once, register_status, NULL));
}

/**
 * gst_oxi_status_to_string:
 * @status: (type guint): the value of a status field
 *
 * Names the flags of a status, in one string.
 *
 * Returns: (transfer full): the flags' names with spaces between them, or "ok"
 *
 * Since: 0.1
 */
gchar *
gst_oxi_status_to_string (OxiStatus status)
{
  return gst_oxi_status_field_to_string (status);
}

/**
 * gst_oxi_status_field_to_string:
 * @value: a status field as it is in the row, with its fraction
 *
 * Like gst_oxi_status_to_string(), but also names the flags that are finer than #OxiStatus, such as
 * "implausible". Later releases may add to those.
 *
 * Returns: (transfer full): the flags' names with spaces between them, or "ok"
 *
 * Since: 0.1
 */
gchar *
gst_oxi_status_field_to_string (gdouble value)
{
  GString *text = g_string_new (NULL);

  oxi_status_append (text, oxi_flags_from_value (value));
  return g_string_free (text, FALSE);
}

/**
 * gst_oxi_status_get_names:
 * @status: (type guint): the value of a status field
 *
 * Names the flags of a status, one by one.
 *
 * Returns: (transfer full) (array zero-terminated=1): the names of its flags, such as "no-pulse"
 *
 * Since: 0.1
 */
gchar **
gst_oxi_status_get_names (OxiStatus status)
{
  g_autoptr (GStrvBuilder) names = g_strv_builder_new ();

  for (guint bit = 0; oxi_status_flag_name (bit); bit++)
    if (status & 1U << bit)
      g_strv_builder_add (names, oxi_status_flag_name (bit));
  return g_strv_builder_end (names);
}
