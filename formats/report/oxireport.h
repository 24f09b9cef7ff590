/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiplot.h"

/* A document that is written at once as plain text, for a terminal, and as one self-contained HTML
 * page. Plots are only on the page. All text is escaped. */
typedef struct _OxiReport OxiReport;

OxiReport *oxi_report_new (const gchar *title);
void oxi_report_free (OxiReport *self);

/* While set, what is added goes on the page only. */
void oxi_report_set_detail (OxiReport *self, gboolean is_detail);

void oxi_report_add_heading (OxiReport *self, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
void oxi_report_add_text (OxiReport *self, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
void oxi_report_add_warning (OxiReport *self, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
/* Frees the plot. */
void oxi_report_take_plot (OxiReport *self, OxiPlot *plot);

/* The page so far, to append markup to. */
GString *oxi_report_get_html (OxiReport *self);

/* A table is its cells, row by row. The first row is the header, and the first column has labels.
 */
void oxi_report_add_cell (OxiReport *self, const gchar *text);
/* NaN is shown as dashes. */
void oxi_report_add_number (OxiReport *self, gdouble value, guint decimals);
void oxi_report_end_table (OxiReport *self, guint n_columns);

/* The warnings so far, ending with NULL. */
const gchar *const *oxi_report_get_warnings (const OxiReport *self);
const gchar *oxi_report_get_text (const OxiReport *self);
gchar *oxi_report_to_html (const OxiReport *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiReport, oxi_report_free)
