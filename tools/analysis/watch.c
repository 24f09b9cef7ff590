/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/json/oxisensorjson.h"
#include "oxivisitreport.h"
#include "tools/common/oxicommand.h"

#include <glib-unix.h>
#include <gstoxi.h>
#include <math.h>

/* Shorter than the usual block, so that the first reading comes sooner. */
#define BLOCK_S 8.0
#define FIRST_PORT 8080
#define N_PORTS 100
#define ANY_FREE_PORT G_MAXUINT

typedef struct {
  GstOxiMonitor *monitor;
  GstElement *source, *page;
  /* That of the last line. */
  gchar *alarm;
  gboolean is_over;
} Watch;

static void
clear_watch (Watch *self)
{
  if (self->monitor) {
    g_signal_handlers_disconnect_by_data (self->monitor, self);
    gst_oxi_monitor_stop (self->monitor);
  }
  while (g_source_remove_by_user_data (self))
    continue;
  if (self->page)
    gst_element_set_state (self->page, GST_STATE_NULL);
  g_clear_object (&self->monitor);
  gst_clear_object (&self->source);
  gst_clear_object (&self->page);
  g_free (self->alarm);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Watch, clear_watch)

static void
append_remark (GString *remarks, const gchar *subject, const gchar *text)
{
  if (!*text)
    return;
  g_string_append (remarks, remarks->len > 0 ? "; " : "   ");
  if (subject)
    g_string_append_printf (remarks, "%s: ", subject);
  g_string_append (remarks, text);
}

static void
print_line (Watch *self)
{
  static const struct {
    const gchar *field, *name;
    gint width;
  } columns[] = {
    { "spo2", N_ ("SpO2"), 3 },
    { "pulse_rate", N_ ("pulse"), 4 },
    { "pi", N_ ("PI"), 5 },
    { "breath_rate", N_ ("breath"), 2 },
  };
  g_autoptr (GString) line = g_string_new (NULL), remarks = g_string_new (NULL);
  g_autofree gchar *signal = NULL, *marks = NULL;
  gdouble time;

  g_free (self->alarm);
  g_object_get (self->monitor, "time", &time, "alarm-text", &self->alarm, "signal-text", &signal,
                "marks", &marks, NULL);
  g_string_printf (line, "%5.0f s", isnan (time) ? 0 : time);
  append_remark (remarks, NULL, self->alarm);
  if (!strstr (self->alarm, signal))
    append_remark (remarks, NULL, signal);
  for (guint i = 0; i < G_N_ELEMENTS (columns); i++) {
    g_autofree gchar *text = NULL, *unit = NULL, *note = NULL;

    g_object_get (gst_oxi_monitor_get_vital (self->monitor, columns[i].field), "text", &text,
                  "unit", &unit, "note", &note, NULL);
    g_string_append_printf (line, "   %s %*s %s", _ (columns[i].name), columns[i].width, text,
                            unit);
    /* A fault of the signal is the reason of every vital, and is told once. */
    if (!strstr (signal, note))
      append_remark (remarks, _ (columns[i].name), note);
  }
  append_remark (remarks, NULL, marks);
  g_print ("%s%s\n", line->str, remarks->str);
}

static gboolean
print_new_alarm (gpointer data)
{
  Watch *self = data;
  g_autofree gchar *alarm = NULL;

  g_object_get (self->monitor, "alarm-text", &alarm, NULL);
  if (!g_str_equal (alarm, self->alarm))
    print_line (self);
  return G_SOURCE_REMOVE;
}

/* An alarm that comes with a row has been printed by then. That for missing rows has not. */
static void
on_alarm (Watch *self)
{
  g_idle_add (print_new_alarm, self);
}

static void
on_message (Watch *self, GstMessage *message)
{
  g_autoptr (GError) note = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    gst_message_parse_warning (message, &note, NULL);
  else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_INFO &&
           GST_MESSAGE_SRC (message) == GST_OBJECT (self->source))
    gst_message_parse_info (message, &note, NULL);
  if (note)
    oxi_command_note ("%s", note->message);
}

static gboolean
on_interrupt (gpointer data)
{
  ((Watch *) data)->is_over = TRUE;
  return G_SOURCE_CONTINUE;
}

static gboolean
on_reader_gone (gint fd, GIOCondition condition, gpointer data)
{
  return on_interrupt (data);
}

static gboolean
try_port (GstElement *page, guint port)
{
  g_object_set (page, "port", port, NULL);
  return gst_element_set_state (page, GST_STATE_READY) != GST_STATE_CHANGE_FAILURE;
}

/* A port that was asked for is tried when the monitor starts, which then tells what is wrong. */
static void
add_page (Watch *self, const gchar *bed, guint port)
{
  self->page = gst_element_factory_make ("oximonitorsink", NULL);
  if (!self->page) {
    oxi_command_note (_ ("There is no web page, since the plugin oximetryweb is not installed"));
    return;
  }
  g_object_set (gst_object_ref_sink (self->page), "bed", bed, "port",
                port == ANY_FREE_PORT ? 0 : port, NULL);
  for (guint i = 0; port == ANY_FREE_PORT && i <= N_PORTS; i++)
    if (try_port (self->page, i < N_PORTS ? FIRST_PORT + i : 0))
      break;
  gst_oxi_monitor_add_output (self->monitor, self->page);
}

static void
print_welcome (const Watch *self)
{
  g_autofree gchar *url = NULL;

  if (self->page)
    g_object_get (self->page, "url", &url, NULL);
  if (url)
    g_print (_ ("The monitor is at %s\n"), url);
  g_print ("%s\n%s\n", _ ("The first reading comes after about 10 s; Ctrl+C stops."),
           _ ("For research only: this is not a medical device."));
}

static gboolean
is_running (const Watch *self)
{
  GstOxiMonitorState state;

  g_object_get (self->monitor, "state", &state, NULL);
  return state == GST_OXI_MONITOR_STATE_RUNNING;
}

/* A sensor that is unplugged is waited for, so its loss becomes an error only at the end. */
static gboolean
check_ending (const Watch *self, GError **error)
{
  g_autoptr (GstStructure) stats = NULL;

  if (!is_running (self)) {
    g_object_get (self->monitor, "error", error, NULL);
    return !*error && oxi_fail (error, OXI_ERROR_MISSING, _ ("The source has ended"));
  }
  if (g_object_class_find_property (G_OBJECT_GET_CLASS (self->source), "stats"))
    g_object_get (self->source, "stats", &stats, NULL);

  const gchar *trouble = stats ? gst_structure_get_string (stats, "trouble") : NULL;
  return !trouble || oxi_fail (error, OXI_ERROR_MISSING, "%s", trouble);
}

static gint
watch (GstElement *source, const gchar *model, const gchar *bed, guint port)
{
  g_auto (Watch) self = { gst_oxi_monitor_new (NULL), gst_object_ref_sink (source),
                          .alarm = g_strdup ("") };
  g_autoptr (GError) error = NULL;

  g_object_set (self.monitor, "source-element", source, "sound", FALSE, NULL);
  g_object_set (gst_oxi_monitor_get_analyser (self.monitor), "duration", BLOCK_S, "model", model,
                NULL);
  add_page (&self, bed, port);
  g_signal_connect_swapped (self.monitor, "reading", G_CALLBACK (print_line), &self);
  g_signal_connect_swapped (self.monitor, "notify::alarm-text", G_CALLBACK (on_alarm), &self);
  g_signal_connect_swapped (self.monitor, "message", G_CALLBACK (on_message), &self);
  g_unix_signal_add (SIGINT, on_interrupt, &self);
  g_unix_signal_add (SIGTERM, on_interrupt, &self);
  /* The page's server has the process ignore SIGPIPE. */
  g_unix_fd_add (STDOUT_FILENO, G_IO_ERR | G_IO_HUP, on_reader_gone, &self);
  if (!gst_oxi_monitor_start (self.monitor, &error))
    return oxi_command_fail (error);

  print_welcome (&self);
  while (!self.is_over && is_running (&self))
    g_main_context_iteration (NULL, TRUE);
  print_new_alarm (&self);
  return check_ending (&self, &error) ? EXIT_SUCCESS : oxi_command_fail (error);
}

/* It goes on after any fault of the signal, which the user may mend while watching. What looks
 * like swapped channels may be a person in danger, so only the user swaps them. */
static gint
watch_device (OxiVisit *visit, const gchar *path, const gchar *model, guint port)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) examined = oxi_visit_prepare (visit, path, &error);

  if (!visit->is_device) {
    g_autofree gchar *name = g_filename_display_name (path);

    oxi_command_note (_ ("“%s” is not a device. “oxi analyse” sums up a recording"), name);
    return EXIT_FAILURE;
  }
  if (!examined || !oxi_visit_listen (visit, examined, &error))
    return oxi_command_fail (error);
  oxi_visit_print_report (visit);
  if (oxi_visit_get_trouble (visit) || visit->checkups->len == 0)
    return EXIT_FAILURE;

  g_autoptr (GstElement) source = oxi_visit_remake_source (visit, &error);
  g_print ("\n");
  model = oxi_sensor_choose_model (visit->settings[OXI_SETTING_SENSOR], model);
  return source ? watch (source, model, _ ("Sensor"), port) : oxi_command_fail (error);
}

gint
oxi_watch (GStrv arguments)
{
  g_auto (OxiVisit) visit = { 0 };
  g_autoptr (GArray) options = oxi_visit_list_options (&visit);
  g_autoptr (GError) error = NULL;
  g_autofree gchar *port_text = NULL, *model = NULL;
  const GOptionEntry own_options[] = {
    { "model", 0, 0, G_OPTION_ARG_FILENAME, &model,
      N_ ("The calibration (the sensor profile's, or a generic curve)"), N_ ("MODEL.json") },
    { "port", 0, 0, G_OPTION_ARG_STRING, &port_text,
      N_ ("The page's port; 0 for any (the first that is free from 8080)"), N_ ("NUMBER") },
  };
  guint port = ANY_FREE_PORT;

  g_array_append_vals (options, own_options, G_N_ELEMENTS (own_options));

  g_auto (GStrv) words = oxi_command_parse_many (
      arguments, _ ("[DEVICE]"),
      _ ("Shows live vitals and alarms, as text and on a web page.\nDEVICE is first examined as by "
         "“oxi probe”. Without one, the patient is simulated."),
      (const GOptionEntry *) options->data);
  if (!words)
    return OXI_EXIT_USAGE;
  if (words[0] && words[1]) {
    oxi_command_note (_ ("“%s” is one word too many. See --help"), words[1]);
    return OXI_EXIT_USAGE;
  }
  if (!words[0] && oxi_visit_has_options (&visit)) {
    oxi_command_note (_ ("%s is missing. See --help"), _ ("DEVICE"));
    return OXI_EXIT_USAGE;
  }
  if (!oxi_command_read_count ("--port", port_text, 0, G_MAXUINT16, &port, &error))
    return oxi_command_fail (error);
  if (words[0])
    return watch_device (&visit, words[0], model, port);

  g_print ("%s\n", _ ("A simulated patient."));
  return watch (gst_element_factory_make_full ("oxitestsrc", "is-live", TRUE, NULL), model,
                _ ("Simulator"), port);
}
