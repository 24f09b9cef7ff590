/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtkfeed.h"

#include "elements/base/monitor/gstoximonitorprivate.h"

/* Half of the fastest flash. */
#define STEP_MS 250

struct _OxiGtkFeed {
  GObject parent;
  GstOxiMonitor *monitor;
  OxiGtkBed bed;
  guint n_watchers, timer, pending;
};

G_DEFINE_FINAL_TYPE (OxiGtkFeed, oxi_gtk_feed, G_TYPE_OBJECT);

static guint changed_signal, last_revision;

gboolean
oxi_gtk_bed_shows (const OxiGtkBed *bed, OxiVital vital)
{
  for (guint other = 0; other < OXI_N_VITALS; other++)
    if (bed->view.is_present[other])
      return bed->view.is_present[vital];
  return vital == OXI_VITAL_SPO2 || vital == OXI_VITAL_PULSE_RATE;
}

void
oxi_gtk_feed_read (OxiGtkFeed *self)
{
  OxiGtkBed *bed = &self->bed;
  gdouble arrival = bed->bedside.arrival;

  if (self->monitor)
    bed->now = _gst_oxi_monitor_copy_bedside (self->monitor, &bed->bedside, &bed->position);
  bed->view = oxi_bedside_get_view (&bed->bedside, bed->now);
  if (bed->bedside.arrival != arrival)
    bed->revision = ++last_revision;
}

static gboolean
publish (gpointer data)
{
  OxiGtkFeed *self = data;

  g_clear_handle_id (&self->pending, g_source_remove);
  oxi_gtk_feed_read (self);
  g_signal_emit (self, changed_signal, 0);
  return G_SOURCE_REMOVE;
}

static gboolean
take_step (gpointer data)
{
  OxiGtkFeed *self = data;

  self->bed.flash_time += STEP_MS / 1000.0;
  publish (self);
  return G_SOURCE_CONTINUE;
}

/* A row changes several properties at once. */
static void
publish_soon (OxiGtkFeed *self)
{
  if (!self->pending)
    self->pending = g_idle_add_full (G_PRIORITY_DEFAULT, publish, self, NULL);
}

OxiGtkFeed *
oxi_gtk_feed_obtain (GstOxiMonitor *monitor)
{
  OxiGtkFeed *self = monitor ? g_object_get_data (G_OBJECT (monitor), "oxi-gtk-feed") : NULL;

  self = self ? g_object_ref (self) : g_object_new (oxi_gtk_feed_get_type (), NULL);
  if (monitor && !self->monitor) {
    self->monitor = g_object_ref (monitor);
    g_object_set_data (G_OBJECT (monitor), "oxi-gtk-feed", self);
    g_signal_connect_object (monitor, "reading", G_CALLBACK (publish_soon), self,
                             G_CONNECT_SWAPPED);
    g_signal_connect_object (monitor, "notify", G_CALLBACK (publish_soon), self, G_CONNECT_SWAPPED);
  }
  oxi_gtk_feed_read (self);
  return self;
}

GstOxiMonitor *
oxi_gtk_feed_get_monitor (OxiGtkFeed *self)
{
  return self->monitor;
}

const OxiGtkBed *
oxi_gtk_feed_get_bed (OxiGtkFeed *self)
{
  return &self->bed;
}

void
oxi_gtk_feed_watch (OxiGtkFeed *self)
{
  if (self->n_watchers++ == 0 && self->monitor) {
    publish_soon (self);
    self->timer = g_timeout_add (STEP_MS, take_step, self);
  }
}

void
oxi_gtk_feed_unwatch (OxiGtkFeed *self)
{
  if (--self->n_watchers == 0)
    g_clear_handle_id (&self->timer, g_source_remove);
}

static void
finalize (GObject *object)
{
  OxiGtkFeed *self = OXI_GTK_FEED (object);

  g_clear_handle_id (&self->pending, g_source_remove);
  if (self->monitor)
    g_object_set_data (G_OBJECT (self->monitor), "oxi-gtk-feed", NULL);
  g_clear_object (&self->monitor);
  G_OBJECT_CLASS (oxi_gtk_feed_parent_class)->finalize (object);
}

static void
oxi_gtk_feed_class_init (OxiGtkFeedClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  changed_signal = g_signal_new ("changed", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 0);
}

static void
oxi_gtk_feed_init (OxiGtkFeed *self)
{
  oxi_bedside_reset (&self->bed.bedside);
  self->bed.revision = ++last_revision;
}
