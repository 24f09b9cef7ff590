/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibedlists.h"

void
oxi_bed_lists_init (OxiBedLists *self)
{
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    self->all_vitals[vital] = gst_oxi_vital_new (vital);
  self->vitals = g_list_store_new (GST_TYPE_OXI_VITAL);
  self->alarms = g_list_store_new (GST_TYPE_OXI_EPISODE);
  self->history = g_list_store_new (GST_TYPE_OXI_EPISODE);
}

void
oxi_bed_lists_clear (OxiBedLists *self)
{
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    g_clear_object (&self->all_vitals[vital]);
  g_clear_object (&self->vitals);
  g_clear_object (&self->alarms);
  g_clear_object (&self->history);
}

/* The store keeps it alive. */
static gpointer
peek (GListStore *store, guint place)
{
  g_autoptr (GObject) item = g_list_model_get_item (G_LIST_MODEL (store), place);

  return item;
}

/* Leaves what is the same at both ends alone, so that a view keeps those rows. */
static void
replace_items (GListStore *store, GPtrArray *items)
{
  guint first = 0, old_end = g_list_model_get_n_items (G_LIST_MODEL (store)), end = items->len;

  while (first < MIN (old_end, end) && peek (store, first) == items->pdata[first])
    first++;
  while (first < MIN (old_end, end) && peek (store, old_end - 1) == items->pdata[end - 1]) {
    old_end--;
    end--;
  }
  if (first < MAX (old_end, end))
    g_list_store_splice (store, first, old_end - first, first < end ? &items->pdata[first] : NULL,
                         end - first);
}

static void
update_vitals (OxiBedLists *self, const OxiView *view)
{
  g_autoptr (GPtrArray) present = g_ptr_array_new ();

  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    gst_oxi_vital_update (self->all_vitals[vital], view);
    if (view->is_present[vital])
      g_ptr_array_add (present, self->all_vitals[vital]);
  }
  /* Until the stream tells, those that every oximeter gives. */
  if (present->len == 0) {
    g_ptr_array_add (present, self->all_vitals[OXI_VITAL_SPO2]);
    g_ptr_array_add (present, self->all_vitals[OXI_VITAL_PULSE_RATE]);
  }
  replace_items (self->vitals, present);
}

/* Episodes keep their order, so the search goes on from @next. */
static GstOxiEpisode *
wrap_episode (OxiBedLists *self, const OxiBedside *bedside, const OxiEpisode *episode, guint *next)
{
  GstOxiEpisode *item;

  for (guint place = *next; (item = peek (self->history, place)); place++) {
    if (gst_oxi_episode_stands_for (item, episode)) {
      *next = place + 1;
      gst_oxi_episode_update (item, episode);
      return g_object_ref (item);
    }
  }
  return gst_oxi_episode_new (bedside, episode);
}

void
oxi_bed_lists_update (OxiBedLists *self, const OxiBedside *bedside, const OxiView *view)
{
  const OxiAlarmLog *log = &bedside->history;
  g_autoptr (GPtrArray) history = g_ptr_array_new_with_free_func (g_object_unref),
                        alarms = g_ptr_array_new ();

  update_vitals (self, view);
  for (guint i = 0, next = 0; i < log->length; i++)
    g_ptr_array_add (history, wrap_episode (self, bedside, &log->episodes[i], &next));
  for (gint priority = OXI_PRIORITY_HIGH; priority > OXI_PRIORITY_NONE; priority--)
    for (guint i = 0; i < log->length; i++)
      if (log->episodes[i].is_active && ABS (log->episodes[i].level) == priority)
        g_ptr_array_add (alarms, history->pdata[i]);
  replace_items (self->history, history);
  replace_items (self->alarms, alarms);
}
