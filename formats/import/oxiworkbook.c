/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiworkbook.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

#define DEEPEST 32
#define LONGEST_ELEMENT_KIB 256
#define MOST_COLUMNS 1024
#define LONGEST_CELL 1024
#define MOST_SHEETS 256
#define DAY_MS 86400000
/* From a workbook's day 0 to 1970, and to the day 0 of one that counts from 1904. */
#define DAYS_TO_1970 25569
#define DAYS_TO_1904 1462
/* Fewer days are a time of day or a duration, and no date. */
#define FIRST_DATE 1000

typedef enum {
  SHOWS_NUMBER,
  SHOWS_DATE,
  SHOWS_TIME
} Shows;

struct _OxiWorkbook {
  GArray *sheets;
  /* Members by their key, and Shows by the id of a number format. */
  GHashTable *parts, *formats;
  /* Of Shows, for each style. */
  GByteArray *styles;
  GPtrArray *strings;
  gboolean counts_from_1904;

  GMarkupParseContext *context;
  gsize since_element;
  GString *text, *row, *cell;
  guint n_cells, width, style;
  gboolean is_shared, is_number;
};

static const gchar *
drop_prefix (const gchar *name)
{
  return strchr (name, ':') ? strchr (name, ':') + 1 : name;
}

static const gchar *
find_attribute (const gchar **names, const gchar **values, const gchar *name)
{
  for (; *names; names++, values++)
    if (g_str_equal (drop_prefix (*names), name))
      return *values;
  return "";
}

static gboolean
is_within (GMarkupParseContext *context, const gchar *parent)
{
  const GSList *above = g_markup_parse_context_get_element_stack (context)->next;

  return above && g_str_equal (drop_prefix (above->data), parent);
}

/* Letters in quotes, after an escape or in brackets are not codes, except as in [h]:mm. */
static Shows
read_format (const gchar *code)
{
  Shows shows = SHOWS_NUMBER;

  for (; *code; code++) {
    if (*code == '"' || (*code == '[' && !strchr ("hH", code[1])))
      code = strchr (code + 1, *code == '"' ? '"' : ']');
    else if (strchr ("\\_*", *code) && code[1])
      code++;
    else if (strchr ("hHsS", *code))
      return SHOWS_TIME;
    else if (strchr ("dDyY", *code))
      shows = SHOWS_DATE;
    if (!code)
      break;
  }
  return shows;
}

static guint8
find_format (const OxiWorkbook *self, const gchar *id)
{
  guint64 number = g_ascii_strtoull (id, NULL, 10);
  gpointer shows;

  if (g_hash_table_lookup_extended (self->formats, id, NULL, &shows))
    return GPOINTER_TO_UINT (shows);
  /* The built-in formats. Those from 27 to 36 and from 50 to 58 are East Asian. */
  if (number >= 14 && number <= 17)
    return SHOWS_DATE;
  if ((number >= 18 && number <= 22) || (number >= 32 && number <= 35) ||
      (number >= 45 && number <= 47))
    return SHOWS_TIME;
  return (number >= 27 && number <= 36) || (number >= 50 && number <= 58) ? SHOWS_DATE
                                                                          : SHOWS_NUMBER;
}

static void
add_part (OxiWorkbook *self, const gchar *key, const gchar *target)
{
  g_autofree gchar *path = g_canonicalize_filename (target, "/xl");

  g_hash_table_insert (self->parts, g_strdup (key), g_strdup (path + 1));
}

/* Empty cells are not stored, so each tells its place, as in "AB12". */
static void
begin_cell (OxiWorkbook *self, const gchar *place, GError **error)
{
  guint column = 0;

  for (; g_ascii_isupper (*place) && column <= MOST_COLUMNS; place++)
    column = 26 * column + (*place - 'A' + 1);
  for (column = MAX (column, self->n_cells + 1); self->n_cells < column && column <= MOST_COLUMNS;)
    g_string_append (self->row, self->n_cells++ > 0 ? "," : "");
  if (column > MOST_COLUMNS)
    g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT, _ ("A sheet may have %d columns"),
                 MOST_COLUMNS);
}

static void
start_element (GMarkupParseContext *context, const gchar *element, const gchar **names,
               const gchar **values, gpointer data, GError **error)
{
#define GET(name) find_attribute (names, values, name)
  OxiWorkbook *self = data;

  element = drop_prefix (element);
  self->since_element = 0;
  if (g_slist_length ((GSList *) g_markup_parse_context_get_element_stack (context)) > DEEPEST) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT, _ ("Its XML is nested more than %d deep"),
                 DEEPEST);
  } else if (g_str_equal (element, "c") && is_within (context, "row")) {
    self->style = g_ascii_strtoull (GET ("s"), NULL, 10);
    self->is_shared = g_str_equal (GET ("t"), "s");
    self->is_number = !*GET ("t") || g_str_equal (GET ("t"), "n");
    g_string_truncate (self->cell, 0);
    begin_cell (self, GET ("r"), error);
  } else if (g_str_equal (element, "si")) {
    g_string_truncate (self->cell, 0);
  } else if (g_str_equal (element, "xf") && is_within (context, "cellXfs")) {
    g_byte_array_append (self->styles, &(guint8){ find_format (self, GET ("numFmtId")) }, 1);
  } else if (g_str_equal (element, "numFmt") && is_within (context, "numFmts")) {
    g_hash_table_insert (self->formats, g_strdup (GET ("numFmtId")),
                         GUINT_TO_POINTER (read_format (GET ("formatCode"))));
  } else if (g_str_equal (element, "workbookPr")) {
    self->counts_from_1904 |= *GET ("date1904") == '1' || *GET ("date1904") == 't';
  } else if (g_str_equal (element, "sheet") && self->sheets->len == MOST_SHEETS) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT, _ ("A workbook may have %d sheets"),
                 MOST_SHEETS);
  } else if (g_str_equal (element, "sheet") &&
             (!*GET ("state") || g_str_equal (GET ("state"), "visible"))) {
    g_array_append_vals (self->sheets,
                         &(OxiSheet){ g_strdup (GET ("name")), g_strdup (GET ("id")) }, 1);
  } else if (g_str_equal (element, "Relationship") && strchr (GET ("Type"), '/')) {
    add_part (self, GET ("Id"), GET ("Target"));
    add_part (self, strrchr (GET ("Type"), '/') + 1, GET ("Target"));
  }
#undef GET
}

static gboolean
append_moment (OxiWorkbook *self, Shows shows)
{
  gchar *end;
  gdouble days = g_ascii_strtod (self->cell->str, &end);

  if (shows == SHOWS_NUMBER || end == self->cell->str || !(days >= 0 && days < 1e6))
    return FALSE;

  gint64 ms = llround (days * DAY_MS),
         origin = (self->counts_from_1904 ? DAYS_TO_1904 : 0) - DAYS_TO_1970;
  g_autoptr (GDateTime) moment =
      g_date_time_new_from_unix_utc (origin * (DAY_MS / 1000) + ms / 1000);
  g_autofree gchar *text =
      g_date_time_format (moment, days < FIRST_DATE                         ? "%T"
                                  : shows == SHOWS_DATE && ms % DAY_MS == 0 ? "%F"
                                                                            : "%F %T");
  g_string_append (self->row, text);
  if (ms % 1000)
    g_string_append_printf (self->row, ".%03d", (gint) (ms % 1000));
  return TRUE;
}

static void
end_cell (OxiWorkbook *self)
{
  guint64 index = g_ascii_strtoull (self->cell->str, NULL, 10);

  if (self->is_number && self->style < self->styles->len &&
      append_moment (self, self->styles->data[self->style]))
    return;
  if (self->is_shared && self->cell->len > 0)
    g_string_assign (self->cell, index < self->strings->len ? self->strings->pdata[index] : "");
  g_strdelimit (self->cell->str, "\r\n\t", ' ');
  if (strpbrk (self->cell->str, ",;|\"")) {
    g_string_replace (self->cell, "\"", "\"\"", 0);
    g_string_append_printf (self->row, "\"%s\"", self->cell->str);
  } else {
    g_string_append (self->row, self->cell->str);
  }
}

static void
end_element (GMarkupParseContext *context, const gchar *element, gpointer data, GError **error)
{
  OxiWorkbook *self = data;

  element = drop_prefix (element);
  if (g_str_equal (element, "c") && is_within (context, "row")) {
    end_cell (self);
  } else if (g_str_equal (element, "si")) {
    g_ptr_array_add (self->strings, g_strdup (self->cell->str));
  } else if (g_str_equal (element, "row") && is_within (context, "sheetData")) {
    /* Rows that are only formatted hold no values, not even lost ones. */
    if (strspn (self->row->str, ",") < self->row->len) {
      for (self->width = MAX (self->width, self->n_cells); self->n_cells++ < self->width;)
        g_string_append_c (self->row, ',');
      g_string_append_printf (self->text, "%s\n", self->row->str);
    }
    g_string_truncate (self->row, 0);
    self->n_cells = 0;
  }
}

static void
add_text (GMarkupParseContext *context, const gchar *text, gsize size, gpointer data,
          GError **error)
{
  OxiWorkbook *self = data;
  const gchar *element = g_markup_parse_context_get_element (context);

  /* rPh tells how a text is pronounced. */
  if (element && self->cell->len + size <= LONGEST_CELL &&
      (g_str_equal (drop_prefix (element), "v") ||
       (g_str_equal (drop_prefix (element), "t") && !is_within (context, "rPh"))))
    g_string_append_len (self->cell, text, size);
}

static void
clear_sheet (gpointer sheet)
{
  g_free (((OxiSheet *) sheet)->name);
  g_free (((OxiSheet *) sheet)->id);
}

OxiWorkbook *
oxi_workbook_new (void)
{
  OxiWorkbook *self = g_new0 (OxiWorkbook, 1);

  self->sheets = g_array_new (FALSE, FALSE, sizeof (OxiSheet));
  g_array_set_clear_func (self->sheets, clear_sheet);
  self->parts = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  self->formats = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  self->styles = g_byte_array_new ();
  self->strings = g_ptr_array_new_with_free_func (g_free);
  self->row = g_string_new (NULL);
  self->cell = g_string_new (NULL);
  return self;
}

void
oxi_workbook_free (OxiWorkbook *self)
{
  g_array_unref (self->sheets);
  g_hash_table_unref (self->parts);
  g_hash_table_unref (self->formats);
  g_byte_array_unref (self->styles);
  g_ptr_array_unref (self->strings);
  g_clear_pointer (&self->context, g_markup_parse_context_free);
  g_string_free (self->row, TRUE);
  g_string_free (self->cell, TRUE);
  g_free (self);
}

void
oxi_workbook_begin_part (OxiWorkbook *self)
{
  g_clear_pointer (&self->context, g_markup_parse_context_free);
  g_string_truncate (self->row, 0);
  self->since_element = self->n_cells = self->width = 0;
}

gboolean
oxi_workbook_parse (OxiWorkbook *self, const gchar *xml, gsize size, GString *text, GError **error)
{
  static const GMarkupParser parser = { start_element, end_element, add_text, NULL, NULL };
  gsize bom_size = !self->context && size >= 3 && memcmp (xml, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;

  if (!self->context)
    self->context = g_markup_parse_context_new (&parser, G_MARKUP_TREAT_CDATA_AS_TEXT, self, NULL);
  if (self->since_element > LONGEST_ELEMENT_KIB << 10)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("Its XML has an element of more than %d KiB"),
                     LONGEST_ELEMENT_KIB);
  self->since_element += size;
  self->text = text;
  return g_markup_parse_context_parse (self->context, xml + bom_size, size - bom_size, error);
}

const GArray *
oxi_workbook_get_sheets (const OxiWorkbook *self)
{
  return self->sheets;
}

const gchar *
oxi_workbook_find_part (const OxiWorkbook *self, const gchar *key)
{
  return g_hash_table_lookup (self->parts, key);
}
