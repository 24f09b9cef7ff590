/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxigtkfeed.h"
#include "oxigtkwidget.h"

#define OXI_GTK_PARAM (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS)

/* Shows the bed as it is now. */
typedef void (*OxiGtkUpdateFunc) (OxiGtkWidget *self);

void oxi_gtk_widget_class_set_update (gpointer klass, OxiGtkUpdateFunc func);

const OxiGtkBed *oxi_gtk_widget_get_bed (gpointer self);
/* For what moves faster than the class's update() is called. */
const OxiGtkBed *oxi_gtk_widget_read_bed (gpointer self);
/* For a property that names a vital; the name is also a CSS class. With a warning, a name that will
 * not do leaves the @vital as it is. */
void oxi_gtk_widget_choose_vital (gpointer self, const gchar *field, gboolean needs_trend,
                                  OxiVital *vital);
/* For a property with the seconds that trends cover. */
GParamSpec *oxi_gtk_make_span_property (const gchar *name);
