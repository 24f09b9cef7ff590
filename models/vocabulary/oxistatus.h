/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/**
 * OxiStatus:
 * @OXI_STATUS_OK: nothing to report
 * @OXI_STATUS_NO_PROBE: the light collapsed or is dark; the sensor is off the body
 * @OXI_STATUS_NO_PULSE: the signal varies, but not like a pulse
 * @OXI_STATUS_CLIPPED: the signal rests on a limit of the converter
 * @OXI_STATUS_FLAT: the signal does not vary
 * @OXI_STATUS_LOW_SNR: the pulse is lost in noise
 * @OXI_STATUS_MOTION: movement, or a change of gain, hides the pulse
 * @OXI_STATUS_GAP: samples are missing
 * @OXI_STATUS_NO_DC: the light's steady level was filtered away, so there is no perfusion
 * @OXI_STATUS_TOO_SHORT: the stream ended before its first block was full
 * @OXI_STATUS_MISSING_INPUT: an optional stage lacks the channels or fields that it needs
 * @OXI_STATUS_OUTSIDE_CALIBRATION: an input lies outside the range that the model covers
 * @OXI_STATUS_MAYBE_SWAPPED: red and infrared look exchanged
 * @OXI_STATUS_UNCALIBRATED: a value comes from a curve that was not made for this sensor
 * @OXI_STATUS_SIMULATED: the signal, or a model applied to it, comes from simulation
 * @OXI_STATUS_INSEPARABLE: the wavelengths at hand cannot tell some blood parameter from the others
 * @OXI_STATUS_TOO_FEW_PAIRS: a dissociation curve needs more pairs
 * @OXI_STATUS_NO_SPREAD: the pairs all lie at one level
 * @OXI_STATUS_UNDETERMINED: the pairs do not pin P50 down
 * @OXI_STATUS_UNREACHABLE: the curve never reaches the target saturation
 * @OXI_STATUS_NO_BREATH: the pressure shows no breathing
 * @OXI_STATUS_NO_PLATEAU: the oxygen was not level at the end of the breath
 * @OXI_STATUS_STALE: one of the merged streams has had no row for too long
 * @OXI_STATUS_NO_REFERENCE: the dark or the water reference is lacking
 * @OXI_STATUS_AIR: the tube is empty, or a bubble is passing
 * @OXI_STATUS_TOO_FEW_BEATS: there are too few normal beats lately for a breath rate or variability
 * @OXI_STATUS_BREATHING_UNCLEAR: the pulse does not show one breath rate; this is no sign of apnoea
 * @OXI_STATUS_LATE: the row came from another machine too long after its time to count as current
 * @OXI_STATUS_OFF_SCALE: a vital lies beyond its scale; a field such as spo2_below has the bound
 * @OXI_STATUS_PULSE_STOPPED: there was a pulse, and it has stopped while the probe is still on
 * @OXI_STATUS_LIMITED: the model gave more than 100 %, and the value was limited to that
 * @OXI_STATUS_IMPRECISE: some value's uncertainty is too large to act on
 * @OXI_STATUS_ADJUSTED: the values rest on a reference sample of this patient
 *
 * Why values are missing from a row, and what to know about those present.
 * A status field holds the sum of its flags. The fields of channels and of vitals may add a
 * fraction, which holds finer flags: see gst_oxi_status_field_to_string(). Each of those comes
 * with the flag from this list that is nearest to it, so a cast to #OxiStatus loses only detail.
 *
 * Since: 0.1
 */
typedef enum { /*< flags >*/
  OXI_STATUS_OK = 0,
  OXI_STATUS_NO_PROBE = 1 << 0,
  OXI_STATUS_NO_PULSE = 1 << 1,
  OXI_STATUS_CLIPPED = 1 << 2,
  OXI_STATUS_FLAT = 1 << 3,
  OXI_STATUS_LOW_SNR = 1 << 4,
  OXI_STATUS_MOTION = 1 << 5,
  OXI_STATUS_GAP = 1 << 6,
  OXI_STATUS_NO_DC = 1 << 7,
  OXI_STATUS_TOO_SHORT = 1 << 8,
  OXI_STATUS_MISSING_INPUT = 1 << 9,
  OXI_STATUS_OUTSIDE_CALIBRATION = 1 << 10,
  OXI_STATUS_MAYBE_SWAPPED = 1 << 11,
  OXI_STATUS_UNCALIBRATED = 1 << 12,
  OXI_STATUS_SIMULATED = 1 << 13,
  OXI_STATUS_INSEPARABLE = 1 << 14,
  OXI_STATUS_TOO_FEW_PAIRS = 1 << 15,
  OXI_STATUS_NO_SPREAD = 1 << 16,
  OXI_STATUS_UNDETERMINED = 1 << 17,
  OXI_STATUS_UNREACHABLE = 1 << 18,
  OXI_STATUS_NO_BREATH = 1 << 19,
  OXI_STATUS_NO_PLATEAU = 1 << 20,
  OXI_STATUS_STALE = 1 << 21,
  OXI_STATUS_NO_REFERENCE = 1 << 22,
  OXI_STATUS_AIR = 1 << 23,
  OXI_STATUS_TOO_FEW_BEATS = 1 << 24,
  OXI_STATUS_BREATHING_UNCLEAR = 1 << 25,
  OXI_STATUS_LATE = 1 << 26,
  OXI_STATUS_OFF_SCALE = 1 << 27,
  OXI_STATUS_PULSE_STOPPED = 1 << 28,
  OXI_STATUS_LIMITED = 1 << 29,
  OXI_STATUS_IMPRECISE = 1 << 30,
  OXI_STATUS_ADJUSTED = 1U << 31,
} OxiStatus;

G_END_DECLS
