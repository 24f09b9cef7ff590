/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* The figures of a night's oximetry, from evenly spaced SpO2 values with NaN for none. */

/* The seconds spent under @level. */
gdouble oxi_time_below (const gdouble *spo2, gsize n, gdouble step, gdouble level);

/* Counts the times that SpO2 stayed at least @drop points under its baseline for 10 s. The baseline
 * is the mean of the 120 s before the fall, without earlier desaturations. */
guint oxi_count_desaturations (const gdouble *spo2, gsize n, gdouble step, gdouble drop);
