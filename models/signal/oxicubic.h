/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Catmull and Rom's cubic through four even samples, a share @x of the way from @b to @c. */
static inline gdouble
oxi_cubic (gdouble a, gdouble b, gdouble c, gdouble d, gdouble x)
{
  return b + x / 2 * (c - a + x * (2 * a - 5 * b + 4 * c - d + x * (3 * (b - c) + d - a)));
}
