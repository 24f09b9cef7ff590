/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirun.h"

#include "display/oxilimitedit.h"

#include <math.h>

/* A replay that starts late analyses so much before that, which fills the shortest trends. */
#define LEAD_IN_S 600.0

typedef enum {
  LIGHT,
  LOWPASS,
  PLETH,
  BREATH,
  AVERAGE,
  ALARM,
  ROWS,
  N_STOCK_PARTS,
  SOURCE = N_STOCK_PARTS,
  VITALS,
  CHAIN,
  RECORDER,
  N_PARTS
} Part;

struct _OxiRun {
  GstElement *pipeline, *parts[N_PARTS], *source_element;
  OxiBedSink *bed;
  GPtrArray *outputs;
  OxiProbe *probe;
  /* A replay drops the samples before this. */
  gdouble first_needed;

  /* The streaming thread's: where a table's rows have their time, or -1, and the first of those. */
  gint time_field;
  gdouble first_time;
  gboolean is_waveform;

  /* The rest is under the lock. */
  GMutex lock;
  gboolean knows_source;
  OxiSourceKind kind;
  /* The part that feeds the alarm, or N_PARTS. */
  Part route;
  OxiLimits limits;
  gboolean is_present[OXI_N_VITALS];
  /* The alarm's rules as they were last set or seen. */
  gchar *rules;
};

/* It cannot be told before the source has started, and must be before its first data. */
OxiSourceKind
oxi_run_get_kind (OxiRun *self)
{
  OXI_LOCK_SCOPE (&self->lock);

  if (self->knows_source)
    return self->kind;
  self->knows_source = TRUE;
  self->kind = oxi_source_find_kind (self->parts[SOURCE]);
  if (self->kind != OXI_SOURCE_LIVE) {
    g_object_set (self->parts[ALARM], "stall-time", 0.0, NULL);
    oxi_bed_sink_begin_pacing (self->bed, self->kind == OXI_SOURCE_RECORDING);
  }
  return self->kind;
}

static void
set_link (OxiRun *self, Part from, Part to, gboolean is_linked)
{
  if (is_linked)
    gst_element_link_pads_full (self->parts[from], from == LIGHT ? "src_%u" : "src",
                                self->parts[to], "sink", GST_PAD_LINK_CHECK_NOTHING);
  else
    gst_element_unlink (self->parts[from], self->parts[to]);
}

static void
set_route (OxiRun *self, Part route, gboolean is_linked)
{
  if (route == N_PARTS)
    return;
  if (route != LIGHT)
    set_link (self, LIGHT, route == BREATH ? VITALS : route, is_linked);
  set_link (self, route, ALARM, is_linked);
}

/* A finished oximeter sends its readings as channels. */
static Part
choose_route (OxiRun *self, const GstOxiInfo *info)
{
  const gchar *const *channels = info ? gst_oxi_info_get_channels (info) : NULL;

  if (self->parts[CHAIN])
    return CHAIN;
  if (!info)
    return N_PARTS;
  if (!self->is_waveform)
    return LIGHT;
  return oxi_channels_count_lights (channels) == 0 && g_strv_contains (channels, "spo2") &&
                 g_strv_contains (channels, "pulse_rate")
             ? AVERAGE
             : BREATH;
}

static void
follow_caps (OxiRun *self, GstEvent *event)
{
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);

  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_from_caps (caps, NULL);
  gboolean is_waveform = info && gst_oxi_info_get_n_fields (info) == 0;
  if (is_waveform != self->is_waveform)
    set_link (self, LIGHT, LOWPASS, is_waveform);
  self->is_waveform = is_waveform;
  self->time_field = info && !is_waveform && gst_oxi_info_get_block_length (info) == 0
                         ? gst_oxi_info_find_field (info, "time")
                         : -1;

  Part route = choose_route (self, info);
  if (route == N_PARTS)
    GST_ELEMENT_ERROR (self->parts[SOURCE], STREAM, WRONG_TYPE,
                       (_ ("The source gives %s, and not a waveform or readings"),
                        gst_structure_get_name (gst_caps_get_structure (caps, 0))),
                       ("%" GST_PTR_FORMAT, caps));
  if (route != self->route) {
    set_route (self, self->route, FALSE);
    set_route (self, route, TRUE);
  }

  OXI_LOCK_SCOPE (&self->lock);
  self->route = route;
}

/* A table's times may start anywhere. */
static GstBuffer *
count_from_first_row (OxiRun *self, GstBuffer *input)
{
  GstBuffer *buffer = gst_buffer_make_writable (input);
  gsize place = self->time_field * sizeof (gdouble);
  gdouble time = NAN;

  gst_buffer_extract (buffer, place, &time, sizeof time);
  if (isnan (self->first_time))
    self->first_time = time;
  time -= self->first_time;
  gst_buffer_fill (buffer, place, &time, sizeof time);
  if (time >= 0 && time < (gdouble) G_MAXINT64 / GST_SECOND)
    GST_BUFFER_PTS (buffer) = llround (time * GST_SECOND);
  return buffer;
}

/* Not every source can seek, and reading costs little beside the analysis. */
static gboolean
is_too_early (OxiRun *self, GstBuffer *buffer)
{
  return self->route == BREATH && GST_BUFFER_PTS_IS_VALID (buffer) &&
         GST_BUFFER_DURATION_IS_VALID (buffer) &&
         (gdouble) (GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer)) / GST_SECOND <
             self->first_needed;
}

static GstPadProbeReturn
watch_entrance (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  OxiRun *self = data;
  gboolean is_paced = oxi_run_get_kind (self) != OXI_SOURCE_LIVE;

  if (GST_IS_EVENT (probe->data)) {
    if (GST_EVENT_TYPE (probe->data) == GST_EVENT_CAPS)
      follow_caps (self, probe->data);
    return GST_PAD_PROBE_OK;
  }
  if (self->route == N_PARTS) {
    GST_ELEMENT_ERROR (self->parts[SOURCE], STREAM, WRONG_TYPE,
                       (_ ("The source gives neither a waveform nor readings")), (NULL));
    gst_buffer_unref (probe->data);
    GST_PAD_PROBE_INFO_FLOW_RETURN (probe) = GST_FLOW_ERROR;
    return GST_PAD_PROBE_HANDLED;
  }
  if (is_paced && self->time_field >= 0)
    probe->data = count_from_first_row (self, probe->data);
  return is_paced && is_too_early (self, probe->data) ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

/* Under the lock. A rule for a vital that the stream lacks would be an error. */
static void
apply_limits (OxiRun *self)
{
  g_free (self->rules);
  self->rules = oxi_limits_write_rules (&self->limits, self->is_present);
  g_object_set (self->parts[ALARM], "profile", self->limits.preset, "limits", self->rules, NULL);
}

/* Under the lock. */
static gboolean
adopt_limits (OxiRun *self)
{
  g_autofree gchar *rules = NULL;
  OxiPreset preset;
  OxiLimits limits;

  g_object_get (self->parts[ALARM], "profile", &preset, "limits", &rules, NULL);
  if ((preset == self->limits.preset && g_strcmp0 (rules, self->rules) == 0) ||
      !oxi_limits_init (&limits, preset, rules, NULL))
    return FALSE;
  /* The alarm has no rules for the vitals that the stream lacks. A profile starts afresh. */
  for (guint vital = 0; vital < OXI_N_VITALS && preset == self->limits.preset; vital++) {
    if (!self->is_present[vital]) {
      memcpy (limits.at[vital], self->limits.at[vital], sizeof limits.at[vital]);
      limits.is_named[vital] = self->limits.is_named[vital];
    }
  }
  self->limits = limits;
  g_free (self->rules);
  self->rules = g_steal_pointer (&rules);
  return TRUE;
}

static GstPadProbeReturn
watch_fields (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  OxiRun *self = data;
  GstCaps *caps;

  if (GST_EVENT_TYPE (probe->data) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;
  gst_event_parse_caps (probe->data, &caps);

  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_from_caps (caps, NULL);
  OXI_LOCK_SCOPE (&self->lock);
  adopt_limits (self);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    self->is_present[vital] = info && gst_oxi_info_find_field (info, oxi_vitals[vital].field) >= 0;
  apply_limits (self);
  return GST_PAD_PROBE_OK;
}

void
oxi_run_set_limits (OxiRun *self, const OxiLimits *limits)
{
  OXI_LOCK_SCOPE (&self->lock);

  self->limits = *limits;
  apply_limits (self);
}

void
oxi_run_get_limits (OxiRun *self, OxiLimits *limits)
{
  OXI_LOCK_SCOPE (&self->lock);

  adopt_limits (self);
  *limits = self->limits;
}

static gboolean
make_parts (OxiRun *self, const OxiPlan *plan, GError **error)
{
  static const struct {
    const gchar *factory, *name;
  } stock[N_STOCK_PARTS] = {
    [LIGHT] = { "tee", "light" },
    [LOWPASS] = { "oxilowpass", "smooth" },
    [PLETH] = { "tee", "pleth" },
    [BREATH] = { "oxibreathrate", "breath" },
    [AVERAGE] = { "oxiaverage", "average" },
    [ALARM] = { "oxialarm", "alarm" },
    [ROWS] = { "tee", "rows" },
  };

  for (Part part = 0; part < N_STOCK_PARTS; part++) {
    self->parts[part] = oxi_part_new (stock[part].factory, stock[part].name, error);
    if (!self->parts[part])
      return FALSE;
  }
  self->parts[SOURCE] = oxi_part_new_source (plan->source_element, plan->source, error);
  if (!self->parts[SOURCE])
    return FALSE;
  g_set_object (&self->source_element, plan->source_element);
  if (plan->chain && *plan->chain)
    self->parts[CHAIN] = oxi_part_new_chain (plan->chain, error);
  else
    self->parts[VITALS] = gst_object_ref (plan->analyser);
  return self->parts[CHAIN] || self->parts[VITALS];
}

static GstPad *
get_waveform_pad (GstElement *output)
{
  GstPad *pad = gst_element_get_static_pad (output, "waveform");

  return pad || !gst_element_get_pad_template (output, "waveform")
             ? pad
             : gst_element_request_pad_simple (output, "waveform");
}

static gboolean
add_output (OxiRun *self, GstElement *output, GError **error)
{
  g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (output, "sink"),
                     waveform = get_waveform_pad (output);
  g_autoptr (GstElement) namesake =
      gst_bin_get_by_name (GST_BIN (self->pipeline), GST_ELEMENT_NAME (output));

  if (GST_OBJECT_PARENT (output) || (namesake && GST_ELEMENT_PARENT (namesake) == self->pipeline) ||
      !sinkpad)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("The output %s needs a pad “sink” and a name of its own, and must not be "
                        "part of a pipeline"),
                     GST_ELEMENT_NAME (output));
  gst_bin_add (GST_BIN (self->pipeline), output);
  g_ptr_array_add (self->outputs, gst_object_ref (output));
  oxi_part_never_wait (output);

  g_autoptr (GstCaps) readings = gst_caps_new_empty_simple (GST_OXI_READINGS_CAPS),
                      taken = gst_pad_query_caps (sinkpad, readings);
  oxi_tee_add_branch (self->parts[gst_caps_is_empty (taken) ? LIGHT : ROWS], sinkpad);
  if (waveform)
    oxi_tee_add_branch (self->parts[PLETH], waveform);
  return TRUE;
}

static void
watch_sinkpad (OxiRun *self, Part part, GstPadProbeType type, GstPadProbeCallback callback)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (self->parts[part], "sink");

  gst_pad_add_probe (pad, type | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, callback, self, NULL);
}

static void
assemble (OxiRun *self)
{
  for (Part part = 0; part < N_PARTS; part++)
    if (self->parts[part])
      gst_bin_add (GST_BIN (self->pipeline), self->parts[part]);
  gst_bin_add (GST_BIN (self->pipeline), GST_ELEMENT (self->bed));
  g_object_set (self->parts[LIGHT], "allow-not-linked", TRUE, NULL);
  g_object_set (self->parts[BREATH], "optional", TRUE, NULL);
  set_link (self, SOURCE, LIGHT, TRUE);
  set_link (self, LOWPASS, PLETH, TRUE);
  set_link (self, ALARM, ROWS, TRUE);
  if (self->parts[VITALS])
    set_link (self, VITALS, BREATH, TRUE);
  /* At once, so that a camera's source can negotiate with it. */
  self->route = self->parts[CHAIN] ? CHAIN : N_PARTS;
  set_route (self, self->route, TRUE);
  gst_element_link_pads (self->parts[ROWS], "src_%u", GST_ELEMENT (self->bed), "sink");
  gst_element_link_pads (self->parts[PLETH], "src_%u", GST_ELEMENT (self->bed), "waveform");
  watch_sinkpad (self, LIGHT, GST_PAD_PROBE_TYPE_BUFFER, watch_entrance);
  watch_sinkpad (self, ALARM, 0, watch_fields);
  self->probe = oxi_probe_new (oxi_source_get_last (self->parts[SOURCE]));
}

OxiRun *
oxi_run_new (const OxiPlan *plan, OxiBedSink *bed, GError **error)
{
  g_autoptr (OxiRun) self = g_new0 (OxiRun, 1);
  g_autofree gchar *reference = NULL;

  g_mutex_init (&self->lock);
  self->pipeline = gst_object_ref_sink (gst_pipeline_new ("monitor"));
  self->outputs = g_ptr_array_new_with_free_func (gst_object_unref);
  self->bed = bed;
  self->time_field = -1;
  self->first_time = NAN;
  /* A reference reading may lie anywhere. */
  g_object_get (plan->analyser, "reference", &reference, NULL);
  self->first_needed = reference && *reference ? 0 : plan->pace.start_time - LEAD_IN_S;
  if (!make_parts (self, plan, error))
    return NULL;
  assemble (self);
  for (guint i = 0; i < plan->outputs->len; i++)
    if (!add_output (self, plan->outputs->pdata[i], error))
      return NULL;
  oxi_run_set_limits (self, &plan->limits);
  oxi_bed_sink_set_pace (bed, plan->pace);

  g_autoptr (GstBus) bus = gst_element_get_bus (self->pipeline);
  if (gst_element_set_state (self->pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE) {
    oxi_bus_take_error (bus, error);
    return NULL;
  }
  return g_steal_pointer (&self);
}

static void
give_back (gpointer element, gpointer unused)
{
  if (element && GST_OBJECT_PARENT (element))
    gst_bin_remove (GST_BIN (GST_OBJECT_PARENT (element)), element);
}

void
oxi_run_free (OxiRun *self)
{
  gst_element_set_state (self->pipeline, GST_STATE_NULL);
  g_clear_pointer (&self->probe, oxi_probe_free);
  /* Someone else may keep the pipeline alive. */
  give_back (self->source_element, NULL);
  g_ptr_array_foreach (self->outputs, give_back, NULL);
  for (Part part = 0; part < N_PARTS; part++) {
    give_back (self->parts[part], NULL);
    gst_clear_object (&self->parts[part]);
  }
  gst_clear_object (&self->source_element);
  gst_object_unref (self->pipeline);
  g_ptr_array_unref (self->outputs);
  g_mutex_clear (&self->lock);
  g_free (self->rules);
  g_free (self);
}

GstElement *
oxi_run_get_pipeline (OxiRun *self)
{
  return self->pipeline;
}

gboolean
oxi_run_is_analysed (OxiRun *self)
{
  OXI_LOCK_SCOPE (&self->lock);

  return self->route == BREATH;
}

OxiProbe *
oxi_run_get_probe (OxiRun *self)
{
  return self->probe;
}

gboolean
oxi_run_start_recording (OxiRun *self, const gchar *path, GError **error)
{
  g_autoptr (GstElement) recorder =
      oxi_part_new (g_str_has_suffix (path, ".csv") ? "oxicsvsink" : "oxiedfsink", NULL, error);

  if (!recorder)
    return FALSE;
  g_object_set (recorder, "name", "recorder", "location", path, NULL);
  oxi_part_never_wait (recorder);
  gst_bin_add (GST_BIN (self->pipeline), recorder);
  self->parts[RECORDER] = gst_object_ref (recorder);
  if (!oxi_part_start (recorder, GST_STATE_PLAYING, error)) {
    oxi_run_stop_recording (self);
    return FALSE;
  }

  g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (recorder, "sink");
  oxi_tee_add_branch (self->parts[LIGHT], sinkpad);
  return TRUE;
}

void
oxi_run_stop_recording (OxiRun *self)
{
  g_autoptr (GstElement) recorder = g_steal_pointer (&self->parts[RECORDER]);

  if (!recorder)
    return;

  g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (recorder, "sink");
  oxi_tee_remove_branch (self->parts[LIGHT], sinkpad);
  gst_element_set_state (recorder, GST_STATE_NULL);
  give_back (recorder, NULL);
}

OxiPart
oxi_run_find_sender (OxiRun *self, GstMessage *message)
{
  GstObject *sender = GST_MESSAGE_SRC (message);

  if (sender == GST_OBJECT_CAST (self->parts[RECORDER]))
    return OXI_PART_RECORDER;
  if (!gst_object_has_as_ancestor (sender, GST_OBJECT (self->pipeline)))
    return OXI_PART_OPTIONAL;
  for (guint i = 0; i < self->outputs->len; i++)
    if (gst_object_has_as_ancestor (sender, self->outputs->pdata[i]))
      return OXI_PART_OPTIONAL;
  return OXI_PART_ESSENTIAL;
}
