/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Times a sensor's frames by when they arrive. It measures their true rate, keeps their stamps from
 * drifting off the receiver's clock, and tells where frames must be missing. Times are in seconds.
 */
typedef struct _OxiLiveClock OxiLiveClock;

/* What to do with a batch of frames: give @missing frames without values, and then all but the
 * first @surplus of the batch. Together they last from @start to @end. */
typedef struct {
  guint64 missing, surplus;
  gdouble start, end;
} OxiPlacement;

OxiLiveClock *oxi_live_clock_new (void);
void oxi_live_clock_free (OxiLiveClock *self);

/* Notes that frames have arrived. The rate is the @declared one, which may be 0, unless they show
 * another. Returns TRUE when it has become known, or has changed. */
gboolean oxi_live_clock_observe (OxiLiveClock *self, gdouble now, guint n_frames, gdouble declared);
/* In place of observing, for frames that were made by the receiver's own clock. */
void oxi_live_clock_set_rate (OxiLiveClock *self, gdouble rate);
/* 0 for the first few seconds. */
gdouble oxi_live_clock_get_rate (const OxiLiveClock *self);

/* Where frames can be held up and then come in a rush: whether to keep these back for now, since
 * they are late, and those that make up for it may be about to follow. */
gboolean oxi_live_clock_awaits_more (OxiLiveClock *self, gdouble now, guint n_frames);

/* For frames whose last has just arrived, once the rate is known. With none, a silence becomes
 * missing frames. */
OxiPlacement oxi_live_clock_place (OxiLiveClock *self, gdouble now, guint n_frames);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiLiveClock, oxi_live_clock_free)
