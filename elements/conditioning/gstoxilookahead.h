/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/gstoxielements.h"

/* A short queue of rows, whose blocks other threads analyse while they wait. The analysis depends
 * on the block alone and is cached on the buffer, so the later elements find their work half done.
 * A row that comes alone, as a live one does, involves no other thread. */
typedef struct _GstOxiLookahead GstOxiLookahead;

/* @threads counts the caller's; 0 chooses by the number of cores. */
GstOxiLookahead *gst_oxi_lookahead_new (const GstOxiInfo *waveform, gsize block_length,
                                        guint threads);
void gst_oxi_lookahead_free (GstOxiLookahead *self);

gboolean gst_oxi_lookahead_is_full (const GstOxiLookahead *self);
/* Takes the @row. */
void gst_oxi_lookahead_add (GstOxiLookahead *self, GstBuffer *row);
/* The oldest row, or NULL. */
GstBuffer *gst_oxi_lookahead_take (GstOxiLookahead *self);
/* Drops the rows. */
void gst_oxi_lookahead_reset (GstOxiLookahead *self);
