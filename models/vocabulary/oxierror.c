/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxierror.h"

#define MOST_NAMES 60
#define LONGEST_NAME 60

/* G_DEFINE_QUARK() would keep the quark in a variable on which threads race. */
GQuark
oxi_error_quark (void)
{
  return g_quark_from_static_string ("oxi_error_quark");
}

void
oxi_bind_messages (void)
{
  const gchar *folder = g_getenv ("OXI_LOCALEDIR");

  bindtextdomain (GETTEXT_PACKAGE, folder ? folder : LOCALEDIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
}

gboolean
oxi_check_version (gdouble version, gint newest, GError **error)
{
  return version <= newest ||
         oxi_fail (error, OXI_ERROR_INVALID,
                   _ ("It has version %g, and this release reads up to %d; update gst-oximetry"),
                   version, newest);
}

gchar *
oxi_list_names (const gchar *const *names)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; names[i]; i++) {
    g_autofree gchar *valid = g_utf8_make_valid (names[i], -1);
    g_autofree gchar *name =
        g_utf8_substring (valid, 0, MIN (g_utf8_strlen (valid, -1), LONGEST_NAME));

    if (i == MOST_NAMES) {
      g_string_append (text, ", …");
      break;
    }
    g_string_append_printf (text, "%s%s", i ? ", " : "", name);
  }
  return g_string_free (text, FALSE);
}
