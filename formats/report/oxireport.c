/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxireport.h"

#include "models/vocabulary/oxierror.h"
#include "oxihtml.h"

#include <gio/gio.h>
#include <math.h>

struct _OxiReport {
  gchar *title;
  GString *text, *html;
  GPtrArray *cells, *warnings;
  gboolean is_detail;
};

OxiReport *
oxi_report_new (const gchar *title)
{
  OxiReport *self = g_new0 (OxiReport, 1);

  self->title = g_utf8_make_valid (title, -1);
  self->text = g_string_append_c (g_string_new (self->title), '\n');
  self->html = g_string_new (NULL);
  self->cells = g_ptr_array_new_with_free_func (g_free);
  self->warnings = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  return self;
}

void
oxi_report_free (OxiReport *self)
{
  g_free (self->title);
  g_string_free (self->text, TRUE);
  g_string_free (self->html, TRUE);
  g_ptr_array_unref (self->cells);
  g_ptr_array_unref (self->warnings);
  g_free (self);
}

void
oxi_report_set_detail (OxiReport *self, gboolean is_detail)
{
  self->is_detail = is_detail;
}

typedef enum {
  HEADING,
  TEXT,
  WARNING
} Kind;

static void add_paragraph (OxiReport *self, Kind kind, const gchar *format, va_list arguments)
    G_GNUC_PRINTF (3, 0);

static void
add_paragraph (OxiReport *self, Kind kind, const gchar *format, va_list arguments)
{
  g_autofree gchar *raw = g_strdup_vprintf (format, arguments);
  g_autofree gchar *words = g_utf8_make_valid (raw, -1);

  if (kind == WARNING)
    oxi_html_append (self->html, "<p class=\"warning\"><b>%s</b>%s</p>\n", _ ("Warning: "), words);
  else
    oxi_html_append (self->html, kind == HEADING ? "<h2>%s</h2>\n" : "<p>%s</p>\n", words);
  if (!self->is_detail)
    g_string_append_printf (self->text, "%s%s\n",
                            kind == HEADING   ? "\n"
                            : kind == WARNING ? _ ("Warning: ")
                                              : "",
                            words);
  if (kind == WARNING)
    g_ptr_array_add (self->warnings, g_steal_pointer (&words));
}

#define DEFINE_PARAGRAPH(name, kind)                                                               \
  void name (OxiReport *self, const gchar *format, ...)                                            \
  {                                                                                                \
    va_list arguments;                                                                             \
    va_start (arguments, format);                                                                  \
    add_paragraph (self, kind, format, arguments);                                                 \
    va_end (arguments);                                                                            \
  }

DEFINE_PARAGRAPH (oxi_report_add_heading, HEADING)
DEFINE_PARAGRAPH (oxi_report_add_text, TEXT)
DEFINE_PARAGRAPH (oxi_report_add_warning, WARNING)

void
oxi_report_take_plot (OxiReport *self, OxiPlot *plot)
{
  oxi_plot_render (plot, self->html);
  oxi_plot_free (plot);
}

GString *
oxi_report_get_html (OxiReport *self)
{
  return self->html;
}

void
oxi_report_add_cell (OxiReport *self, const gchar *text)
{
  g_ptr_array_add (self->cells, g_utf8_make_valid (text, -1));
}

void
oxi_report_add_number (OxiReport *self, gdouble value, guint decimals)
{
  const gchar format[] = { '%', '.', '0' + decimals, fabs (value) < 1e12 ? 'f' : 'e', '\0' };
  gchar buffer[G_ASCII_DTOSTR_BUF_SIZE];

  value = fabs (value) < 0.5 * pow (0.1, decimals) ? 0 : value;
  oxi_report_add_cell (
      self, isfinite (value) ? g_ascii_formatd (buffer, sizeof buffer, format, value) : "--");
}

static void
write_table_as_text (OxiReport *self, guint n_columns)
{
  g_autofree glong *widths = g_new0 (glong, n_columns);

  for (guint i = 0; i < self->cells->len; i++)
    widths[i % n_columns] = MAX (widths[i % n_columns], g_utf8_strlen (self->cells->pdata[i], -1));
  for (guint i = 0; i < self->cells->len; i++) {
    const gchar *cell = self->cells->pdata[i];
    gint padding = widths[i % n_columns] - g_utf8_strlen (cell, -1);

    g_string_append_printf (self->text, "  %*s%s%*s%s", i % n_columns ? padding : 0, "", cell,
                            i % n_columns ? 0 : padding, "", (i + 1) % n_columns ? "" : "\n");
  }
}

void
oxi_report_end_table (OxiReport *self, guint n_columns)
{
  g_return_if_fail (n_columns > 0);

  if (!self->is_detail)
    write_table_as_text (self, n_columns);
  g_string_append (self->html, "<div class=\"table\"><table>\n");
  for (guint i = 0; i < self->cells->len; i++) {
    const gchar *tag = i < n_columns || i % n_columns == 0 ? "th" : "td";

    g_string_append (self->html, i % n_columns ? "" : "<tr>");
    oxi_html_append (self->html, "<%s>%s</%s>", tag, (const gchar *) self->cells->pdata[i], tag);
    g_string_append (self->html, (i + 1) % n_columns ? "" : "</tr>\n");
  }
  g_string_append (self->html, "</table></div>\n");
  g_ptr_array_set_size (self->cells, 0);
}

const gchar *const *
oxi_report_get_warnings (const OxiReport *self)
{
  return (const gchar *const *) self->warnings->pdata;
}

const gchar *
oxi_report_get_text (const OxiReport *self)
{
  return self->text->str;
}

gchar *
oxi_report_to_html (const OxiReport *self)
{
  g_autoptr (GBytes) style = g_resources_lookup_data ("/gst-oximetry/report.css", 0, NULL);
  GString *page =
      g_string_new ("<!DOCTYPE html>\n<html><head><meta charset=\"utf-8\">\n"
                    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");

  oxi_html_append (page, "<title>%s</title>\n", self->title);
  g_string_append_printf (page, "<style>\n%s</style></head><body>\n",
                          (const gchar *) g_bytes_get_data (style, NULL));
  oxi_html_append (page, "<h1>%s</h1>\n", self->title);
  g_string_append (page, self->html->str);
  oxi_html_append (page, "<footer>%s %s. %s</footer>\n</body></html>\n", PACKAGE, VERSION,
                   _ ("For research only: this is not a medical device."));
  return g_string_free (page, FALSE);
}
