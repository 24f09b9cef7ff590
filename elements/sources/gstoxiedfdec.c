/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxiedfdec
 *
 * Decodes EDF and BDF, and is what decodebin plugs for them. It gives the waveform, as oxifilesrc
 * does. If the file has only an oximeter's readings, or downstream takes nothing else, it gives
 * those, as oxitablesrc does. A local file is read in place, and any other stream is first
 * collected in a temporary file. Either way it seeks, and tells the duration.
 *
 * |[
 * gst-launch-1.0 -q filesrc location=night.edf ! oxiedfdec ! oxivitals ! oxicsvsink
 * ]|
 */

#include "gstoxiedfdec.h"

#include "formats/files/oxicontents.h"
#include "formats/files/oxisignature.h"
#include "formats/files/oxitext.h"
#include "formats/recording/oxiedf.h"
#include "gstoxifilesrc.h"
#include "gstoxitablesrc.h"

#include <gio/gunixoutputstream.h>
#include <glib/gstdio.h>

#define EDF_TYPE "application/x-edf"
#define BDF_TYPE "application/x-bdf"
#define SINK_CAPS EDF_TYPE "; " BDF_TYPE
#define SRC_CAPS GST_OXI_WAVEFORM_CAPS "; " GST_OXI_READINGS_CAPS
#define LARGEST_STREAM_GIB 4

struct _GstOxiEdfDec {
  GstBin parent;
  GstPad *sinkpad, *srcpad;

  /* The rest does not change while the source runs. */
  GstElement *source;
  /* What the source opens, and what the user calls it. */
  gchar *path, *name;
  gboolean lacks_waveform;
  /* The reader needs a file's end before it gives its start, so a stream is collected here. */
  GOutputStream *copy;
  guint64 n_copied;
  gboolean has_failed;
};

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_SOMETIMES, GST_STATIC_CAPS (SRC_CAPS));

G_DEFINE_FINAL_TYPE (GstOxiEdfDec, gst_oxi_edf_dec, GST_TYPE_BIN);

static gboolean
holds_edf (const gchar *path)
{
  g_autoptr (GInputStream) stream = oxi_file_open (path, NULL);
  gchar head[OXI_EDF_HEADER_SIZE];

  return stream && oxi_signature_is_edf (head, oxi_file_peek (stream, head, sizeof head));
}

/* NULL unless the bytes come from a regular file. */
static gchar *
find_upstream_file (GstOxiEdfDec *self)
{
  g_autoptr (GstQuery) query = gst_query_new_uri ();
  g_autofree gchar *uri = NULL;

  if (gst_pad_peer_query (self->sinkpad, query))
    gst_query_parse_uri (query, &uri);

  g_autofree gchar *path = uri ? g_filename_from_uri (uri, NULL, NULL) : NULL;
  return path && g_file_test (path, G_FILE_TEST_IS_REGULAR) ? g_steal_pointer (&path) : NULL;
}

/* An element on the way may change the bytes, as one that decrypts or unpacks does. */
static gboolean
can_read_in_place (GstOxiEdfDec *self, const gchar *path)
{
  g_autoptr (GstQuery) query = gst_query_new_scheduling ();
  GStatBuf status;
  gint64 size;

  return gst_pad_peer_query (self->sinkpad, query) &&
         gst_query_has_scheduling_mode_with_flags (query, GST_PAD_MODE_PULL,
                                                   GST_SCHEDULING_FLAG_SEEKABLE) &&
         gst_pad_peer_query_duration (self->sinkpad, GST_FORMAT_BYTES, &size) &&
         g_stat (path, &status) == 0 && status.st_size == size && holds_edf (path);
}

static void
take_name (GstOxiEdfDec *self)
{
  g_autofree gchar *path = find_upstream_file (self);

  g_free (self->name);
  self->name = path ? oxi_file_display_name (path) : g_strdup (_ ("the stream"));
}

/* decodebin would link a pad that is always there only after the source has started. This one
 * stays, with its link, for the next start. */
static void
add_src_pad (GstOxiEdfDec *self)
{
  GstElement *element = GST_ELEMENT (self);

  self->srcpad = gst_ghost_pad_new_no_target_from_template (
      "src", gst_element_get_pad_template (element, "src"));
  gst_pad_set_active (self->srcpad, TRUE);
  gst_element_add_pad (element, self->srcpad);
  gst_element_no_more_pads (element);
}

static gboolean
downstream_takes_waveform (GstOxiEdfDec *self)
{
  g_autoptr (GstCaps) waveform = gst_caps_from_string (GST_OXI_WAVEFORM_CAPS),
                      taken = gst_pad_peer_query_caps (self->srcpad, waveform);

  return !gst_caps_is_empty (taken);
}

static void
start_source (GstOxiEdfDec *self)
{
  OxiContents contents;

  take_name (self);
  if (!self->path || !holds_edf (self->path)) {
    GST_ELEMENT_ERROR (self, STREAM, WRONG_TYPE, (_ ("%s: It is neither EDF nor BDF"), self->name),
                       (NULL));
    return;
  }
  oxi_file_find_contents (self->path, &contents, NULL);
  self->lacks_waveform = contents == OXI_CONTENTS_READINGS;
  if (!self->srcpad)
    add_src_pad (self);

  gboolean gives_readings = self->lacks_waveform || !downstream_takes_waveform (self);
  self->source =
      g_object_new (gives_readings ? gst_oxi_table_src_get_type () : gst_oxi_file_src_get_type (),
                    "location", self->path, NULL);
  gst_bin_add (GST_BIN (self), self->source);
  gst_ghost_pad_set_target (GST_GHOST_PAD (self->srcpad), GST_BASE_SRC_PAD (self->source));
  gst_element_sync_state_with_parent (self->source);
}

/* The source has a thread of its own. */
static void
start_in_place (gpointer data)
{
  GstOxiEdfDec *self = data;

  gst_pad_pause_task (self->sinkpad);
  if (!self->source)
    start_source (self);
}

static gboolean
activate (GstPad *pad, GstObject *parent)
{
  GstOxiEdfDec *self = GST_OXI_EDF_DEC (parent);
  g_autofree gchar *path = find_upstream_file (self);

  if (!path || !can_read_in_place (self, path))
    return gst_pad_activate_mode (pad, GST_PAD_MODE_PUSH, TRUE);
  g_free (self->path);
  self->path = g_steal_pointer (&path);
  return gst_pad_activate_mode (pad, GST_PAD_MODE_PULL, TRUE) &&
         gst_pad_start_task (pad, start_in_place, self, NULL);
}

static gboolean
activate_mode (GstPad *pad, GstObject *parent, GstPadMode mode, gboolean is_active)
{
  return mode == GST_PAD_MODE_PUSH || is_active || gst_pad_stop_task (pad);
}

static gboolean
collect (GstOxiEdfDec *self, const GstMapInfo *bytes, GError **error)
{
  if (!self->copy) {
    gint fd = oxi_file_open_temporary (error);

    if (fd < 0)
      return FALSE;
    self->copy = g_unix_output_stream_new (fd, TRUE);
    self->path = g_strdup_printf ("/dev/fd/%d", fd);
  }
  self->n_copied += bytes->size;
  if (self->n_copied > (guint64) LARGEST_STREAM_GIB << 30)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("It has more than %d GiB; save it as a file first"),
                     LARGEST_STREAM_GIB);
  return bytes->size == 0 ||
         g_output_stream_write_all (self->copy, bytes->data, bytes->size, NULL, NULL, error);
}

static GstFlowReturn
chain (GstPad *pad, GstObject *parent, GstBuffer *data)
{
  GstOxiEdfDec *self = GST_OXI_EDF_DEC (parent);
  g_autoptr (GstBuffer) buffer = data;
  g_autoptr (GError) error = NULL;
  GstMapInfo bytes;

  if (self->source)
    return GST_FLOW_EOS;
  if (!gst_buffer_map (buffer, &bytes, GST_MAP_READ))
    return GST_FLOW_ERROR;

  gboolean is_collected = collect (self, &bytes, &error);
  gst_buffer_unmap (buffer, &bytes);
  if (is_collected)
    return GST_FLOW_OK;
  GST_ELEMENT_ERROR (
      self, RESOURCE, WRITE,
      (_ ("The stream cannot be collected in %s: %s"), g_get_tmp_dir (), error->message), (NULL));
  self->has_failed = TRUE;
  return GST_FLOW_ERROR;
}

/* They are about bytes, so none goes on. */
static gboolean
handle_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstOxiEdfDec *self = GST_OXI_EDF_DEC (parent);

  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS && !self->source && !self->has_failed)
    start_source (self);
  gst_event_unref (event);
  return TRUE;
}

static gboolean
is_refusal (const GstStructure *report)
{
  const GValue *details = gst_structure_get_value (report, "details");
  gint flow = GST_FLOW_OK;

  if (details)
    gst_structure_get_int (gst_value_get_structure (details), "flow-return", &flow);
  return flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_NOT_NEGOTIATED;
}

/* The source knows neither the stream's name nor why it was chosen. */
static GstMessage *
reword (GstOxiEdfDec *self, GstMessage *message)
{
  GstStructure *report = gst_structure_copy (gst_message_get_structure (message));
  g_autoptr (GError) error = NULL;

  gst_structure_get (report, "gerror", G_TYPE_ERROR, &error, NULL);

  GString *text = g_string_new (error->message);
  g_string_replace (text, self->path, self->name, 1);
  if (self->lacks_waveform && is_refusal (report))
    g_string_printf (
        text,
        _ ("%s: It holds an oximeter's finished readings and no waveform, and the next "
           "element does not take them; leave oxivitals out"),
        self->name);
  g_free (error->message);
  error->message = g_string_free (text, FALSE);
  gst_structure_set (report, "gerror", G_TYPE_ERROR, error, NULL);
  /* It stays the source's, since decodebin drops the errors of an element that it is plugging. */
  return gst_message_new_custom (GST_MESSAGE_TYPE (message), GST_MESSAGE_SRC (message), report);
}

static void
handle_message (GstBin *bin, GstMessage *message)
{
  GstMessageType type = GST_MESSAGE_TYPE (message);

  if (type == GST_MESSAGE_ERROR || type == GST_MESSAGE_WARNING || type == GST_MESSAGE_INFO)
    gst_message_take (&message, reword (GST_OXI_EDF_DEC (bin), message));
  GST_BIN_CLASS (gst_oxi_edf_dec_parent_class)->handle_message (bin, message);
}

static gboolean
needs_decoding (GstOxiEdfDec *self, GstPad *pad, GstCaps *caps)
{
  g_autoptr (GstCaps) ours = gst_static_pad_template_get_caps (&src_template);

  return !gst_caps_is_subset (caps, ours);
}

/* decodebin counts only audio, video and text as decoded, and would seek a decoder for ours. */
static void
tell_decodebin (GstOxiEdfDec *self)
{
  g_autoptr (GstObject) parent = gst_object_get_parent (GST_OBJECT (self));

  if (parent && g_signal_lookup ("autoplug-continue", G_OBJECT_TYPE (parent)))
    g_signal_connect_object (parent, "autoplug-continue", G_CALLBACK (needs_decoding), self,
                             G_CONNECT_SWAPPED);
}

static void
reset (GstOxiEdfDec *self)
{
  if (self->source) {
    gst_element_set_state (self->source, GST_STATE_NULL);
    gst_ghost_pad_set_target (GST_GHOST_PAD (self->srcpad), NULL);
    gst_bin_remove (GST_BIN (self), g_steal_pointer (&self->source));
  }
  g_clear_object (&self->copy);
  g_clear_pointer (&self->path, g_free);
  g_clear_pointer (&self->name, g_free);
  self->n_copied = 0;
  self->has_failed = FALSE;
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  if (transition == GST_STATE_CHANGE_NULL_TO_READY)
    tell_decodebin (GST_OXI_EDF_DEC (element));

  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_oxi_edf_dec_parent_class)->change_state (element, transition);
  if (GST_STATE_TRANSITION_NEXT (transition) <= GST_STATE_READY)
    reset (GST_OXI_EDF_DEC (element));
  return result;
}

static void
gst_oxi_edf_dec_class_init (GstOxiEdfDecClass *klass)
{
  GST_ELEMENT_CLASS (klass)->change_state = change_state;
  GST_BIN_CLASS (klass)->handle_message = handle_message;
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, SINK_CAPS);
  gst_element_class_add_static_pad_template (GST_ELEMENT_CLASS (klass), &src_template);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "EDF and BDF decoder", "Codec/Decoder/Oximetry",
      "Decodes the waveform or the readings in EDF and BDF", GST_OXI_AUTHOR);
}

static void
gst_oxi_edf_dec_init (GstOxiEdfDec *self)
{
  GstElement *element = GST_ELEMENT (self);

  self->sinkpad =
      gst_pad_new_from_template (gst_element_get_pad_template (element, "sink"), "sink");
  gst_pad_set_activate_function (self->sinkpad, activate);
  gst_pad_set_activatemode_function (self->sinkpad, activate_mode);
  gst_pad_set_chain_function (self->sinkpad, chain);
  gst_pad_set_event_function (self->sinkpad, handle_event);
  gst_element_add_pad (element, self->sinkpad);
}

static void
find_type (GstTypeFind *find, gpointer unused)
{
  const gchar *head = (const gchar *) gst_type_find_peek (find, 0, OXI_EDF_HEADER_SIZE);

  if (head && oxi_signature_is_edf (head, OXI_EDF_HEADER_SIZE))
    gst_type_find_suggest_empty_simple (find, GST_TYPE_FIND_MAXIMUM,
                                        head[0] == '0' ? EDF_TYPE : BDF_TYPE);
}

gboolean
gst_oxi_edf_dec_register (GstPlugin *plugin)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (SINK_CAPS);

  if (!gst_oxi_register_element (plugin, "oxiedfdec", gst_oxi_edf_dec_get_type ()))
    return FALSE;

  g_autoptr (GstElementFactory) factory = gst_element_factory_find ("oxiedfdec");
  gst_plugin_feature_set_rank (GST_PLUGIN_FEATURE (factory), GST_RANK_PRIMARY);
  return gst_type_find_register (plugin, EDF_TYPE, GST_RANK_PRIMARY, find_type, "edf,bdf,rec", caps,
                                 NULL, NULL);
}
