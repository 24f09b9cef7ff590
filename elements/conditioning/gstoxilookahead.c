/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxilookahead.h"

#include "elements/base/gstoxiprivate.h"
#include "models/block/oxiblockparts.h"

/* With more, the streaming thread's own share is what takes the time. */
#define MOST_USUAL_THREADS 4
#define ROWS_FOR_EACH_THREAD 16
/* A thread takes a run of so many rows through all steps. Moving a block's parts to another core's
 * cache costs about as much as working them out. */
#define RUN 4
/* The row that is being pushed, and the one before, which a sink keeps as its last sample. */
#define ROWS_DOWNSTREAM 2

typedef struct {
  GstBuffer *row;
  /* Where a prepared run begins and waits for the search: its length, and its thread's @kept. */
  guint run;
  const GArray *owner;
  gboolean is_done;
} Slot;

struct _GstOxiLookahead {
  OxiBlockFormat format;
  GStrv columns;
  OxiBlockDemand *demand;
  guint most_helpers, capacity;
  GThreadPool *pool;

  GMutex lock;
  GCond done;
  /* Under the lock; the first two change only in the streaming thread. Rows are numbered as they
   * come, and those from @unclaimed on wait for a thread. The search for the pulse takes them in
   * order, and belongs to the thread that has taken the run at @unsearched. */
  guint64 oldest, end, unclaimed, unsearched;
  OxiFinder *finder;
  guint helpers;
  /* What the helpers that are at rest have kept, an array for each. */
  GQueue resting;
  Slot slots[];
};

/* A helper holds on to what it has worked out until the row has gone by, and so frees it itself.
 * Another thread would have to fight it for the allocator's lock. */
typedef struct {
  guint64 row;
  GstOxiBlockCache *cache;
} Kept;

static void
clear_kept (gpointer kept)
{
  _gst_oxi_block_cache_release (((Kept *) kept)->cache);
}

static Slot *
get_slot (GstOxiLookahead *self, guint64 row)
{
  return &self->slots[row % self->capacity];
}

static gboolean
open_block (GstOxiLookahead *self, GstBuffer *row, GstOxiBlock *block)
{
  return _gst_oxi_block_open (block, row, &self->format, (const gchar *const *) self->columns,
                              &self->finder);
}

/* These are called with the lock held, and return whether there was anything to do. Only a helper
 * has @kept. This one works out the parts that need no pulse. */
static gboolean
prepare_run (GstOxiLookahead *self, GArray *kept)
{
  guint64 first = self->unclaimed, end = MIN (first + RUN, self->end), oldest = self->oldest;
  GstOxiBlock block;

  if (first == end)
    return FALSE;
  self->unclaimed = end;
  g_mutex_unlock (&self->lock);
  while (kept && kept->len > 0 && g_array_index (kept, Kept, 0).row + ROWS_DOWNSTREAM < oldest)
    g_array_remove_index (kept, 0);
  for (guint64 row = first; row < end; row++) {
    if (!open_block (self, get_slot (self, row)->row, &block))
      continue;
    oxi_block_meet_demand (_gst_oxi_block_get_model (&block), self->demand);
    if (kept)
      g_array_append_vals (kept, &(Kept){ row, g_atomic_rc_box_acquire (block.cache) }, 1);
    _gst_oxi_block_close (&block);
  }
  g_mutex_lock (&self->lock);
  get_slot (self, first)->run = end - first;
  get_slot (self, first)->owner = kept;
  return TRUE;
}

/* A stage that takes the same step finds it in the block's cache. */
static OxiBlock *
search (GstOxiLookahead *self, GstBuffer *row)
{
  GstOxiBlock block;

  if (GST_BUFFER_IS_DISCONT (row))
    g_clear_pointer (&self->finder, oxi_finder_unref);
  if (!open_block (self, row, &block))
    return NULL;

  OxiBlock *follower = _gst_oxi_block_follow_pulse (&block);
  _gst_oxi_block_close (&block);
  return follower;
}

/* Hands the search on before it works out the parts that need the pulse. Those need no lock, since
 * no other thread sees a row until it is done. */
static gboolean
finish_run (GstOxiLookahead *self, const GArray *kept, gboolean may_be_anyones)
{
  guint64 first = self->unsearched;
  Slot *slot = get_slot (self, first);
  guint length = slot->run;
  OxiBlock *followers[RUN];

  if (length == 0 || (slot->owner != kept && !may_be_anyones))
    return FALSE;
  slot->run = 0;
  g_mutex_unlock (&self->lock);
  for (guint i = 0; i < length; i++)
    followers[i] = search (self, get_slot (self, first + i)->row);
  g_mutex_lock (&self->lock);
  self->unsearched += length;
  g_mutex_unlock (&self->lock);
  for (guint i = 0; i < length; i++)
    if (followers[i])
      oxi_block_meet_demand (followers[i], self->demand);
  g_mutex_lock (&self->lock);
  for (guint i = 0; i < length; i++)
    get_slot (self, first + i)->is_done = TRUE;
  return TRUE;
}

static gboolean
work (GstOxiLookahead *self, GArray *kept)
{
  return finish_run (self, kept, FALSE) || prepare_run (self, kept) ||
         finish_run (self, kept, TRUE);
}

static void
help (gpointer data, gpointer unused)
{
  GstOxiLookahead *self = data;
  OXI_LOCK_SCOPE (&self->lock);
  GArray *kept = g_queue_pop_head (&self->resting);

  if (!kept) {
    kept = g_array_new (FALSE, FALSE, sizeof (Kept));
    g_array_set_clear_func (kept, clear_kept);
  }
  while (work (self, kept))
    g_cond_signal (&self->done);
  g_queue_push_head (&self->resting, kept);
  self->helpers--;
}

GstOxiLookahead *
gst_oxi_lookahead_new (const GstOxiInfo *waveform, gsize block_length, guint threads)
{
  threads = threads ? threads : MIN (g_get_num_processors (), MOST_USUAL_THREADS);

  guint capacity = threads > 1 ? threads * ROWS_FOR_EACH_THREAD : 1;
  GstOxiLookahead *self = g_malloc0 (sizeof *self + capacity * sizeof (Slot));
  oxi_block_format_init (&self->format, gst_oxi_info_get_channels (waveform),
                         gst_oxi_info_get_rate (waveform), block_length);
  self->most_helpers = self->format.n_channels > 0 ? threads - 1 : 0;
  self->capacity = capacity;
  self->columns = g_strdupv ((GStrv) gst_oxi_info_get_channels (waveform));
  self->demand = oxi_block_demand_new ();
  g_mutex_init (&self->lock);
  g_cond_init (&self->done);
  return self;
}

void
gst_oxi_lookahead_free (GstOxiLookahead *self)
{
  gst_oxi_lookahead_reset (self);
  if (self->pool)
    g_thread_pool_free (self->pool, FALSE, TRUE);
  g_queue_clear_full (&self->resting, (GDestroyNotify) g_array_unref);
  g_clear_pointer (&self->finder, oxi_finder_unref);
  g_strfreev (self->columns);
  oxi_block_demand_unref (self->demand);
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->done);
  g_free (self);
}

gboolean
gst_oxi_lookahead_is_full (const GstOxiLookahead *self)
{
  return self->end - self->oldest == self->capacity;
}

void
gst_oxi_lookahead_add (GstOxiLookahead *self, GstBuffer *row)
{
  g_mutex_lock (&self->lock);
  *get_slot (self, self->end++) = (Slot){ .row = row };
  /* Waking a thread is worth it only for several rows. */
  gboolean calls_helper =
      self->helpers < self->most_helpers && self->end - self->unclaimed >= 2UL * RUN;
  self->helpers += calls_helper;
  g_mutex_unlock (&self->lock);

  if (calls_helper && !self->pool)
    self->pool = g_thread_pool_new (help, NULL, self->most_helpers, FALSE, NULL);
  if (calls_helper)
    g_thread_pool_push (self->pool, self, NULL);
}

GstBuffer *
gst_oxi_lookahead_take (GstOxiLookahead *self)
{
  OXI_LOCK_SCOPE (&self->lock);

  if (self->oldest == self->end)
    return NULL;
  /* The helpers' runs may be waiting behind one of ours. */
  finish_run (self, NULL, FALSE);
  while (self->most_helpers > 0 && !get_slot (self, self->oldest)->is_done)
    if (!work (self, NULL))
      g_cond_wait (&self->done, &self->lock);
  return g_steal_pointer (&get_slot (self, self->oldest++)->row);
}

void
gst_oxi_lookahead_reset (GstOxiLookahead *self)
{
  while (self->oldest < self->end)
    gst_buffer_unref (gst_oxi_lookahead_take (self));
}
