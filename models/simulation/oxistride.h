/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxinames.h"
#include "oxiconditions.h"

/* What walking or running does to a sensor on the wrist. It has random numbers of its own, so it
 * leaves the patient's beats and the receiver's noise as they are. */
typedef struct _OxiStride OxiStride;

typedef struct {
  /* The logarithm of the change in how much light gets in and out, at any wavelength. */
  gdouble coupling;
  /* The venous volume, with an ordinary beat's height as 1. */
  gdouble venous;
} OxiStrideSample;

OxiStride *oxi_stride_new (gdouble rate, guint32 seed);
void oxi_stride_free (OxiStride *self);
/* Advances by one sample. */
OxiStrideSample oxi_stride_process (OxiStride *self, const OxiConditions *conditions);
/* The three axes at that sample, in g, with gravity along z. */
void oxi_stride_read_accelerometer (OxiStride *self, gdouble *axes);
