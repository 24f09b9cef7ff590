/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "display/oxibedside.h"

#include <cairo.h>

typedef struct {
  const OxiBedside *bedside;
  /* May be NULL. */
  const gchar *title;
  /* By the bedside's clock, and the time in the pleth where the sweep has got to. */
  gdouble now, sweep;
  gboolean is_replay;
  /* Of the trends. */
  guint span;
} OxiScene;

/* Draws a bedside monitor, for any size. */
void oxi_paint_monitor (cairo_t *cr, gdouble width, gdouble height, const OxiScene *scene);
