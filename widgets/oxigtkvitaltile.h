/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxigtkwidget.h"

G_BEGIN_DECLS

#define OXI_GTK_TYPE_VITAL_TILE (oxi_gtk_vital_tile_get_type ())
OXI_GTK_API
G_DECLARE_FINAL_TYPE (OxiGtkVitalTile, oxi_gtk_vital_tile, OXI_GTK, VITAL_TILE, OxiGtkWidget)

OXI_GTK_API GtkWidget *oxi_gtk_vital_tile_new (GstOxiMonitor *monitor, const gchar *vital);

G_END_DECLS
