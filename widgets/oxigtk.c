/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtk.h"

/**
 * oxi_gtk_init:
 *
 * Registers the widgets and [class@GstOxi.Monitor], so that [class@Gtk.Builder] finds them by name.
 *
 * A program that makes its widgets in code need not call this. It may be called more than once.
 *
 * Since: 0.2
 */
void
oxi_gtk_init (void)
{
  g_type_ensure (GST_TYPE_OXI_MONITOR);
  g_type_ensure (OXI_GTK_TYPE_ALARM_BANNER);
  g_type_ensure (OXI_GTK_TYPE_MONITOR_VIEW);
  g_type_ensure (OXI_GTK_TYPE_PLETH);
  g_type_ensure (OXI_GTK_TYPE_TREND);
  g_type_ensure (OXI_GTK_TYPE_VITAL_TILE);
}
