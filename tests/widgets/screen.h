/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shows widgets in a window, and looks at them. It needs a display, such as Xvfb. */

#pragma once

#include "tests/support/support.h"

#include <gtk/gtk.h>

extern GtkWidget *window;

/* Replaces the window, and waits until it is drawn. With NULL there is none. */
void show (GtkWidget *child, gint width, gint height);

void pass_time (gdouble seconds);
#define await(condition)                                                                           \
  G_STMT_START                                                                                     \
  {                                                                                                \
    for (guint tries_ = 0; !(condition); tries_++) {                                               \
      if (tries_ == 3000)                                                                          \
        g_error ("%s: waited in vain for %s", G_STRLOC, #condition);                               \
      pass_time (0.02);                                                                            \
    }                                                                                              \
  }                                                                                                \
  G_STMT_END
/* Until all that has changed is laid out and drawn. */
void await_frame (void);

/* The mapped widgets of a @type within @root, in their order. */
GPtrArray *list_shown (gpointer root, GType type);
/* The first of them with this CSS class, or for NULL with any; NULL if there is none. */
gpointer find_shown (gpointer root, GType type, const gchar *style);
/* Whether a label there has @text in it. */
gboolean shows (gpointer root, const gchar *text);
/* Whether a screen reader gets exactly this @text. */
gboolean tells (gpointer widget, GtkAccessibleProperty property, const gchar *text);
/* In the window's pixels. */
graphene_rect_t get_bounds (gpointer widget);

/* Of the window's pixels that @widget covers. */
guint count_pixels (gpointer widget, guint32 rgb);
/* As WCAG 2 defines it, between a label's colour and the commonest colour in its place. */
gdouble measure_contrast (GtkWidget *label, cairo_surface_t *picture);
cairo_surface_t *take_picture (void);
