/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxivisit.h"

#include "drivers/oxibluez.h"
#include "formats/json/oxisensorjson.h"
#include "tools/common/oxicommand.h"

#include <glib/gstdio.h>

#define TICK (100 * GST_MSECOND)
/* Of a recording, so many blocks are looked at: about half an hour. */
#define MOST_BLOCKS 128
/* Even the search for a baud rate and a whole block are over by then. */
#define DEADLINE_S 60

const gchar *const oxi_setting_names[OXI_N_SETTINGS] = { "protocol", "baud",        "rate",
                                                         "channels", "time-column", "sensor" };

const gchar *
oxi_visit_get_trouble (const OxiVisit *self)
{
  return self->stats ? gst_structure_get_string (self->stats, "trouble") : NULL;
}

void
oxi_visit_clear (OxiVisit *self)
{
  g_free (self->path);
  g_free (self->full_scale_text);
  for (guint i = 0; i < OXI_N_SETTINGS; i++)
    g_free (self->settings[i]);
  g_clear_pointer (&self->probe, oxi_probe_free);
  gst_clear_structure (&self->stats);
  g_clear_pointer (&self->checkups, g_array_unref);
}

static gboolean
is_device (const gchar *path)
{
  GStatBuf file;

  if (g_stat (path, &file) == 0)
    return !S_ISREG (file.st_mode) && !S_ISDIR (file.st_mode);
  return g_str_has_prefix (path, "/dev/") || g_str_has_prefix (path, "iio:") ||
         g_str_has_prefix (path, OXI_BLE_PREFIX);
}

static gboolean
apply_setting (GstElement *source, const gchar *name, const gchar *text, GError **error)
{
  GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (source), name);
  g_auto (GValue) value = G_VALUE_INIT;

  if (!pspec)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     g_object_class_find_property (G_OBJECT_GET_CLASS (source), "device")
                         ? _ ("--%s is for files, and not for devices")
                         : _ ("--%s is for devices, and not for files"),
                     name);
  g_value_init (&value, pspec->value_type);
  if (G_VALUE_HOLDS_STRING (&value))
    g_value_set_string (&value, text);
  else if (!gst_value_deserialize (&value, text) || g_param_value_validate (pspec, &value))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("--%s cannot be “%s”; “gst-inspect-1.0 %s” lists its values"), name, text,
                     GST_OBJECT_NAME (gst_element_get_factory (source)));
  g_object_set_property (G_OBJECT (source), name, &value);
  return TRUE;
}

static GstElement *
make_source (const OxiVisit *self, GError **error)
{
  g_autoptr (GstElement) source = gst_object_ref_sink (gst_element_factory_make_full (
      self->is_device ? "oxisensorsrc" : "oxifilesrc", self->is_device ? "device" : "location",
      self->path, "swap", self->swap, "extra-channels", TRUE, NULL));

  for (guint i = 0; i < OXI_N_SETTINGS; i++)
    if (self->settings[i] &&
        !apply_setting (source, oxi_setting_names[i], self->settings[i], error))
      return NULL;
  return g_steal_pointer (&source);
}

static const OxiCheckup *
examine (OxiVisit *self)
{
  OxiCheckup checkup;

  self->examined_at = oxi_probe_get_seconds (self->probe);
  if (!oxi_probe_examine (self->probe, self->full_scale, &checkup))
    return NULL;
  /* A device is judged by how it is now. */
  if (self->is_device)
    g_array_set_size (self->checkups, 0);
  g_array_append_val (self->checkups, checkup);
  return &g_array_index (self->checkups, OxiCheckup, self->checkups->len - 1);
}

/* A device gets a whole block's time to give a reading, but is let go as soon as it does. */
static void
on_samples (gpointer data)
{
  OxiVisit *self = data;

  if (g_atomic_int_get (&self->is_done))
    return;

  const OxiCheckup *checkup = examine (self);
  gdouble seconds = self->examined_at;
  gboolean is_enough = checkup && oxi_checkup_has_reading (checkup) &&
                       (checkup->is_oximeter || seconds >= OXI_PROBE_ENOUGH_S);
  g_atomic_int_set (&self->is_done, self->is_device ? is_enough || seconds >= OXI_USUAL_BLOCK_S
                                                    : self->checkups->len == MOST_BLOCKS);
}

static gboolean
is_searching (const OxiVisit *self)
{
  gboolean searching = FALSE;

  return self->stats && gst_structure_get_boolean (self->stats, "searching", &searching) &&
         searching;
}

static gboolean
has_given_up (OxiVisit *self)
{
  gst_clear_structure (&self->stats);
  self->stats = oxi_probe_get_stats (self->probe);
  return oxi_visit_get_trouble (self) && !is_searching (self);
}

/* Returns whether the run goes on. */
static gboolean
handle_message (OxiVisit *self, GstMessage *message, GError **error)
{
  g_autoptr (GError) note = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, error, NULL);
  else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    gst_message_parse_warning (message, &note, NULL);
  else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_INFO)
    gst_message_parse_info (message, &note, NULL);

  /* The report will say what a device speaks, and why it is silent. */
  if (note &&
      (!self->is_device || is_searching (self) ||
       (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING && note->domain == GST_STREAM_ERROR)))
    oxi_command_note ("%s", note->message);
  return note != NULL;
}

gboolean
oxi_visit_listen (OxiVisit *self, GstElement *source, GError **error)
{
  g_autoptr (GstElement) pipeline = gst_object_ref_sink (gst_pipeline_new (NULL));
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  GstElement *sink = gst_element_factory_make ("fakesink", NULL);
  gint64 deadline = g_get_monotonic_time () + (gint64) DEADLINE_S * G_USEC_PER_SEC;

  self->probe = oxi_probe_new (source);
  gst_bin_add_many (GST_BIN (pipeline), source, sink, NULL);
  gst_element_link (source, sink);
  oxi_probe_call_every (self->probe, self->is_device ? 1 : OXI_USUAL_BLOCK_S, on_samples, self);
  if (gst_element_set_state (pipeline, GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE &&
      self->is_device)
    oxi_command_note (_ ("Listening to the sensor; keep a fingertip still on it"));
  for (gboolean goes_on = TRUE; goes_on;) {
    g_autoptr (GstMessage) message = gst_bus_timed_pop_filtered (
        bus, TICK, GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_INFO);
    gboolean is_over = has_given_up (self) || g_atomic_int_get (&self->is_done) ||
                       (self->is_device && g_get_monotonic_time () > deadline);

    goes_on = message ? handle_message (self, message, error) : !is_over;
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
  if (self->checkups->len == 0)
    examine (self);
  return !*error;
}

static gboolean
find_full_scale (OxiVisit *self, GError **error)
{
  OxiSensor sensor;

  if (self->settings[OXI_SETTING_SENSOR]) {
    if (!oxi_sensor_load (&sensor, self->settings[OXI_SETTING_SENSOR], error))
      return FALSE;
    self->full_scale = sensor.full_scale;
  }
  return oxi_command_read_number ("--full-scale", self->full_scale_text, 1e-9, 1e12,
                                  &self->full_scale, error);
}

GArray *
oxi_visit_list_options (OxiVisit *self)
{
  const GOptionEntry entries[] = {
    { "protocol", 0, 0, G_OPTION_ARG_STRING, &self->settings[OXI_SETTING_PROTOCOL],
      N_ ("What the board speaks (recognised from its bytes)"), N_ ("NAME") },
    { "baud", 0, 0, G_OPTION_ARG_STRING, &self->settings[OXI_SETTING_BAUD],
      N_ ("The serial port's rate (searched for)"), N_ ("BAUD") },
    { "rate", 0, 0, G_OPTION_ARG_STRING, &self->settings[OXI_SETTING_RATE], N_ ("Samples a second"),
      N_ ("HZ") },
    { "channels", 0, 0, G_OPTION_ARG_STRING, &self->settings[OXI_SETTING_CHANNELS],
      N_ ("Columns and their channels, as in RED_ADC:660,IR_ADC:905"), N_ ("MAP") },
    { "time-column", 0, 0, G_OPTION_ARG_STRING, &self->settings[OXI_SETTING_TIME_COLUMN],
      N_ ("The column with the time, by name or number"), N_ ("COLUMN") },
    { "sensor", 0, 0, G_OPTION_ARG_FILENAME, &self->settings[OXI_SETTING_SENSOR],
      N_ ("A sensor profile, for the wavelengths of red and infrared"), N_ ("PROFILE") },
    { "swap", 0, 0, G_OPTION_ARG_NONE, &self->swap, N_ ("Exchange red and infrared"), NULL },
    { "full-scale", 0, 0, G_OPTION_ARG_STRING, &self->full_scale_text,
      N_ ("The largest sample that the converter can give"), N_ ("NUMBER") },
  };

  return g_array_append_vals (g_array_new (TRUE, TRUE, sizeof *entries), entries,
                              G_N_ELEMENTS (entries));
}

GstElement *
oxi_visit_prepare (OxiVisit *self, const gchar *path, GError **error)
{
  self->path = g_strdup (path);
  self->is_device = is_device (path);
  self->checkups = g_array_new (FALSE, FALSE, sizeof (OxiCheckup));

  g_autoptr (GstElement) source = make_source (self, error);
  return source && find_full_scale (self, error) ? g_steal_pointer (&source) : NULL;
}

gboolean
oxi_visit_has_options (const OxiVisit *self)
{
  for (guint i = 0; i < OXI_N_SETTINGS; i++)
    if (self->settings[i])
      return TRUE;
  return self->swap || self->full_scale_text;
}

GstElement *
oxi_visit_remake_source (const OxiVisit *self, GError **error)
{
  GstElement *source = make_source (self, error);
  guint baud = 0;

  if (!source)
    return NULL;
  gst_util_set_object_arg (G_OBJECT (source), "protocol",
                           gst_structure_get_string (self->stats, "protocol"));
  if (gst_structure_get_uint (self->stats, "baud", &baud) && baud > 0)
    g_object_set (source, "baud", baud, NULL);
  return source;
}
