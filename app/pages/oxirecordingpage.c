/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirecordingpage.h"

#include "app/live/oxiliveview.h"
#include "app/oxiforms.h"
#include "app/oxireferencedialog.h"
#include "app/review/oxireview.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _OxiRecordingPage {
  OxiPage parent;
  OxiReview *review;
  GstOxiMonitor *monitor;
  GtkWidget *replay;
};

G_DEFINE_FINAL_TYPE (OxiRecordingPage, oxi_recording_page, OXI_TYPE_PAGE);

static void
offer_actions (OxiRecordingPage *self, gboolean is_review, gboolean is_replay)
{
  OxiPage *page = OXI_PAGE (self);

  gtk_widget_insert_action_group (GTK_WIDGET (gtk_widget_get_root (GTK_WIDGET (self))), "review",
                                  is_review ? oxi_review_get_actions (self->review) : NULL);
  oxi_page_enable (page, "options", !is_replay);
  oxi_page_enable (page, "method", !is_replay);
  oxi_page_enable (page, "reference", !is_replay);
  oxi_page_enable (page, "review", is_replay);
}

static void
show_review (OxiRecordingPage *self)
{
  OxiPage *page = OXI_PAGE (self);

  oxi_page_show (page, GTK_WIDGET (self->review), oxi_page_get_input (page)->name, NULL, NULL);
  offer_actions (self, TRUE, FALSE);
}

static void
fail (OxiRecordingPage *self, const gchar *title, const GError *error)
{
  oxi_page_show_failure (OXI_PAGE (self), title, error->message);
  offer_actions (self, FALSE, FALSE);
}

static void
review_failed (OxiRecordingPage *self, const GError *error)
{
  fail (self, _ ("Cannot Open the Recording"), error);
}

/* Its keys work only from within it. */
static void
focus_review (OxiRecordingPage *self)
{
  GtkWidget *review = GTK_WIDGET (self->review),
            *focus = gtk_root_get_focus (gtk_widget_get_root (review));

  if (!focus || !gtk_widget_is_ancestor (focus, review))
    gtk_widget_child_focus (review, GTK_DIR_TAB_FORWARD);
}

static gboolean
open_review (OxiPage *page, const gchar *method)
{
  OxiRecordingPage *self = OXI_RECORDING_PAGE (page);
  OxiAnalysisOptions options = oxi_page_get_input (page)->options;
  g_autofree gchar *ratio = oxi_page_describe_method (method);

  options.stages.ratio = ratio;
  show_review (self);
  oxi_review_open (self->review, oxi_page_get_input (page)->path, &options);
  return TRUE;
}

static void
start (OxiPage *page)
{
  open_review (page, oxi_page_get_method (page));
}

static void
stop (OxiPage *page)
{
  OxiRecordingPage *self = OXI_RECORDING_PAGE (page);

  gst_oxi_monitor_stop (self->monitor);
  oxi_review_open (self->review, NULL, NULL);
  offer_actions (self, FALSE, FALSE);
}

static void
apply_reference (OxiPage *page, const gchar *reference)
{
  oxi_page_get_input (page)->options.reference = g_intern_string (reference);
  start (page);
}

static void
ask_for_reference (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  oxi_form_show_dialog (
      self, oxi_reference_dialog_new (oxi_page_get_input (self)->options.reference, NAN), "applied",
      G_CALLBACK (apply_reference));
}

static void
replay (OxiRecordingPage *self, gdouble seconds, gboolean has_waveform)
{
  OxiPage *page = OXI_PAGE (self);
  const OxiInput *input = oxi_page_get_input (page);
  g_autoptr (GVariant) profile =
      g_action_group_get_action_state (oxi_review_get_actions (self->review), "profile");
  g_autoptr (GstOxiLimits) limits = gst_oxi_limits_new (
      g_str_equal (g_variant_get_string (profile, NULL), "neonatal") ? GST_OXI_PROFILE_NEONATAL
                                                                     : GST_OXI_PROFILE_ADULT);
  g_autoptr (GstElement) source = gst_object_ref_sink (oxi_input_make_source (input, has_waveform));
  g_autofree gchar *title = g_strdup_printf (_ ("Replay of %s"), input->name);
  g_autoptr (GError) error = NULL;

  oxi_page_show (page, self->replay, title, _ ("Not live data"), "replay");
  offer_actions (self, FALSE, TRUE);
  gtk_widget_grab_focus (self->replay);
  g_object_set (self->monitor, "start-time", seconds, "paused", FALSE, NULL);
  if (!gst_oxi_monitor_set_limits (self->monitor, limits, &error) ||
      !oxi_page_start_monitor (page, self->monitor, source, &error))
    fail (self, _ ("Cannot Replay the Recording"), error);
}

static void
leave_replay (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  OxiRecordingPage *self = data;
  gdouble seconds;

  g_object_get (self->monitor, "time", &seconds, NULL);
  gst_oxi_monitor_stop (self->monitor);
  show_review (self);
  if (!isnan (seconds))
    oxi_review_set_position (self->review, seconds);
  focus_review (self);
}

static void
follow_state (OxiRecordingPage *self)
{
  g_autoptr (GError) error = NULL;
  GstOxiMonitorState state;

  g_object_get (self->monitor, "state", &state, "error", &error, NULL);
  if (state == GST_OXI_MONITOR_STATE_ENDED)
    leave_replay (NULL, NULL, self);
  else if (state == GST_OXI_MONITOR_STATE_FAILED)
    fail (self, _ ("Cannot Replay the Recording"), error);
}

static void
finalize (GObject *object)
{
  g_object_unref (OXI_RECORDING_PAGE (object)->monitor);
  G_OBJECT_CLASS (oxi_recording_page_parent_class)->finalize (object);
}

static void
oxi_recording_page_class_init (OxiRecordingPageClass *klass)
{
  OxiPageClass *page_class = OXI_PAGE_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  page_class->start = start;
  page_class->stop = stop;
  page_class->change_method = open_review;
}

static void
oxi_recording_page_init (OxiRecordingPage *self)
{
  static const GActionEntry actions[] = {
    { .name = "reference", .activate = ask_for_reference },
    { .name = "review", .activate = leave_replay },
  };
  OxiPage *page = OXI_PAGE (self);

  g_action_map_add_action_entries (oxi_page_get_actions (page), actions, G_N_ELEMENTS (actions),
                                   self);
  self->review = OXI_REVIEW (oxi_review_new ());
  oxi_page_add_view (page, GTK_WIDGET (self->review));
  g_signal_connect_swapped (self->review, "failed", G_CALLBACK (review_failed), self);
  g_signal_connect_swapped (self->review, "loaded", G_CALLBACK (focus_review), self);
  g_signal_connect_swapped (self->review, "replay", G_CALLBACK (replay), self);

  self->monitor = g_object_new (GST_TYPE_OXI_MONITOR, "sound", FALSE, NULL);
  self->replay = GTK_WIDGET (oxi_live_view_new (self->monitor, TRUE));
  oxi_page_add_view (page, self->replay);
  g_signal_connect_object (self->monitor, "notify::state", G_CALLBACK (follow_state), self,
                           G_CONNECT_SWAPPED);
}
