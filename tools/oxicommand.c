/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicommand.h"

#include "formats/oxinumber.h"

#include <sys/stat.h>

gchar *
oxi_command_parse (GStrv arguments, const gchar *operand, const gchar *summary,
                   const GOptionEntry *entries)
{
  g_autoptr (GOptionContext) context = g_option_context_new (operand);
  g_auto (GStrv) words = g_strdupv (arguments);
  g_autoptr (GError) error = NULL;

  g_option_context_set_summary (context, summary);
  g_option_context_add_main_entries (context, entries, GETTEXT_PACKAGE);
  if (!g_option_context_parse_strv (context, &words, &error)) {
    oxi_command_note (_("%s. See --help"), error->message);
    return NULL;
  }

  gchar **rest = words + 1 + (g_strcmp0 (words[1], "--") == 0);
  guint wanted = operand != NULL;
  if (g_strv_length (rest) == wanted)
    return g_strdup (wanted ? rest[0] : "");
  if (!rest[0])
    oxi_command_note (_("%s is missing. See --help"), operand);
  else
    oxi_command_note (_("“%s” is one word too many. See --help"), rest[wanted]);
  return NULL;
}

gboolean
oxi_command_read_number (const gchar *option, const gchar *text, gdouble min, gdouble max,
                         gdouble *value, GError **error)
{
  if (text &&
      !(oxi_number_parse (text, strlen (text), '.', value) && *value >= min && *value <= max))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _("%s must be a number from %g to %g, and not “%s”"), option, min, max, text);
  return TRUE;
}

gboolean
oxi_command_check_output (const gchar *output, const gchar *input, GError **error)
{
  struct stat out, in;

  if (output && input && stat (output, &out) == 0 && stat (input, &in) == 0 &&
      S_ISREG (out.st_mode) && out.st_dev == in.st_dev && out.st_ino == in.st_ino)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _("%s is also an input, and would be lost; choose another name"), output);
  return TRUE;
}

void
oxi_command_note (const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  g_printerr ("%s: %s\n", g_get_prgname (), text);
}

gint
oxi_command_fail (const GError *error)
{
  oxi_command_note ("%s", error->message);
  return EXIT_FAILURE;
}
