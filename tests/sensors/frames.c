/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The boards' frames and the live clock, without a device. The frames in hex follow the makers'
 * firmware and protocol sheets, which docs/reference/protocols.md names. */

#include "tests/support/board.h"

#include "formats/boards/oxidecoder.h"
#include "models/clock/oxiliveclock.h"
#include "models/vocabulary/oxinoprobe.h"

/* Each frame as a line such as "0 660=100000 905=120000", which starts with the frames lost. */
static gchar *
decode (OxiBoardProtocol protocol, const gchar *channels, const GByteArray *bytes, guint piece)
{
  g_autoptr (OxiDecoder) decoder = oxi_decoder_new (protocol, &(OxiDecoderOptions){ channels });
  g_autoptr (GError) error = NULL;
  GString *text = g_string_new (NULL);
  OxiBoardFrame frame;

  for (guint i = 0; i < bytes->len && !error; i += piece) {
    oxi_decoder_push (decoder, bytes->data + i, MIN (piece, bytes->len - i));
    while (oxi_decoder_next (decoder, &frame, &error)) {
      g_string_append_printf (text, "%u", frame.lost);
      for (guint c = 0; oxi_decoder_get_channels (decoder)[c]; c++)
        g_string_append_printf (text, " %s=%.10g%s", oxi_decoder_get_channels (decoder)[c],
                                frame.values[c],
                                oxi_sample_is_no_probe (frame.values[c]) ? "(off)" : "");
      g_string_append_c (text, '\n');
    }
  }
  g_string_append (text, error ? error->message : "");
  return g_string_free (text, FALSE);
}

#define PROBE_OFF "0 pleth=nan(off) spo2=nan(off) pulse_rate=nan(off)\n"

static void
test_vectors (void)
{
  static const struct {
    OxiBoardProtocol protocol;
    const gchar *hex, *expected;
  } cases[] = {
    { OXI_BOARD_OPENVIEW, "0A FA 0A 00 02 C0 D4 01 00 A0 86 01 00 62 48 00 0B",
      "0 660=100000 905=120000\n" },
    { OXI_BOARD_OPENVIEW, "0A FA 0A 00 02 FF FF FF FF 00 00 E0 FF 62 48 00 0B",
      "0 660=-2097152 905=-1\n" },
    { OXI_BOARD_OPENVIEW,
      "0A FA 14 00 02 1 1 2 2 C0 D4 01 00 A0 86 01 00 3 3 F 62 48 50 78 0 00 0B",
      "0 660=100000 905=120000\n" },
    { OXI_BOARD_OPENVIEW,
      "0A FA 16 00 02 1 1 1 1 2 2 2 2 0 A0 86 01 00 C0 D4 01 00 3 3 62 48 F 00 0B",
      "0 660=100000 905=120000\n" },
    { OXI_BOARD_OPENVIEW, "0A FA 0A 00 02 C0 D4 01 00 A0 86 01 00 62 48 00 0C", "" },
    { OXI_BOARD_BCI, "07 48 62 85 32 07 48 62 85 32 47 16 62 85",
      "0 pleth=50 spo2=98 pulse_rate=72\n0 pleth=50 spo2=98 pulse_rate=150\n" },
    { OXI_BOARD_BCI, "85 00 47 7F 7F 85", "0 pleth=nan spo2=nan pulse_rate=nan\n" },
    { OXI_BOARD_BCI, "95 32 07 48 62 85", "0 pleth=nan spo2=nan pulse_rate=nan\n" },
    { OXI_BOARD_BCI, "A5 32 07 48 62 85", PROBE_OFF },
    { OXI_BOARD_BCI, "85 32 17 48 62 85", PROBE_OFF },
    { OXI_BOARD_CMS50, "95 32 07 48 62 85", PROBE_OFF },
    { OXI_BOARD_CMS50, "85 32 17 48 62 85", PROBE_OFF },
    { OXI_BOARD_CMS50, "A5 11 07 13 62 85", "0 pleth=17 spo2=98 pulse_rate=19\n" },
    { OXI_BOARD_CMS50, "85 32 27 48 62 85", "0 pleth=50 spo2=nan pulse_rate=nan\n" },
    /* The pulse of 150 has its top bit in the second byte. A packet of another type is passed over.
     */
    { OXI_BOARD_CMS50_V7, "C8 01 80 85 B2 87 C8 E2 80 80 0C 80 01 88 85 B2 87 96 E2 80 80 01",
      "0 pleth=50 spo2=98 pulse_rate=72\n0 pleth=50 spo2=98 pulse_rate=150\n" },
    { OXI_BOARD_CMS50_V7, "01 E8 85 B2 87 FF FF FF FF 01", "0 pleth=50 spo2=nan pulse_rate=nan\n" },
    { OXI_BOARD_CMS50_V7, "01 82 85 B2 87 C8 E2 80 80 01", "0 pleth=50 spo2=nan pulse_rate=nan\n" },
    { OXI_BOARD_CMS50_V7, "01 81 85 B2 87 C8 E2 80 80 01", PROBE_OFF },
    { OXI_BOARD_CMS50_V7, "01 80 85 B2 C8 E2 80 80 01 80", "" },
    /* The example in docs/reference/protocols.md; its CRC is from Python's binascii.crc_hqx. */
    { OXI_BOARD_OXI,
      "4F 58 01 02 07 00 A0 86 01 00 94 02 88 8A 01 E8 03 00 89 03 A8 D8 01 E8 03 00 F1 C2",
      "0 660=100000 905=120000 ambient=1000\n" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GByteArray) bytes = g_byte_array_new ();

    append_hex (bytes, cases[i].hex);
    for (guint piece = 1; piece < 64; piece *= 3) {
      g_autofree gchar *text = decode (cases[i].protocol, NULL, bytes, piece);

      g_assert_cmpstr (text, ==, cases[i].expected);
    }
  }
}

static void
test_perfusion_index (void)
{
  static const gchar *const cases[][2] = {
    { "01 80 85 B2 87 C8 E2 DE 81 01", "0 pi=3.5\n" },
    /* 0x00C8, whose top bit is in the second byte. */
    { "01 A0 85 B2 87 C8 E2 C8 80 01", "0 pi=2\n" },
    { "01 E0 85 B2 87 C8 E2 FF FF 01", "0 pi=nan\n" },
    { "01 80 85 B2 97 C8 E2 DE 81 01", "0 pi=nan\n" },
    { "01 80 85 B2 87 C8 E2 80 80 01", "0 pi=nan\n" },
    { "01 82 85 B2 87 C8 E2 DE 81 01", "0 pi=nan\n" },
    { "01 81 85 B2 87 C8 E2 DE 81 01", "0 pi=nan(off)\n" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GByteArray) bytes = g_byte_array_new ();
    g_autoptr (OxiDecoder) decoder =
        oxi_decoder_new (OXI_BOARD_CMS50_V7, &(OxiDecoderOptions){ NULL });

    append_hex (bytes, cases[i][0]);
    g_autofree gchar *text = decode (OXI_BOARD_CMS50_V7, "pi", bytes, 1);
    g_assert_cmpstr (text, ==, cases[i][1]);

    oxi_decoder_want_extra_channels (decoder);
    oxi_decoder_push (decoder, bytes->data, bytes->len);
    g_assert_true (oxi_decoder_next (decoder, &(OxiBoardFrame){ 0 }, NULL));
    g_assert_cmpstr (oxi_decoder_get_channels (decoder)[3], ==, "pi");
  }
}

static void
test_no_perfusion_index_is_no_gap (void)
{
  const gchar *table = write_file ("pi.csv", "a,b\n97,2\n97,2\n97,2\n97,2\n97,2\n"
                                             "97,\n97,\n97,\n97,\n97,\n");
  g_autoptr (Result) result =
      run ("oxifilesrc location=%s rate=50 channels=a:spo2,b:pi ! oxiaverage hop=0.1 !", table);

  g_assert_null (result->error);
  assert_near (cell (result, 0, "pi"), 2, 0);
  g_assert_true (isnan (cell (result, 1, "pi")));
  g_assert_cmpint (status_at (result, 1), ==, OXI_STATUS_OK);
}

static void
test_text (void)
{
  static const struct {
    const gchar *banner, *line, *channels, *expected;
  } cases[] = {
    { "Initializing...\r\n", " R[100000] IR[120000] G[0] Hz[99.87]\r\n", NULL,
      "0 660=100000 905=120000" },
    { "Attach sensor. Press any key\r\n",
      "red=100000, ir=120000, HR=-999, HRvalid=0, SPO2=-999, SPO2Valid=0\r\n", NULL,
      "0 660=100000 905=120000" },
    { "Wait here\nWait here\nWait here\nWait here\nWait here\nWait here\nred,ir\n", "1,2\n", NULL,
      "0 660=1 905=2" },
    { "610,660,940\n", "1,2,3\n", NULL, "0 610=1 660=2 940=3" },
    { "0,3\n", "10\t20\t30\t40\n", "4:940,1:660", "940=40" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GByteArray) bytes = g_byte_array_new ();

    append_text (bytes, "%s", cases[i].banner);
    for (guint line = 0; line < 60; line++)
      append_text (bytes, "%s", cases[i].line);

    g_autofree gchar *whole = decode (OXI_BOARD_TEXT, cases[i].channels, bytes, 4096),
                     *bytewise = decode (OXI_BOARD_TEXT, cases[i].channels, bytes, 1);
    assert_contains (whole, cases[i].expected);
    g_assert_cmpstr (whole, ==, bytewise);

    g_autofree gchar *recognised = decode (OXI_BOARD_AUTO, cases[i].channels, bytes, 7);
    g_assert_cmpstr (whole, ==, recognised);
  }
}

static guint
count_frames (OxiDecoder *decoder, const GByteArray *bytes, guint piece)
{
  g_autoptr (GError) error = NULL;
  OxiBoardFrame frame;
  guint count = 0;

  for (guint i = 0; i < bytes->len; i += piece) {
    oxi_decoder_push (decoder, bytes->data + i, MIN (piece, bytes->len - i));
    while (oxi_decoder_next (decoder, &frame, &error))
      count++;
    g_assert_no_error (error);
  }
  return count;
}

/* After a boot loader's noise and many complaints, no frame is lost to the search. */
static void
test_recognition (void)
{
  static const struct {
    OxiBoardProtocol protocol;
    guint baud;
    FrameFunc encode;
    const gchar *hex;
  } cases[] = {
    { OXI_BOARD_OXI, 0, encode_own_frame },
    { OXI_BOARD_OPENVIEW, 57600, encode_afe4490 },
    { OXI_BOARD_TEXT, 9600, encode_sparkfun },
    { OXI_BOARD_BCI, 115200, NULL, "85 32 07 48 62" },
    { OXI_BOARD_CMS50, 19200, NULL, "A5 0A 07 48 62" },
    { OXI_BOARD_CMS50_V7, 0, NULL, "01 80 85 B2 87 C8 E2 80 80" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GByteArray) bytes = g_byte_array_new ();

    append_hex (bytes, "FF 00 4F 58 0A FA 85 01 0D 0A");
    for (guint line = 0; line < 20; line++)
      append_text (bytes, "MAX30105 was not found. Please check wiring/power. \r\n");
    for (guint n = 0; n < 100; n++)
      if (cases[i].encode)
        cases[i].encode (bytes, n + 1, 100000 + n, 120000 + n);
      else
        append_hex (bytes, cases[i].hex);

    for (guint piece = 1; piece < 10000; piece *= 21) {
      g_autoptr (OxiDecoder) decoder = oxi_decoder_new (OXI_BOARD_AUTO, &(OxiDecoderOptions){ 0 });

      oxi_decoder_set_baud (decoder, cases[i].baud);
      g_assert_cmpuint (count_frames (decoder, bytes, piece), >=, 99);
      g_assert_cmpint (oxi_decoder_get_protocol (decoder), ==, cases[i].protocol);
      g_assert_false (oxi_decoder_hears_noise (decoder));
      g_assert_cmpstrv (
          oxi_decoder_get_messages (decoder),
          ((const gchar *[]){ "MAX30105 was not found. Please check wiring/power.", NULL }));
    }
  }
}

/* What a receiver makes of @sent when its bits last @ratio times as long as the sender's. */
static GByteArray *
receive_at_wrong_baud (const GByteArray *sent, gdouble ratio)
{
  GByteArray *received = g_byte_array_new ();
  g_autoptr (GByteArray) levels = g_byte_array_new ();

  for (guint i = 0; i < 10 * sent->len; i++)
    append_le (levels, (0x200 | sent->data[i / 10] << 1) >> i % 10 & 1, 1);
  for (guint edge = 1; edge + 10 * ratio < levels->len; edge++) {
    guint byte = 0;

    if (levels->data[edge] || !levels->data[edge - 1])
      continue;
    for (guint bit = 0; bit < 8; bit++)
      byte |= levels->data[(guint) (edge + (bit + 1.5) * ratio)] << bit;
    append_le (received, byte, 1);
    edge += (guint) (9.5 * ratio);
  }
  return received;
}

/* Bytes that repeat give noise that repeats, which must not pass for an oximeter's frames. */
static void
test_wrong_baud (void)
{
  static const guint bauds[] = { 9600, 19200, 38400, 57600, 115200, 230400 };
  static const struct {
    guint baud;
    FrameFunc encode;
    const gchar *finger_in, *finger_out;
  } senders[] = {
    { 115200, encode_own_frame },
    { 230400, encode_own_frame },
    { 57600, encode_afe4490 },
    { 9600, encode_sparkfun },
    { 38400, encode_sparkfun },
    { 57600, encode_sparkfun },
    { 115200, encode_sparkfun },
    { 19200, NULL, "85 32 07 48 62", "90 00 00 00 00" },
    { 115200, NULL, "85 32 07 48 62", "80 00 50 7F 7F" },
    { 115200, NULL, "01 80 85 B2 87 C8 E2 80 80", "01 E9 80 80 80 FF FF FF FF" },
  };

  for (guint s = 0; s < G_N_ELEMENTS (senders); s++)
    for (guint b = 0; b < G_N_ELEMENTS (bauds); b++) {
      if (bauds[b] == senders[s].baud)
        continue;

      g_autoptr (OxiDecoder) decoder = oxi_decoder_new (OXI_BOARD_AUTO, &(OxiDecoderOptions){ 0 });
      g_autoptr (GByteArray) sent = g_byte_array_new ();
      for (guint n = 0; n < 300; n++)
        if (senders[s].encode)
          senders[s].encode (sent, n, 100000 + n, 120000 + n);
        else
          append_hex (sent, n < 150 ? senders[s].finger_in : senders[s].finger_out);

      g_autoptr (GByteArray) noise =
          receive_at_wrong_baud (sent, (gdouble) senders[s].baud / bauds[b]);
      g_test_message ("Sender %u, read at %u baud", s, bauds[b]);
      oxi_decoder_set_baud (decoder, bauds[b]);
      g_assert_cmpuint (count_frames (decoder, noise, 256), ==, 0);
      g_assert_true (oxi_decoder_hears_noise (decoder));
      g_assert_null (oxi_decoder_get_messages (decoder)[0]);
    }
}

/* A complaint with numbers in it is no table of samples, however often it comes. */
static void
test_endless_complaint (void)
{
  static const gchar *const lines[] = { "MAX30102 not found. Check its power, ground, SDA and SCL.",
                                        "MAX30105 was not found. Please check wiring/power.",
                                        "No sensor at address 87" };

  for (guint i = 0; i < G_N_ELEMENTS (lines); i++) {
    g_autoptr (OxiDecoder) decoder = oxi_decoder_new (OXI_BOARD_AUTO, &(OxiDecoderOptions){ 0 });
    g_autoptr (GByteArray) bytes = g_byte_array_new ();

    for (guint n = 0; n < 1000; n++)
      append_text (bytes, "\r\n%s\r\n", lines[i]);
    g_assert_cmpuint (count_frames (decoder, bytes, 4096), ==, 0);
    g_assert_false (oxi_decoder_hears_noise (decoder));
    g_assert_cmpstr (oxi_decoder_get_messages (decoder)[0], ==, lines[i]);

    g_byte_array_set_size (bytes, 0);
    for (guint n = 1; n <= 50; n++)
      (i == 0 ? encode_own_frame : encode_sparkfun) (bytes, n, 100000, 120000);
    g_assert_cmpuint (count_frames (decoder, bytes, 64), >=, 49);
  }
}

static void
test_messages (void)
{
  g_autoptr (OxiDecoder) decoder = oxi_decoder_new (OXI_BOARD_OXI, &(OxiDecoderOptions){ 0 });
  g_autoptr (GByteArray) bytes = g_byte_array_new ();

  append_text (bytes, "The oldest\nInitializing...\nred=1, ir=2, HRvalid=0\n1,2\nKein Fühler\r\n");
  encode_own_frame (bytes, 0, 1, 2);
  append_text (bytes, "\nERROR\nInitializing...\n\033[2J\n\xff\xfe"
                      "No chip at 0x57\nUnfinished");
  g_assert_cmpuint (count_frames (decoder, bytes, 3), ==, 1);
  g_assert_cmpstrv (
      oxi_decoder_get_messages (decoder),
      ((const gchar *[]){ "Kein Fühler", "ERROR", "Initializing...", "No chip at 0x57", NULL }));
}

/* Whatever is done to the bytes, each frame that comes out is right and in its place. */
static void
test_damage (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (5);
  g_autoptr (GByteArray) bytes = g_byte_array_new ();
  g_autoptr (OxiDecoder) decoder = oxi_decoder_new (OXI_BOARD_OXI, &(OxiDecoderOptions){ NULL });
  OxiBoardFrame frame;
  guint intact = 0, position = 0;

  for (guint i = 0; i < 3000; i++) {
    guint harm = i == 0 ? 9 : g_rand_int_range (random, 0, 20);

    encode_own_frame (bytes, i, 5000 + i, 9000 + i);
    if (harm == 0)
      bytes->data[bytes->len - g_rand_int_range (random, 1, 53)] ^=
          1 << g_rand_int_range (random, 0, 8);
    if (harm == 1)
      g_byte_array_set_size (bytes, bytes->len - g_rand_int_range (random, 3, 53));
    if (harm == 2)
      append_hex (bytes, "4F 58 01 10 FF");
    intact += harm > 1;
  }
  for (guint i = 0; i < 200; i++)
    append_le (bytes, 0, 1);
  oxi_decoder_push (decoder, bytes->data, bytes->len);
  for (; oxi_decoder_next (decoder, &frame, NULL); position++, intact--) {
    position += frame.lost;
    g_assert_cmpfloat (frame.values[0], ==, 5000 + position);
    g_assert_cmpfloat (frame.values[4], ==, 9000 + position);
  }
  g_assert_cmpuint (intact, ==, 0);
}

/* An hour from a crystal that is 0.4 % off, in bursts that come up to 20 ms late. */
static void
test_no_drift (void)
{
  static const gdouble rates[] = { 99.6, 100.4 };
  g_autoptr (GRand) random = g_rand_new_with_seed (3);

  for (guint r = 0; r < G_N_ELEMENTS (rates); r++) {
    OxiLiveClock *clock = oxi_live_clock_new ();
    gdouble end = NAN;

    for (guint sent = 15, waiting = 15; sent < 360000; sent += 15, waiting += 15) {
      gdouble now = 1 + sent / rates[r] + g_rand_double_range (random, 0, 0.02);

      oxi_live_clock_observe (clock, now, 15, 100);
      if (oxi_live_clock_get_rate (clock) == 0)
        continue;

      OxiPlacement place = oxi_live_clock_place (clock, now, waiting);
      g_assert_cmpfloat (oxi_live_clock_get_rate (clock), ==, 100);
      g_assert_cmpuint (place.missing + place.surplus, ==, 0);
      g_assert_true (isnan (end) || place.start == end);
      assert_near (end = place.end, 1 + sent / rates[r], 0.05);
      waiting = 0;
    }
    g_assert_cmpfloat (end, >, 3500);
    oxi_live_clock_free (clock);
  }
}

static void
test_rate_changes (void)
{
  OxiLiveClock *clock = oxi_live_clock_new ();
  guint changes = 0;

  for (guint i = 0; i < 3000; i++)
    changes += oxi_live_clock_observe (clock, i / 100.0, 1, 100);
  g_assert_cmpfloat (oxi_live_clock_get_rate (clock), ==, 100);
  for (guint i = 0; i < 2000; i++)
    changes += oxi_live_clock_observe (clock, 30 + i / 50.0, 1, 100);
  assert_near (oxi_live_clock_get_rate (clock), 50, 0.01);
  g_assert_cmpuint (changes, ==, 2);
  oxi_live_clock_free (clock);
}

/* A busy computer stalls, and then reads what has piled up. That must not pass for another rate,
 * and neither must a board's bursts or a loss. */
static void
test_stalls (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (5);

  for (guint trial = 0; trial < 900; trial++) {
    g_autoptr (OxiLiveClock) clock = oxi_live_clock_new ();
    gdouble rate = g_rand_double_range (random, 25, 400), busy_until = 0,
            stalls_a_second = trial % 3 == 2 ? 0 : g_rand_double_range (random, 0.3, 6),
            longest = g_rand_double_range (random, 0.02, 0.3),
            lost_at = trial % 3 == 1 ? g_rand_double_range (random, 0.2, 2.5) : INFINITY;
    guint burst = trial % 3 == 2 ? 1 + g_rand_double (random) * 0.3 * rate : 1;

    for (guint i = 0; oxi_live_clock_get_rate (clock) == 0; i += burst) {
      gdouble due = i / rate + g_rand_double_range (random, 0, 3e-4 * burst);

      if (due > busy_until && g_rand_double (random) < stalls_a_second / rate)
        busy_until = due + g_rand_double_range (random, 0, longest);
      if (due < lost_at || due > lost_at + 0.3)
        oxi_live_clock_observe (clock, MAX (due, busy_until), burst, 0);
    }
    assert_near (oxi_live_clock_get_rate (clock) / rate, 1, 0.015);
  }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/frames/vectors", test_vectors);
  g_test_add_func ("/frames/perfusion-index", test_perfusion_index);
  g_test_add_func ("/frames/no-perfusion-index-is-no-gap", test_no_perfusion_index_is_no_gap);
  g_test_add_func ("/frames/text", test_text);
  g_test_add_func ("/frames/recognition", test_recognition);
  g_test_add_func ("/frames/messages", test_messages);
  g_test_add_func ("/frames/endless-complaint", test_endless_complaint);
  g_test_add_func ("/frames/wrong-baud", test_wrong_baud);
  g_test_add_func ("/frames/damage", test_damage);
  g_test_add_func ("/frames/no-drift", test_no_drift);
  g_test_add_func ("/frames/stalls", test_stalls);
  g_test_add_func ("/frames/rate-changes", test_rate_changes);
  return test_run ();
}
