/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicommand.h"

#include "formats/files/oxioutput.h"
#include "formats/recording/oxirecording.h"
#include "formats/text/oxinumber.h"
#include "oxijobs.h"

GStrv
oxi_command_parse_many (GStrv arguments, const gchar *operand, const gchar *summary,
                        const GOptionEntry *entries)
{
  g_autoptr (GOptionContext) context = g_option_context_new (operand);
  g_auto (GStrv) words = g_strdupv (arguments);
  g_autoptr (GError) error = NULL;

  g_option_context_set_summary (context, summary);
  g_option_context_add_main_entries (context, entries, GETTEXT_PACKAGE);
  if (!g_option_context_parse_strv (context, &words, &error)) {
    oxi_command_note (_ ("%s. See --help"), error->message);
    return NULL;
  }

  gchar **rest = words + 1 + (g_strcmp0 (words[1], "--") == 0);
  if (operand && operand[0] != '[' && !rest[0]) {
    oxi_command_note (_ ("%s is missing. See --help"), operand);
    return NULL;
  }
  return g_strdupv (rest);
}

gchar *
oxi_command_parse (GStrv arguments, const gchar *operand, const gchar *summary,
                   const GOptionEntry *entries)
{
  g_auto (GStrv) words = oxi_command_parse_many (arguments, operand, summary, entries);
  guint wanted = operand != NULL;

  if (words && !words[wanted])
    return g_strdup (wanted ? words[0] : "");
  if (words)
    oxi_command_note (_ ("“%s” is one word too many. See --help"), words[wanted]);
  return NULL;
}

gboolean
oxi_command_read_number (const gchar *option, const gchar *text, gdouble min, gdouble max,
                         gdouble *value, GError **error)
{
  if (text &&
      !(oxi_number_parse (text, strlen (text), '.', value) && *value >= min && *value <= max))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s must be a number from %g to %g, and not “%s”"), option, min, max, text);
  return TRUE;
}

gboolean
oxi_command_read_count (const gchar *option, const gchar *text, guint min, guint max, guint *value,
                        GError **error)
{
  guint64 count = *value;

  if (text && !g_ascii_string_to_unsigned (text, 10, min, max, &count, NULL))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s must be a whole number from %u to %u, and not “%s”"), option, min, max,
                     text);
  *value = count;
  return TRUE;
}

gboolean
oxi_command_read_choice (const gchar *option, const gchar *text, const gchar *choices, guint *value,
                         GError **error)
{
  g_auto (GStrv) names = g_strsplit (choices, "|", -1);

  for (guint i = 0; text && names[i]; i++) {
    if (g_ascii_strcasecmp (names[i], text) == 0) {
      *value = i;
      return TRUE;
    }
  }
  return !text || oxi_fail (error, OXI_ERROR_INVALID, _ ("%s must be one of %s, and not “%s”"),
                            option, choices, text);
}

gboolean
oxi_command_require (const gchar *option, const gchar *text, GError **error)
{
  return (text && *text) ||
         oxi_fail (error, OXI_ERROR_MISSING, _ ("%s is missing. See --help"), option);
}

GStrv
oxi_command_split (const gchar *list)
{
  GStrv items = g_strsplit (list ? list : "", ",", -1);

  for (gchar **item = items; *item; item++)
    g_strstrip (*item);
  return items;
}

OxiDataset *
oxi_command_load_table (const gchar *path, OxiNameFunc is_expected, gconstpointer data,
                        GError **error)
{
  g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);
  OxiDataset *table = oxi_dataset_load (path, is_expected, data, notes, error);

  for (guint i = 0; i < notes->len; i++)
    oxi_command_note ("%s", (const gchar *) notes->pdata[i]);
  return table;
}

gboolean
oxi_command_takes_stdout (const gchar *output)
{
  return output && oxi_output_is_stdout (output);
}

gboolean
oxi_command_deliver (const OxiReport *report, const gchar *output, const gchar *path,
                     JsonBuilder *json, GError **error)
{
  g_autofree gchar *page = path ? oxi_report_to_html (report) : NULL;

  if (page && !oxi_file_write (path, page, error))
    return FALSE;
  for (const gchar *const *warning = oxi_report_get_warnings (report); json && *warning; warning++)
    oxi_command_note ("%s%s", _ ("Warning: "), *warning);

  g_autofree gchar *text = json ? oxi_json_finish (json) : g_strdup (oxi_report_get_text (report));
  /* JSON may follow a model, since readers of JSON take one document after another. */
  if (oxi_command_takes_stdout (path) || (!json && oxi_command_takes_stdout (output)))
    g_printerr ("%s", text);
  else if (json)
    return oxi_file_write ("-", text, error);
  else
    g_print ("%s", text);
  return TRUE;
}

gboolean
oxi_command_check_output (const gchar *output, const gchar *input, GError **error)
{
  if (!output || !input || !oxi_recording_includes (input, output))
    return TRUE;

  g_autofree gchar *name = g_filename_display_name (output);
  return oxi_fail (error, OXI_ERROR_INVALID,
                   _ ("%s is also an input, and would be lost; choose another name"),
                   g_str_equal (output, "-") ? _ ("standard output") : name);
}

gboolean
oxi_command_check_outputs (const gchar *output, const gchar *report, const gchar *input,
                           GError **error)
{
  if (output && report && oxi_outputs_collide (output, report))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("--output and --report name the same file"));
  return oxi_command_check_output (output, input, error) &&
         oxi_command_check_output (report, input, error);
}

void
oxi_command_note (const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  if (oxi_jobs_get_notes ())
    g_string_append_printf (oxi_jobs_get_notes (), "%s: %s\n", g_get_prgname (), text);
  else
    g_printerr ("%s: %s\n", g_get_prgname (), text);
}

gint
oxi_command_fail (const GError *error)
{
  oxi_command_note ("%s", error->message);
  return EXIT_FAILURE;
}
