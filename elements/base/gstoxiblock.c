/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxiblock.h"

#include "gstoxiprivate.h"
#include "models/block/oxirhythm.h"
#include "models/signal/oxikernel.h"

#include <math.h>

/* About four seconds of a pulse beyond the scale. */
#define RACING_INTERVALS 16

/* Only a cache: a buffer that loses it gives the same results. */
struct _GstOxiBlockCache {
  GstMemory *memory;
  guint stride;
  /* The other channels by their place in a frame, once asked for, and the published beats. */
  gdouble *columns[OXI_MAX_CHANNELS];
  GArray *beats;

  /* A block that has only gained beats shares what follows with the one that it was made from. */
  GstOxiBlockCache *root;
  /* Branches after a tee fill it in from their own threads. */
  GMutex lock;
  OxiBlockSamples *samples;
  OxiBlock *model;
  /* One step of the search for the pulse, for any stage whose own search is at the same point. */
  OxiFinder *before, *after;
  gdouble time;
  GData *data;
};

typedef struct {
  GstMeta meta;
  GstOxiBlockCache *block;
} BlockMeta;

static void
clear_block (gpointer data)
{
  GstOxiBlockCache *cache = data;

  g_datalist_clear (&cache->data);
  g_clear_pointer (&cache->model, oxi_block_free);
  g_clear_pointer (&cache->before, oxi_finder_unref);
  g_clear_pointer (&cache->after, oxi_finder_unref);
  g_clear_pointer (&cache->beats, g_array_unref);
  for (guint column = 0; column < cache->stride; column++)
    g_free (cache->columns[column]);
  g_free (cache->samples);
  gst_memory_unref (cache->memory);
  if (cache->root == cache)
    g_mutex_clear (&cache->lock);
  else
    _gst_oxi_block_cache_release (cache->root);
}

void
_gst_oxi_block_cache_release (GstOxiBlockCache *cache)
{
  g_atomic_rc_box_release_full (cache, clear_block);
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
  _gst_oxi_block_cache_release (((BlockMeta *) meta)->block);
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
  return a->rate == b->rate && a->length == b->length &&
         memcmp (a->column, b->column, sizeof a->column) == 0 &&
         memcmp (a->wavelength, b->wavelength, sizeof a->wavelength) == 0;
}

static GstOxiBlockCache *
new_cache (GstMemory *memory, const OxiBlockFormat *format)
{
  GstMapInfo map;

  if (!gst_memory_map (memory, &map, GST_MAP_READ))
    return NULL;

  GstOxiBlockCache *cache = g_atomic_rc_box_new0 (GstOxiBlockCache);
  g_autofree gdouble *aligned =
      GPOINTER_TO_SIZE (map.data) % G_ALIGNOF (gdouble) ? g_memdup2 (map.data, map.size) : NULL;
  cache->root = cache;
  cache->stride = format->stride;
  g_mutex_init (&cache->lock);
  cache->samples = oxi_samples_new (format, aligned ? aligned : (gconstpointer) map.data);
  cache->memory = gst_memory_ref (memory);
  gst_memory_unmap (memory, &map);
  return cache;
}

static const GstMetaInfo *
get_meta_info (void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once (&once, register_meta, NULL);
}

GstOxiBlockCache *
gst_oxi_buffer_get_block (GstBuffer *buffer, const OxiBlockFormat *format)
{
  const GstMetaInfo *info = get_meta_info ();
  BlockMeta *meta = (BlockMeta *) gst_buffer_get_meta (buffer, info->api);
  GstMemory *memory = gst_buffer_peek_memory (buffer, 1);

  /* The samples are read-only, so whoever changed them has put in another memory. */
  if (meta && meta->block->memory == memory && meta->block->stride == format->stride &&
      is_same_format (&meta->block->root->samples->format, format))
    return meta->block;
  if (meta)
    gst_buffer_remove_meta (buffer, &meta->meta);

  GstOxiBlockCache *cache = new_cache (memory, format);
  if (cache)
    gst_buffer_add_meta (buffer, info, cache);
  return cache;
}

static inline void
copy_frames (const guint8 *from, gsize n, gsize width, gsize stride, guint column,
             gdouble *restrict to)
{
  for (gsize i = 0; i < n; i++) {
    memcpy (to + i * stride, from + i * width * sizeof (gdouble), width * sizeof (gdouble));
    to[i * stride + column] = NAN;
  }
}

/* Copying a frame of a known width takes no call. */
OXI_KERNEL static void
copy_block (const guint8 *from, gsize n, gsize width, gsize stride, guint column, gdouble *to)
{
  if (width == 1)
    copy_frames (from, n, 1, stride, column, to);
  else if (width == 2)
    copy_frames (from, n, 2, stride, column, to);
  else if (width == 8)
    copy_frames (from, n, 8, stride, column, to);
  else
    copy_frames (from, n, width, stride, column, to);
}

void
gst_oxi_buffer_mark_beats (GstBuffer *buffer, const OxiBlockFormat *format, guint column,
                           const gdouble *beats, gsize n_beats)
{
  GstOxiBlockCache *old = gst_oxi_buffer_get_block (buffer, format);
  gsize n = format->length, stride = MAX (format->stride, column + 1),
        size = n * stride * sizeof (gdouble);
  GstMapInfo map;

  if (!old || !gst_memory_map (old->memory, &map, GST_MAP_READ))
    return;

  gdouble *frames = g_malloc (size);
  copy_block (map.data, n, format->stride, stride, column, frames);
  gst_memory_unmap (old->memory, &map);

  /* Beats in order, each in a frame of its own, need not be read back. */
  g_autoptr (GArray) marked = g_array_sized_new (FALSE, FALSE, sizeof (gdouble), n_beats);
  for (gsize b = 0, next_frame = 0; b < n_beats; b++) {
    gdouble place = beats[b] >= 0 && beats[b] * format->rate < n
                        ? oxi_place_beat (beats[b], format->rate)
                        : NAN;

    if (!(place < n))
      continue;
    frames[(gsize) place * stride + column] = place - floor (place);
    if (place < next_frame)
      g_clear_pointer (&marked, g_array_unref);
    else if (marked)
      g_array_append_vals (marked, &(gdouble){ place / format->rate }, 1);
    next_frame = place + 1;
  }

  GstOxiBlockCache *cache = g_atomic_rc_box_new0 (GstOxiBlockCache);
  cache->memory =
      gst_memory_new_wrapped (GST_MEMORY_FLAG_READONLY, frames, size, 0, size, frames, g_free);
  cache->stride = stride;
  cache->beats = g_steal_pointer (&marked);
  cache->root = g_atomic_rc_box_acquire (old->root);
  gst_buffer_replace_memory (buffer, 1, gst_memory_ref (cache->memory));
  gst_buffer_remove_meta (buffer, gst_buffer_get_meta (buffer, get_meta_info ()->api));
  gst_buffer_add_meta (buffer, get_meta_info (), cache);
}

gboolean
_gst_oxi_block_open (GstOxiBlock *block, GstBuffer *buffer, const OxiBlockFormat *format,
                     const gchar *const *columns, OxiFinder **finder)
{
  GstClockTime end = GST_BUFFER_PTS (buffer);

  *block = (GstOxiBlock){ .cache = gst_oxi_buffer_get_block (buffer, format),
                          .columns = columns,
                          .finder = finder,
                          .time = GST_CLOCK_TIME_IS_VALID (end) ? (gdouble) end / GST_SECOND : 0 };
  if (block->cache)
    g_mutex_lock (&block->cache->root->lock);
  return block->cache != NULL;
}

void
_gst_oxi_block_close (GstOxiBlock *block)
{
  g_mutex_unlock (&block->cache->root->lock);
}

/**
 * gst_oxi_block_get_n_channels:
 * @block: a block
 *
 * Counts the channels that a stage works on.
 *
 * Returns: how many of its channels can carry a pulse
 *
 * Since: 0.1
 */
guint
gst_oxi_block_get_n_channels (GstOxiBlock *block)
{
  return block->cache->root->samples->format.n_channels;
}

/**
 * gst_oxi_block_get_wavelength:
 * @block: a block
 * @channel: one of its channels
 *
 * Tells which light a channel holds.
 *
 * Returns: the wavelength in nm, or 0 for a pleth
 *
 * Since: 0.1
 */
guint
gst_oxi_block_get_wavelength (GstOxiBlock *block, guint channel)
{
  g_return_val_if_fail (channel < gst_oxi_block_get_n_channels (block), 0);

  return block->cache->root->samples->format.wavelength[channel];
}

/**
 * gst_oxi_block_get_rate:
 * @block: a block
 *
 * Gets the sample rate.
 *
 * Returns: samples a second
 *
 * Since: 0.1
 */
gdouble
gst_oxi_block_get_rate (GstOxiBlock *block)
{
  return block->cache->root->samples->format.rate;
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
 *
 * Since: 0.1
 */
const gdouble *
gst_oxi_block_get_samples (GstOxiBlock *block, guint channel, gsize *length)
{
  g_return_val_if_fail (channel < gst_oxi_block_get_n_channels (block), NULL);

  *length = block->cache->root->samples->format.length;
  return block->cache->root->samples->values[channel];
}

/**
 * gst_oxi_block_find_samples:
 * @block: a block
 * @name: any channel of the stream, such as `accel_x`
 * @length: (out): the number of samples, or 0
 *
 * Finds a channel by its name, even one that carries no pulse.
 *
 * Returns: (transfer none) (array length=length) (nullable): its samples as they came, oldest
 *   first; %NULL if there is no such channel
 *
 * Since: 0.1
 */
const gdouble *
gst_oxi_block_find_samples (GstOxiBlock *block, const gchar *name, gsize *length)
{
  GstOxiBlockCache *cache =
      g_str_equal (name, GST_OXI_BEAT_CHANNEL) ? block->cache : block->cache->root;
  const OxiBlockFormat *format = &cache->root->samples->format;
  gint column = oxi_find_name (block->columns, name);
  GstMapInfo map;

  if (column >= 0 && !cache->columns[column] &&
      gst_memory_map (cache->memory, &map, GST_MAP_READ)) {
    cache->columns[column] = g_new (gdouble, format->length);
    for (gsize i = 0; i < format->length; i++)
      memcpy (&cache->columns[column][i],
              map.data + (i * cache->stride + column) * sizeof (gdouble), sizeof (gdouble));
    gst_memory_unmap (cache->memory, &map);
  }
  *length = column >= 0 && cache->columns[column] ? format->length : 0;
  return *length ? cache->columns[column] : NULL;
}

/**
 * gst_oxi_block_get_faults:
 * @block: a block
 * @channel: one of its channels
 *
 * Checks the samples of a channel.
 *
 * Returns: what is wrong with the samples themselves, such as a gap or clipping
 *
 * Since: 0.1
 */
OxiStatus
gst_oxi_block_get_faults (GstOxiBlock *block, guint channel)
{
  g_return_val_if_fail (channel < gst_oxi_block_get_n_channels (block), OXI_STATUS_OK);

  return block->cache->root->samples->faults[channel];
}

/**
 * gst_oxi_block_get_time:
 * @block: a block
 *
 * Tells where in the stream the block ends.
 *
 * Returns: the timestamp of its end in seconds, or 0 if it has none
 *
 * Since: 0.1
 */
gdouble
gst_oxi_block_get_time (GstOxiBlock *block)
{
  return block->time;
}

OxiBlock *
_gst_oxi_block_get_model (GstOxiBlock *block)
{
  GstOxiBlockCache *cache = block->cache->root;

  for (guint axis = 0; !cache->model && axis < OXI_N_AXES; axis++)
    cache->samples->acceleration[axis] =
        gst_oxi_block_find_samples (block, oxi_axis_names[axis], &(gsize){ 0 });
  if (!cache->model)
    cache->model = oxi_block_new_borrowing (cache->samples);
  return cache->model;
}

const OxiFinder *
_gst_oxi_block_search (GstOxiBlock *block)
{
  GstOxiBlockCache *cache = block->cache->root;

  if (block->has_searched)
    return *block->finder;
  block->has_searched = TRUE;

  g_autoptr (OxiFinder) before = *block->finder;
  if (cache->after && cache->before == before && cache->time == block->time)
    return *block->finder = oxi_finder_ref (cache->after);

  *block->finder = oxi_finder_new (before, _gst_oxi_block_get_model (block), block->time, NULL);
  if (!cache->after) {
    cache->before = g_steal_pointer (&before);
    cache->after = oxi_finder_ref (*block->finder);
    cache->time = block->time;
  }
  return *block->finder;
}

OxiBlock *
_gst_oxi_block_follow_pulse (GstOxiBlock *block)
{
  OxiPulse pulse = { .status = gst_oxi_block_get_pulse_status (block),
                     .rate = gst_oxi_block_get_pulse_rate (block) };

  pulse.beat_times = gst_oxi_block_get_beats (block, &pulse.n_beats);
  return oxi_block_follow (_gst_oxi_block_get_model (block), &pulse);
}

/**
 * gst_oxi_block_get_pulse_rate:
 * @block: a block
 *
 * This is the rate that an earlier stage has published. Without such a stage, and in a stage that
 * finds the pulse itself, it comes from the search that `oxipulserate` uses, which follows the
 * blocks that this stage asks about.
 *
 * Returns: beats a minute, or NaN when there is no pulse
 *
 * Since: 0.1
 */
gdouble
gst_oxi_block_get_pulse_rate (GstOxiBlock *block)
{
  if (!block->has_pulse)
    return oxi_finder_get_pulse (_gst_oxi_block_search (block))->rate;
  if (!block->is_off_scale)
    return block->pulse_rate;

  /* A bound is not the rate, so the newest beats may know better. */
  gboolean is_fast = block->pulse_rate > OXI_SLOWEST_PULSE;
  gsize count, intervals = is_fast ? RACING_INTERVALS : 1;
  const gdouble *beats = gst_oxi_block_get_beats (block, &count);
  gdouble own =
      count > intervals ? 60 * intervals / (beats[count - 1] - beats[count - 1 - intervals]) : NAN;
  return is_fast ? fmax (own, block->pulse_rate) : fmin (own, block->pulse_rate);
}

/**
 * gst_oxi_block_get_pulse_status:
 * @block: a block
 *
 * Tells why there is no pulse rate.
 *
 * Returns: why gst_oxi_block_get_pulse_rate() gives NaN, or %OXI_STATUS_OK
 *
 * Since: 0.1
 */
OxiStatus
gst_oxi_block_get_pulse_status (GstOxiBlock *block)
{
  return block->has_pulse ? block->pulse_status
                          : oxi_finder_get_pulse (_gst_oxi_block_search (block))->status;
}

static GArray *
read_beats (const GstOxiBlockCache *cache, guint column)
{
  const OxiBlockFormat *format = &cache->root->samples->format;
  GArray *beats = g_array_sized_new (FALSE, FALSE, sizeof (gdouble), 32);
  GstMapInfo map;

  if (!gst_memory_map (cache->memory, &map, GST_MAP_READ))
    return beats;
  for (gsize i = 0; i < format->length; i++) {
    gdouble mark;

    memcpy (&mark, map.data + (i * cache->stride + column) * sizeof mark, sizeof mark);
    if (mark >= 0 && mark < 1)
      g_array_append_vals (beats, &(gdouble){ (i + mark) / format->rate }, 1);
  }
  gst_memory_unmap (cache->memory, &map);
  return beats;
}

/**
 * gst_oxi_block_get_beats:
 * @block: a block
 * @count: (out): the number of beats
 *
 * These are the beats that an earlier stage has published, or else those of the built-in search.
 *
 * Returns: (transfer none) (array length=count) (nullable): when each rises fastest, in seconds
 *   from the block's first sample
 *
 * Since: 0.1
 */
const gdouble *
gst_oxi_block_get_beats (GstOxiBlock *block, gsize *count)
{
  GstOxiBlockCache *cache = block->cache;
  gint column = oxi_find_name (block->columns, GST_OXI_BEAT_CHANNEL);

  if (column < 0) {
    const OxiPulse *pulse = oxi_finder_get_pulse (_gst_oxi_block_search (block));

    *count = pulse->n_beats;
    return pulse->beat_times;
  }
  if (!cache->beats)
    cache->beats = read_beats (cache, column);
  *count = cache->beats->len;
  return (gconstpointer) cache->beats->data;
}

/**
 * gst_oxi_block_get_cached: (skip)
 * @block: a block
 * @key: the name of some result
 *
 * Looks up what gst_oxi_block_set_cached() has kept.
 *
 * Returns: (nullable): what this or another stage has cached under the key
 *
 * Since: 0.1
 */
gpointer
gst_oxi_block_get_cached (GstOxiBlock *block, GQuark key)
{
  return g_datalist_id_get_data (&block->cache->root->data, key);
}

/**
 * gst_oxi_block_set_cached: (skip)
 * @block: a block
 * @key: the name of the result
 * @data: something that follows from the samples alone; it may point to them
 * @destroy: frees it
 *
 * Keeps a result with the block, so that several stages need work it out only once. The cache is
 * lost on the way over a network, so no result may depend on it.
 *
 * Since: 0.1
 */
void
gst_oxi_block_set_cached (GstOxiBlock *block, GQuark key, gpointer data, GDestroyNotify destroy)
{
  g_datalist_id_set_data_full (&block->cache->root->data, key, data, destroy);
}
