/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxistagechain.h"

#include "gstoxistage.h"

GstElement *
gst_oxi_stage_chain_get (GstOxiStageChain *self, guint place)
{
  GST_OXI_LOCK_SCOPE (self->bin);

  while (place > 0 && !self->linked[place])
    place--;
  return gst_object_ref (self->linked[place]);
}

static GstPad *
get_src_pad (GstOxiStageChain *self, guint place)
{
  g_autoptr (GstElement) stage = gst_oxi_stage_chain_get (self, place);

  return gst_element_get_static_pad (stage, "src");
}

/* After the last stage, that is the inside of the bin's pad. */
static GstPad *
get_next_pad (GstOxiStageChain *self, guint place)
{
  while (++place < GST_OXI_MAX_STAGES)
    if (self->linked[place])
      return gst_element_get_static_pad (self->linked[place], "sink");

  g_autoptr (GstPad) ghost = gst_element_get_static_pad (self->bin, "src");
  return GST_PAD (gst_proxy_pad_get_internal (GST_PROXY_PAD (ghost)));
}

static void
link_onward (GstOxiStageChain *self, guint place)
{
  g_autoptr (GstPad) from = get_src_pad (self, place), to = get_next_pad (self, place);
  g_autoptr (GstPad) peer = gst_pad_get_peer (from);

  if (peer)
    gst_pad_unlink (from, peer);
  gst_pad_link_full (from, to, GST_PAD_LINK_CHECK_NO_RECONFIGURE);
}

/* Returns the stage that was there, in the state that it had. */
static GstElement *
relink (GstOxiStageChain *self, guint place, GstElement *stage)
{
  GstElement *old = self->linked[place] ? gst_object_ref (self->linked[place]) : NULL;

  if (old)
    gst_bin_remove (GST_BIN (self->bin), old);
  if (stage) {
    gst_element_set_locked_state (stage, FALSE);
    gst_bin_add (GST_BIN (self->bin), stage);
  }
  GST_OBJECT_LOCK (self->bin);
  self->linked[place] = stage;
  GST_OBJECT_UNLOCK (self->bin);
  if (place > 0)
    link_onward (self, place - 1);
  link_onward (self, place);
  return old;
}

void
gst_oxi_stage_chain_put (GstOxiStageChain *self, guint place, GstElement *stage)
{
  GstElement *old = stage == self->linked[place] ? NULL : relink (self, place, stage);

  if (old)
    gst_oxi_stage_discard (old);
  if (stage)
    gst_element_set_state (stage, MIN (GST_STATE (stage), GST_STATE_READY));
}

gboolean
gst_oxi_stage_chain_catch (GstOxiStageChain *self, GstMessage *message)
{
  if (GST_MESSAGE_TYPE (message) != GST_MESSAGE_ERROR)
    return FALSE;

  GST_OBJECT_LOCK (self->bin);
  gboolean is_caught = self->is_on_trial;
  if (is_caught && !self->error)
    gst_message_parse_error (message, &self->error, NULL);
  GST_OBJECT_UNLOCK (self->bin);
  if (is_caught)
    gst_message_unref (message);
  return is_caught;
}

/* Returns the first error that was caught since the last call. */
static GError *
set_trial (GstOxiStageChain *self, gboolean is_on_trial)
{
  GST_OXI_LOCK_SCOPE (self->bin);

  self->is_on_trial = is_on_trial;
  return g_steal_pointer (&self->error);
}

static GstPadProbeReturn
answer (GstPad *pad, GstPadProbeInfo *probe, gpointer query)
{
  return probe->data == query ? GST_PAD_PROBE_HANDLED : GST_PAD_PROBE_OK;
}

/* Returns when all that was sent, and the events that are due, have left the bin. */
static void
drain (GstOxiStageChain *self)
{
  g_autoptr (GstPad) head = get_src_pad (self, self->head);
  g_autoptr (GstPad) end = gst_element_get_static_pad (self->bin, "src");
  g_autoptr (GstQuery) query = gst_query_new_drain ();
  gulong probe = gst_pad_add_probe (end, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, answer, query, NULL);

  gst_pad_peer_query (head, query);
  gst_pad_remove_probe (end, probe);
}

/* A new link repeats the stream's events, and at its start an element forgets all that it knows:
 * a watch that the pulse has stopped, and oxialarm its alarms. */
static GstPadProbeReturn
drop_repeat (GstPad *pad, GstPadProbeInfo *probe, gpointer unused)
{
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT (probe);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (pad);
  GstCaps *caps = NULL;

  if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS)
    gst_event_parse_caps (event, &caps);
  return current && (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START ||
                     (caps && gst_caps_is_equal (caps, current)))
             ? GST_PAD_PROBE_DROP
             : GST_PAD_PROBE_OK;
}

static GstElement *
splice (GstOxiStageChain *self, guint place, GstElement *stage)
{
  g_autoptr (GstPad) head = get_src_pad (self, self->head), next = get_next_pad (self, place);
  gulong probe =
      gst_pad_add_probe (next, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, drop_repeat, NULL, NULL);

  /* Or the bin could stop the stage just before this thread starts it again, without its caps. */
  GST_STATE_LOCK (stage);
  GstElement *old = relink (self, place, stage);
  gst_element_sync_state_with_parent (stage);
  GST_STATE_UNLOCK (stage);
  /* A flush may have begun while the link was open. It cannot end before this thread returns. */
  if (GST_PAD_IS_FLUSHING (head))
    gst_pad_send_event (next, gst_event_new_flush_start ());
  drain (self);
  gst_pad_remove_probe (next, probe);
  return old;
}

static void
undo (GstOxiStageChain *self, guint place)
{
  g_autoptr (GstElement) old = g_steal_pointer (&self->retired[place]);

  if (!old)
    return;

  /* It may have gone out between the two ends of a flush. */
  g_autoptr (GstPad) entry = gst_element_get_static_pad (old, "sink");
  if (GST_PAD_IS_FLUSHING (entry))
    gst_pad_send_event (entry, gst_event_new_flush_stop (TRUE));
  gst_oxi_stage_discard (splice (self, place, old));

  /* An element that has refused caps has also given up those that its pad still shows. */
  g_autoptr (GstPad) from = get_src_pad (self, place), next = get_next_pad (self, place);
  GstEvent *caps = gst_pad_get_sticky_event (from, GST_EVENT_CAPS, 0);
  if (caps)
    gst_pad_send_event (next, caps);
  drain (self);

  G_GNUC_UNUSED g_autoptr (GError) echo = set_trial (self, TRUE);
}

gboolean
gst_oxi_stage_chain_exchange (GstOxiStageChain *self, guint place, GstElement *stage,
                              GError **error)
{
  g_autoptr (GstElement) before = gst_oxi_stage_chain_get (self, place - 1);

  drain (self);
  if (!gst_oxi_stage_rehearse (stage, before, error))
    return FALSE;
  gst_oxi_stage_pass_messages (stage, self->bin);

  GST_OBJECT_LOCK (self->bin);
  self->is_on_trial = TRUE;
  GST_OBJECT_UNLOCK (self->bin);
  self->retired[place] = splice (self, place, stage);

  GError *cause = set_trial (self, TRUE);
  if (!cause)
    return TRUE;
  undo (self, place);
  g_propagate_error (error, cause);
  return FALSE;
}

/* A stage may post an error and still pass its row on. */
static GstPadProbeReturn
drop_spoilt (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  GstOxiStageChain *self = data;
  GST_OXI_LOCK_SCOPE (self->bin);

  return self->error ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

GstFlowReturn
gst_oxi_stage_chain_try_row (GstOxiStageChain *self, GstBuffer *row, GError **error)
{
  g_autoptr (GstPad) first = get_next_pad (self, self->head);
  g_autoptr (GstPad) end = gst_element_get_static_pad (self->bin, "src");
  gulong probe = gst_pad_add_probe (end, GST_PAD_PROBE_TYPE_BUFFER, drop_spoilt, self, NULL);

  drain (self);
  GstFlowReturn flow = gst_pad_chain (first, row);
  drain (self);
  gst_pad_remove_probe (end, probe);
  if (flow == GST_FLOW_FLUSHING)
    return flow;

  g_autoptr (GError) cause = set_trial (self, TRUE);
  if (!cause && flow <= GST_FLOW_NOT_NEGOTIATED)
    g_set_error (&cause, OXI_ERROR, OXI_ERROR_INVALID, _ ("The stream does not suit this element"));
  for (guint place = GST_OXI_MAX_STAGES; cause && place-- > 0;)
    undo (self, place);
  gst_oxi_stage_chain_settle (self);
  if (!cause)
    return flow;
  /* If the new stages were not at fault, the next row fails too. */
  g_propagate_error (error, g_steal_pointer (&cause));
  return GST_FLOW_OK;
}

void
gst_oxi_stage_chain_settle (GstOxiStageChain *self)
{
  G_GNUC_UNUSED g_autoptr (GError) late = set_trial (self, FALSE);

  for (guint place = 0; place < GST_OXI_MAX_STAGES; place++)
    g_clear_pointer (&self->retired[place], gst_oxi_stage_discard);
}
