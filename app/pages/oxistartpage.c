/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxistartpage.h"

#include "models/vocabulary/oxierror.h"

struct _OxiStartPage {
  OxiPage parent;
  GtkWidget *view;
};

G_DEFINE_FINAL_TYPE (OxiStartPage, oxi_start_page, OXI_TYPE_PAGE);

static void
start (OxiPage *page)
{
  g_autoptr (GstOxiMonitor) monitor = g_object_new (GST_TYPE_OXI_MONITOR, "sound", TRUE, NULL);

  oxi_page_warn_of_sound (page, monitor);
  oxi_page_show (page, OXI_START_PAGE (page)->view, _ ("Oximetry Monitor"), NULL, NULL);
}

static void
oxi_start_page_class_init (OxiStartPageClass *klass)
{
  OXI_PAGE_CLASS (klass)->start = start;
}

static void
add_button (AdwActionRow *row, OxiMode mode, const gchar *icon, const gchar *action,
            const gchar *verb)
{
  g_autofree gchar *label = g_strdup_printf ("%s: %s", _ (oxi_modes[mode].name), verb);
  GtkWidget *button = g_object_new (GTK_TYPE_BUTTON, "icon-name", icon, "tooltip-text", label,
                                    "valign", GTK_ALIGN_CENTER, NULL);

  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                  -1);
  gtk_actionable_set_action_target (GTK_ACTIONABLE (button), "u", mode);
  gtk_actionable_set_action_name (GTK_ACTIONABLE (button), action);
  adw_action_row_add_suffix (row, button);
}

static void
oxi_start_page_init (OxiStartPage *self)
{
  g_autoptr (GtkBuilder) builder = gtk_builder_new_from_resource (APP_PATH "/pages/start.ui");

  self->view = GTK_WIDGET (gtk_builder_get_object (builder, "view"));
  for (OxiMode mode = OXI_MODE_CO_OXIMETRY; mode < OXI_N_MODES; mode++) {
    AdwActionRow *row = g_object_new (ADW_TYPE_ACTION_ROW, "title", _ (oxi_modes[mode].name),
                                      "subtitle", _ (oxi_modes[mode].summary), NULL);

    add_button (row, mode, "media-removable-symbolic", "win.connect-mode", _ ("Connect a Sensor…"));
    add_button (row, mode, "media-playback-start-symbolic", "win.simulate-mode",
                _ ("Start the Simulator"));
    gtk_list_box_append (GTK_LIST_BOX (gtk_builder_get_object (builder, "modes")),
                         GTK_WIDGET (row));
  }
  oxi_page_add_view (OXI_PAGE (self), self->view);
  oxi_page_enable (OXI_PAGE (self), "options", FALSE);
}
