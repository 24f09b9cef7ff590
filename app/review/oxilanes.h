/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxicase.h"

#include <gtk/gtk.h>

/* Draws a recording against time: a strip with all of it, and under that the lanes of a part. */

/* The margins beside the curves, and the room of the strip at the top, in pixels. */
#define OXI_LANES_LEFT 42
#define OXI_LANES_RIGHT 12
#define OXI_STRIP_HEIGHT 52
/* With two lanes, and what each further one adds. */
#define OXI_LANES_LEAST_HEIGHT 300
#define OXI_LANE_HEIGHT 80

typedef struct {
  gdouble start, end;
} OxiStretch;

typedef struct {
  const OxiCase *recording;
  /* The part in view, and a part of that to set off, which may be empty. */
  OxiStretch view, marked;
  gdouble cursor;
} OxiScene;

/* In the font, the colours and the size of @widget. */
void oxi_lanes_draw (const OxiScene *scene, GtkWidget *widget, cairo_t *cr);
GdkRGBA oxi_event_get_colour (const OxiEvent *event);
