/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilivepage.h"

#include "app/oxiforms.h"
#include "app/oxireferencedialog.h"
#include "app/oxisettings.h"

#include <glib/gi18n-lib.h>

typedef struct {
  /* It lasts through new options, and so do its limits. */
  GstOxiMonitor *monitor;
  OxiLiveView *view;
  gboolean has_started;
} OxiLivePagePrivate;

G_DEFINE_TYPE_WITH_PRIVATE (OxiLivePage, oxi_live_page, OXI_TYPE_PAGE);

static const OxiControl patient_controls[] = {
  { "spo2", N_ ("SpO2"), 98, 50, 100, 1 },
  { "pulse-rate", N_ ("Pulse"), 68, 30, 240, 1 },
  { "breath-rate", N_ ("Breathing"), 14, 4, 60, 1 },
  { "motion", N_ ("Motion"), 0, 0, 10, 0.5 },
  { "methb", N_ ("MetHb"), 0, 0, 40, 1 },
  { "cohb", N_ ("COHb"), 0, 0, 40, 1 },
  { "chb", N_ ("Total Hb"), 14, 5, 20, 0.5 },
  { "probe-off", N_ ("The sensor is off"), .value = 1 },
  { "pi", N_ ("Hardly any perfusion"), .value = 0.005 },
  { "fibrillation", N_ ("Atrial fibrillation"), .value = 1 },
  { .name = NULL },
};

static OxiLivePagePrivate *
get_private (gpointer self)
{
  return oxi_live_page_get_instance_private (self);
}

GstOxiMonitor *
oxi_live_page_get_monitor (OxiLivePage *self)
{
  return get_private (self)->monitor;
}

OxiLiveView *
oxi_live_page_get_view (OxiLivePage *self)
{
  return get_private (self)->view;
}

static gboolean
is_running (OxiLivePage *self)
{
  GstOxiMonitorState state;

  g_object_get (get_private (self)->monitor, "state", &state, NULL);
  return state == GST_OXI_MONITOR_STATE_RUNNING;
}

static void
follow_monitor (OxiLivePage *self)
{
  OxiPage *page = OXI_PAGE (self);
  g_autofree gchar *recording = NULL;
  gboolean can_take_reference;
  GstOxiPriority audible;

  g_object_get (get_private (self)->monitor, "recording", &recording, "can-take-reference",
                &can_take_reference, "alarm-audible", &audible, NULL);
  oxi_page_enable (page, "silence", audible != GST_OXI_PRIORITY_NONE);
  oxi_page_enable (page, "reference", can_take_reference);
  oxi_page_enable (page, "record", is_running (self));
  oxi_page_enable (page, "record-to", is_running (self));
  oxi_page_warn_of_sound (page, get_private (self)->monitor);
  if (recording)
    oxi_page_set_stake (page, OXI_STAKE_RECORDING);
  else if (is_running (self) && oxi_input_is_patient (oxi_page_get_input (page)))
    oxi_page_set_stake (page, OXI_STAKE_PATIENT);
  else
    oxi_page_set_stake (page, audible != GST_OXI_PRIORITY_NONE ? OXI_STAKE_ALARM : OXI_STAKE_NONE);
}

static void
follow_state (OxiLivePage *self)
{
  g_autoptr (GError) error = NULL;
  GstOxiMonitorState state;

  g_object_get (get_private (self)->monitor, "state", &state, "error", &error, NULL);
  if (get_private (self)->has_started && state > GST_OXI_MONITOR_STATE_RUNNING)
    oxi_page_show_failure (OXI_PAGE (self), _ ("Monitoring Has Stopped"),
                           error ? error->message : _ ("The stream of samples has ended"));
}

static GstElement *
make_source (OxiLivePage *self)
{
  return oxi_input_make_source (oxi_page_get_input (OXI_PAGE (self)), TRUE);
}

static gboolean
start_monitor (OxiLivePage *self, GstElement *source, GError **error)
{
  return oxi_page_start_monitor (OXI_PAGE (self), get_private (self)->monitor, source, error);
}

static void
start (OxiPage *page)
{
  OxiLivePage *self = OXI_LIVE_PAGE (page);
  OxiLivePageClass *klass = OXI_LIVE_PAGE_GET_CLASS (self);
  OxiLivePagePrivate *priv = get_private (self);
  OxiInput *input = oxi_page_get_input (page);
  g_autoptr (GstElement) source = gst_object_ref_sink (klass->make_source (self));
  g_autoptr (GError) error = NULL;
  const gchar *mode = oxi_modes[input->mode].name;

  /* A reference belongs to a moment of one stream. */
  input->options.reference = NULL;
  if (input->kind == OXI_INPUT_SENSOR)
    oxi_settings_remember_sensor (input);
  if (input->kind == OXI_INPUT_SIMULATOR)
    oxi_patient_menu_fill (oxi_live_view_get_patient_menu (priv->view), klass->controls, !mode);
  oxi_live_view_set_simulator (priv->view, input->kind == OXI_INPUT_SIMULATOR ? source : NULL);
  oxi_live_view_show_recorder_failure (priv->view, NULL);
  oxi_page_show (page, GTK_WIDGET (priv->view), input->name, mode ? _ (mode) : NULL, NULL);
  priv->has_started = klass->start_monitor (self, source, &error);
  if (!priv->has_started)
    oxi_page_show_failure (page, _ ("Cannot Start Monitoring"), error->message);
  follow_monitor (self);
}

static void
stop (OxiPage *page)
{
  OxiLivePagePrivate *priv = get_private (page);

  priv->has_started = FALSE;
  gst_oxi_monitor_stop (priv->monitor);
  oxi_live_view_set_simulator (priv->view, NULL);
}

static gboolean
change_method (OxiPage *page, const gchar *method)
{
  g_autofree gchar *stage = oxi_page_describe_method (method);

  return gst_oxi_monitor_replace_stage (get_private (page)->monitor, "ratio", stage, NULL);
}

static void
silence (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  gst_oxi_monitor_silence (get_private (self)->monitor);
}

static void
apply_reference (OxiLivePage *self, const gchar *reference)
{
  oxi_page_get_input (OXI_PAGE (self))->options.reference = g_intern_string (reference);
  g_object_set (gst_oxi_monitor_get_analyser (get_private (self)->monitor), "reference", reference,
                NULL);
}

static void
ask_for_reference (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  const gchar *last = oxi_page_get_input (self)->options.reference;
  gdouble now;

  g_object_get (get_private (self)->monitor, "time", &now, NULL);
  oxi_form_show_dialog (self, oxi_reference_dialog_new (last, now), "applied",
                        G_CALLBACK (apply_reference));
}

/* The monitoring may have failed while the file was being chosen. */
static void
record_to_path (gpointer data, const gchar *path)
{
  OxiLivePage *self = data;
  g_autoptr (GError) error = NULL;

  if (is_running (self))
    gst_oxi_monitor_start_recording (get_private (self)->monitor, path, &error);
  oxi_live_view_show_recorder_failure (get_private (self)->view, error);
}

static void
record_to (GSimpleAction *action, GVariant *path, gpointer self)
{
  record_to_path (self, g_variant_get_bytestring (path));
}

static void
toggle_recording (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_local ();
  /* BDF+ is for waveforms. */
  gboolean is_table = oxi_page_get_input (self)->mode == OXI_MODE_ECMO;
  g_autofree gchar *name = g_date_time_format (now, is_table ? "%F-%H%M%S.csv" : "%F-%H%M%S.bdf");

  if (oxi_page_get_state (self)->stake == OXI_STAKE_RECORDING)
    gst_oxi_monitor_stop_recording (get_private (self)->monitor);
  else
    oxi_form_choose_file (self, _ ("Record the Raw Light"), name, is_table ? "CSV" : "BDF+",
                          is_table ? "csv" : "bdf", record_to_path, self);
}

static void
finalize (GObject *object)
{
  g_object_unref (get_private (object)->monitor);
  G_OBJECT_CLASS (oxi_live_page_parent_class)->finalize (object);
}

static void
oxi_live_page_class_init (OxiLivePageClass *klass)
{
  OxiPageClass *page_class = OXI_PAGE_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  page_class->start = start;
  page_class->stop = stop;
  page_class->change_method = change_method;
  page_class->options_notice =
      N_ ("New options start the monitoring anew, without a reference reading.");
  klass->make_source = make_source;
  klass->start_monitor = start_monitor;
  klass->controls = patient_controls;
}

static void
oxi_live_page_init (OxiLivePage *self)
{
  static const GActionEntry actions[] = {
    { .name = "silence", .activate = silence },
    { .name = "reference", .activate = ask_for_reference },
    { .name = "record", .activate = toggle_recording },
    { .name = "record-to", .activate = record_to, .parameter_type = "ay" },
  };
  OxiLivePagePrivate *priv = get_private (self);

  g_action_map_add_action_entries (oxi_page_get_actions (OXI_PAGE (self)), actions,
                                   G_N_ELEMENTS (actions), self);
  priv->monitor = gst_oxi_monitor_new (NULL);
  priv->view = oxi_live_view_new (priv->monitor, FALSE);
  oxi_page_add_view (OXI_PAGE (self), GTK_WIDGET (priv->view));
  g_signal_connect_object (priv->monitor, "notify", G_CALLBACK (follow_monitor), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (priv->monitor, "notify::state", G_CALLBACK (follow_state), self,
                           G_CONNECT_SWAPPED);
}
