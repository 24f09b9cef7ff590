/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxistage.h"

#define PROMISE_KEY "oxi-promised-field"

static gboolean
has_one_end (GstElement *bin, GstPadDirection direction)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (bin, direction == GST_PAD_SINK ? "sink" : "src");
  g_autoptr (GstPad) loose = gst_bin_find_unlinked_pad (GST_BIN (bin), direction);
  g_autoptr (GstCaps) readings = gst_caps_new_empty_simple (GST_OXI_READINGS_CAPS);
  g_autoptr (GstCaps) shared = pad ? gst_pad_query_caps (pad, readings) : NULL;

  return shared && !gst_caps_is_empty (shared) && !loose;
}

static gboolean
check_promise (GstElement *stage)
{
  const gchar *field = g_object_get_data (G_OBJECT (stage), PROMISE_KEY);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (stage, "src");
  g_autoptr (GstCaps) caps = field ? gst_pad_get_current_caps (pad) : NULL;
  g_autoptr (GstOxiInfo) info = caps ? gst_oxi_info_new_from_caps (caps, NULL) : NULL;

  if (!caps || (info && gst_oxi_info_find_field (info, field) >= 0))
    return TRUE;
  GST_ELEMENT_ERROR (stage, STREAM, FORMAT,
                     (_ ("The stage “%s” must add the field %s"), GST_ELEMENT_NAME (stage), field),
                     (NULL));
  return FALSE;
}

static GstPadProbeReturn
check_first_row (GstPad *pad, GstPadProbeInfo *probe, gpointer stage)
{
  if (check_promise (stage))
    return GST_PAD_PROBE_REMOVE;
  gst_buffer_unref (GST_PAD_PROBE_INFO_BUFFER (probe));
  GST_PAD_PROBE_INFO_FLOW_RETURN (probe) = GST_FLOW_ERROR;
  return GST_PAD_PROBE_HANDLED;
}

GstElement *
gst_oxi_stage_new (const gchar *name, const gchar *description, const gchar *promised,
                   GError **error)
{
  g_autoptr (GstElement) bin = gst_parse_bin_from_description_full (
      description, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);

  if (!bin)
    return NULL;
  gst_object_ref_sink (bin);
  if (!has_one_end (bin, GST_PAD_SINK) || !has_one_end (bin, GST_PAD_SRC)) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("It must be one chain that takes and gives readings"));
    return NULL;
  }

  g_autoptr (GstPad) pad = gst_element_get_static_pad (bin, "src");
  gst_element_set_name (bin, name);
  g_object_set_data_full (G_OBJECT (bin), PROMISE_KEY, g_strdup (promised), g_free);
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, check_first_row, bin, NULL);
  return g_steal_pointer (&bin);
}

static gboolean
collect_event (GstPad *pad, GstEvent **event, gpointer events)
{
  if (GST_EVENT_TYPE (*event) != GST_EVENT_EOS)
    g_ptr_array_add (events, gst_event_ref (*event));
  return TRUE;
}

static gboolean
show_stream (GstElement *stage, GstElement *before)
{
  g_autoptr (GstPad) from = gst_element_get_static_pad (before, "src");
  g_autoptr (GstPad) to = gst_element_get_static_pad (stage, "sink");
  g_autoptr (GPtrArray) events = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_event_unref);
  g_autoptr (GstQuery) drain = gst_query_new_drain ();

  gst_pad_sticky_events_foreach (from, collect_event, events);
  for (guint i = 0; i < events->len; i++) {
    GstEvent *event = events->pdata[i];
    g_autoptr (GstEvent) seen = gst_pad_get_sticky_event (to, GST_EVENT_TYPE (event), 0);

    if (event != seen && !gst_pad_send_event (to, gst_event_ref (event)) &&
        GST_EVENT_TYPE (event) == GST_EVENT_CAPS)
      return FALSE;
  }
  /* The stage may have a queue. */
  gst_pad_query (to, drain);
  return check_promise (stage);
}

static GPtrArray *
take_messages (GstElement *stage)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (stage);
  GPtrArray *messages = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);

  for (GstMessage *message; bus && (message = gst_bus_pop (bus));)
    g_ptr_array_add (messages, message);
  return messages;
}

gboolean
gst_oxi_stage_rehearse (GstElement *stage, GstElement *before, GError **error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (stage);

  if (!bus) {
    bus = gst_bus_new ();
    gst_element_set_bus (stage, bus);
  }

  /* One that would wait for a preroll would hold up the stream. */
  gboolean has_started =
      gst_element_set_state (stage, GST_STATE_PAUSED) == GST_STATE_CHANGE_SUCCESS;
  gboolean suits = has_started && (!before || show_stream (stage, before));
  g_autoptr (GPtrArray) messages = take_messages (stage);

  for (guint i = 0; i < messages->len; i++) {
    GstMessage *message = messages->pdata[i];

    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
      gst_message_parse_error (message, error, NULL);
      return FALSE;
    }
    if (GST_MESSAGE_TYPE (message) != GST_MESSAGE_STATE_CHANGED)
      gst_bus_post (bus, gst_message_ref (message));
  }
  return suits || oxi_fail (error, OXI_ERROR_INVALID, "%s",
                            has_started ? _ ("The stream does not suit this element")
                                        : _ ("It does not start"));
}

void
gst_oxi_stage_pass_messages (GstElement *stage, GstElement *bin)
{
  g_autoptr (GPtrArray) messages = take_messages (stage);

  for (guint i = 0; i < messages->len; i++)
    gst_element_post_message (bin, gst_message_ref (messages->pdata[i]));
}

void
gst_oxi_stage_discard (GstElement *stage)
{
  /* The bin that it has left may be in a change of state that still counts it in. */
  gst_element_set_locked_state (stage, TRUE);
  gst_element_set_state (stage, GST_STATE_NULL);
  /* They refer to the stage, which refers to their bus. */
  g_ptr_array_unref (take_messages (stage));
  gst_element_set_bus (stage, NULL);
  gst_object_unref (stage);
}

static gboolean
offer_reference (const GValue *item, GValue *is_taken, gpointer reference)
{
  GObject *element = g_value_get_object (item);
  GParamSpec *spec = g_object_class_find_property (G_OBJECT_GET_CLASS (element), "reference");

  if (spec && spec->value_type == G_TYPE_STRING) {
    g_object_set (element, "reference", reference, NULL);
    g_value_set_boolean (is_taken, TRUE);
  }
  return TRUE;
}

gboolean
gst_oxi_stage_set_reference (GstElement *stage, const gchar *reference)
{
  g_autoptr (GstIterator) elements = gst_bin_iterate_recurse (GST_BIN (stage));
  g_auto (GValue) is_taken = G_VALUE_INIT;

  gst_iterator_fold (elements, offer_reference, g_value_init (&is_taken, G_TYPE_BOOLEAN),
                     (gpointer) reference);
  return g_value_get_boolean (&is_taken);
}
