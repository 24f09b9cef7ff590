/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxiblock.h"

#include "gstoxiprivate.h"

#include <math.h>

/* Only a cache: a buffer that loses it gives the same results. */
typedef struct {
  GstMeta meta;
  GstOxiBlock *block;
} BlockMeta;

static void
clear_block (gpointer data)
{
  GstOxiBlock *block = data;

  g_mutex_clear (&block->lock);
  oxi_block_free (block->model);
  gst_memory_unref (block->memory);
}

static gboolean
init_meta (GstMeta *meta, gpointer block, GstBuffer *buffer)
{
  ((BlockMeta *) meta)->block = block;
  return TRUE;
}

static void
free_meta (GstMeta *meta, GstBuffer *buffer)
{
  g_atomic_rc_box_release_full (((BlockMeta *) meta)->block, clear_block);
}

static gboolean
transform_meta (GstBuffer *copy, GstMeta *meta, GstBuffer *buffer, GQuark type, gpointer data)
{
  if (!GST_META_TRANSFORM_IS_COPY (type))
    return FALSE;
  gst_buffer_add_meta (copy, meta->info, g_atomic_rc_box_acquire (((BlockMeta *) meta)->block));
  return TRUE;
}

static gpointer
register_meta (gpointer unused)
{
  static const gchar *tags[] = { GST_META_TAG_MEMORY_STR, NULL };

  return (gpointer) gst_meta_register (gst_meta_api_type_register ("GstOxiBlockMetaAPI", tags),
                                       "GstOxiBlockMeta", sizeof (BlockMeta), init_meta, free_meta,
                                       transform_meta);
}

static gboolean
is_same_format (const OxiBlockFormat *a, const OxiBlockFormat *b)
{
  return a->rate == b->rate && a->length == b->length && a->stride == b->stride &&
         memcmp (a->column, b->column, sizeof a->column) == 0 &&
         memcmp (a->wavelength, b->wavelength, sizeof a->wavelength) == 0;
}

static GstOxiBlock *
new_block (GstMemory *memory, const OxiBlockFormat *format)
{
  GstMapInfo map;

  if (!gst_memory_map (memory, &map, GST_MAP_READ))
    return NULL;

  GstOxiBlock *block = g_atomic_rc_box_new0 (GstOxiBlock);
  g_autofree gdouble *aligned =
      GPOINTER_TO_SIZE (map.data) % G_ALIGNOF (gdouble) ? g_memdup2 (map.data, map.size) : NULL;
  g_mutex_init (&block->lock);
  block->model = oxi_block_new (format, aligned ? aligned : (gconstpointer) map.data);
  block->memory = gst_memory_ref (memory);
  gst_memory_unmap (memory, &map);
  return block;
}

GstOxiBlock *
gst_oxi_buffer_get_block (GstBuffer *buffer, const OxiBlockFormat *format)
{
  static GOnce once = G_ONCE_INIT;
  const GstMetaInfo *info = g_once (&once, register_meta, NULL);
  BlockMeta *meta = (BlockMeta *) gst_buffer_get_meta (buffer, info->api);
  GstMemory *memory = gst_buffer_peek_memory (buffer, 1);

  /* The samples are read-only, so whoever changed them has put in another memory. */
  if (meta && meta->block->memory == memory &&
      is_same_format (oxi_block_get_format (meta->block->model), format))
    return meta->block;
  if (meta)
    gst_buffer_remove_meta (buffer, &meta->meta);

  GstOxiBlock *block = new_block (memory, format);
  if (block)
    gst_buffer_add_meta (buffer, info, block);
  return block;
}

guint
gst_oxi_block_get_n_channels (GstOxiBlock *block)
{
  return oxi_block_get_format (block->model)->n_channels;
}

/**
 * gst_oxi_block_get_wavelength:
 * @block: a block
 * @channel: one of its channels
 *
 * Returns: the wavelength in nm, or 0 for a pleth
 */
guint
gst_oxi_block_get_wavelength (GstOxiBlock *block, guint channel)
{
  g_return_val_if_fail (channel < gst_oxi_block_get_n_channels (block), 0);

  return oxi_block_get_format (block->model)->wavelength[channel];
}

gdouble
gst_oxi_block_get_rate (GstOxiBlock *block)
{
  return oxi_block_get_format (block->model)->rate;
}

/**
 * gst_oxi_block_get_samples:
 * @block: a block
 * @channel: one of its channels
 * @length: (out): the number of samples
 *
 * Holes of up to 0.25 s are bridged. A channel with a longer one has NaN in it, and whatever is
 * made of that channel is withheld.
 *
 * Returns: (transfer none) (array length=length): the samples, oldest first
 */
const gdouble *
gst_oxi_block_get_samples (GstOxiBlock *block, guint channel, gsize *length)
{
  g_return_val_if_fail (channel < gst_oxi_block_get_n_channels (block), NULL);

  *length = oxi_block_get_format (block->model)->length;
  return oxi_block_get_samples (block->model, channel);
}

/**
 * gst_oxi_block_get_pulse_rate:
 * @block: a block
 *
 * The search for the pulse runs once a block, however many elements ask.
 *
 * Returns: beats a minute, or NaN when there is no pulse
 */
gdouble
gst_oxi_block_get_pulse_rate (GstOxiBlock *block)
{
  return oxi_block_get_rhythm (block->model)->pulse_rate;
}
