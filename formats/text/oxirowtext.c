/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirowtext.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "oxinumber.h"

#include <json-glib/json-glib.h>
#include <math.h>

#define DIGITS 7
#define TIME_DIGITS 15
#define TIME_STEPS_PER_S 1e6

typedef struct {
  guint field;
  gboolean is_time, is_status;
  /* What comes before the value. */
  gchar *lead;
} Column;

struct _OxiRowText {
  OxiRowTextKind kind;
  gboolean keeps_digits;
  GString *header;
  guint n_columns;
  Column *columns;
};

void
oxi_csv_append_text (GString *text, const gchar *cell)
{
  gboolean needs_quotes = strpbrk (cell, ",;\"\t\r\n") != NULL;
  gdouble number;

  if (needs_quotes)
    g_string_append_c (text, '"');
  if (*cell && strchr ("=+-@\t\r", *cell) && !oxi_number_parse (cell, strlen (cell), '.', &number))
    g_string_append_c (text, '\'');
  for (; *cell; cell++) {
    if (*cell == '"')
      g_string_append_c (text, '"');
    g_string_append_c (text, *cell);
  }
  if (needs_quotes)
    g_string_append_c (text, '"');
}

static void
add_column (OxiRowText *self, const gchar *name, guint field)
{
  gboolean is_first = self->n_columns == 0;
  Column *column = &self->columns[self->n_columns++];

  *column = (Column){ field,
                      g_str_equal (name, "time") || g_str_equal (name, "utc") ||
                          g_str_has_suffix (name, "_time"),
                      oxi_field_is_status (name), NULL };
  if (self->kind == OXI_ROW_TEXT_CSV) {
    column->lead = g_strdup (is_first ? "" : ",");
    oxi_csv_append_text (g_string_append (self->header, column->lead), name);
  } else {
    g_autoptr (JsonNode) node = json_node_init_string (json_node_alloc (), name);
    g_autofree gchar *quoted = json_to_string (node, FALSE);

    column->lead = g_strconcat (is_first ? "{" : ",", quoted, ":", NULL);
  }
}

OxiRowText *
oxi_row_text_new (OxiRowTextKind kind, const gchar *const *fields, const gchar *chosen,
                  GError **error)
{
  g_autoptr (OxiRowText) self = g_new0 (OxiRowText, 1);
  gboolean has_choice = chosen && *chosen;
  g_auto (GStrv) names = has_choice ? g_strsplit (chosen, ",", -1) : g_strdupv ((GStrv) fields);

  self->kind = kind;
  self->header = g_string_new (NULL);
  self->columns = g_new0 (Column, g_strv_length (names));
  for (gchar **name = names; *name; name++) {
    gint field = oxi_find_name (fields, has_choice ? g_strstrip (*name) : *name);

    if (field < 0) {
      g_autofree gchar *list = oxi_list_names (fields);

      g_set_error (error, OXI_ERROR, OXI_ERROR_MISSING,
                   _ ("There is no field “%s”. The fields are: %s"), *name, list);
      return NULL;
    }
    add_column (self, *name, field);
  }
  if (kind == OXI_ROW_TEXT_CSV)
    g_string_append_c (self->header, '\n');
  return g_steal_pointer (&self);
}

void
oxi_row_text_free (OxiRowText *self)
{
  for (guint i = 0; i < self->n_columns; i++)
    g_free (self->columns[i].lead);
  g_free (self->columns);
  g_string_free (self->header, TRUE);
  g_free (self);
}

void
oxi_row_text_keep_digits (OxiRowText *self)
{
  self->keeps_digits = TRUE;
}

/* With as few digits as give the value back. */
static void
append_exactly (GString *text, gdouble value)
{
  gchar buffer[G_ASCII_DTOSTR_BUF_SIZE];
  gsize start = text->len;
  gdouble parsed;

  oxi_number_append (text, value, 15);
  if (!oxi_number_parse (text->str + start, text->len - start, '.', &parsed) || parsed != value)
    g_string_append (g_string_truncate (text, start),
                     g_ascii_dtostr (buffer, sizeof buffer, value));
}

const gchar *
oxi_row_text_get_header (const OxiRowText *self)
{
  return self->header->str;
}

static void
append_status_list (GString *text, OxiFlags flags)
{
  const gchar *comma = "";

  g_string_append_c (text, '[');
  for (guint bit = 0; flags >> bit && oxi_flag_name (bit); bit++) {
    if (flags >> bit & 1) {
      g_string_append_printf (text, "%s\"%s\"", comma, oxi_flag_name (bit));
      comma = ",";
    }
  }
  g_string_append_c (text, ']');
}

void
oxi_row_text_append (const OxiRowText *self, GString *text, const gdouble *row)
{
  gboolean is_json = self->kind == OXI_ROW_TEXT_JSON_LINES;

  for (const Column *column = self->columns; column < self->columns + self->n_columns; column++) {
    gdouble value = row[column->field];

    g_string_append (text, column->lead);
    if (column->is_status)
      (is_json ? append_status_list : oxi_status_append) (text, oxi_flags_from_value (value));
    else if (isfinite (value) && self->keeps_digits && !column->is_time)
      append_exactly (text, value);
    else if (isfinite (value))
      oxi_number_append (text,
                         column->is_time && fabs (value) < 1e12
                             ? round (value * TIME_STEPS_PER_S) / TIME_STEPS_PER_S
                             : value,
                         column->is_time ? TIME_DIGITS : DIGITS);
    else if (is_json || self->n_columns == 1)
      /* A line with nothing on it would not be read as a row. */
      g_string_append (text, is_json ? "null" : "\"\"");
  }
  g_string_append (text, is_json ? "}\n" : "\n");
}
