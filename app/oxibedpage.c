/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibedpage.h"

#include "app/live/oxibanner.h"
#include "app/live/oxilimitsmenu.h"
#include "app/live/oxisignalstate.h"
#include "display/oxichart.h"
#include "models/vocabulary/oxierror.h"
#include "oximonitorview.h"
#include "oxireplay.h"

#include <math.h>

#define REFRESH_MS 200

struct _OxiBedPage {
  AdwBin parent;
  OxiMonitorView *view;
  OxiLimitsMenu *limits;
  OxiSignalState *signal_state;
  OxiBanner *recorder_failure;
  GtkWidget *live_controls, *replay_controls, *record, *pause, *winding, *clock;

  OxiMonitorChain *chain;
  guint timer;
  gboolean is_replay, is_paused;
  gdouble time;
  /* By the monotonic clock; 0 while nothing is recorded. */
  gint64 recording_since;
};

G_DEFINE_FINAL_TYPE (OxiBedPage, oxi_bed_page, ADW_TYPE_BIN);

enum {
  FAILED,
  REPLAYED,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

OxiMonitorChain *
oxi_bed_page_get_chain (OxiBedPage *self)
{
  return self->chain;
}

gdouble
oxi_bed_page_get_time (OxiBedPage *self)
{
  gdouble shown = self->chain && self->is_replay ? oxi_replay_get_position (self->chain) : NAN;

  return isnan (shown) ? self->time : shown;
}

gboolean
oxi_bed_page_is_recording (OxiBedPage *self)
{
  return self->recording_since != 0;
}

void
oxi_bed_page_reset_limits (OxiBedPage *self, OxiPreset preset)
{
  oxi_limits_menu_reset (self->limits, preset);
}

static void
dress_button (GtkWidget *button, const gchar *icon, const gchar *label)
{
  gtk_button_set_icon_name (GTK_BUTTON (button), icon);
  gtk_widget_set_tooltip_text (button, label);
  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                  -1);
}

static gboolean
refresh (gpointer data)
{
  OxiBedPage *self = data;
  gdouble seconds = self->is_replay ? oxi_bed_page_get_time (self)
                                    : (g_get_monotonic_time () - self->recording_since) / 1e6;

  gtk_widget_set_visible (self->clock, self->is_replay || self->recording_since);
  gtk_label_set_text (GTK_LABEL (self->clock), oxi_format_duration (floor (seconds)).text);
  gtk_widget_set_visible (self->winding, self->chain && self->is_replay &&
                                             isnan (oxi_replay_get_position (self->chain)));
  return G_SOURCE_CONTINUE;
}

static void
show_recording (OxiBedPage *self, gboolean is_recording)
{
  self->recording_since = is_recording ? g_get_monotonic_time () : 0;
  dress_button (self->record,
                is_recording ? "media-playback-stop-symbolic" : "media-record-symbolic",
                is_recording ? _ ("Stop Recording") : _ ("Record the Raw Light"));
  (is_recording ? gtk_widget_add_css_class : gtk_widget_remove_css_class) (self->record,
                                                                           "destructive-action");
  refresh (self);
}

void
oxi_bed_page_record (OxiBedPage *self, const gchar *path)
{
  oxi_banner_set_text (self->recorder_failure, NULL);
  oxi_monitor_chain_record (self->chain, path);
  show_recording (self, path != NULL);
}

static void
set_paused (OxiBedPage *self, gboolean is_paused)
{
  self->is_paused = is_paused;
  dress_button (self->pause,
                is_paused ? "media-playback-start-symbolic" : "media-playback-pause-symbolic",
                is_paused ? _ ("Play") : _ ("Pause"));
  gst_element_set_state (oxi_monitor_chain_get_pipeline (self->chain),
                         is_paused ? GST_STATE_PAUSED : GST_STATE_PLAYING);
}

void
oxi_bed_page_toggle_pause (OxiBedPage *self)
{
  set_paused (self, !self->is_paused);
}

void
oxi_bed_page_stop (OxiBedPage *self)
{
  if (!self->chain)
    return;

  g_autoptr (GstBus) bus = gst_element_get_bus (oxi_monitor_chain_get_pipeline (self->chain));
  self->time = oxi_bed_page_get_time (self);
  self->recording_since = 0;
  gst_bus_remove_watch (bus);
  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_pointer (&self->chain, oxi_monitor_chain_free);
  oxi_signal_state_watch (self->signal_state, NULL);
  oxi_limits_menu_set_alarm (self->limits, NULL);
}

static void
fail (OxiBedPage *self, const gchar *cause)
{
  gboolean had_started =
      GST_STATE (oxi_monitor_chain_get_pipeline (self->chain)) == GST_STATE_PLAYING;

  oxi_bed_page_stop (self);
  g_signal_emit (self, signals[FAILED], 0, cause, had_started);
}

static void
handle_error (OxiBedPage *self, GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  gst_message_parse_error (message, &error, NULL);
  if (!oxi_monitor_chain_is_recorder (GST_MESSAGE_SRC (message))) {
    fail (self, error->message);
  } else if (GST_OBJECT_PARENT (GST_MESSAGE_SRC (message))) {
    /* One without a parent has been dropped already, and another may be recording. */
    g_autofree gchar *text = g_strdup_printf (_ ("Nothing is being recorded. %s"), error->message);

    oxi_bed_page_record (self, NULL);
    oxi_banner_set_text (self->recorder_failure, text);
  }
}

static void
handle_end (OxiBedPage *self)
{
  if (!self->is_replay) {
    fail (self, _ ("The stream of samples has ended"));
    return;
  }
  oxi_bed_page_stop (self);
  g_signal_emit (self, signals[REPLAYED], 0, self->time);
}

static gboolean
handle_message (GstBus *bus, GstMessage *message, gpointer data)
{
  OxiBedPage *self = data;

  if (gst_message_has_name (message, "oxi-readings"))
    gst_structure_get_double (gst_message_get_structure (message), "time", &self->time);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    handle_error (self, message);
  else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS)
    handle_end (self);
  else if (!self->is_replay)
    oxi_signal_state_take_message (self->signal_state, message);
  return G_SOURCE_CONTINUE;
}

static void
prepare (OxiBedPage *self, const OxiInput *input, const gchar *extractor, gboolean has_waveform)
{
  oxi_bed_page_stop (self);
  self->is_replay = input->kind == OXI_INPUT_FILE;
  self->time = NAN;
  self->chain =
      oxi_monitor_chain_new (input, has_waveform, oxi_monitor_view_make_sink (self->view));
  if (has_waveform)
    oxi_monitor_chain_set_extractor (self->chain, extractor);
  oxi_limits_menu_set_alarm (self->limits, oxi_monitor_chain_find (self->chain, "alarm"));
  oxi_banner_set_text (self->recorder_failure, NULL);
  gtk_widget_set_visible (self->live_controls, !self->is_replay);
  gtk_widget_set_visible (self->replay_controls, self->is_replay);

  g_autoptr (GstBus) bus = gst_element_get_bus (oxi_monitor_chain_get_pipeline (self->chain));
  gst_bus_add_watch (bus, handle_message, self);
  self->timer = g_timeout_add (REFRESH_MS, refresh, self);
}

void
oxi_bed_page_monitor (OxiBedPage *self, const OxiInput *input, const gchar *extractor)
{
  prepare (self, input, extractor, TRUE);
  g_object_set (oxi_monitor_chain_find (self->chain, "alarm"), "post-messages", TRUE, NULL);
  oxi_signal_state_watch (self->signal_state, oxi_monitor_chain_find (self->chain, "source"));
  show_recording (self, FALSE);
  set_paused (self, FALSE);
}

void
oxi_bed_page_replay (OxiBedPage *self, const OxiInput *input, const gchar *extractor,
                     gdouble seconds, gboolean has_waveform)
{
  prepare (self, input, extractor, has_waveform);
  oxi_replay_prepare (self->chain, seconds, input->options.reference != NULL);
  self->time = seconds;
  refresh (self);
  set_paused (self, FALSE);
  gtk_widget_grab_focus (self->pause);
}

static void
dispose (GObject *object)
{
  oxi_bed_page_stop (OXI_BED_PAGE (object));
  G_OBJECT_CLASS (oxi_bed_page_parent_class)->dispose (object);
}

static void
oxi_bed_page_class_init (OxiBedPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = dispose;
  signals[FAILED] = g_signal_new ("failed", OXI_TYPE_BED_PAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 2, G_TYPE_STRING, G_TYPE_BOOLEAN);
  signals[REPLAYED] = g_signal_new ("replayed", OXI_TYPE_BED_PAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                    NULL, G_TYPE_NONE, 1, G_TYPE_DOUBLE);

  g_type_ensure (OXI_TYPE_BANNER);
  g_type_ensure (OXI_TYPE_LIMITS_MENU);
  g_type_ensure (OXI_TYPE_MONITOR_VIEW);
  g_type_ensure (OXI_TYPE_SIGNAL_STATE);
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/oxibedpage.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiBedPage, view);
  gtk_widget_class_bind_template_child (widget_class, OxiBedPage, limits);
  gtk_widget_class_bind_template_child (widget_class, OxiBedPage, signal_state);
  gtk_widget_class_bind_template_child (widget_class, OxiBedPage, recorder_failure);
  gtk_widget_class_bind_template_child (widget_class, OxiBedPage, live_controls);
  gtk_widget_class_bind_template_child (widget_class, OxiBedPage, replay_controls);
  gtk_widget_class_bind_template_child (widget_class, OxiBedPage, record);
  gtk_widget_class_bind_template_child (widget_class, OxiBedPage, pause);
  gtk_widget_class_bind_template_child (widget_class, OxiBedPage, winding);
  gtk_widget_class_bind_template_child (widget_class, OxiBedPage, clock);
}

static void
oxi_bed_page_init (OxiBedPage *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
