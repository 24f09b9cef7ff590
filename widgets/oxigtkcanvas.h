/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/render/oxiplot.h"

#include <gtk/gtk.h>

/* The CSS node "plot". It draws with a pen that has its font, and the colours of its subnodes. */
G_DECLARE_FINAL_TYPE (OxiGtkCanvas, oxi_gtk_canvas, OXI_GTK, CANVAS, GtkWidget)

typedef void (*OxiGtkDrawFunc) (gpointer owner, const OxiPen *pen, OxiBox box);

GtkWidget *oxi_gtk_canvas_new (OxiGtkDrawFunc draw, gpointer owner);
/* Draws again, unless it last drew for the same @state. */
void oxi_gtk_canvas_show (GtkWidget *canvas, gint64 state);
