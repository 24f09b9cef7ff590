/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtknodes.h"

#include "elements/render/oxicaption.h"
#include "models/vocabulary/oxierror.h"

GtkWidget *
oxi_gtk_add (gpointer parent, GtkWidget *child, const gchar *style)
{
  gtk_widget_set_parent (child, parent);
  if (style)
    gtk_widget_add_css_class (child, style);
  return child;
}

GtkWidget *
oxi_gtk_add_box (gpointer parent, GtkOrientation orientation, const gchar *style)
{
  return oxi_gtk_add (parent, gtk_box_new (orientation, 0), style);
}

GtkWidget *
oxi_gtk_add_label (gpointer parent, const gchar *style)
{
  return oxi_gtk_add (parent,
                      g_object_new (GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                                    PANGO_WRAP_WORD_CHAR, NULL),
                      style);
}

void
oxi_gtk_show_text (GtkWidget *label, const gchar *text)
{
  if (!g_str_equal (gtk_label_get_text (GTK_LABEL (label)), text))
    gtk_label_set_text (GTK_LABEL (label), text);
  gtk_widget_set_visible (label, *text != '\0');
}

void
oxi_gtk_take_text (GtkWidget *label, gchar *text)
{
  oxi_gtk_show_text (label, text);
  g_free (text);
}

void
oxi_gtk_set_style (gpointer widget, const gchar *style, gboolean has_it)
{
  if (gtk_widget_has_css_class (widget, style) != !!has_it)
    (has_it ? gtk_widget_add_css_class : gtk_widget_remove_css_class) (widget, style);
}

void
oxi_gtk_show_priority (gpointer widget, OxiPriority priority)
{
  oxi_gtk_set_style (widget, "low", priority == OXI_PRIORITY_LOW);
  oxi_gtk_set_style (widget, "medium", priority == OXI_PRIORITY_MEDIUM);
  oxi_gtk_set_style (widget, "high", priority == OXI_PRIORITY_HIGH);
}

void
oxi_gtk_show_alarm (gpointer widget, OxiPriority priority, gdouble flash_time)
{
  gboolean is_dark = oxi_flash_is_dark (priority, flash_time);

  if (is_dark)
    g_object_get (gtk_widget_get_settings (widget), "gtk-enable-animations", &is_dark, NULL);
  oxi_gtk_show_priority (widget, priority);
  oxi_gtk_set_style (widget, "alarm", priority != OXI_PRIORITY_NONE);
  oxi_gtk_set_style (widget, "dark", is_dark);
}

/* GTK passes every update on, and a screen reader would repeat itself. */
gboolean
oxi_gtk_tell (gpointer widget, GtkAccessibleProperty property, const gchar *text)
{
  const gchar *key =
      property == GTK_ACCESSIBLE_PROPERTY_LABEL ? "oxi-gtk-label" : "oxi-gtk-description";

  if (g_strcmp0 (g_object_get_data (widget, key), text) == 0)
    return FALSE;
  g_object_set_data_full (widget, key, g_strdup (text), g_free);
  gtk_accessible_update_property (widget, property, text, -1);
  return TRUE;
}

gchar *
oxi_gtk_spell_alarm (guint alarm, gint level)
{
  g_autofree gchar *name = oxi_shown_alarm_describe (alarm, level);

  return g_strdup_printf (ABS (level) == OXI_PRIORITY_HIGH     ? _ ("High priority: %s")
                          : ABS (level) == OXI_PRIORITY_MEDIUM ? _ ("Medium priority: %s")
                                                               : _ ("Low priority: %s"),
                          name);
}

gdouble
oxi_gtk_get_em (gpointer widget)
{
  PangoContext *context = gtk_widget_get_pango_context (widget);
  const PangoFontDescription *font = pango_context_get_font_description (context);
  gdouble size = (gdouble) pango_font_description_get_size (font) / PANGO_SCALE;

  return pango_font_description_get_size_is_absolute (font) ? size : size * 96 / 72;
}
