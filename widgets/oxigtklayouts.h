/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gtk/gtk.h>

/* Each of these makes an empty container. */

/* Scales its one child to fill it. */
GtkWidget *oxi_gtk_zoom_new (void);

/* Gives its children cells of one size, in as many columns as suit its own shape. */
GtkWidget *oxi_gtk_cells_new (void);

/* The children of a page, in their order. */
enum {
  OXI_GTK_PAGE_MAIN_VITALS,
  OXI_GTK_PAGE_LESSER_VITALS,
  OXI_GTK_PAGE_PLETH,
  OXI_GTK_PAGE_FINDINGS,
  OXI_GTK_PAGE_PAST,
  OXI_GTK_N_PAGE_PARTS
};

/* Stands in a viewport. It has the vitals beside the rest where it is wide, and else above it.
 * Of the rest, only what expands gets spare height. */
GtkWidget *oxi_gtk_page_new (void);
