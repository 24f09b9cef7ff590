/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisplitter.h"

#include <math.h>

/* A slab holds this many blocks' worth. When it is full, the last block's worth moves to a new one.
 */
#define SLAB_BLOCKS 3

struct _OxiSplitter {
  guint n_channels;
  gsize length;
  gdouble hop;
  /* Counted by reference. Frames before @filled are never written again, so blocks can share them.
   */
  gdouble *slab;
  gsize filled;
  guint64 position, n_blocks;
};

OxiSplitter *
oxi_splitter_new (guint n_channels, gsize length, gdouble hop)
{
  OxiSplitter *self = g_new0 (OxiSplitter, 1);

  *self = (OxiSplitter){ .n_channels = n_channels, .length = length, .hop = MAX (hop, 1) };
  return self;
}

void
oxi_splitter_free (OxiSplitter *self)
{
  g_clear_pointer (&self->slab, g_atomic_rc_box_release);
  g_free (self);
}

void
oxi_splitter_reset (OxiSplitter *self)
{
  self->position = self->n_blocks = 0;
}

static guint64
find_next_end (const OxiSplitter *self)
{
  return self->length + llround (self->n_blocks * self->hop);
}

static void
renew_slab (OxiSplitter *self)
{
  gsize block_size = self->length * self->n_channels * sizeof (gdouble);
  gdouble *old = self->slab;

  self->slab = g_atomic_rc_box_alloc (SLAB_BLOCKS * block_size);
  if (old) {
    memcpy (self->slab, old + (self->filled - self->length) * self->n_channels, block_size);
    self->filled = self->length;
    g_atomic_rc_box_release (old);
  }
}

gsize
oxi_splitter_process (OxiSplitter *self, gconstpointer frames, gsize n_frames)
{
  if (!self->slab || self->filled == SLAB_BLOCKS * self->length)
    renew_slab (self);

  gsize taken = MIN (MIN (n_frames, find_next_end (self) - self->position),
                     SLAB_BLOCKS * self->length - self->filled);
  gdouble *into = self->slab + self->filled * self->n_channels;

  if (frames)
    memcpy (into, frames, taken * self->n_channels * sizeof (gdouble));
  for (gsize i = 0; !frames && i < taken * self->n_channels; i++)
    into[i] = NAN;
  self->filled += taken;
  self->position += taken;
  return taken;
}

GBytes *
oxi_splitter_take_block (OxiSplitter *self)
{
  if (self->position < find_next_end (self))
    return NULL;
  self->n_blocks++;
  return g_bytes_new_with_free_func (self->slab + (self->filled - self->length) * self->n_channels,
                                     self->length * self->n_channels * sizeof (gdouble),
                                     g_atomic_rc_box_release, g_atomic_rc_box_acquire (self->slab));
}

guint64
oxi_splitter_get_position (const OxiSplitter *self)
{
  return self->position;
}
