/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* A sample that is missing because the device says that its probe is off: a quiet NaN whose
 * payload is "NOPRB". It goes wherever samples are copied, and needs no channel of its own; to
 * whoever does not ask, it is missing like any other. */
#define OXI_NO_PROBE_BITS G_GUINT64_CONSTANT (0x7ff84e4f50524200)

typedef union {
  guint64 bits;
  gdouble value;
} OxiSampleBits;

static inline gdouble
oxi_no_probe_sample (void)
{
  return (OxiSampleBits){ .bits = OXI_NO_PROBE_BITS }.value;
}

static inline gboolean
oxi_sample_is_no_probe (gdouble sample)
{
  return (OxiSampleBits){ .value = sample }.bits == OXI_NO_PROBE_BITS;
}
