/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define OXI_USUAL_CUTOFF_HZ 15.0

/* A fourth-order Butterworth lowpass for interleaved channels. */
typedef struct _OxiLowpass OxiLowpass;

/* A cutoff at or near the Nyquist frequency leaves nothing to remove, and passes all. */
OxiLowpass *oxi_lowpass_new (gdouble rate, gdouble cutoff, guint n_channels);
void oxi_lowpass_free (OxiLowpass *self);
void oxi_lowpass_reset (OxiLowpass *self);
/* Leaves a channel as it is. */
void oxi_lowpass_bypass (OxiLowpass *self, guint channel);
/* Works in place. A sample that is not finite comes out as NaN, and spoils no other. */
void oxi_lowpass_process (OxiLowpass *self, gdouble *frames, gsize n_frames);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiLowpass, oxi_lowpass_free)
