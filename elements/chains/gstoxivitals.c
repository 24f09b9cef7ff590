/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxivitals
 *
 * The whole chain from a waveform to `spo2`, `pulse_rate`, `pi` and the ratios. What the channels
 * cannot give stays empty, and the rows are marked `missing-input`. A model that was asked for and
 * does not suit the stream is an error.
 *
 * `pulse`, `ratio`, `gate` and `regression` replace those stages, which run in that order. Each is
 * a description as for gst-launch, such as `ratio="oxiratiopeak beats=4"`. A replaced gate is
 * followed by `oxipulsewatch`, so that a lost pulse and a lost probe still alarm.
 *
 * Any thread may replace a stage while the stream runs, from the next row on. A replacement that
 * fails gives a warning with the details `oxi-stage-refused`, and the old stage stays. The rows
 * never lose a field before the element stops.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc is-live=true ! oxivitals ! oxicsvsink fields=time,spo2,pulse_rate
 * ]|
 */

#include "gstoxivitals.h"

#include "elements/blood/gstoxiregression.h"
#include "elements/conditioning/gstoxiblocksplit.h"
#include "elements/conditioning/gstoxilowpass.h"
#include "elements/pulse/gstoxipulserate.h"
#include "elements/quality/gstoxipulsewatch.h"
#include "elements/quality/gstoxisnrgate.h"
#include "elements/ratio/gstoxiratio.h"
#include "gstoxifieldkeeper.h"
#include "gstoxistage.h"
#include "gstoxistagechain.h"

enum {
  LOWPASS,
  SPLIT,
  PULSE,
  RATIO,
  GATE,
  WATCH,
  REGRESSION,
  KEEPER,
  N_STAGES
};

G_STATIC_ASSERT (N_STAGES <= GST_OXI_MAX_STAGES);

static const struct {
  const gchar *name;
  GType (*get_type) (void);
  /* For a stage that can be replaced. */
  const gchar *blurb;
} stages[N_STAGES] = {
  { "lowpass", gst_oxi_lowpass_get_type, NULL },
  { "split", gst_oxi_block_split_get_type, NULL },
  { "pulse", gst_oxi_pulse_rate_get_type,
    "The stage that finds the pulse, as for gst-launch (unset: oxipulserate)" },
  { "ratio", gst_oxi_ratio_get_type,
    "The stage that finds the ratios, as for gst-launch (unset: oxiratio)" },
  { "gate", gst_oxi_snr_gate_get_type,
    "The stage that judges the channels, as for gst-launch (unset: oxisnrgate)" },
  { "watch", gst_oxi_pulse_watch_get_type, NULL },
  { "regression", gst_oxi_regression_get_type,
    "The stage that turns the ratios into blood values, as for gst-launch (unset: oxiregression)" },
  { "keeper", gst_oxi_field_keeper_get_type, NULL },
};

/* A property's id is its place here, counted from 1. */
static const struct {
  const gchar *name;
  guint stage;
} properties[] = {
  { "cutoff", LOWPASS },       { "duration", SPLIT }, { "hop", SPLIT },
  { "threshold", GATE },       { "min-level", GATE }, { "model", REGRESSION },
  { "post-messages", KEEPER }, { "threads", SPLIT },  { "reference", REGRESSION },
};

/* A description's id is this plus its stage. */
#define PROP_DESCRIPTIONS (G_N_ELEMENTS (properties) + 1)

/* A description is NULL or empty for our own stage. */
typedef struct {
  /* Our own stage keeps its properties even while it is replaced. */
  GstElement *own;

  /* Under the object lock: the property, and the last description that has worked. */
  gchar *wanted, *proven;
  /* Whether @wanted waits for the next row, and its elements if it has any. */
  gboolean is_pending;
  GstElement *pending;

  /* For the streaming thread: whether a replacement is on trial, and its description. */
  gboolean is_on_trial;
  gchar *tried;

  /* Under the state lock: what was set since the last run, which must be right to start. */
  gboolean is_unchecked;
  GError *error;
} Stage;

struct _GstOxiVitals {
  GstBin parent;
  GstOxiStageChain chain;
  Stage stages[N_STAGES];
  /* Atomic, and written under the state lock and the object lock. */
  gboolean is_running;
  /* Atomic: whether any stage may be pending. */
  gboolean has_pending;
};

G_DEFINE_FINAL_TYPE (GstOxiVitals, gst_oxi_vitals, GST_TYPE_BIN);

static gboolean
is_replaced (GstOxiVitals *self, guint stage)
{
  g_autoptr (GstElement) linked = gst_oxi_stage_chain_get (&self->chain, stage);

  return stages[stage].blurb && linked != self->stages[stage].own;
}

/* @element is NULL for our own stage. */
static gboolean
build (guint stage, const gchar *description, GstElement **element, GError **error)
{
  if (!description || !*description)
    return TRUE;
  *element = gst_oxi_stage_new (stages[stage].name, description,
                                stage == PULSE ? "pulse_rate" : NULL, error);
  return *element != NULL;
}

static void
blame (GError **error, guint stage, const gchar *description)
{
  g_autoptr (GError) cause = g_steal_pointer (error);
  GstElementFactory *own =
      GST_ELEMENT_CLASS (g_type_class_peek (stages[stage].get_type ()))->elementfactory;

  if (!description || !*description)
    description = own ? GST_OBJECT_NAME (own) : "";
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("“%s” cannot be the stage “%s”: %s"),
               description, stages[stage].name, cause->message);
}

/* Whichever element is the last posts the rows. */
static void
choose_poster (GstOxiVitals *self)
{
  g_autoptr (GstElement) last = gst_oxi_stage_chain_get (&self->chain, KEEPER);
  GstElement *regression = self->stages[REGRESSION].own;
  gboolean posts;

  g_object_get (self->stages[KEEPER].own, "post-messages", &posts, NULL);
  g_object_set (regression, "post-messages", posts && last == regression, NULL);
}

/* Returns FALSE if there is a reference, and nothing in the stage takes it. */
static gboolean
prepare_regression (GstOxiVitals *self, GstElement *stage)
{
  GstElement *own = self->stages[REGRESSION].own;
  g_autofree gchar *model = NULL, *reference = NULL;

  g_object_get (own, "model", &model, "reference", &reference, NULL);
  if (stage != own)
    return !reference || !*reference || gst_oxi_stage_set_reference (stage, reference);
  g_object_set (own, "optional", !model || !*model, NULL);
  return TRUE;
}

static GError *
new_no_effect_error (const gchar *property, guint stage)
{
  return g_error_new (OXI_ERROR, OXI_ERROR_INVALID,
                      _ ("%s has no effect once the stage “%s” is replaced; set it in that "
                         "stage's description"),
                      property, stages[stage].name);
}

static void
warn_of_no_effect (GstOxiVitals *self, const gchar *property, guint stage)
{
  g_autoptr (GError) error = new_no_effect_error (property, stage);

  GST_ELEMENT_WARNING (self, LIBRARY, SETTINGS, ("%s", error->message), (NULL));
}

/* While the stream runs */

static void
warn_of_refusal (GstOxiVitals *self, guint stage, const gchar *description, const GError *cause)
{
  g_autoptr (GError) error = g_error_copy (cause);

  blame (&error, stage, description);
  gst_element_message_full_with_details (
      GST_ELEMENT (self), GST_MESSAGE_WARNING, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
      g_strdup (error->message), NULL, __FILE__, GST_FUNCTION, __LINE__,
      gst_structure_new ("oxi-stage-refused", "stage", G_TYPE_STRING, stages[stage].name, NULL));
}

/* With a @failure, the property goes back, unless it has been set again. */
static void
end_trial (GstOxiVitals *self, guint stage, const GError *failure)
{
  Stage *state = &self->stages[stage];
  g_autofree gchar *tried = g_steal_pointer (&state->tried);

  if (!state->is_on_trial)
    return;
  state->is_on_trial = FALSE;
  GST_OBJECT_LOCK (self);
  if (!failure) {
    g_free (state->proven);
    state->proven = g_steal_pointer (&tried);
  } else if (!state->is_pending) {
    g_free (state->wanted);
    state->wanted = g_strdup (state->proven);
  }
  GST_OBJECT_UNLOCK (self);
  if (failure) {
    g_object_notify (G_OBJECT (self), stages[stage].name);
    warn_of_refusal (self, stage, tried, failure);
  }
}

/* Begins the trial of what is pending, and returns its element. */
static GstElement *
take_pending (GstOxiVitals *self, guint stage)
{
  Stage *state = &self->stages[stage];
  GST_OXI_LOCK_SCOPE (self);

  if (!state->is_pending)
    return NULL;
  state->is_pending = FALSE;
  state->is_on_trial = TRUE;
  state->tried = g_strdup (state->wanted);
  return state->pending ? g_steal_pointer (&state->pending) : gst_object_ref (state->own);
}

/* The keeper and the watch, once they are in, stay for the rest of the run. */
static gboolean
add_guards (GstOxiVitals *self, guint stage, GError **error)
{
  GstOxiStageChain *chain = &self->chain;
  GstElement *watch = self->stages[WATCH].own;

  if (!chain->linked[KEEPER] &&
      !gst_oxi_stage_chain_exchange (chain, KEEPER, self->stages[KEEPER].own, error))
    return FALSE;
  choose_poster (self);
  if (stage != GATE || chain->linked[WATCH])
    return TRUE;
  if (!gst_oxi_stage_chain_exchange (chain, WATCH, watch, error))
    return FALSE;
  gst_oxi_pulse_watch_resume (GST_OXI_PULSE_WATCH (watch),
                              gst_oxi_snr_gate_get_watch (GST_OXI_SNR_GATE (chain->linked[GATE])));
  return TRUE;
}

static void
exchange_pending (GstOxiVitals *self, guint stage)
{
  g_autoptr (GstElement) element = take_pending (self, stage);
  g_autoptr (GError) error = NULL;

  if (!element || element == self->chain.linked[stage]) {
    end_trial (self, stage, NULL);
    return;
  }

  gboolean is_adjusted = stage != REGRESSION || prepare_regression (self, element);
  if (!add_guards (self, stage, &error) ||
      !gst_oxi_stage_chain_exchange (&self->chain, stage, element, &error)) {
    gst_oxi_stage_discard (g_steal_pointer (&element));
    end_trial (self, stage, error);
  } else if (!is_adjusted) {
    warn_of_no_effect (self, "reference", stage);
  }
}

/* Only the streaming thread relinks, so nobody waits for a stream that is paused. */
static GstPadProbeReturn
before_row (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  GstOxiVitals *self = data;
  g_autoptr (GError) error = NULL;

  if (!self->chain.is_on_trial &&
      g_atomic_int_compare_and_exchange (&self->has_pending, TRUE, FALSE))
    for (guint stage = 0; stage < N_STAGES; stage++)
      exchange_pending (self, stage);
  if (!self->chain.is_on_trial)
    return GST_PAD_PROBE_OK;

  GST_PAD_PROBE_INFO_FLOW_RETURN (probe) =
      gst_oxi_stage_chain_try_row (&self->chain, GST_PAD_PROBE_INFO_BUFFER (probe), &error);
  for (guint stage = 0; !self->chain.is_on_trial && stage < N_STAGES; stage++)
    end_trial (self, stage, error);
  return GST_PAD_PROBE_HANDLED;
}

/* NULL while a change further upstream leaves it open what the stage will be given. */
static GstElement *
get_supplier (GstOxiVitals *self, guint stage)
{
  gboolean is_open = FALSE;

  GST_OBJECT_LOCK (self);
  for (guint i = 0; i < stage; i++)
    is_open |= g_strcmp0 (self->stages[i].wanted, self->stages[i].proven) != 0;
  GST_OBJECT_UNLOCK (self);
  return is_open ? NULL : gst_oxi_stage_chain_get (&self->chain, stage - 1);
}

/* Returns FALSE if the stream has stopped meanwhile. */
static gboolean
request_stage (GstOxiVitals *self, guint stage, const gchar *description)
{
  Stage *state = &self->stages[stage];
  g_autoptr (GstElement) supplier = get_supplier (self, stage);
  g_autoptr (GError) error = NULL;
  GstElement *element = NULL;

  if (build (stage, description, &element, &error) && element)
    gst_oxi_stage_rehearse (element, supplier, &error);

  GST_OBJECT_LOCK (self);
  gboolean is_running = self->is_running;
  if (is_running && !error) {
    GstElement *overtaken = state->pending;

    state->pending = element;
    element = overtaken;
    state->is_pending = TRUE;
    g_free (state->wanted);
    state->wanted = g_strdup (description);
    g_atomic_int_set (&self->has_pending, TRUE);
  }
  GST_OBJECT_UNLOCK (self);
  g_clear_pointer (&element, gst_oxi_stage_discard);
  if (error)
    warn_of_refusal (self, stage, description, error);
  return is_running || error;
}

static void
handle_message (GstBin *bin, GstMessage *message)
{
  if (!gst_oxi_stage_chain_catch (&GST_OXI_VITALS (bin)->chain, message))
    GST_BIN_CLASS (gst_oxi_vitals_parent_class)->handle_message (bin, message);
}

/* While it is stopped */

/* Our own gate has a watch inside, and our own regression posts the rows. That spares each row two
 * elements. */
static void
place_guards (GstOxiVitals *self)
{
  gst_oxi_stage_chain_put (&self->chain, WATCH,
                           is_replaced (self, GATE) ? self->stages[WATCH].own : NULL);
  gst_oxi_stage_chain_put (&self->chain, KEEPER,
                           is_replaced (self, REGRESSION) ? self->stages[KEEPER].own : NULL);
  choose_poster (self);
}

/* A property cannot fail, so the error waits for the start. */
static void
put_stage (GstOxiVitals *self, guint stage, const gchar *description)
{
  Stage *state = &self->stages[stage];
  g_autoptr (GstElement) element = NULL;

  g_clear_error (&state->error);
  if (!build (stage, description, &element, &state->error))
    blame (&state->error, stage, description);
  gst_oxi_stage_chain_put (&self->chain, stage, element ? element : state->own);
  place_guards (self);
  state->is_unchecked = TRUE;

  GST_OXI_LOCK_SCOPE (self);
  g_free (state->wanted);
  g_free (state->proven);
  state->wanted = g_strdup (description);
  state->proven = g_strdup (description);
}

static gboolean
is_default (GstElement *element, const gchar *property)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (element), property, &value);
  return g_param_value_defaults (
      g_object_class_find_property (G_OBJECT_GET_CLASS (element), property), &value);
}

static GError *
check_stages (GstOxiVitals *self)
{
  gboolean is_adjusted = prepare_regression (self, self->chain.linked[REGRESSION]);

  for (guint i = 0; i < N_STAGES; i++)
    if (self->stages[i].error)
      return g_error_copy (self->stages[i].error);
  for (guint i = 0; i < G_N_ELEMENTS (properties); i++) {
    const gchar *name = properties[i].name;
    guint stage = properties[i].stage;

    if (self->stages[stage].is_unchecked && is_replaced (self, stage) &&
        (g_str_equal (name, "reference") ? !is_adjusted
                                         : !is_default (self->stages[stage].own, name)))
      return new_no_effect_error (name, stage);
  }
  for (guint i = 0; i < N_STAGES; i++)
    self->stages[i].is_unchecked = FALSE;
  return NULL;
}

static void
set_running (GstOxiVitals *self, gboolean is_running)
{
  GST_OXI_LOCK_SCOPE (self);

  g_atomic_int_set (&self->is_running, is_running);
}

/* What has not met a row is there for the next run. */
static void
end_run (GstOxiVitals *self)
{
  set_running (self, FALSE);
  gst_oxi_stage_chain_settle (&self->chain);
  for (guint stage = 0; stage < N_STAGES; stage++) {
    end_trial (self, stage, NULL);

    g_autoptr (GstElement) pending = take_pending (self, stage);
    gst_oxi_stage_chain_put (&self->chain, stage, pending ? pending : self->chain.linked[stage]);
    end_trial (self, stage, NULL);
  }
  place_guards (self);
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstOxiVitals *self = GST_OXI_VITALS (element);
  gboolean starts = transition == GST_STATE_CHANGE_READY_TO_PAUSED;
  g_autoptr (GError) error = starts ? check_stages (self) : NULL;

  if (error) {
    GST_ELEMENT_ERROR (element, LIBRARY, SETTINGS, ("%s", error->message), (NULL));
    return GST_STATE_CHANGE_FAILURE;
  }
  if (starts)
    set_running (self, TRUE);

  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_oxi_vitals_parent_class)->change_state (element, transition);
  if (starts ? result == GST_STATE_CHANGE_FAILURE : transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    end_run (self);
  return result;
}

/* Takes the state lock, unless the stream runs: its thread must never wait for that. */
static gboolean
lock_if_stopped (GstOxiVitals *self)
{
  while (!g_atomic_int_get (&self->is_running)) {
    if (!GST_STATE_TRYLOCK (self)) {
      g_usleep (G_TIME_SPAN_MILLISECOND);
      continue;
    }
    if (!self->is_running)
      return TRUE;
    GST_STATE_UNLOCK (self);
  }
  return FALSE;
}

static void
set_description (GstOxiVitals *self, guint stage, const gchar *description)
{
  while (!lock_if_stopped (self))
    if (request_stage (self, stage, description))
      return;
  put_stage (self, stage, description);
  GST_STATE_UNLOCK (self);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstOxiVitals *self = GST_OXI_VITALS (object);

  if (id >= PROP_DESCRIPTIONS) {
    set_description (self, id - PROP_DESCRIPTIONS, g_value_get_string (value));
    return;
  }

  guint stage = properties[id - 1].stage;
  g_autoptr (GstElement) linked = gst_oxi_stage_chain_get (&self->chain, stage);
  g_object_set_property (G_OBJECT (self->stages[stage].own), pspec->name, value);
  if (stage == KEEPER)
    choose_poster (self);
  if (!stages[stage].blurb || linked == self->stages[stage].own ||
      (g_str_equal (pspec->name, "reference") &&
       gst_oxi_stage_set_reference (linked, g_value_get_string (value))))
    return;
  if (lock_if_stopped (self)) {
    self->stages[stage].is_unchecked = TRUE;
    GST_STATE_UNLOCK (self);
  } else if (!is_default (self->stages[stage].own, pspec->name)) {
    warn_of_no_effect (self, pspec->name, stage);
  }
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstOxiVitals *self = GST_OXI_VITALS (object);

  if (id >= PROP_DESCRIPTIONS) {
    GST_OXI_LOCK_SCOPE (self);
    g_value_set_string (value, self->stages[id - PROP_DESCRIPTIONS].wanted);
  } else {
    g_object_get_property (G_OBJECT (self->stages[properties[id - 1].stage].own), pspec->name,
                           value);
  }
}

static void
notify_model (GObject *self)
{
  g_object_notify (self, "model");
}

static void
finalize (GObject *object)
{
  for (guint i = 0; i < N_STAGES; i++) {
    Stage *state = &GST_OXI_VITALS (object)->stages[i];

    gst_object_unref (state->own);
    g_clear_error (&state->error);
    g_free (state->wanted);
    g_free (state->proven);
  }
  G_OBJECT_CLASS (gst_oxi_vitals_parent_class)->finalize (object);
}

static void
gst_oxi_vitals_class_init (GstOxiVitalsClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  GST_ELEMENT_CLASS (klass)->change_state = change_state;
  GST_BIN_CLASS (klass)->handle_message = handle_message;
  for (guint i = 0; i < N_STAGES; i++)
    if (stages[i].blurb)
      g_object_class_install_property (
          object_class, PROP_DESCRIPTIONS + i,
          g_param_spec_string (stages[i].name, NULL, stages[i].blurb, NULL, GST_OXI_PARAM_PLAYING));
  for (guint i = 0; i < G_N_ELEMENTS (properties); i++)
    g_object_class_install_property (
        object_class, i + 1,
        gst_oxi_copy_property (stages[properties[i].stage].get_type (), properties[i].name));
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, GST_OXI_WAVEFORM_CAPS);
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_READINGS_CAPS);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Oximetry vitals", "Filter/Analyzer/Oximetry",
      "Turns raw light into SpO2, pulse rate and perfusion index", GST_OXI_AUTHOR);
}

static GstGhostPad *
add_pad (GstElement *element, const gchar *name)
{
  GstPad *pad = gst_ghost_pad_new_no_target_from_template (
      name, gst_element_get_pad_template (element, name));

  gst_element_add_pad (element, pad);
  return GST_GHOST_PAD (pad);
}

static void
gst_oxi_vitals_init (GstOxiVitals *self)
{
  GstGhostPad *sinkpad = add_pad (GST_ELEMENT (self), "sink");

  add_pad (GST_ELEMENT (self), "src");
  self->chain = (GstOxiStageChain){ .bin = GST_ELEMENT (self), .head = SPLIT };
  for (guint i = 0; i < N_STAGES; i++) {
    self->stages[i].own =
        gst_object_ref_sink (g_object_new (stages[i].get_type (), "name", stages[i].name, NULL));
    gst_oxi_stage_chain_put (&self->chain, i, self->stages[i].own);
  }
  place_guards (self);
  g_object_set (self->stages[RATIO].own, "optional", TRUE, NULL);
  /* A model that is refused goes back to the old one. */
  g_signal_connect_object (self->stages[REGRESSION].own, "notify::model", G_CALLBACK (notify_model),
                           self, G_CONNECT_SWAPPED);

  g_autoptr (GstPad) entry = gst_element_get_static_pad (self->stages[LOWPASS].own, "sink");
  g_autoptr (GstPad) head = gst_element_get_static_pad (self->stages[SPLIT].own, "src");
  gst_ghost_pad_set_target (sinkpad, entry);
  gst_pad_add_probe (head, GST_PAD_PROBE_TYPE_BUFFER, before_row, self, NULL);
}
