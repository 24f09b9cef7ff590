/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxisensorsrc
 *
 * Reads a sensor board, live. For its first seconds it measures the true sample rate, and only then
 * sets the caps. Lost samples are NaN, as is the time while the board is silent, unplugged or
 * out of range, so readings go on and say `gap`. A board on a tube, whose channels are intensities,
 * may be too slow for a waveform; each of its samples is then a row of readings.
 *
 * |[
 * gst-launch-1.0 -q oxisensorsrc device=/dev/ttyACM0 protocol=text ! oxivitals ! oxicsvsink
 * gst-launch-1.0 -q oxisensorsrc device=ble:00:A0:50:12:34:56 ! oxiaverage ! oxicsvsink
 * ]|
 */

#include "gstoxisensorsrc.h"

#include "drivers/oxiboard.h"
#include "formats/json/oxisensorjson.h"
#include "models/clock/oxiliveclock.h"

#include <gio/gio.h>
#include <math.h>

#define POLL_MS 100
#define RECONNECT_S 0.5
#define STATS_NAME "application/x-oxi-sensor-stats"
#define STATS_S 0.25
#define NUDGE_S 3.0
#define COMPLAIN_S 8.0
/* A board that talks may only be greeting, or waiting for the first nudge. */
#define QUOTE_S 5.0
/* A Maxim chip's FIFO holds its samples back this long. */
#define LATENCY (350 * GST_MSECOND)
/* Clocks are a little off, so a nominal 10 Hz must pass. */
#define RATE_SLACK 1.03
/* A board that fills a waveform has a rate by then. */
#define SLOW_AFTER_S 3.5
#define SLOW_SILENCE_S 3.0

struct _GstOxiSensorSrc {
  GstPushSrc parent;
  /* Under the object lock. */
  gchar *device, *channels, *sensor;
  OxiBoardProtocol protocol;
  guint baud;
  gdouble rate;
  gboolean swap, extra_channels;
  GstStructure *stats;

  GCancellable *cancellable;
  gchar *name;
  OxiBoard *board;
  OxiLiveClock *clock;
  /* The frames that are not yet given, and their channels. */
  GArray *frames;
  GStrv names;
  gboolean has_caps, has_complained, is_slow;
  /* Running times: the last frame, and the last attempt to get one by other means. */
  gdouble heard_at, tried_at;
  /* When the stats were last renewed. */
  gdouble told_at;
  /* The first frame of these channels, and the last row of a slow board. */
  gdouble first_at, row_at;
};

#define PROP_STATS G_STRUCT_OFFSET (GstOxiSensorSrc, stats)

G_DEFINE_FINAL_TYPE (GstOxiSensorSrc, gst_oxi_sensor_src, GST_TYPE_PUSH_SRC);

static void
set_stats (GstOxiSensorSrc *self, GstStructure *stats)
{
  GST_OXI_LOCK_SCOPE (self);

  gst_clear_structure (&self->stats);
  self->stats = stats;
}

static gboolean
stop (GstBaseSrc *src)
{
  GstOxiSensorSrc *self = GST_OXI_SENSOR_SRC (src);

  g_clear_pointer (&self->board, oxi_board_free);
  g_clear_pointer (&self->clock, oxi_live_clock_free);
  g_clear_pointer (&self->names, g_strfreev);
  g_clear_pointer (&self->name, g_free);
  g_array_set_size (self->frames, 0);
  return TRUE;
}

static gboolean
start (GstBaseSrc *src)
{
  GstOxiSensorSrc *self = GST_OXI_SENSOR_SRC (src);
  g_autofree gchar *device = NULL, *channels = NULL, *profile = NULL;
  g_autoptr (GError) error = NULL;
  OxiBoardProtocol protocol;
  OxiSensor sensor;
  gboolean extra_channels;
  guint baud;

  g_object_get (self, "device", &device, "protocol", &protocol, "baud", &baud, "channels",
                &channels, "sensor", &profile, "extra-channels", &extra_channels, NULL);
  if (!profile || oxi_sensor_load (&sensor, profile, &error))
    self->board = oxi_board_new (device, protocol, baud,
                                 &(OxiDecoderOptions){ channels, profile ? &sensor : NULL });
  if (!self->board || !oxi_board_connect (self->board, &error)) {
    GST_ELEMENT_ERROR (self, RESOURCE, OPEN_READ, ("%s", error ? error->message : ""), (NULL));
    stop (src);
    return FALSE;
  }
  if (extra_channels)
    oxi_decoder_want_extra_channels (oxi_board_get_decoder (self->board));
  self->name = device ? g_filename_display_name (device) : g_strdup ("IIO");
  self->clock = oxi_live_clock_new ();
  self->has_caps = self->has_complained = FALSE;
  self->heard_at = self->tried_at = self->told_at = NAN;
  set_stats (self, gst_structure_new_empty (STATS_NAME));
  return TRUE;
}

static gdouble
get_running_time (GstOxiSensorSrc *self)
{
  GstClockTime time = gst_element_get_current_running_time (GST_ELEMENT (self));

  return GST_CLOCK_TIME_IS_VALID (time) ? (gdouble) time / GST_SECOND : 0;
}

/* Takes @text. Text sinks are run with gst-launch -q, which hides the bus's warnings. */
static void
warn (GstOxiSensorSrc *self, GQuark domain, gint code, gchar *text)
{
  const gchar *program = g_get_prgname ();

  if (program && g_str_has_prefix (program, "gst-launch"))
    g_printerr ("%s\n", text);
  gst_element_message_full (GST_ELEMENT (self), GST_MESSAGE_WARNING, domain, code, text, NULL,
                            __FILE__, GST_FUNCTION, __LINE__);
}

static void
report_gone (GstOxiSensorSrc *self)
{
  self->has_complained = TRUE;
  warn (self, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        g_strdup_printf (_ ("%s is gone; waiting for it to come back"), self->name));
}

static gchar *
describe_trouble (GstOxiSensorSrc *self)
{
  g_autofree gchar *cause = oxi_board_explain_silence (self->board);

  return g_strdup_printf (_ ("%s sends no samples. %s"), self->name, cause);
}

static void
renew_stats (GstOxiSensorSrc *self)
{
  OxiDecoder *decoder = oxi_board_get_decoder (self->board);
  g_autofree gchar *trouble = self->has_complained ? describe_trouble (self) : NULL;

  set_stats (self,
             gst_structure_new (STATS_NAME, "protocol", G_TYPE_STRING,
                                oxi_board_protocol_get_name (oxi_decoder_get_protocol (decoder)),
                                "baud", G_TYPE_UINT, oxi_board_get_baud (self->board), "searching",
                                G_TYPE_BOOLEAN, oxi_board_is_searching (self->board), "full-scale",
                                G_TYPE_DOUBLE, oxi_decoder_get_full_scale (decoder), "messages",
                                G_TYPE_STRV, oxi_decoder_get_messages (decoder), "trouble",
                                G_TYPE_STRING, trouble, NULL));
}

/* FALSE when it was woken to stop. */
static gboolean
wait_for_bytes (GstOxiSensorSrc *self)
{
  GPollFD fds[2] = { { .fd = -1 }, { .fd = oxi_board_get_fd (self->board), .events = G_IO_IN } };
  gboolean can_wake = g_cancellable_make_pollfd (self->cancellable, &fds[0]);

  g_poll (fds, G_N_ELEMENTS (fds), POLL_MS);
  if (can_wake)
    g_cancellable_release_fd (self->cancellable);
  if (fds[1].revents && !oxi_board_receive (self->board))
    report_gone (self);
  return !g_cancellable_is_cancelled (self->cancellable);
}

static void
look_after_board (GstOxiSensorSrc *self, gdouble now)
{
  gboolean is_connected = oxi_board_get_fd (self->board) >= 0;

  self->heard_at = isnan (self->heard_at) ? now : self->heard_at;
  if (now - fmax (self->heard_at, self->tried_at) >= (is_connected ? NUDGE_S : RECONNECT_S)) {
    self->tried_at = now;
    GST_OXI_DEBUG (self, "has had no sample for %.1f s, and %s", now - self->heard_at,
                   is_connected ? "nudges the board" : "tries to connect");
    if (is_connected && !oxi_board_nudge (self->board))
      report_gone (self);
    else if (!is_connected && oxi_board_connect (self->board, NULL))
      GST_ELEMENT_INFO (self, RESOURCE, READ, (_ ("%s is back"), self->name), (NULL));
  }

  gboolean talks = *oxi_decoder_get_messages (oxi_board_get_decoder (self->board)) != NULL;
  if (now - self->heard_at > (talks ? QUOTE_S : COMPLAIN_S) && !self->has_complained) {
    self->has_complained = TRUE;
    warn (self, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, describe_trouble (self));
  }
  if (!(now - self->told_at < STATS_S)) {
    self->told_at = now;
    renew_stats (self);
  }
}

/* Returns how many frames came, those that the decoder knows to be lost included. */
static guint
collect_frames (GstOxiSensorSrc *self, GError **error)
{
  OxiDecoder *decoder = oxi_board_get_decoder (self->board);
  OxiBoardFrame frame;
  guint count = 0;

  while (oxi_decoder_next (decoder, &frame, error)) {
    const gchar *const *names = oxi_decoder_get_channels (decoder);
    guint width = g_strv_length ((GStrv) names);

    if (!self->names || !g_strv_equal ((const gchar *const *) self->names, names)) {
      g_strfreev (self->names);
      self->names = g_strdupv ((GStrv) names);
      self->has_caps = self->is_slow = FALSE;
      self->first_at = get_running_time (self);
      g_array_set_size (self->frames, 0);
    }
    if (frame.lost > 0)
      GST_OXI_DEBUG (self, "the board's stream lacks %u frames", (guint) frame.lost);
    for (guint i = 0; i < frame.lost * width; i++)
      g_array_append_val (self->frames, (gdouble){ NAN });
    g_array_append_vals (self->frames, frame.values, width);
    count += frame.lost + 1;
  }
  for (gchar *note; (note = oxi_decoder_take_note (decoder)); g_free (note))
    GST_ELEMENT_INFO (self, STREAM, FORMAT, ("%s: %s", self->name, note), (NULL));
  return count;
}

static GstFlowReturn
offer (GstOxiSensorSrc *self, const GstOxiInfo *info)
{
  g_autoptr (GstCaps) caps = gst_oxi_info_to_caps (info);

  GST_OXI_DEBUG (self, "gives %" GST_PTR_FORMAT, caps);
  self->has_caps = gst_base_src_set_caps (GST_BASE_SRC (self), caps);
  return self->has_caps                                  ? GST_FLOW_OK
         : GST_PAD_IS_FLUSHING (GST_BASE_SRC_PAD (self)) ? GST_FLOW_FLUSHING
                                                         : GST_FLOW_NOT_NEGOTIATED;
}

static GstFlowReturn
set_caps (GstOxiSensorSrc *self, gdouble declared, gboolean swap, GError **error)
{
  gdouble rate = oxi_live_clock_get_rate (self->clock);
  g_auto (GStrv) names = g_strdupv (self->names);

  if (rate * RATE_SLACK < OXI_MIN_RATE || rate > OXI_MAX_RATE * RATE_SLACK) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT,
                 _ ("It sends %.3g samples a second, and %g to %g are needed. A low baud rate can "
                    "hold a board back"),
                 rate, OXI_MIN_RATE, OXI_MAX_RATE);
    return GST_FLOW_ERROR;
  }
  if (swap && !oxi_channels_swap (names, error))
    return GST_FLOW_ERROR;
  if (declared > 0 && rate != declared)
    warn (self, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
          g_strdup_printf (_ ("%s should send %g samples a second, but sends %g; going by that"),
                           self->name, declared, rate));
  else if (declared == 0)
    GST_ELEMENT_INFO (self, STREAM, FORMAT, (_ ("%s sends %g samples a second"), self->name, rate),
                      (NULL));

  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_waveform (CLAMP (rate, OXI_MIN_RATE, OXI_MAX_RATE),
                                                           (const gchar *const *) names);
  GST_OXI_DEBUG (self, "goes by %g samples a second, where %g were declared", rate, declared);
  return offer (self, info);
}

static gboolean
is_slow (GstOxiSensorSrc *self, gdouble now)
{
  gdouble rate = oxi_live_clock_get_rate (self->clock);

  if (!self->names || !g_str_has_prefix (self->names[0], "intensity_"))
    return FALSE;
  if (rate == 0 && now - self->first_at > SLOW_AFTER_S)
    rate = (gdouble) self->frames->len / g_strv_length (self->names) / (now - self->first_at);
  return self->is_slow || (rate > 0 && rate * RATE_SLACK < OXI_MIN_RATE);
}

/* The newest frame, or a gap for each second of a silence. */
static GstFlowReturn
take_row (GstOxiSensorSrc *self, gdouble now, GstBuffer **buffer)
{
  guint width = g_strv_length (self->names), length = self->frames->len;
  gdouble row[OXI_MAX_CHANNELS + 2] = { now, length ? OXI_STATUS_OK : OXI_STATUS_GAP };

  if (!length && (now - self->heard_at < SLOW_SILENCE_S || now - self->row_at < 1))
    return GST_FLOW_OK;
  for (guint c = 0; c < width; c++)
    row[c + 2] = length ? g_array_index (self->frames, gdouble, length - width + c) : NAN;
  g_array_set_size (self->frames, 0);
  self->row_at = now;

  GstFlowReturn flow = GST_FLOW_OK;
  if (!self->has_caps) {
    g_autoptr (GstOxiInfo) info =
        gst_oxi_info_new_readings ((const gchar *[]){ "time", "status", NULL });

    for (guint c = 0; c < width; c++)
      gst_oxi_info_add_field (info, self->names[c]);
    flow = offer (self, info);
  }
  *buffer = flow == GST_FLOW_OK ? gst_oxi_buffer_new_row (row, width + 2, now) : NULL;
  return flow;
}

/* NULL when there is nothing to give yet. */
static GstBuffer *
take_frames (GstOxiSensorSrc *self, gdouble now)
{
  gsize width = g_strv_length (self->names);

  if (oxi_board_is_wireless (self->board) &&
      oxi_live_clock_awaits_more (self->clock, now, self->frames->len / width))
    return NULL;

  OxiPlacement place = oxi_live_clock_place (self->clock, now, self->frames->len / width);
  /* After a sleep of hours, a minute of missing frames says as much. */
  gsize missing = (gsize) MIN (place.missing, 60 * oxi_live_clock_get_rate (self->clock)) * width,
        kept = self->frames->len - place.surplus * width;
  gdouble *values = g_new (gdouble, missing + kept);

  GST_OXI_LOG (self, "at %.3f s, %g frames came; by the clock %g are missing, and %g are too many",
               now, (gdouble) self->frames->len / width, (gdouble) place.missing,
               (gdouble) place.surplus);
  for (gsize i = 0; i < missing; i++)
    values[i] = NAN;
  if (kept > 0)
    memcpy (values + missing, &g_array_index (self->frames, gdouble, place.surplus * width),
            kept * sizeof *values);
  g_array_set_size (self->frames, 0);
  if (!values)
    return NULL;

  GstBuffer *buffer = gst_buffer_new_wrapped (values, (missing + kept) * sizeof *values);
  GST_BUFFER_PTS (buffer) = llround ((place.start + (place.missing - (gdouble) missing / width) /
                                                        oxi_live_clock_get_rate (self->clock)) *
                                     GST_SECOND);
  GST_BUFFER_DURATION (buffer) = llround (place.end * GST_SECOND) - GST_BUFFER_PTS (buffer);
  return buffer;
}

static GstFlowReturn
try_to_create (GstOxiSensorSrc *self, GstBuffer **buffer, GError **error)
{
  if (!wait_for_bytes (self))
    return GST_FLOW_FLUSHING;

  gdouble now = get_running_time (self), declared;
  guint count = collect_frames (self, error);
  gboolean swap;

  if (*error || !oxi_board_check (self->board, error))
    return GST_FLOW_ERROR;
  g_object_get (self, "rate", &declared, "swap", &swap, NULL);

  OxiDecoder *decoder = oxi_board_get_decoder (self->board);
  /* Such an oximeter has no rate of its own: its readings are repeated by our clock. */
  gboolean is_held = oxi_decoder_get_protocol (decoder) == OXI_BOARD_PLX;
  declared = declared > 0 && !is_held ? declared : oxi_decoder_get_rate (decoder);
  if (count > 0) {
    self->heard_at = now;
    self->has_complained &= oxi_board_get_fd (self->board) < 0;
    if (is_held)
      oxi_live_clock_set_rate (self->clock, declared);
    else if (!self->is_slow && oxi_live_clock_observe (self->clock, now, count, declared))
      self->has_caps = FALSE;
  }
  look_after_board (self, now);
  self->is_slow = is_slow (self, now);
  if (self->is_slow)
    return take_row (self, now, buffer);
  if (oxi_live_clock_get_rate (self->clock) == 0)
    return GST_FLOW_OK;

  GstFlowReturn flow = self->has_caps ? GST_FLOW_OK : set_caps (self, declared, swap, error);
  *buffer = flow == GST_FLOW_OK ? take_frames (self, now) : NULL;
  return flow;
}

static GstFlowReturn
create (GstPushSrc *src, GstBuffer **buffer)
{
  GstOxiSensorSrc *self = GST_OXI_SENSOR_SRC (src);
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow = GST_FLOW_OK;

  /* The running time stands still in a pause, so nothing is measured then. */
  for (*buffer = NULL; flow == GST_FLOW_OK && !*buffer;)
    if ((flow = gst_base_src_wait_playing (GST_BASE_SRC (src))) == GST_FLOW_OK)
      flow = try_to_create (self, buffer, &error);
  if (error)
    GST_ELEMENT_ERROR (self, STREAM, FORMAT, ("%s: %s", self->name, error->message), (NULL));
  return flow;
}

static gboolean
unlock (GstBaseSrc *src)
{
  g_cancellable_cancel (GST_OXI_SENSOR_SRC (src)->cancellable);
  return TRUE;
}

static gboolean
unlock_stop (GstBaseSrc *src)
{
  g_cancellable_reset (GST_OXI_SENSOR_SRC (src)->cancellable);
  return TRUE;
}

static gboolean
handle_query (GstBaseSrc *src, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return GST_BASE_SRC_CLASS (gst_oxi_sensor_src_parent_class)->query (src, query);
  gst_query_set_latency (query, TRUE, LATENCY, GST_CLOCK_TIME_NONE);
  return TRUE;
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id != PROP_STATS) {
    gst_oxi_object_get_member (object, id, value, pspec);
    return;
  }

  GST_OXI_LOCK_SCOPE (object);
  g_value_set_boxed (value, GST_OXI_SENSOR_SRC (object)->stats);
}

static void
finalize (GObject *object)
{
  GstOxiSensorSrc *self = GST_OXI_SENSOR_SRC (object);

  g_free (self->device);
  g_free (self->channels);
  g_free (self->sensor);
  gst_clear_structure (&self->stats);
  g_object_unref (self->cancellable);
  g_array_unref (self->frames);
  G_OBJECT_CLASS (gst_oxi_sensor_src_parent_class)->finalize (object);
}

static void
install_properties (GstOxiSensorSrcClass *klass)
{
  static const GEnumValue protocols[] = {
    { OXI_BOARD_AUTO, "iio for an IIO device, else recognised from the bytes", "auto" },
    { OXI_BOARD_IIO, "Linux's max30100, max30102, afe4403 and afe4404 drivers", "iio" },
    { OXI_BOARD_OPENVIEW, "Protocentral's AFE4490 board, and HealthyPi 4 and 5", "openview" },
    { OXI_BOARD_TEXT, "Lines of text, as Arduino sketches print them", "text" },
    { OXI_BOARD_BCI, "BerryMed's finished oximeters", "bci" },
    { OXI_BOARD_CMS50, "The older Contec CMS50D+", "cms50" },
    { OXI_BOARD_OXI, "Our own frame, with a counter and a checksum", "oxi" },
    { OXI_BOARD_CMS50_V7, "The newer Contec CMS50D+, with frames of nine bytes", "cms50v7" },
    { OXI_BOARD_PLX, "Finished oximeters with Bluetooth's Pulse Oximeter Service", "plx" },
    { 0, NULL, NULL },
  };
  const GParamFlags flags = GST_OXI_PARAM_READY;

  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiSensorSrc, device),
      g_param_spec_string (
          "device", "Device",
          "A serial port, ble:ADDRESS, or an IIO device or driver (unset: the first IIO sensor)",
          NULL, flags));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiSensorSrc, protocol),
      g_param_spec_enum ("protocol", "Protocol", "What the board speaks",
                         g_enum_register_static ("GstOxiProtocol", protocols), OXI_BOARD_AUTO,
                         flags));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiSensorSrc, baud),
                              g_param_spec_uint ("baud", "Baud rate",
                                                 "Of the serial port (0: the protocol's)", 0,
                                                 4000000, 0, flags));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiSensorSrc, rate),
      g_param_spec_double ("rate", "Rate",
                           "The samples a second that the board should send; the measured rate "
                           "wins if it differs (0: the protocol's)",
                           0, OXI_MAX_RATE, 0, flags));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiSensorSrc, channels),
      g_param_spec_string ("channels", "Channels",
                           "The board's signals by name or number, and their channels, as in "
                           "1:660,2:940 (unset: by their names)",
                           NULL, flags));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiSensorSrc, sensor),
      g_param_spec_string ("sensor", "Sensor",
                           "A sensor profile that gives the wavelengths of red and infrared", NULL,
                           flags));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiSensorSrc, swap),
      g_param_spec_boolean ("swap", "Swap", "Exchange red and infrared, as many clone boards need",
                            FALSE, flags));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiSensorSrc, extra_channels),
                              g_param_spec_boolean ("extra-channels", "Extra channels",
                                                    "Also take an accelerometer, a green channel "
                                                    "and a second pleth from lines of text, and a "
                                                    "newer CMS50's perfusion index",
                                                    FALSE, flags));
  G_OBJECT_CLASS (klass)->get_property = get_property;
  g_object_class_install_property (
      G_OBJECT_CLASS (klass), PROP_STATS,
      g_param_spec_boxed ("stats", "Statistics",
                          "What is known of the board, and why it sends no samples",
                          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

static void
gst_oxi_sensor_src_class_init (GstOxiSensorSrcClass *klass)
{
  GstBaseSrcClass *src_class = GST_BASE_SRC_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  src_class->start = start;
  src_class->stop = stop;
  src_class->negotiate = gst_oxi_src_negotiate_later;
  src_class->unlock = unlock;
  src_class->unlock_stop = unlock_stop;
  src_class->query = handle_query;
  GST_PUSH_SRC_CLASS (klass)->create = create;

  install_properties (klass);
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_WAVEFORM_CAPS "; " GST_OXI_READINGS_CAPS);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Oximetry sensor source", "Source/Hardware/Oximetry",
      "Reads an LED and photodiode board, or a finished oximeter", GST_OXI_AUTHOR);
}

static void
gst_oxi_sensor_src_init (GstOxiSensorSrc *self)
{
  self->stats = gst_structure_new_empty (STATS_NAME);
  self->cancellable = g_cancellable_new ();
  self->frames = g_array_new (FALSE, FALSE, sizeof (gdouble));
  gst_base_src_set_format (GST_BASE_SRC (self), GST_FORMAT_TIME);
  gst_base_src_set_live (GST_BASE_SRC (self), TRUE);
}
