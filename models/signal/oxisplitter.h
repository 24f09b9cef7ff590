/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Cuts frames into overlapping blocks, which share their memory. */
typedef struct _OxiSplitter OxiSplitter;

/* @hop is in frames and need not be whole: each block's end is rounded on its own, so none drifts.
 */
OxiSplitter *oxi_splitter_new (guint n_channels, gsize length, gdouble hop);
void oxi_splitter_free (OxiSplitter *self);
void oxi_splitter_reset (OxiSplitter *self);

/* Takes up to @n_frames, and stops at the end of a block. NULL @frames are missing ones. @frames
 * need not be aligned. Returns how many it took. */
gsize oxi_splitter_process (OxiSplitter *self, gconstpointer frames, gsize n_frames);

/* The block that the last frame completed, or NULL. Call it after each oxi_splitter_process(). */
GBytes *oxi_splitter_take_block (OxiSplitter *self);

/* How many frames it took since the last reset. */
guint64 oxi_splitter_get_position (const OxiSplitter *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiSplitter, oxi_splitter_free)
