/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxidissociationpage.h"

#include "formats/json/oxisensorjson.h"
#include "models/dissociation/oxiprotocol.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* The steps go down to room air, and stop short of an SpO2 of 85 %. */
#define CHAIN "oxidissociation name=procedure flows=0,0.3,0.6,1,1.5,2.5,4,6 lowest-spo2=85"
/* At altitude, as in Burk and Orr's study, room air leaves the plateau. */
#define BAROMETRIC "barometric=640"
#define PATIENT                                                                                    \
  "oxitestsrc name=patient lungs=true flow=2 p50=32 hill-n=2.5 hill-k=0.99 analyser-delay=2 "      \
  "rate=100 " BAROMETRIC
#define SIMULATED_CHAIN CHAIN " armed=true valve=patient delay=2 " BAROMETRIC

/* In the order of the panel's list. */
static const gdouble paces[] = { 1, 5, 20, 100 };

static const OxiControl controls[] = {
  { "breath-rate", N_ ("Breathing"), 10, 4, 30, 1 },
  { "motion", N_ ("Motion"), 0, 0, 10, 0.5 },
  { "probe-off", N_ ("The sensor is off"), .value = 1 },
  { .name = NULL },
};

struct _OxiDissociationPage {
  OxiLivePage parent;
  GtkSpinButton *target;
  GtkDropDown *pace;
};

G_DEFINE_FINAL_TYPE (OxiDissociationPage, oxi_dissociation_page, OXI_TYPE_LIVE_PAGE);

static gboolean
is_simulated (gpointer self)
{
  return oxi_page_get_input (self)->kind == OXI_INPUT_SIMULATOR;
}

static GstElement *
dup_procedure (gpointer self)
{
  GstElement *pipeline = gst_oxi_monitor_get_pipeline (oxi_live_page_get_monitor (self));

  return pipeline ? gst_bin_get_by_name (GST_BIN (pipeline), "procedure") : NULL;
}

static void
apply_settings (OxiDissociationPage *self)
{
  g_autoptr (GstElement) procedure = dup_procedure (self);

  g_object_set (oxi_live_page_get_monitor (OXI_LIVE_PAGE (self)), "speed",
                paces[gtk_drop_down_get_selected (self->pace)], NULL);
  if (procedure)
    g_object_set (procedure, "target", gtk_spin_button_get_value (self->target), NULL);
}

/* Stop also ends the alarm of an aborted protocol. */
static void
follow_protocol (gpointer self)
{
  gdouble state = gst_oxi_monitor_read_field (oxi_live_page_get_monitor (self), "protocol_state");

  oxi_page_enable (self, "start-steps", isnan (state) || state >= OXI_PROTOCOL_FINISHED);
  oxi_page_enable (self, "stop-steps",
                   !isnan (state) && state != OXI_PROTOCOL_FINISHED &&
                       state != OXI_PROTOCOL_STOPPED);
}

static void
arm (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  g_autoptr (GstElement) procedure = dup_procedure (self);

  if (procedure)
    g_object_set (procedure, "armed",
                  g_str_equal (g_action_get_name (G_ACTION (action)), "start-steps"), NULL);
}

static GstElement *
make_source (OxiLivePage *self)
{
  if (!is_simulated (self))
    return OXI_LIVE_PAGE_CLASS (oxi_dissociation_page_parent_class)->make_source (self);

  GstElement *patient = gst_parse_launch (PATIENT, NULL);
  g_object_set (patient, "sensor", oxi_page_get_input (OXI_PAGE (self))->options.sensor, NULL);
  return patient;
}

/* No valve is ever driven but the simulator's. */
static gboolean
start_monitor (OxiLivePage *page, GstElement *source, GError **error)
{
  OxiDissociationPage *self = OXI_DISSOCIATION_PAGE (page);
  GstOxiMonitor *monitor = oxi_live_page_get_monitor (page);
  const OxiAnalysisOptions *options = &oxi_page_get_input (OXI_PAGE (page))->options;

  gtk_widget_set_visible (GTK_WIDGET (self->pace), is_simulated (self));
  g_object_set (monitor, "source-element", source, "chain",
                is_simulated (self) ? SIMULATED_CHAIN : CHAIN, NULL);
  if (!gst_oxi_monitor_start (monitor, error))
    return FALSE;

  /* Only now, so that no path has to be quoted for the description. */
  g_autoptr (GstElement) procedure = dup_procedure (self);
  g_object_set (procedure, "model", oxi_sensor_choose_model (options->sensor, options->model),
                NULL);
  apply_settings (self);
  return TRUE;
}

static void
oxi_dissociation_page_class_init (OxiDissociationPageClass *klass)
{
  OXI_LIVE_PAGE_CLASS (klass)->make_source = make_source;
  OXI_LIVE_PAGE_CLASS (klass)->start_monitor = start_monitor;
  OXI_LIVE_PAGE_CLASS (klass)->controls = controls;
  OXI_PAGE_CLASS (klass)->options_notice = N_ ("New options start anew, and forget the pairs.");
}

static void
oxi_dissociation_page_init (OxiDissociationPage *self)
{
  static const GActionEntry actions[] = {
    { .name = "start-steps", .activate = arm },
    { .name = "stop-steps", .activate = arm },
  };
  OxiLivePage *page = OXI_LIVE_PAGE (self);
  g_autoptr (GtkBuilder) builder =
      gtk_builder_new_from_resource (APP_PATH "/pages/dissociation.ui");

  g_action_map_add_action_entries (oxi_page_get_actions (OXI_PAGE (self)), actions,
                                   G_N_ELEMENTS (actions), self);
  oxi_page_enable (OXI_PAGE (self), "method", FALSE);
  oxi_live_view_add_panel (oxi_live_page_get_view (page),
                           GTK_WIDGET (gtk_builder_get_object (builder, "panel")));
  self->target = GTK_SPIN_BUTTON (gtk_builder_get_object (builder, "target"));
  self->pace = GTK_DROP_DOWN (gtk_builder_get_object (builder, "pace"));
  g_signal_connect_object (self->target, "value-changed", G_CALLBACK (apply_settings), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (self->pace, "notify::selected", G_CALLBACK (apply_settings), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (oxi_live_page_get_monitor (page), "reading",
                           G_CALLBACK (follow_protocol), self, G_CONNECT_SWAPPED);
}
