/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/json/oxijson.h"
#include "formats/report/oxireport.h"
#include "formats/table/oxidatasetfile.h"
#include "models/vocabulary/oxierror.h"

#include <stdlib.h>

/* What the commands of oxi share. */

#define OXI_EXIT_USAGE 2

/* Each gets its own name and the words after it, and returns the exit status. */
gint oxi_analyse (GStrv arguments);
gint oxi_calibrate (GStrv arguments);
gint oxi_cohort (GStrv arguments);
gint oxi_compare (GStrv arguments);
gint oxi_ecmo (GStrv arguments);
gint oxi_example (GStrv arguments);
gint oxi_features (GStrv arguments);
gint oxi_odc (GStrv arguments);
gint oxi_probe (GStrv arguments);
gint oxi_score (GStrv arguments);
gint oxi_sensor (GStrv arguments);
gint oxi_tube (GStrv arguments);
gint oxi_watch (GStrv arguments);

/* Reads the options. There must be one more word, which it returns, if @operand names one;
 * else there must be none, and it returns "". Prints what is wrong, and then gives NULL. */
gchar *oxi_command_parse (GStrv arguments, const gchar *operand, const gchar *summary,
                          const GOptionEntry *entries);

/* The same for one or more further words; or for any number, if @operand is in brackets. */
GStrv oxi_command_parse_many (GStrv arguments, const gchar *operand, const gchar *summary,
                              const GOptionEntry *entries);

/* Reads an option's number, with a point in every locale. Leaves @value alone for NULL @text. */
gboolean oxi_command_read_number (const gchar *option, const gchar *text, gdouble min, gdouble max,
                                  gdouble *value, GError **error);

gboolean oxi_command_read_count (const gchar *option, const gchar *text, guint min, guint max,
                                 guint *value, GError **error);
/* Gives the place of @text among @choices, which have bars between them. */
gboolean oxi_command_read_choice (const gchar *option, const gchar *text, const gchar *choices,
                                  guint *value, GError **error);
/* Fails for NULL @text. */
gboolean oxi_command_require (const gchar *option, const gchar *text, GError **error);
/* The items of a list with commas between them, trimmed. */
GStrv oxi_command_split (const gchar *list);

/* Reads a table of records, and prints what was skipped. */
OxiDataset *oxi_command_load_table (const gchar *path, OxiNameFunc is_expected, gconstpointer data,
                                    GError **error);
/* Whether an option's file, which may be NULL, is standard output. */
gboolean oxi_command_takes_stdout (const gchar *output);
/* Writes the page if there is a @path, and prints @json, or else the report's text: to standard
 * error, if the page or the command's @output has taken standard output. */
gboolean oxi_command_deliver (const OxiReport *report, const gchar *output, const gchar *path,
                              JsonBuilder *json, GError **error);

/* Refuses to write over a file that is being read. @output may be NULL. */
gboolean oxi_command_check_output (const gchar *output, const gchar *input, GError **error);

/* The same for --output and --report, which must also differ. */
gboolean oxi_command_check_outputs (const gchar *output, const gchar *report, const gchar *input,
                                    GError **error);

/* These print to standard error, after the command's name. */
void oxi_command_note (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
/* Returns the exit status for a failure. */
gint oxi_command_fail (const GError *error);
