/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxichainrun.h"

#include "formats/files/oxitext.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxinames.h"

#define HOLDER "oxichainholder"
#define WAVEFORM "application/x-oxi-waveform"

/* A runner makes its elements by name, so this one holds a chain that is already made. */
G_DECLARE_FINAL_TYPE (OxiChainHolder, oxi_chain_holder, OXI, CHAIN_HOLDER, GstBin)

struct _OxiChainHolder {
  GstBin parent;
};

G_DEFINE_TYPE (OxiChainHolder, oxi_chain_holder, GST_TYPE_BIN)

static void
set_chain (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GstElement *chain = g_value_get_object (value);

  gst_bin_add (GST_BIN (object), chain);
  for (const gchar *const *name = (const gchar *[]){ "sink", "src", NULL }; *name; name++) {
    g_autoptr (GstPad) pad = gst_element_get_static_pad (chain, *name);

    gst_element_add_pad (GST_ELEMENT (object), gst_ghost_pad_new (*name, pad));
  }
}

static void
oxi_chain_holder_class_init (OxiChainHolderClass *klass)
{
  G_OBJECT_CLASS (klass)->set_property = set_chain;
  g_object_class_install_property (G_OBJECT_CLASS (klass), 1,
                                   g_param_spec_object ("chain", NULL, NULL, GST_TYPE_ELEMENT,
                                                        G_PARAM_WRITABLE | G_PARAM_STATIC_STRINGS));
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Chain holder", "Generic/Bin",
                                         "Holds a chain that is being scored", PACKAGE);
}

static void
oxi_chain_holder_init (OxiChainHolder *self)
{
}

static gpointer
register_holder (gpointer unused)
{
  gst_element_register (NULL, HOLDER, GST_RANK_NONE, oxi_chain_holder_get_type ());
  return NULL;
}

static gboolean
has_end (GstElement *bin, GstPadDirection direction, const gchar *type)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (bin, direction == GST_PAD_SINK ? "sink" : "src");
  g_autoptr (GstCaps) wanted = gst_caps_new_empty_simple (type);
  g_autoptr (GstCaps) shared = pad ? gst_pad_query_caps (pad, wanted) : NULL;

  return shared && !gst_caps_is_empty (shared);
}

static GstElement *
make_chain (const gchar *description, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (GstElement) bin = gst_parse_bin_from_description_full (
      description, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &cause);
  g_autoptr (GstPad) loose = bin ? gst_bin_find_unlinked_pad (GST_BIN (bin), GST_PAD_SINK) : NULL;

  /* An element that takes and gives anything, such as a queue, is no chain by itself. */
  if (bin && !loose && has_end (bin, GST_PAD_SINK, WAVEFORM) &&
      has_end (bin, GST_PAD_SRC, GST_OXI_READINGS_CAPS) &&
      !(has_end (bin, GST_PAD_SINK, GST_OXI_READINGS_CAPS) && has_end (bin, GST_PAD_SRC, WAVEFORM)))
    return gst_object_ref_sink (g_steal_pointer (&bin));
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("“%s” cannot be scored: %s"), description,
               cause ? cause->message
                     : _ ("It must be one chain that takes a waveform and gives readings, with no "
                          "source or sink"));
  return NULL;
}

gboolean
oxi_chain_check (const gchar *description, GError **error)
{
  g_autoptr (GstElement) chain = make_chain (description, error);

  return chain != NULL;
}

typedef struct {
  OxiChainRun *run;
  const gchar *const *fields;
} Collector;

/* The readings cannot tell the length, since a chain may fall silent before the end. */
static GstPadProbeReturn
measure_length (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  const GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (probe);
  OxiChainRun *run = data;

  if (GST_BUFFER_PTS_IS_VALID (buffer) && GST_BUFFER_DURATION_IS_VALID (buffer))
    run->length = (gdouble) (GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer)) / GST_SECOND;
  return GST_PAD_PROBE_OK;
}

static void
add_reading (const GstOxiInfo *info, const gdouble *row, gpointer data)
{
  const Collector *collector = data;
  OxiTrack *readings = &collector->run->readings;
  guint index = oxi_dataset_add_row (readings->columns, 0);

  g_array_append_val (readings->times, row[gst_oxi_info_find_field (info, "time")]);
  collector->run->is_simulated |=
      (oxi_status_from_value (row[gst_oxi_info_find_field (info, "status")]) &
       OXI_STATUS_SIMULATED) != 0;
  for (const gchar *const *name = collector->fields; *name; name++) {
    gint field = gst_oxi_info_find_field (info, *name);

    if (field >= 0)
      oxi_dataset_set (readings->columns, index,
                       oxi_dataset_ensure_column (readings->columns, *name), row[field], NULL);
  }
}

gboolean
oxi_chain_run (OxiChainRun *run, const gchar *description, const OxiSession *session,
               const gchar *const *fields, GError **error)
{
  static GOnce once = G_ONCE_INIT;
  g_autofree gchar *name = oxi_file_display_name (session->recording);
  g_autoptr (GstElement) chain = make_chain (description, error);

  *run = (OxiChainRun){ .readings = oxi_track_new (name) };
  if (!chain)
    return FALSE;

  g_autoptr (OxiRunner) runner = oxi_runner_new ();
  g_autoptr (GstPad) pad = gst_element_get_static_pad (chain, "sink");
  g_once (&once, register_holder, NULL);
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, measure_length, run, NULL);
  oxi_runner_add (runner, "oxifilesrc", "location", session->recording, "channels",
                  session->channels, "rate", session->rate, "sensor", session->sensor,
                  "extra-channels", TRUE, NULL);
  oxi_runner_add (runner, HOLDER, "chain", chain, NULL);
  /* What a chain's pads allow is no proof of what it gives. */
  g_autoptr (GstCaps) readings = gst_caps_new_empty_simple (GST_OXI_READINGS_CAPS);
  oxi_runner_add (runner, "capsfilter", "caps", readings, NULL);
  oxi_runner_add (runner, "fakesink", NULL);

  gdouble start = oxi_monotonic_now ();
  gboolean has_run = oxi_runner_run (runner, name, add_reading, &(Collector){ run, fields }, error);
  run->time_taken = oxi_monotonic_now () - start;
  return has_run;
}

void
oxi_chain_run_clear (OxiChainRun *run)
{
  oxi_track_clear (&run->readings);
}
