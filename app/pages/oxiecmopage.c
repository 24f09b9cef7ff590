/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiecmopage.h"

#include "app/oxiforms.h"
#include "models/ecmo/oxireference.h"

#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <gst/base/gstbasesrc.h>

/* Among the values of oxitubesrc's content. */
#define CONTENT_AIR 2

struct _OxiEcmoPage {
  OxiLivePage parent;
  GtkButton *capture;
  GtkLabel *stored;
  /* The monitor's source holds these. The tube is the simulator, or NULL. */
  GstElement *tube, *references;
};

G_DEFINE_FINAL_TYPE (OxiEcmoPage, oxi_ecmo_page, OXI_TYPE_LIVE_PAGE);

static const OxiControl tube_controls[] = {
  { "svo2", N_ ("SvO2"), 68, 30, 100, 1 },
  /* As far as the built-in model of this tube goes. */
  { "chb", N_ ("Total Hb"), 12, 5, 12, 0.5 },
  { "content", N_ ("Air in the tube"), .value = CONTENT_AIR },
  { .name = NULL },
};

static gdouble
read_field (OxiEcmoPage *self, const gchar *field)
{
  return gst_oxi_monitor_read_field (oxi_live_page_get_monitor (OXI_LIVE_PAGE (self)), field);
}

static void
follow_reading (OxiEcmoPage *self)
{
  gdouble needed = read_field (self, "reference_needed"),
          fault = read_field (self, "reference_fault");
  gboolean is_idle = read_field (self, "capturing") == OXI_CAPTURE_NONE;

  gtk_button_set_label (self->capture, needed == OXI_CAPTURE_WATER
                                           ? _ ("Take the _Water Reference")
                                           : _ ("Take the _Dark Reference"));
  oxi_page_enable (OXI_PAGE (self), "capture", is_idle && needed > OXI_CAPTURE_NONE);
  oxi_page_enable (OXI_PAGE (self), "retake",
                   is_idle && fault != OXI_REFERENCE_MISSING && fault != OXI_REFERENCE_DAMAGED);
  gtk_widget_set_visible (GTK_WIDGET (self->stored), is_idle && needed == OXI_CAPTURE_NONE);
}

/* The user must be able to see that they may be another tube's. */
static void
show_age (OxiEcmoPage *self)
{
  g_autofree gchar *path = NULL, *text = NULL;
  GStatBuf status;

  g_object_get (self->references, "references", &path, NULL);
  if (g_stat (path, &status) == 0) {
    g_autoptr (GDateTime) time = g_date_time_new_from_unix_local (status.st_mtime);

    text = time ? g_date_time_format (time, _ ("References of %F %R")) : NULL;
  }
  gtk_label_set_text (self->stored, text ? text : _ ("References not stored"));
}

/* The element reports the end of each capture. The simulated tube then gets its blood back. */
static void
follow_message (OxiEcmoPage *self, GstMessage *message)
{
  if (GST_MESSAGE_SRC (message) != GST_OBJECT_CAST (self->references) ||
      !(GST_MESSAGE_TYPE (message) & (GST_MESSAGE_INFO | GST_MESSAGE_WARNING)))
    return;
  show_age (self);
  oxi_live_view_set_simulator (oxi_live_page_get_view (OXI_LIVE_PAGE (self)), self->tube);
}

/* A live simulator has made its next row already, and that one must not count. */
static GstPadProbeReturn
prepare_tube (GstPad *pad, GstPadProbeInfo *probe, gpointer kind)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);

  gst_util_set_object_arg (G_OBJECT (GST_PAD_PARENT (pad)), "content", kind);
  gst_util_set_object_arg (G_OBJECT (GST_PAD_PARENT (peer)), "capture", kind);
  gst_pad_remove_probe (pad, probe->id);
  return GST_PAD_PROBE_DROP;
}

/* @kind is "dark" or "water"; anything else is the user's refusal. */
static void
take (OxiEcmoPage *self, const gchar *kind)
{
  if (!g_str_equal (kind, "dark") && !g_str_equal (kind, "water"))
    return;
  oxi_page_enable (OXI_PAGE (self), "capture", FALSE);
  if (!self->tube) {
    gst_util_set_object_arg (G_OBJECT (self->references), "capture", kind);
    return;
  }
  oxi_live_view_set_simulator (oxi_live_page_get_view (OXI_LIVE_PAGE (self)), NULL);
  gst_pad_add_probe (GST_BASE_SRC_PAD (self->tube), GST_PAD_PROBE_TYPE_BUFFER, prepare_tube,
                     g_strdup (kind), g_free);
}

static void
take_needed (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  take (self, read_field (self, "reference_needed") == OXI_CAPTURE_WATER ? "water" : "dark");
}

static void
ask_to_retake (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  GtkWidget *question = adw_message_dialog_new (
      NULL, _ ("Take a Reference Again?"),
      _ ("First turn the light off for the dark one, or turn it on and fill the tube with water "
         "for the other. It replaces the stored one. Until the blood is back, there is no SvO2 and "
         "no alarm for air."));

  adw_message_dialog_add_responses (ADW_MESSAGE_DIALOG (question), "close", _ ("_Cancel"), "dark",
                                    _ ("_Dark"), "water", _ ("_Water"), NULL);
  gtk_window_set_modal (GTK_WINDOW (question), TRUE);
  oxi_form_show_dialog (self, GTK_WINDOW (question), "response", G_CALLBACK (take));
}

static GstElement *
make_source (OxiLivePage *page)
{
  if (oxi_page_get_input (OXI_PAGE (page))->kind == OXI_INPUT_SIMULATOR)
    return gst_element_factory_make_full ("oxitubesrc", "is-live", TRUE, "swing", 2.0, NULL);
  return OXI_LIVE_PAGE_CLASS (oxi_ecmo_page_parent_class)->make_source (page);
}

static GstElement *
make_references (const gchar *port)
{
  g_autofree gchar *folder = g_build_filename (g_get_user_data_dir (), "gst-oximetry", "references",
                                               NULL),
                   *name = g_uri_escape_string (port, NULL, FALSE),
                   *path = g_strconcat (folder, G_DIR_SEPARATOR_S, name, ".json", NULL);

  /* The element warns if it cannot store them. */
  g_mkdir_with_parents (folder, 0700);
  return gst_element_factory_make_full ("oxiabsorbance", "name", "references", "references", path,
                                        "optional", TRUE, NULL);
}

/* Appends @element to the chain in @bin that ends with @last, and returns it. */
static GstElement *
append (GstElement *bin, GstElement *last, GstElement *element)
{
  gst_bin_add (GST_BIN (bin), element);
  gst_element_link (last, element);
  return element;
}

/* The stages are part of the source, so that no path has to be quoted for a description. */
static gboolean
start_monitor (OxiLivePage *page, GstElement *source, GError **error)
{
  OxiEcmoPage *self = OXI_ECMO_PAGE (page);
  const OxiInput *input = oxi_page_get_input (OXI_PAGE (page));
  const gchar *model = input->options.model;
  GstElement *bin = gst_bin_new (NULL), *last = source;

  self->tube = input->kind == OXI_INPUT_SIMULATOR ? source : NULL;
  gst_bin_add (GST_BIN (bin), source);
  if (!self->tube)
    last = append (bin, last, gst_element_factory_make ("oxiaverage", NULL));
  self->references = append (bin, last,
                             make_references (input->path  ? input->path
                                              : self->tube ? "simulator"
                                                           : "iio"));
  last = append (bin, self->references,
                 gst_element_factory_make_full (
                     "oxiecmo", "model", model || !self->tube ? model : "simulated-tube", NULL));
  gst_element_add_pad (bin, gst_ghost_pad_new ("src", last->srcpads->data));
  show_age (self);
  g_object_set (oxi_live_page_get_monitor (page), "source-element", bin, NULL);
  return gst_oxi_monitor_start (oxi_live_page_get_monitor (page), error);
}

static void
oxi_ecmo_page_class_init (OxiEcmoPageClass *klass)
{
  OxiLivePageClass *live_class = OXI_LIVE_PAGE_CLASS (klass);

  OXI_PAGE_CLASS (klass)->options_notice = N_ ("New options start the monitoring anew.");
  live_class->make_source = make_source;
  live_class->start_monitor = start_monitor;
  live_class->controls = tube_controls;
}

static void
oxi_ecmo_page_init (OxiEcmoPage *self)
{
  static const GActionEntry actions[] = {
    { .name = "capture", .activate = take_needed },
    { .name = "retake", .activate = ask_to_retake },
  };
  g_autoptr (GtkBuilder) builder = gtk_builder_new_from_resource (APP_PATH "/pages/ecmo.ui");
  GstOxiMonitor *monitor = oxi_live_page_get_monitor (OXI_LIVE_PAGE (self));

  g_action_map_add_action_entries (oxi_page_get_actions (OXI_PAGE (self)), actions,
                                   G_N_ELEMENTS (actions), self);
  oxi_page_enable (OXI_PAGE (self), "method", FALSE);
  self->capture = GTK_BUTTON (gtk_builder_get_object (builder, "capture"));
  self->stored = GTK_LABEL (gtk_builder_get_object (builder, "stored"));
  oxi_live_view_add_panel (oxi_live_page_get_view (OXI_LIVE_PAGE (self)),
                           GTK_WIDGET (gtk_builder_get_object (builder, "panel")));
  g_signal_connect_object (monitor, "reading", G_CALLBACK (follow_reading), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (monitor, "notify::state", G_CALLBACK (follow_reading), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (monitor, "message", G_CALLBACK (follow_message), self,
                           G_CONNECT_SWAPPED);
  follow_reading (self);
}
