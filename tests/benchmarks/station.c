/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A thousand live simulated beds, each with its own connection, through Mosquitto to one station's
 * ward view. The delay is from a row's last sample until the station has it. */

#include "measure.h"
#include "tests/support/peer.h"

#include "elements/monitor/gstoxiwardstream.h"
#include "elements/mqtt/gstoximqttsrc.h"
#include "elements/web/gstoximonitorsink.h"
#include "formats/text/oxiutc.h"

#include <unistd.h>

#define N_BEDS 1000
#define SETTLING_S 20
#define MEASURED_S 10

static gboolean is_measuring;
static gsize bytes;
static clockid_t station_clock;

static GstPadProbeReturn
time_message (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  const OxiBedMessage *message = gst_oxi_ward_buffer_peek (info->data);

  if (message->kind == OXI_BED_STATE)
    pthread_getcpuclockid (pthread_self (), &station_clock);
  if (g_atomic_int_get (&is_measuring) && message->kind == OXI_BED_READINGS) {
    note_delay (oxi_utc_now () - message->utc);
    bytes += gst_buffer_get_size (info->data);
  }
  return GST_PAD_PROBE_OK;
}

static gdouble
read_seconds (clockid_t clock)
{
  struct timespec time;

  g_assert_no_errno (clock_gettime (clock, &time));
  return time.tv_sec + time.tv_nsec / 1e9;
}

static gdouble
measure_broker_megabytes (const Peer *broker)
{
  g_autofree gchar *path =
      g_strdup_printf ("/proc/%s/status", g_subprocess_get_identifier (broker->process));

  return g_ascii_strtod (strstr (read_file (path), "VmHWM:") + strlen ("VmHWM:"), NULL) * 1024 /
         1e6;
}

static void
measure_station (void)
{
  allow_many_files ();

  g_autoptr (Peer) broker = broker_start (0, "max_queued_messages 100000");
  g_autoptr (Running) station =
      play ("oximqttsrc host=127.0.0.1 port=%u ! oximonitorsink name=monitor port=0", broker->port);
  g_autoptr (GstElement) monitor = gst_bin_get_by_name (GST_BIN (station->pipeline), "monitor");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (monitor, "sink");
  g_autoptr (GPtrArray) beds = g_ptr_array_new_with_free_func (gst_object_unref);
  clockid_t broker_clock;

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, time_message, NULL, NULL);
  g_assert_cmpint (
      clock_getcpuclockid (
          g_ascii_strtoll (g_subprocess_get_identifier (broker->process), NULL, 10), &broker_clock),
      ==, 0);
  wait_until (count_said (station, "Subscribed"));
  for (guint i = 0; i < N_BEDS; i++) {
    /* Each block ends one sample before a buffer does. */
    g_autofree gchar *description =
        g_strdup_printf ("oxitestsrc is-live=true seed=%u samples-per-buffer=25 ! oxivitals "
                         "! oxialarm ! "
                         "oximqttsink host=127.0.0.1 port=%u bed=%u",
                         i, broker->port, i);

    g_ptr_array_add (beds, gst_parse_launch (description, NULL));
  }
  start_pipelines (beds);
  g_usleep ((gulong) SETTLING_S * G_USEC_PER_SEC);

  gdouble all = measure_cpu_seconds (), own = read_seconds (station_clock),
          brokers = read_seconds (broker_clock);
  g_atomic_int_set (&is_measuring, TRUE);
  g_usleep ((gulong) MEASURED_S * G_USEC_PER_SEC);
  g_atomic_int_set (&is_measuring, FALSE);
  own = read_seconds (station_clock) - own;
  g_test_message (
      "Result: Half of the readings arrive within %.0f ms of their last sample, and 99 %% within "
      "%.0f ms. A message has %.0f bytes.",
      find_delay (0.5), find_delay (0.99), (gdouble) bytes / count_delays ());
  g_test_message ("Result: The beds take %.0f %% of a core, the station %.0f %%, and the broker "
                  "%.0f %% and %.0f MB.",
                  100 * (measure_cpu_seconds () - all - own) / MEASURED_S, 100 * own / MEASURED_S,
                  100 * (read_seconds (broker_clock) - brokers) / MEASURED_S,
                  measure_broker_megabytes (broker));
  g_assert_cmpuint (count_said (station, "warning") + count_said (station, "lost"), ==, 0);
  stop_pipelines (beds);
  g_assert_cmpfloat (count_delays (), >=, 0.99 * N_BEDS * MEASURED_S);
  g_assert_cmpfloat (find_delay (0.99), <=, 250);
}

static gboolean
register_both (GstPlugin *plugin)
{
  return gst_oxi_register_mqtt_elements (plugin) && gst_oxi_register_web_elements (plugin);
}

int
main (int argc, char **argv)
{
  peer_test_init (&argc, &argv, register_both);
  g_test_add_func ("/benchmark/station", measure_station);
  return test_run ();
}
