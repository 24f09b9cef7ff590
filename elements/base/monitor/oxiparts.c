/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiparts.h"

#include "elements/gstoxielements.h"

#define EXIT "oxi-exit"

GstElement *
oxi_part_new (const gchar *factory, const gchar *name, GError **error)
{
  GstElement *element = gst_element_factory_make (factory, name);

  if (!element)
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN,
                 _ ("The element %s is not installed, or not in GST_PLUGIN_PATH"), factory);
  return element ? gst_object_ref_sink (element) : NULL;
}

/* With an element at its end, the parser also links a pad that comes late. */
static GstElement *
parse (const gchar *description, GError **error)
{
  g_autofree gchar *whole = g_strconcat (description, " ! identity name=" EXIT, NULL);
  g_autoptr (GError) cause = NULL;
  GstElement *bin =
      gst_parse_bin_from_description_full (whole, FALSE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &cause);

  if (bin)
    return gst_object_ref_sink (bin);
  g_set_error (error, cause->domain, cause->code, _ ("“%s” cannot be used: %s"), description,
               cause->message);
  return NULL;
}

static void
link_late_pad (GstElement *element, GstPad *pad, GstElement *exit)
{
  g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (exit, "sink");

  if (GST_PAD_IS_SRC (pad) && !gst_pad_is_linked (sinkpad))
    gst_pad_link (pad, sinkpad);
}

static GstElement *
wrap (GstElement *element, GError **error)
{
  g_autoptr (GstElement) exit = oxi_part_new ("identity", EXIT, error);

  if (!exit)
    return NULL;
  if (GST_OBJECT_PARENT (element)) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("%s is already part of a pipeline"),
                 GST_ELEMENT_NAME (element));
    return NULL;
  }

  GstElement *bin = gst_object_ref_sink (gst_bin_new (NULL));
  gst_bin_add_many (GST_BIN (bin), element, exit, NULL);
  if (!gst_element_link (element, exit))
    g_signal_connect_object (element, "pad-added", G_CALLBACK (link_late_pad), exit, 0);
  return bin;
}

/* The bin keeps it alive. */
static GstElement *
get_exit (GstElement *bin)
{
  g_autoptr (GstElement) exit = gst_bin_get_by_name (GST_BIN (bin), EXIT);

  return exit;
}

static GstElement *
finish (GstElement *bin, const gchar *name)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (get_exit (bin), "src");

  gst_element_set_name (bin, name);
  gst_element_add_pad (bin, gst_ghost_pad_new ("src", pad));
  return bin;
}

GstElement *
oxi_part_new_source (GstElement *element, const gchar *description, GError **error)
{
  if (!element && !(description && *description)) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_MISSING,
                 _ ("The monitor has no source; give it one such as “oxitestsrc is-live=true”"));
    return NULL;
  }

  g_autoptr (GstElement) bin = element ? wrap (element, error) : parse (description, error);
  return bin ? finish (g_steal_pointer (&bin), "source") : NULL;
}

GstElement *
oxi_part_new_chain (const gchar *description, GError **error)
{
  g_autofree gchar *whole = g_strconcat ("identity name=oxi-entrance ! ", description, NULL);
  GstElement *bin = parse (whole, error);

  if (!bin)
    return NULL;

  g_autoptr (GstElement) entrance = gst_bin_get_by_name (GST_BIN (bin), "oxi-entrance");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (entrance, "sink");
  gst_element_add_pad (bin, gst_ghost_pad_new ("sink", pad));
  oxi_part_never_wait (bin);
  return finish (bin, "chain");
}

GstElement *
oxi_source_get_last (GstElement *source)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (get_exit (source), "sink"),
                     peer = gst_pad_get_peer (pad);

  return peer && g_str_equal (GST_PAD_NAME (peer), "src") ? GST_PAD_PARENT (peer)
                                                          : get_exit (source);
}

static OxiSourceKind
find_own_kind (GstElement *element)
{
  GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (element), "location");
  g_autofree gchar *location = NULL;

  if (!GST_IS_BASE_SRC (element) || gst_base_src_is_live (GST_BASE_SRC (element)))
    return OXI_SOURCE_LIVE;
  if (!pspec || pspec->value_type != G_TYPE_STRING)
    return g_str_has_prefix (G_OBJECT_TYPE_NAME (element), "GstOxi") ? OXI_SOURCE_SIMULATION
                                                                     : OXI_SOURCE_LIVE;
  g_object_get (element, "location", &location, NULL);
  return location && g_file_test (location, G_FILE_TEST_IS_REGULAR) ? OXI_SOURCE_RECORDING
                                                                    : OXI_SOURCE_LIVE;
}

/* The part and all that is in it, at any depth. */
static GPtrArray *
list_elements (GstElement *part)
{
  GPtrArray *elements = g_ptr_array_new_with_free_func (gst_object_unref);

  g_ptr_array_add (elements, gst_object_ref (part));
  for (guint i = 0; i < elements->len; i++) {
    GstElement *bin = elements->pdata[i];
    GST_OXI_LOCK_SCOPE (bin);

    for (GList *child = GST_IS_BIN (bin) ? GST_BIN_CHILDREN (bin) : NULL; child;
         child = child->next)
      g_ptr_array_add (elements, gst_object_ref (child->data));
  }
  return elements;
}

void
oxi_part_never_wait (GstElement *part)
{
  g_autoptr (GPtrArray) elements = list_elements (part);

  for (guint i = 0; i < elements->len; i++)
    if (GST_IS_BASE_SINK (elements->pdata[i]))
      gst_oxi_sink_follow_rows (elements->pdata[i]);
}

OxiSourceKind
oxi_source_find_kind (GstElement *source)
{
  g_autoptr (GPtrArray) elements = list_elements (source);
  OxiSourceKind kind = OXI_SOURCE_RECORDING;
  gboolean has_source = FALSE;

  for (guint i = 0; i < elements->len; i++) {
    GstElement *element = elements->pdata[i];

    if (GST_IS_BIN (element) || !GST_OBJECT_FLAG_IS_SET (element, GST_ELEMENT_FLAG_SOURCE))
      continue;
    kind = MIN (kind, find_own_kind (element));
    has_source = TRUE;
  }
  return has_source ? kind : OXI_SOURCE_LIVE;
}

gboolean
oxi_bus_take_error (GstBus *bus, GError **error)
{
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);

  if (!message)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("An element did not start, and gave no reason"));
  gst_message_parse_error (message, error, NULL);
  return FALSE;
}

gboolean
oxi_part_start (GstElement *part, GstState state, GError **error)
{
  g_autoptr (GstBus) usual = gst_element_get_bus (part), own = gst_bus_new ();

  gst_element_set_bus (part, own);
  gboolean has_started = gst_element_set_state (part, state) != GST_STATE_CHANGE_FAILURE ||
                         oxi_bus_take_error (own, error);
  gst_element_set_bus (part, usual);
  gst_bus_set_flushing (own, TRUE);
  return has_started;
}

static GstPadProbeReturn
shield (GstPad *branch, GstPadProbeInfo *probe, gpointer data)
{
  g_autoptr (GstPad) sinkpad = gst_pad_get_peer (branch);
  g_autoptr (GstElement) part = sinkpad ? gst_pad_get_parent_element (sinkpad) : NULL;
  gboolean *is_refused = data;

  if (!part)
    return GST_PAD_PROBE_OK;
  if (GST_IS_EVENT (probe->data)) {
    gboolean is_caps = GST_EVENT_TYPE (probe->data) == GST_EVENT_CAPS,
             is_taken = gst_pad_send_event (sinkpad, probe->data);

    if (is_caps)
      *is_refused = !is_taken;
    if (is_caps && !is_taken && !GST_PAD_IS_FLUSHING (sinkpad))
      GST_ELEMENT_ERROR (part, STREAM, FORMAT,
                         (_ ("%s cannot take this kind of stream"), GST_ELEMENT_NAME (part)),
                         (NULL));
  } else if (*is_refused) {
    gst_mini_object_unref (probe->data);
  } else if (GST_IS_BUFFER (probe->data)) {
    *is_refused = gst_pad_chain (sinkpad, probe->data) <= GST_FLOW_NOT_NEGOTIATED;
  } else {
    *is_refused = gst_pad_chain_list (sinkpad, probe->data) <= GST_FLOW_NOT_NEGOTIATED;
  }
  GST_PAD_PROBE_INFO_FLOW_RETURN (probe) = GST_FLOW_OK;
  return GST_PAD_PROBE_HANDLED;
}

/* Nor has the branch a say in what the source gives. */
static GstPadProbeReturn
hide_caps (GstPad *branch, GstPadProbeInfo *probe, gpointer data)
{
  GstQueryType type = GST_QUERY_TYPE (probe->data);

  return type == GST_QUERY_CAPS || type == GST_QUERY_ACCEPT_CAPS ? GST_PAD_PROBE_DROP
                                                                 : GST_PAD_PROBE_OK;
}

void
oxi_tee_add_branch (GstElement *tee, GstPad *sinkpad)
{
  g_autoptr (GstPad) branch = gst_element_request_pad_simple (tee, "src_%u");

  gst_pad_add_probe (branch, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, shield, g_new0 (gboolean, 1),
                     g_free);
  gst_pad_add_probe (branch, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, hide_caps, NULL, NULL);
  gst_pad_link_full (branch, sinkpad, GST_PAD_LINK_CHECK_NOTHING);
}

void
oxi_tee_remove_branch (GstElement *tee, GstPad *sinkpad)
{
  g_autoptr (GstPad) branch = gst_pad_get_peer (sinkpad);

  if (branch)
    gst_element_release_request_pad (tee, branch);
}
