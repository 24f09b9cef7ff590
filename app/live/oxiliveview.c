/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiliveview.h"

#include "oxibanner.h"
#include "oxilimitsmenu.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <oxigtk.h>

#define TICK_MS 250

struct _OxiLiveView {
  AdwBin parent;
  OxiGtkWidget *view;
  OxiLimitsMenu *limits;
  OxiPatientMenu *patient;
  OxiBanner *recorder_failure, *advice, *warning;
  GtkWidget *progress, *live_controls, *replay_controls, *patient_button, *record, *pause, *winding,
      *clock, *panels, *sample;

  GstOxiMonitor *monitor;
  gboolean is_replay;
  guint timer;
  /* By the monotonic clock; 0 while nothing is recorded. */
  gint64 recording_since;
};

G_DEFINE_FINAL_TYPE (OxiLiveView, oxi_live_view, ADW_TYPE_BIN);

static void
dress_button (GtkWidget *button, const gchar *icon, const gchar *label)
{
  gtk_button_set_icon_name (GTK_BUTTON (button), icon);
  gtk_widget_set_tooltip_text (button, label);
  gtk_accessible_update_property (GTK_ACCESSIBLE (button), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                  -1);
}

static void
show_clock (OxiLiveView *self, gdouble time)
{
  gint64 seconds = isnan (time) ? 0 : time;
  gint hours = seconds / 3600, minute = seconds / 60 % 60, second = seconds % 60;
  g_autofree gchar *text = hours ? g_strdup_printf ("%d:%02d:%02d", hours, minute, second)
                                 : g_strdup_printf ("%d:%02d", minute, second);

  gtk_widget_set_visible (self->clock, !isnan (time));
  gtk_label_set_text (GTK_LABEL (self->clock), text);
}

static void
show_progress (OxiLiveView *self, GstOxiSignalState state, gdouble fraction)
{
  GtkProgressBar *bar = GTK_PROGRESS_BAR (self->progress);
  /* There is no pulse to search for in a tube. */
  gboolean is_tube = !isnan (gst_oxi_monitor_read_field (self->monitor, "reference_fault"));

  gtk_widget_set_visible (self->progress, state < GST_OXI_SIGNAL_STATE_FOUND && !is_tube);
  gtk_progress_bar_set_text (bar, state == GST_OXI_SIGNAL_STATE_NONE ? _ ("Waiting for samples…")
                                  : state == GST_OXI_SIGNAL_STATE_FILLING
                                      ? _ ("Taking the first reading…")
                                      : _ ("Searching for a pulse…"));
  if (state == GST_OXI_SIGNAL_STATE_FILLING)
    gtk_progress_bar_set_fraction (bar, fraction);
  else if (state < GST_OXI_SIGNAL_STATE_FOUND)
    gtk_progress_bar_pulse (bar);
}

static gboolean
needs_sample (OxiLiveView *self)
{
  gdouble status = gst_oxi_monitor_read_field (self->monitor, "status");
  gboolean has_haemoglobin = FALSE;

  for (const gchar *const *field = (const gchar *[]){ "methb", "cohb", "chb", NULL }; *field;
       field++)
    has_haemoglobin |= !isnan (gst_oxi_monitor_read_field (self->monitor, *field));
  return has_haemoglobin &&
         ((guint64) status & (OXI_STATUS_IMPRECISE | OXI_STATUS_ADJUSTED)) == OXI_STATUS_IMPRECISE;
}

/* The clock and the bar move while the monitor has nothing new. */
static gboolean
tick (gpointer data)
{
  OxiLiveView *self = data;
  GstOxiSignalState state;
  gdouble time, fraction;

  g_object_get (self->monitor, "time", &time, "signal-state", &state, "progress", &fraction, NULL);
  gtk_widget_set_visible (self->winding, self->is_replay && isnan (time));
  show_clock (self, self->is_replay ? time
                    : self->recording_since
                        ? (g_get_monotonic_time () - self->recording_since) / 1e6
                        : NAN);
  show_progress (self, state, fraction);
  gtk_widget_set_visible (self->sample, needs_sample (self));
  return G_SOURCE_CONTINUE;
}

static void
follow_recording (OxiLiveView *self)
{
  g_autofree gchar *path = NULL;

  g_object_get (self->monitor, "recording", &path, NULL);
  self->recording_since = path ? g_get_monotonic_time () : 0;
  dress_button (self->record, path ? "media-playback-stop-symbolic" : "media-record-symbolic",
                path ? _ ("Stop Recording") : _ ("Record the Raw Light"));
  (path ? gtk_widget_add_css_class : gtk_widget_remove_css_class) (self->record,
                                                                   "destructive-action");
}

static gboolean
is_paused (OxiLiveView *self)
{
  gboolean paused;

  g_object_get (self->monitor, "paused", &paused, NULL);
  return paused;
}

static void
follow_pause (OxiLiveView *self)
{
  if (is_paused (self))
    dress_button (self->pause, "media-playback-start-symbolic", _ ("Play"));
  else
    dress_button (self->pause, "media-playback-pause-symbolic", _ ("Pause"));
}

static void
toggle_pause (OxiLiveView *self)
{
  g_object_set (self->monitor, "paused", !is_paused (self), NULL);
}

void
oxi_live_view_show_recorder_failure (OxiLiveView *self, const GError *error)
{
  g_autofree gchar *text =
      error ? g_strdup_printf (_ ("Nothing is being recorded. %s"), error->message) : NULL;

  oxi_banner_set_text (self->recorder_failure, text);
}

void
oxi_live_view_add_panel (OxiLiveView *self, GtkWidget *panel)
{
  gtk_box_append (GTK_BOX (self->panels), panel);
}

OxiPatientMenu *
oxi_live_view_get_patient_menu (OxiLiveView *self)
{
  return self->patient;
}

void
oxi_live_view_set_simulator (OxiLiveView *self, GstElement *simulator)
{
  oxi_patient_menu_steer (self->patient, simulator);
  gtk_widget_set_visible (self->patient_button, simulator != NULL);
}

static void
follow (OxiLiveView *self, const gchar *signal, GCallback callback)
{
  g_signal_connect_object (self->monitor, signal, callback, self, G_CONNECT_SWAPPED);
}

OxiLiveView *
oxi_live_view_new (GstOxiMonitor *monitor, gboolean is_replay)
{
  OxiLiveView *self = g_object_new (OXI_TYPE_LIVE_VIEW, NULL);

  self->monitor = g_object_ref (monitor);
  self->is_replay = is_replay;
  oxi_gtk_widget_set_monitor (self->view, monitor);
  oxi_limits_menu_set_monitor (self->limits, monitor);
  g_object_bind_property (monitor, "advice", self->advice, "text", G_BINDING_SYNC_CREATE);
  g_object_bind_property (monitor, "warning", self->warning, "text", G_BINDING_SYNC_CREATE);
  follow (self, "notify::recording", G_CALLBACK (follow_recording));
  follow (self, "notify::paused", G_CALLBACK (follow_pause));
  follow (self, "recording-failed", G_CALLBACK (oxi_live_view_show_recorder_failure));
  follow_recording (self);
  follow_pause (self);
  gtk_widget_set_visible (self->live_controls, !is_replay);
  gtk_widget_set_visible (self->replay_controls, is_replay);
  return self;
}

static void
map (GtkWidget *widget)
{
  OxiLiveView *self = OXI_LIVE_VIEW (widget);

  GTK_WIDGET_CLASS (oxi_live_view_parent_class)->map (widget);
  self->timer = g_timeout_add (TICK_MS, tick, self);
  tick (self);
}

static void
unmap (GtkWidget *widget)
{
  g_clear_handle_id (&OXI_LIVE_VIEW (widget)->timer, g_source_remove);
  GTK_WIDGET_CLASS (oxi_live_view_parent_class)->unmap (widget);
}

/* So Space pauses a replay. */
static gboolean
grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (OXI_LIVE_VIEW (widget)->pause);
}

static void
finalize (GObject *object)
{
  g_object_unref (OXI_LIVE_VIEW (object)->monitor);
  G_OBJECT_CLASS (oxi_live_view_parent_class)->finalize (object);
}

static void
oxi_live_view_class_init (OxiLiveViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  widget_class->map = map;
  widget_class->unmap = unmap;
  widget_class->grab_focus = grab_focus;

  oxi_gtk_init ();
  g_type_ensure (OXI_TYPE_BANNER);
  g_type_ensure (OXI_TYPE_LIMITS_MENU);
  g_type_ensure (OXI_TYPE_PATIENT_MENU);
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/live/oxiliveview.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, view);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, limits);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, patient);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, recorder_failure);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, advice);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, warning);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, progress);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, live_controls);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, replay_controls);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, patient_button);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, record);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, pause);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, winding);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, clock);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, panels);
  gtk_widget_class_bind_template_child (widget_class, OxiLiveView, sample);
  gtk_widget_class_bind_template_callback (widget_class, toggle_pause);
}

static void
oxi_live_view_init (OxiLiveView *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
