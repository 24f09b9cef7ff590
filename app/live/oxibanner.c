/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibanner.h"

enum {
  PROP_CAN_CLOSE = 1,
  PROP_TEXT
};

struct _OxiBanner {
  AdwBin parent;
  GtkLabel *label;
  GtkWidget *close;
};

G_DEFINE_FINAL_TYPE (OxiBanner, oxi_banner, ADW_TYPE_BIN);

void
oxi_banner_set_text (OxiBanner *self, const gchar *text)
{
  g_autofree gchar *valid = g_utf8_make_valid (text ? text : "", -1);

  if (!g_str_equal (valid, gtk_label_get_text (self->label)))
    gtk_label_set_text (self->label, valid);
  gtk_widget_set_visible (GTK_WIDGET (self), *valid != '\0');
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == PROP_TEXT)
    oxi_banner_set_text (OXI_BANNER (object), g_value_get_string (value));
  else
    gtk_widget_set_visible (OXI_BANNER (object)->close, g_value_get_boolean (value));
}

static void
oxi_banner_class_init (OxiBannerClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->set_property = set_property;
  g_object_class_install_property (
      G_OBJECT_CLASS (klass), PROP_CAN_CLOSE,
      g_param_spec_boolean ("can-close", NULL, NULL, FALSE,
                            G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS));
  g_object_class_install_property (
      G_OBJECT_CLASS (klass), PROP_TEXT,
      g_param_spec_string ("text", NULL, NULL, NULL, G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS));
  gtk_widget_class_set_css_name (widget_class, "oxibanner");
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_ALERT);
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/live/oxibanner.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiBanner, label);
  gtk_widget_class_bind_template_child (widget_class, OxiBanner, close);
  gtk_widget_class_bind_template_callback (widget_class, gtk_widget_hide);
}

static void
oxi_banner_init (OxiBanner *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
