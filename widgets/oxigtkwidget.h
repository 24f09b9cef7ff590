/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gstoxi.h>
#include <gtk/gtk.h>

G_BEGIN_DECLS

#define OXI_GTK_API GST_API_EXPORT

#define OXI_GTK_TYPE_WIDGET (oxi_gtk_widget_get_type ())
OXI_GTK_API
G_DECLARE_DERIVABLE_TYPE (OxiGtkWidget, oxi_gtk_widget, OXI_GTK, WIDGET, GtkWidget)

struct _OxiGtkWidgetClass {
  /*< private >*/
  GtkWidgetClass parent_class;
};

OXI_GTK_API GstOxiMonitor *oxi_gtk_widget_get_monitor (OxiGtkWidget *self);
OXI_GTK_API void oxi_gtk_widget_set_monitor (OxiGtkWidget *self, GstOxiMonitor *monitor);

G_END_DECLS
