/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Bluetooth SIG's PLX Continuous Measurement, 0x2A5F. */

#include "oxiplx.h"

#include "models/vocabulary/oxinoprobe.h"
#include "oxidecoderbackend.h"

#include <math.h>

#define BIT(n) (1U << (n))
/* In the measurement's status: an early estimate; stored, demonstration or test data; calibrating;
 * unavailable, questionable or invalid. */
#define NO_MEASUREMENT (BIT (6) | 0xfe00)
/* In the sensor's: the display is not updated; a malfunction; irregular processing; a signal that
 * is inadequate, erratic or without a pulse; a questionable pulse; interference. */
#define NO_SIGNAL (BIT (0) | BIT (1) | BIT (2) | BIT (3) | BIT (6) | BIT (7) | BIT (8) | BIT (10))
/* The sensor is off the user, unknown, displaced, faulty or unplugged. */
#define NO_PROBE (BIT (11) | BIT (12) | BIT (13) | BIT (14) | BIT (15))
/* No heart is faster, so more is a maker's own mark for "none". */
#define FASTEST_PULSE 400

/* The fields in their order. The flags have a bit for each from FAST on. */
enum {
  SPO2,
  PULSE,
  FAST,
  SLOW,
  MEASUREMENT_STATUS,
  SENSOR_STATUS,
  AMPLITUDE,
  N_FIELDS
};

void
oxi_plx_frame (guint8 frame[OXI_PLX_FRAME_SIZE], const guint8 *notification, gsize size)
{
  memset (frame, 0, OXI_PLX_FRAME_SIZE);
  frame[0] = MIN (size, OXI_PLX_FRAME_SIZE - 1);
  memcpy (frame + 1, notification, frame[0]);
}

/* IEEE 11073's SFLOAT: a power of ten in 4 bits, and a mantissa in 12, both with a sign. */
static gdouble
read_sfloat (guint32 bits, gdouble most, gdouble none)
{
  gint mantissa = (gint) ((bits & 0xfff) ^ 0x800) - 0x800, exponent = (gint) (bits >> 12 ^ 8) - 8;
  gdouble scale = pow (10, ABS (exponent)),
          value = exponent < 0 ? mantissa / scale : mantissa * scale;

  /* The mantissas at the two ends stand for the infinities, NaN, "no resolution" and "reserved". */
  return mantissa < 0x7fe && value > 0 && value <= most ? value : none;
}

/* FALSE if the notification is shorter than its flags say. */
static gboolean
read_fields (const guint8 *frame, guint32 *fields)
{
  static const guint sizes[N_FIELDS] = { 2, 2, 4, 4, 2, 3, 2 };
  guint at = 2, present = (guint) frame[1] << FAST | BIT (SPO2) | BIT (PULSE);

  for (guint field = 0; field < N_FIELDS; field++)
    for (guint i = 0; present & BIT (field) && i < sizes[field]; i++)
      fields[field] |= (guint32) frame[at++] << 8 * i;
  return at - 1 <= frame[0];
}

gssize
oxi_parse_plx (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame)
{
  static const gchar *const titles[] = { "spo2", "pulse_rate", "pi", NULL };
  guint32 fields[N_FIELDS] = { 0 };

  if (size < OXI_PLX_FRAME_SIZE)
    return OXI_NEEDS_MORE;

  gboolean is_whole = read_fields (bytes, fields);
  gdouble none = is_whole && fields[SENSOR_STATUS] & NO_PROBE ? oxi_no_probe_sample () : NAN;
  if (!is_whole || fields[MEASUREMENT_STATUS] & NO_MEASUREMENT ||
      fields[SENSOR_STATUS] & (NO_SIGNAL | NO_PROBE))
    memset (fields, 0, sizeof fields);
  *frame = (OxiRawFrame){ titles,
                          "spo2,pulse_rate,pi",
                          OXI_PLX_RATE,
                          -1,
                          { read_sfloat (fields[SPO2], 100, none),
                            read_sfloat (fields[PULSE], FASTEST_PULSE, none),
                            read_sfloat (fields[AMPLITUDE], 100, none) } };
  return OXI_PLX_FRAME_SIZE;
}
