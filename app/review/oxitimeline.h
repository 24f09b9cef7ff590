/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxilanes.h"

/* The lanes of a recording, with a cursor, to be zoomed and moved by pointer, touch and keys. It
 * emits "changed" when the cursor or the view has moved. */
#define OXI_TYPE_TIMELINE (oxi_timeline_get_type ())
G_DECLARE_FINAL_TYPE (OxiTimeline, oxi_timeline, OXI, TIMELINE, GtkWidget)

/* Shows all of it. @recording may be NULL, and must last until the next call. */
void oxi_timeline_set_recording (OxiTimeline *self, const OxiCase *recording);
const OxiScene *oxi_timeline_get_scene (OxiTimeline *self);

/* Brings it into view. */
void oxi_timeline_set_cursor (OxiTimeline *self, gdouble time);
/* Multiplies the time in view, and keeps the cursor there if it was. */
void oxi_timeline_zoom (OxiTimeline *self, gdouble factor);
/* Marks it, puts the cursor at its start, and comes close enough to see it. */
void oxi_timeline_show_event (OxiTimeline *self, const OxiEvent *event);
