/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The binary frames of serial boards. docs/reference/protocols.md has their layouts. */

#include "oxidecoderbackend.h"

#include "models/vocabulary/oxinoprobe.h"

#include <math.h>

static guint32
read_unsigned (const guint8 *bytes, guint size)
{
  guint32 value = 0;

  while (size-- > 0)
    value = value << 8 | bytes[size];
  return value;
}

/* Whether the bytes so far fit the start of a frame. */
static gboolean
starts_with (const guint8 *bytes, gsize size, const gchar *mark)
{
  return memcmp (bytes, mark, MIN (size, strlen (mark))) == 0;
}

gssize
oxi_parse_openview (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame)
{
  enum {
    HEAD = 5,
    TAIL = 2,
    DATA_TYPE = 2
  };
  static const gchar *const titles[] = { "red", "ir", NULL };
  /* The AFE4490 board, HealthyPi 4 and HealthyPi 5 differ only in the payload's length. */
  static const struct {
    guint length, red, infrared;
    gdouble rate;
  } boards[] = { { 10, 4, 0, 0 }, { 20, 8, 4, 125 }, { 22, 9, 13, 128 } };

  if (!starts_with (bytes, size, "\x0a\xfa"))
    return OXI_NO_FRAME;
  if (size < HEAD)
    return OXI_NEEDS_MORE;

  for (guint i = 0; i < G_N_ELEMENTS (boards); i++) {
    gsize whole = HEAD + boards[i].length + TAIL;

    if (read_unsigned (bytes + 2, 2) != boards[i].length || bytes[4] != DATA_TYPE)
      continue;
    if (size < whole)
      return OXI_NEEDS_MORE;
    if (bytes[whole - 2] != 0 || bytes[whole - 1] != 0x0b)
      return OXI_NO_FRAME;
    *frame = (OxiRawFrame){ titles,
                            NULL,
                            boards[i].rate,
                            -1,
                            { (gint32) read_unsigned (bytes + HEAD + boards[i].red, 4),
                              (gint32) read_unsigned (bytes + HEAD + boards[i].infrared, 4) } };
    return whole;
  }
  return OXI_NO_FRAME;
}

static const gchar *const oximeter_titles[] = { "pleth", "spo2", "pulse_rate", NULL };
#define OXIMETER_MAPPING "pleth,spo2,pulse_rate"

/* There is no checksum, so a frame counts only once the next has begun right after it. */
static gssize
parse_five_bytes (const guint8 *bytes, gsize size, gboolean is_bci, OxiRawFrame *frame)
{
  for (gsize i = 0; i < MIN (size, 6); i++)
    if ((bytes[i] >> 7) != (i % 5 == 0))
      return OXI_NO_FRAME;
  if (size < 6)
    return OXI_NEEDS_MORE;

  /* BCI: probe unplugged, or no finger. CMS50: finger out, or probe error. */
  gboolean is_off = bytes[0] & (is_bci ? 0x20 : 0x10) || bytes[2] & 0x10;
  /* BCI's "no signal" alone may be a patient without a pulse, and must not pass for a probe off. */
  gboolean is_blind = is_off || (is_bci && bytes[0] & 0x10),
           is_searching = is_blind || bytes[2] & 0x20;
  gdouble none = is_off ? oxi_no_probe_sample () : NAN;
  guint pulse = (bytes[2] & 0x40) << 1 | bytes[3];

  *frame = (OxiRawFrame){ oximeter_titles,
                          OXIMETER_MAPPING,
                          is_bci ? 100 : 60,
                          -1,
                          { is_blind || (is_bci && bytes[1] == 0) ? none : bytes[1],
                            is_searching || bytes[4] == 0 || bytes[4] > 100 ? none : bytes[4],
                            is_searching || pulse == 0 || pulse == 255 ? none : pulse } };
  return 5;
}

gssize
oxi_parse_bci (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame)
{
  return parse_five_bytes (bytes, size, TRUE, frame);
}

gssize
oxi_parse_cms50 (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame)
{
  return parse_five_bytes (bytes, size, FALSE, frame);
}

/* Only a packet's first byte, its type, has the top bit clear. The second holds the top bits of the
 * seven that follow. As above, a frame counts once the next packet has begun. */
gssize
oxi_parse_cms50_v7 (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame)
{
  enum {
    WHOLE = 9
  };
  static const gchar *const titles[] = { "pleth", "spo2", "pulse_rate", "pi", NULL };
  guint8 data[WHOLE - 2];

  if (!starts_with (bytes, size, "\x01"))
    return OXI_NO_FRAME;
  for (gsize i = 1; i < MIN (size, WHOLE + 1); i++)
    if ((bytes[i] >> 7) != (i < WHOLE))
      return OXI_NO_FRAME;
  if (size <= WHOLE)
    return OXI_NEEDS_MORE;
  for (guint i = 0; i < sizeof data; i++)
    data[i] = (bytes[i + 2] & 0x7f) | (bytes[1] >> i & 1) << 7;

  gboolean is_off = data[0] & 0x80, is_searching = is_off || data[1] & 0x80;
  gdouble none = is_off ? oxi_no_probe_sample () : NAN;
  guint pulse = data[3], spo2 = data[4], hundredths = read_unsigned (data + 5, 2);
  /* A flag marks the perfusion index as invalid, and so does 0xffff. */
  gboolean has_pi = !is_searching && !(data[2] & 0x10) && hundredths > 0 && hundredths <= 10000;

  *frame = (OxiRawFrame){ titles,
                          self->extra_channels ? OXIMETER_MAPPING ",pi" : OXIMETER_MAPPING,
                          0,
                          -1,
                          { is_off ? none : data[1] & 0x7f,
                            is_searching || spo2 == 0 || spo2 > 100 ? none : spo2,
                            is_searching || pulse == 0 || pulse == 255 ? none : pulse,
                            has_pi ? hundredths / 100.0 : none } };
  return WHOLE;
}

/* CRC-16/CCITT-FALSE */
static guint16
compute_crc (const guint8 *bytes, gsize size)
{
  guint16 crc = 0xffff;

  for (gsize i = 0; i < size; i++) {
    crc ^= bytes[i] << 8;
    for (guint bit = 0; bit < 8; bit++)
      crc = crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1;
  }
  return crc;
}

gssize
oxi_parse_own_frame (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame)
{
  enum {
    HEAD = 10,
    CHANNEL = 8,
    TAIL = 2,
    SATURATED = 0xffffff
  };

  if (!starts_with (bytes, size, "OX\x01") ||
      (size > 3 && (bytes[3] == 0 || bytes[3] > OXI_MAX_LIGHT_CHANNELS)))
    return OXI_NO_FRAME;

  guint count = size > 3 ? bytes[3] : 1;
  gsize whole = HEAD + CHANNEL * count + TAIL;
  if (size < whole)
    return OXI_NEEDS_MORE;
  if (compute_crc (bytes, whole - TAIL) != read_unsigned (bytes + whole - TAIL, 2))
    return OXI_NO_FRAME;

  *frame = (OxiRawFrame){ .titles = self->own_titles,
                          .rate = read_unsigned (bytes + 6, 4) / 1000.0,
                          .counter = read_unsigned (bytes + 4, 2) };
  for (guint c = 0; c < count; c++) {
    const guint8 *channel = bytes + HEAD + CHANNEL * c;
    gdouble lit = read_unsigned (channel + 2, 3), dark = read_unsigned (channel + 5, 3);

    g_snprintf (self->own_names[c], sizeof self->own_names[c], "%u", read_unsigned (channel, 2));
    self->own_titles[c] = self->own_names[c];
    /* A saturated reading stays level, so that it is seen as clipping. */
    frame->values[c] = lit == SATURATED ? floor (SATURATED / 2.0) : lit - dark;
    frame->values[count] += dark;
  }
  frame->values[count] = round (frame->values[count] / count);
  self->own_titles[count] = "ambient";
  self->own_titles[count + 1] = NULL;
  return whole;
}
