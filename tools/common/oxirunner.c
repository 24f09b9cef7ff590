/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirunner.h"

#include "elements/common/gstoxicaps.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

#define PATIENCE (100 * GST_MSECOND)

struct _OxiRunner {
  GstElement *pipeline, *first, *last;
  GError *error;
  OxiRowFunc func;
  gpointer data;
  GstOxiInfo *info;
  gdouble *row;
  gdouble start;
};

OxiRunner *
oxi_runner_new (void)
{
  OxiRunner *self = g_new0 (OxiRunner, 1);

  self->pipeline = gst_object_ref_sink (gst_pipeline_new (NULL));
  self->start = NAN;
  return self;
}

void
oxi_runner_free (OxiRunner *self)
{
  gst_object_unref (self->pipeline);
  g_clear_error (&self->error);
  g_clear_pointer (&self->info, gst_oxi_info_free);
  g_free (self->row);
  g_free (self);
}

static void
append (OxiRunner *self, GstElement *element, const gchar *name)
{
  gst_bin_add (GST_BIN (self->pipeline), element);
  if (self->last && !gst_element_link (self->last, element) && !self->error)
    g_set_error (&self->error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("%s does not take the stream that comes before it"), name);
  self->first = self->first ? self->first : element;
  self->last = element;
}

void
oxi_runner_add (OxiRunner *self, const gchar *factory, ...)
{
  if (self->error)
    return;

  GstElement *element = gst_element_factory_make (factory, NULL);
  va_list properties;

  if (!element) {
    g_set_error (&self->error, OXI_ERROR, OXI_ERROR_MISSING, _ ("There is no element “%s”"),
                 factory);
    return;
  }
  va_start (properties, factory);
  const gchar *first_property = va_arg (properties, const gchar *);
  g_object_set_valist (G_OBJECT (element), first_property, properties);
  va_end (properties);

  append (self, element, factory);
}

void
oxi_stages_clear (OxiStages *stages)
{
  g_free (stages->pulse);
  g_free (stages->ratio);
  g_free (stages->gate);
  g_free (stages->regression);
}

static GstPadProbeReturn
watch_rows (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  OxiRunner *self = data;
  GstCaps *caps;

  if (GST_IS_BUFFER (probe->data) && self->info) {
    gst_buffer_extract (probe->data, 0, self->row,
                        gst_oxi_info_get_n_fields (self->info) * sizeof (gdouble));
    self->func (self->info, self->row, self->data);
  } else if (GST_IS_EVENT (probe->data) && GST_EVENT_TYPE (probe->data) == GST_EVENT_CAPS) {
    gst_event_parse_caps (probe->data, &caps);
    self->start = gst_oxi_caps_get_start (caps);
    g_clear_pointer (&self->info, gst_oxi_info_free);
    self->info = gst_oxi_info_new_from_caps (caps, NULL);
    self->row =
        g_renew (gdouble, self->row, self->info ? gst_oxi_info_get_n_fields (self->info) : 0);
  }
  return GST_PAD_PROBE_OK;
}

static gboolean
lacks_light (OxiRunner *self)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (self->first, "src");
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstOxiInfo) info = caps ? gst_oxi_info_new_from_caps (caps, NULL) : NULL;

  return info && oxi_channels_count_lights (gst_oxi_info_get_channels (info)) < 2;
}

/* An optional stage remarks that it has nothing to work on. Of a pleth, that is no news. */
static gboolean
is_evident (OxiRunner *self, GstMessage *message, const GError *note)
{
  return GST_MESSAGE_TYPE (message) == GST_MESSAGE_INFO && GST_IS_OXI_FILTER (message->src) &&
         g_error_matches (note, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT) && lacks_light (self);
}

/* Returns whether the run goes on. */
static gboolean
handle_message (OxiRunner *self, GstMessage *message, const OxiWatcher *watcher)
{
  g_autoptr (GError) note = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &self->error, NULL);
  else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    gst_message_parse_warning (message, &note, NULL);
  else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_INFO)
    gst_message_parse_info (message, &note, NULL);
  if (note && !is_evident (self, message, note))
    watcher->note (note->message, watcher->data);
  return note != NULL;
}

static void
play (OxiRunner *self, const OxiWatcher *watcher)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (self->pipeline);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (self->last, "sink");
  gboolean goes_on = TRUE;
  gint64 position;

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
                     watch_rows, self, NULL);
  gboolean has_started =
      gst_element_set_state (self->pipeline, GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE;
  while (goes_on && !g_cancellable_set_error_if_cancelled (watcher->cancellable, &self->error)) {
    g_autoptr (GstMessage) message = gst_bus_timed_pop_filtered (
        bus, has_started ? PATIENCE : 0,
        GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_INFO);

    goes_on = message ? handle_message (self, message, watcher) : has_started;
    if (!message && gst_element_query_position (self->first, GST_FORMAT_PERCENT, &position))
      watcher->progress ((gdouble) position / GST_FORMAT_PERCENT_MAX, watcher->data);
  }
  if (!has_started && !self->error)
    g_set_error (&self->error, OXI_ERROR, OXI_ERROR_INVALID, _ ("The pipeline would not start"));
  gst_element_set_state (self->pipeline, GST_STATE_NULL);
}

gboolean
oxi_runner_run_watched (OxiRunner *self, const OxiWatcher *watcher, OxiRowFunc func, gpointer data,
                        GError **error)
{
  self->func = func;
  self->data = data;
  if (!self->error)
    play (self, watcher);
  if (!self->error)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&self->error));
  return FALSE;
}

gdouble
oxi_runner_get_start (const OxiRunner *self)
{
  return self->start;
}
