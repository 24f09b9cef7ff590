/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source against the stand-in for BlueZ, and the parts behind it that need no bus. */

#include "drivers/oxibluez.h"
#include "formats/boards/oxidecoder.h"
#include "formats/boards/oxiplx.h"
#include "models/clock/oxihold.h"
#include "models/clock/oxiliveclock.h"
#include "models/vocabulary/oxinoprobe.h"
#include "tests/support/bluez.h"
#include "tests/support/board.h"

#include <signal.h>

#define PLX "00:A0:50:12:34:56"
#define NORDIC "00:A0:50:00:00:02"
#define BERRY "00:A0:50:00:00:03"
#define OTHER "00:A0:50:00:00:04"
#define OFF (-1)

static void
decode (const GByteArray *notification, OxiBoardFrame *frame)
{
  g_autoptr (OxiDecoder) decoder = oxi_decoder_new (OXI_BOARD_PLX, &(OxiDecoderOptions){ 0 });
  guint8 bytes[OXI_PLX_FRAME_SIZE];

  oxi_plx_frame (bytes, notification->data, notification->len);
  oxi_decoder_push (decoder, bytes, sizeof bytes);
  g_assert_true (oxi_decoder_next (decoder, frame, NULL));
}

static void
assert_sample (gdouble sample, gdouble expected)
{
  g_assert_cmpint (oxi_sample_is_no_probe (sample), ==, expected == OFF);
  if (expected > 0)
    assert_near (sample, expected, 0);
  else
    g_assert_true (isnan (sample));
}

static void
test_measurements (void)
{
  static const struct {
    const gchar *hex;
    gdouble spo2, pulse;
  } cases[] = {
    { "00 61 00 48 00", 97, 72 },
    /* Exponents of -1 and 1. */
    { "00 CF F3 0C 10", 97.5, 120 },
    /* NaN, no resolution, the infinities, and the reserved value. */
    { "00 FF 07 48 00", NAN, 72 },
    { "00 61 00 00 08", 97, NAN },
    { "00 FE 07 02 08", NAN, NAN },
    { "00 01 08 FE F7", NAN, NAN },
    { "00 7F 00 FF 01", NAN, NAN },
    { "00 00 00 00 00", NAN, NAN },
    /* Reserved flags, and bytes of a later version. */
    { "E0 61 00 48 00 01 02", 97, 72 },
    /* Cut short, before the status that may disown the values. */
    { "00 61 00 48", NAN, NAN },
    { "08 61 00 48 00 00 00", NAN, NAN },
    /* Ongoing and qualified; invalid; a demonstration. */
    { "04 61 00 48 00 20 01", 97, 72 },
    { "04 61 00 48 00 00 80", NAN, NAN },
    { "04 61 00 48 00 00 04", NAN, NAN },
    /* Low perfusion; no pulse, which must not pass for a probe off; off the user; unplugged. */
    { "08 61 00 48 00 20 00 00", 97, 72 },
    { "08 61 00 48 00 80 00 00", NAN, NAN },
    { "08 61 00 48 00 00 08 00", OFF, OFF },
    { "0C FF 07 FF 07 00 20 00 80 00", OFF, OFF },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GByteArray) bytes = g_byte_array_new ();
    OxiBoardFrame frame;

    g_test_message ("%s", cases[i].hex);
    append_hex (bytes, cases[i].hex);
    decode (bytes, &frame);
    assert_sample (frame.values[0], cases[i].spo2);
    assert_sample (frame.values[1], cases[i].pulse);
  }
}

static void
test_optional_fields (void)
{
  static const gchar *const fields[] = { "50 00 51 00", "52 00 53 00", "80 00", "10 00 00",
                                         "5E E1" };

  for (guint flags = 0; flags < 32; flags++) {
    g_autoptr (GByteArray) bytes = g_byte_array_new ();
    OxiBoardFrame frame;

    append_le (bytes, flags, 1);
    append_hex (bytes, "61 00 48 00");
    for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
      if (flags >> i & 1)
        append_hex (bytes, fields[i]);
    decode (bytes, &frame);
    assert_sample (frame.values[0], 97);
    assert_sample (frame.values[1], 72);
    assert_sample (frame.values[2], flags & 16 ? 3.5 : NAN);
  }
}

/* For how long the last of some readings is repeated. */
static gdouble
hold_last (const gdouble *times, gsize count)
{
  OxiHold hold = { 0 };

  for (gsize i = 0; i < count; i++) {
    oxi_hold_count (&hold, times[i], 10);
    oxi_hold_renew (&hold, times[i]);
  }
  return oxi_hold_count (&hold, 1000, 10) / 10.0;
}

static void
test_hold (void)
{
  assert_near (hold_last ((const gdouble[]){ 1, 2, 3 }, 3), 2.5, 0.11);
  assert_near (hold_last ((const gdouble[]){ 1, 5 }, 2), 6, 0.11);
  assert_near (hold_last ((const gdouble[]){ 1, 61, 121 }, 3), 7.5, 0.11);
  /* An outage, and a burst. */
  assert_near (hold_last ((const gdouble[]){ 1, 2, 3, 4, 20 }, 5), 2.5, 0.11);
  assert_near (hold_last ((const gdouble[]){ 1, 5, 9, 13, 13.01 }, 5), 6, 0.11);
}

static void
test_late_frames (void)
{
  g_autoptr (OxiLiveClock) clock = oxi_live_clock_new ();

  oxi_live_clock_set_rate (clock, 100);
  oxi_live_clock_place (clock, 1, 100);
  /* After a stall of 0.7 s, the rest comes in time. */
  g_assert_true (oxi_live_clock_awaits_more (clock, 1.7, 10));
  g_assert_false (oxi_live_clock_awaits_more (clock, 1.9, 90));
  g_assert_cmpuint (oxi_live_clock_place (clock, 1.9, 90).missing, ==, 0);
  /* Here it never does. */
  g_assert_true (oxi_live_clock_awaits_more (clock, 2.6, 10));
  g_assert_false (oxi_live_clock_awaits_more (clock, 3.2, 70));
  assert_near (oxi_live_clock_place (clock, 3.2, 70).missing, 60, 1);
}

/* Has the pipeline say each row, as in "<97 61 ok>". */
static GstPadProbeReturn
say_row (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  Running *running = data;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_from_caps (caps, NULL);
  OxiStatus status = oxi_status_from_value (gst_oxi_info_read_field (info, probe->data, "status"));

  g_mutex_lock (&running->lock);
  g_string_append_printf (running->said, "<%.0f %.0f %s>\n",
                          fabs (gst_oxi_info_read_field (info, probe->data, "spo2")),
                          fabs (gst_oxi_info_read_field (info, probe->data, "pulse_rate")),
                          status & OXI_STATUS_NO_PROBE ? "no-probe"
                          : status & OXI_STATUS_GAP    ? "gap"
                                                       : "ok");
  g_mutex_unlock (&running->lock);
  return GST_PAD_PROBE_OK;
}

static Running *
follow (Running *running)
{
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (running->pipeline), "collector");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (sink, "sink");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, say_row, running, NULL);
  return running;
}

static Running *
listen_to (const gchar *address, const gchar *chain)
{
  return follow (
      play ("oxisensorsrc device=ble:%s ! %s ! fakesink name=collector", address, chain));
}

static void
forget (Running *running)
{
  g_mutex_lock (&running->lock);
  g_string_truncate (running->said, 0);
  g_mutex_unlock (&running->lock);
}

static gboolean
is_in_state (const gchar *address, const gchar *state)
{
  return g_str_equal (bluez_tell ("%s state", address), state);
}

static void
assert_let_go (const gchar *address)
{
  wait_until (is_in_state (address, "known") || is_in_state (address, "unknown"));
  g_assert_cmpstr (bluez_tell ("adapter searchers"), ==, "0");
}

/* The alarm takes 30 s more, and the app's test waits for it. */
static void
test_out_of_range (void)
{
  static const struct {
    const gchar *address, *kind, *chain, *row;
  } devices[] = {
    { PLX, "plx", "oxiaverage", "<97 61 ok>" },
    { NORDIC, "nordic", "oxivitals duration=4", " 72 ok>" },
    { BERRY, "berry", "oxiaverage", "<94 66 ok>" },
  };
  G_GNUC_UNUSED g_autoptr (Peer) bluez = bluez_start ();
  Running *runs[G_N_ELEMENTS (devices)];

  bluez_tell (OTHER " plx Neighbour");
  for (guint i = 0; i < G_N_ELEMENTS (devices); i++) {
    bluez_tell ("%s %s Sensor", devices[i].address, devices[i].kind);
    runs[i] = listen_to (devices[i].address, devices[i].chain);
  }
  for (guint i = 0; i < G_N_ELEMENTS (devices); i++)
    wait_until (count_said (runs[i], devices[i].row));
  g_assert_cmpstr (bluez_tell ("adapter searchers"), ==, "0");

  for (guint i = 0; i < G_N_ELEMENTS (devices); i++) {
    forget (runs[i]);
    bluez_tell ("%s leave", devices[i].address);
  }
  for (guint i = 0; i < G_N_ELEMENTS (devices); i++) {
    wait_until (count_said (runs[i], "is gone") && count_said (runs[i], "<nan nan gap>"));
    forget (runs[i]);
  }
  for (guint i = 0; i < G_N_ELEMENTS (devices); i++) {
    wait_until (is_in_state (devices[i].address, "unknown"));
    g_assert_cmpuint (count_said (runs[i], " ok>"), ==, 0);
  }
  g_assert_true (is_in_state (OTHER, "known") || is_in_state (OTHER, "unknown"));

  for (guint i = 0; i < G_N_ELEMENTS (devices); i++)
    bluez_tell ("%s return", devices[i].address);
  for (guint i = 0; i < G_N_ELEMENTS (devices); i++) {
    wait_until (count_said (runs[i], "is back") && count_said (runs[i], devices[i].row));
    running_free (runs[i]);
  }
  for (guint i = 0; i < G_N_ELEMENTS (devices); i++)
    assert_let_go (devices[i].address);
}

static void
test_silence_and_restart (void)
{
  g_autoptr (Peer) bluez = bluez_start ();

  bluez_tell (PLX " plx Oximeter");
  bluez_tell (PLX " mute");

  g_autoptr (Running) running = follow (play ("%s", read_pipeline ("sensors/plx.gst", NULL)));
  wait_until (is_in_state (PLX, "notifying"));
  bluez_tell (PLX " send 00 58 00 50 00");
  /* The connection stands, and still the value ends. */
  wait_until (count_said (running, "<nan nan gap>"));
  g_assert_cmpuint (count_said (running, "<88 80 ok>"), >=, 2);
  g_assert_cmpuint (count_said (running, "<88 80 ok>"), <=, 3);
  bluez_tell (PLX " send 08 FF 07 FF 07 00 08 00");
  wait_until (count_said (running, "<nan nan no-probe>"));

  g_clear_pointer (&bluez, peer_free);
  wait_until (count_said (running, "is gone"));
  bluez = bluez_start ();
  bluez_tell (PLX " plx Oximeter");
  wait_until (count_said (running, "<97 61 ok>"));

  forget (running);
  bluez_tell ("adapter off");
  wait_until (count_said (running, "is gone"));
  bluez_tell ("adapter on");
  wait_until (count_said (running, "is back"));
}

static void
test_talks_back (void)
{
  G_GNUC_UNUSED g_autoptr (Peer) bluez = bluez_start ();

  bluez_tell (BERRY " berry Oximeter");
  bluez_tell (BERRY " mute");

  Running *running = play ("oxisensorsrc device=ble:" BERRY " protocol=cms50v7 ! fakesink");
  wait_until (strstr (bluez_tell (BERRY " written"), "7D 81 A1 80 80 80 80 80 80"));
  running_free (running);
  wait_until (strstr (bluez_tell (BERRY " written"), "7D 81 A2"));
}

static void
assert_fails (const gchar *device, const gchar *message)
{
  g_autoptr (Result) result = run ("oxisensorsrc device=%s !", device);
  g_autoptr (Outcome) probe = run_oxi ("probe %s", device), watch = run_oxi ("watch %s", device);

  assert_contains (result->error, message);
  assert_refused (probe, message);
  assert_refused (watch, message);
}

static void
test_refusals (void)
{
  g_autoptr (Peer) bluez = bluez_start ();

  assert_fails ("ble:", "no Bluetooth address");
  assert_fails ("ble:" PLX "0", "no Bluetooth address");
  bluez_tell (OTHER " other Kettle");
  assert_fails ("ble:" OTHER, "none of the services");
  assert_let_go (OTHER);
  bluez_tell (PLX " plx Oximeter");

  g_autoptr (Result) mismatch = run ("oxisensorsrc device=ble:" PLX " protocol=bci !"),
                     wired = run ("oxisensorsrc device=%s protocol=plx !", temp_path ("tty"));
  assert_contains (mismatch->error, "no service for this protocol");
  assert_contains (wired->error, "needs a Bluetooth device");
  bluez_tell (PLX " lock");
  assert_fails ("ble:00:a0:50:12:34:56", "“pair " PLX "”");
  assert_let_go (PLX);
  bluez_tell ("adapter off");
  assert_fails ("ble:" PLX, "Bluetooth is off");
  bluez_tell ("adapter away");
  assert_fails ("ble:" PLX, "no Bluetooth adapter");
  g_clear_pointer (&bluez, peer_free);
  assert_fails ("ble:" PLX, "systemctl start bluetooth");
}

static void
test_probe (void)
{
  G_GNUC_UNUSED g_autoptr (Peer) bluez = bluez_start ();

  bluez_tell (PLX " plx Oximeter");

  g_autoptr (Outcome) outcome = run_oxi ("probe ble:" PLX);
  g_assert_cmpint (outcome->status, ==, 0);
  assert_contains (outcome->out, "SpO2 97 %, pulse 61 /min");
  assert_contains (outcome->out, "device=ble:" PLX " protocol=plx ! oxiaverage");
  assert_let_go (PLX);
}

static void
test_stopping (void)
{
  g_autoptr (Peer) bluez = bluez_start ();
  Running *running = listen_to (PLX, "oxiaverage");

  wait_until (g_str_equal (bluez_tell ("adapter searchers"), "1"));
  running_free (running);
  wait_until (g_str_equal (bluez_tell ("adapter searchers"), "0"));

  /* With a BlueZ that hangs, it must not wait for a call's own time limit of 10 s. */
  bluez_tell (PLX " plx Oximeter");
  running = listen_to (PLX, "oxiaverage");
  wait_until (is_in_state (PLX, "notifying"));
  g_subprocess_send_signal (bluez->process, SIGSTOP);
  g_test_timer_start ();
  running_free (running);
  g_assert_cmpfloat (g_test_timer_elapsed (), <, 8);
  g_subprocess_send_signal (bluez->process, SIGCONT);
  assert_let_go (PLX);
}

/* This ends the test's own bus, so it comes last. */
static void
test_lost_bus (void)
{
  G_GNUC_UNUSED g_autoptr (Peer) bluez = bluez_start ();
  g_autoptr (GDBusConnection) bus = oxi_bluez_open_bus (NULL, NULL);
  g_autoptr (GCredentials) daemon = g_socket_get_credentials (
      g_socket_connection_get_socket (G_SOCKET_CONNECTION (g_dbus_connection_get_stream (bus))),
      NULL);
  pid_t pid = g_credentials_get_unix_pid (daemon, NULL);

  bluez_tell (PLX " plx Oximeter");

  g_autoptr (Running) running = listen_to (PLX, "oxiaverage");
  wait_until (count_said (running, "<97 61 ok>"));
  g_assert_cmpint (pid, >, 1);
  kill (pid, SIGKILL);
  wait_until (count_said (running, "is gone") && count_said (running, "<nan nan gap>"));
  assert_fails ("ble:" PLX, "without the system bus");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/bluetooth/measurements", test_measurements);
  g_test_add_func ("/bluetooth/optional-fields", test_optional_fields);
  g_test_add_func ("/bluetooth/hold", test_hold);
  g_test_add_func ("/bluetooth/late-frames", test_late_frames);
  g_test_add_func ("/bluetooth/refusals", test_refusals);
  g_test_add_func ("/bluetooth/probe", test_probe);
  g_test_add_func ("/bluetooth/talks-back", test_talks_back);
  g_test_add_func ("/bluetooth/stopping", test_stopping);
  g_test_add_func ("/bluetooth/silence-and-restart", test_silence_and_restart);
  g_test_add_func ("/bluetooth/out-of-range", test_out_of_range);
  g_test_add_func ("/bluetooth/lost-bus", test_lost_bus);
  return test_run ();
}
