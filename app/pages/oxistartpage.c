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
oxi_start_page_init (OxiStartPage *self)
{
  g_autoptr (GtkBuilder) builder = gtk_builder_new_from_resource (APP_PATH "/pages/start.ui");

  self->view = GTK_WIDGET (gtk_builder_get_object (builder, "view"));
  oxi_page_add_view (OXI_PAGE (self), self->view);
  oxi_page_enable (OXI_PAGE (self), "options", FALSE);
}
