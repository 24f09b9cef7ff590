/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/alarms/oxilimits.h"

#include <gtk/gtk.h>

/* Building and changing the nodes within a widget. What has not changed is not drawn again. */

/* These append to any @parent. The @style is a CSS class, or NULL. */
GtkWidget *oxi_gtk_add (gpointer parent, GtkWidget *child, const gchar *style);
GtkWidget *oxi_gtk_add_box (gpointer parent, GtkOrientation orientation, const gchar *style);
/* It wraps, and so never asks for much width. */
GtkWidget *oxi_gtk_add_label (gpointer parent, const gchar *style);

/* An empty label is hidden. */
void oxi_gtk_show_text (GtkWidget *label, const gchar *text);
/* The same, and frees the @text. */
void oxi_gtk_take_text (GtkWidget *label, gchar *text);
void oxi_gtk_set_style (gpointer widget, const gchar *style, gboolean has_it);
/* Sets the class "low", "medium" or "high". */
void oxi_gtk_show_priority (gpointer widget, OxiPriority priority);
/* The same, and the class "dark" for half of each flash. */
void oxi_gtk_show_alarm (gpointer widget, OxiPriority priority, gdouble flash_time);

/* Sets a text for screen readers. Returns whether it has changed. */
gboolean oxi_gtk_tell (gpointer widget, GtkAccessibleProperty property, const gchar *text);
/* As in "High priority: SpO2 low". */
gchar *oxi_gtk_spell_alarm (guint alarm, gint level);

/* The size of the widget's font, in pixels. */
gdouble oxi_gtk_get_em (gpointer widget);
