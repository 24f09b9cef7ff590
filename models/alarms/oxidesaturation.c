/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxidesaturation.h"

#include <math.h>

#define BASELINE_S 120.0
#define SHORTEST_BASELINE_S 10.0
#define SHORTEST_S 10.0
/* A desaturation ends this far above its threshold, so that a wavering value counts once. */
#define RECOVERY 1.0

gdouble
oxi_time_below (const gdouble *spo2, gsize n, gdouble step, gdouble level)
{
  gsize count = 0;

  for (gsize i = 0; i < n; i++)
    count += spo2[i] < level;
  return count * step;
}

static gdouble
find_baseline (const gdouble *calm, gsize end, gdouble step)
{
  gsize count = 0;
  gdouble sum = 0;

  for (gsize i = end - MIN (end, (gsize) lround (BASELINE_S / step)); i < end; i++) {
    count += !isnan (calm[i]);
    sum += isnan (calm[i]) ? 0 : calm[i];
  }
  return count * step >= SHORTEST_BASELINE_S ? sum / count : NAN;
}

guint
oxi_count_desaturations (const gdouble *spo2, gsize n, gdouble step, gdouble drop)
{
  g_autofree gdouble *calm = g_new (gdouble, n);
  gdouble threshold = NAN;
  gsize start = 0, below = 0;
  guint count = 0;

  for (gsize i = 0; i < n; i++) {
    /* A level that lasts is the new baseline, and no desaturation any more. */
    if (below > 0 && (spo2[i] > threshold + RECOVERY || (i - start) * step >= BASELINE_S))
      below = 0;
    if (below == 0) {
      threshold = find_baseline (calm, i, step) - drop;
      start = i;
    }
    if (spo2[i] <= threshold)
      count += ++below == (gsize) ceil (SHORTEST_S / step);
    calm[i] = below > 0 ? NAN : spo2[i];
  }
  return count;
}
