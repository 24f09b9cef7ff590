/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiextras.h"

#include "models/signal/oxiselect.h"
#include "models/vocabulary/oxierror.h"
#include "oxicolumnhead.h"
#include "oxiheadings.h"

#include <math.h>

#define MEASURED_ROWS 320
/* It changes the ratio by as much, and so an SpO2 near 90 % by about a point. */
#define NOTABLE_AMBIENT 0.05
/* How far movement may take the median acceleration from 1 g. */
#define GRAVITY_FACTOR 1.8
#define COUNTS_TOLERANCE 0.1

static gint
find_channel (const OxiChannelMap *map, const gchar *name)
{
  return oxi_find_name ((const gchar *const *) map->names, name);
}

static gboolean
has_light (const OxiChannelMap *map)
{
  for (guint c = 0; c < map->count; c++)
    if (oxi_channel_wavelength (map->names[c]))
      return TRUE;
  return FALSE;
}

/* Sketches print a column of zeros for an LED that the chip does not have. */
static gboolean
holds_signal (OxiTable *table, guint column, gboolean is_light)
{
  OxiColumnHead head = oxi_column_head_measure (table, column);

  return head.numbers >= 0.9 * head.rows && head.most > head.least && (!is_light || head.least > 0);
}

/* The size of 1 g in these columns, or 0 if they show no gravity. */
static gdouble
measure_gravity (OxiTable *table, const guint *columns)
{
  gdouble sizes[MEASURED_ROWS], sum[OXI_N_AXES] = { 0 };
  guint n = 0;
  OxiRow row;

  for (guint i = 0; i < MEASURED_ROWS && oxi_table_peek (table, i, &row); i++) {
    gdouble x = oxi_column_read (table, &row, columns[0]),
            y = oxi_column_read (table, &row, columns[1]),
            z = oxi_column_read (table, &row, columns[2]);

    if (isnan (x + y + z))
      continue;
    sizes[n++] = hypot (hypot (x, y), z);
    sum[0] += x;
    sum[1] += y;
    sum[2] += z;
  }

  gdouble size = n > 0 ? oxi_median (sizes, n) : 0;
  /* Movement averages out, and gravity does not. */
  if (!(size > 0 && hypot (hypot (sum[0], sum[1]), sum[2]) > size * n / 2))
    return 0;

  const gdouble units[] = { 1, OXI_GRAVITY, 1000 };
  for (guint i = 0; i < G_N_ELEMENTS (units); i++)
    if (fabs (log (size / units[i])) < log (GRAVITY_FACTOR))
      return units[i];
  /* A chip gives a power of two of counts for 1 g. */
  gdouble counts = exp2 (round (log2 (size)));
  return counts >= 32 && fabs (size / counts - 1) < COUNTS_TOLERANCE ? counts : 0;
}

/* The size of 1 g by the heading or else by gravity, or 0. */
static gdouble
find_axis_unit (OxiTable *table, const guint *columns, gboolean *is_measured)
{
  gdouble unit = oxi_heading_read_acceleration_unit (oxi_table_get_headings (table)[columns[0]]);

  *is_measured = unit == 0;
  return *is_measured ? measure_gravity (table, columns) : unit;
}

static void
add_axes (OxiChannelMap *map, OxiTable *table, const gchar *const *meanings, GPtrArray *notes)
{
  guint columns[OXI_N_AXES], found = 0;
  gboolean is_measured, has_own_names = TRUE;

  for (guint i = 0; meanings[i]; i++) {
    gint axis = oxi_heading_read_axis (meanings[i]);

    if (axis >= 0 && !(found & 1U << axis)) {
      columns[axis] = i;
      found |= 1U << axis;
      has_own_names &= g_str_equal (meanings[i], oxi_axis_names[axis]);
    }
  }
  if (found != (1U << OXI_N_AXES) - 1 || map->count + OXI_N_AXES > OXI_MAX_CHANNELS)
    return;
  if (!has_own_names && find_axis_unit (table, columns, &is_measured) == 0) {
    g_ptr_array_add (notes, g_strdup (_ ("Left out the accelerometer, since neither its headings "
                                         "nor gravity tell its unit; add (g), (mg) or (m/s2) to "
                                         "the headings")));
    return;
  }
  for (guint axis = 0; axis < OXI_N_AXES; axis++)
    oxi_channel_map_add (map, columns[axis], g_strdup (oxi_axis_names[axis]));
}

void
oxi_extras_add (OxiChannelMap *map, OxiTable *table, const gchar *const *meanings,
                const OxiSensor *sensor, GPtrArray *notes)
{
  gint green = -1;

  for (guint i = 0; meanings[i] && green < 0; i++) {
    OxiHeading heading = oxi_heading_read (meanings[i]);

    green = heading.kind == OXI_HEADING_GREEN && heading.role >= OXI_ROLE_PLAIN ? (gint) i : -1;
  }
  /* Light is analysed in place of a pleth, so green joins only other light. */
  if (green >= 0 && has_light (map) && holds_signal (table, green, TRUE))
    oxi_channel_map_add (map, green, oxi_channel_name_green (sensor));
  if (map->second_pleth > 0 && holds_signal (table, map->second_pleth - 1, FALSE))
    oxi_channel_map_add (map, map->second_pleth - 1, g_strdup ("pleth_2"));
  add_axes (map, table, meanings, notes);
}

void
oxi_extras_scale_axes (const OxiChannelMap *map, OxiTable *table, gdouble *scales, GPtrArray *notes)
{
  guint columns[OXI_N_AXES];
  gint channels[OXI_N_AXES];
  gboolean is_measured;

  for (guint axis = 0; axis < OXI_N_AXES; axis++) {
    if ((channels[axis] = find_channel (map, oxi_axis_names[axis])) < 0)
      return;
    columns[axis] = map->columns[channels[axis]];
  }

  gdouble unit = find_axis_unit (table, columns, &is_measured);
  if (unit == 0)
    g_ptr_array_add (notes, g_strdup (_ ("The acceleration shows no gravity, and is taken as g")));
  if (unit == 0 || unit == 1)
    return;
  for (guint axis = 0; axis < OXI_N_AXES; axis++)
    scales[channels[axis]] = 1 / unit;

  g_autofree gchar *name = unit == OXI_GRAVITY ? g_strdup ("m/s²")
                           : unit == 1000      ? g_strdup ("mg")
                                               : g_strdup_printf ("1/%g g", unit);
  g_ptr_array_add (
      notes, g_strdup_printf (
                 is_measured ? _ ("Going by gravity, the acceleration is in %s; converted it to g")
                             : _ ("Converted the acceleration from %s to g"),
                 name));
}

/* The column of the same LED's ambient light, such as "Red Ambient" for "Red". */
static gint
find_own_ambient (const gchar *const *meanings, const OxiHeading *light)
{
  for (guint i = 0; meanings[i] && light->kind != OXI_HEADING_OTHER; i++) {
    OxiHeading other = oxi_heading_read (meanings[i]);

    if (other.role == OXI_ROLE_DARK && other.kind == light->kind &&
        g_str_equal (other.channel, light->channel))
      return i;
  }
  return -1;
}

gboolean
oxi_extras_find_ambient (const OxiChannelMap *map, const gchar *const *meanings, gint *columns)
{
  gint mapped = find_channel (map, "ambient"),
       common = mapped < 0 ? -1 : (gint) map->columns[mapped];
  gboolean found = FALSE;

  for (guint i = 0; meanings[i] && common < 0; i++) {
    OxiHeading heading = oxi_heading_read (meanings[i]);

    if (heading.role == OXI_ROLE_DARK &&
        (heading.kind == OXI_HEADING_OTHER || g_str_equal (heading.channel, "ambient")))
      common = i;
  }
  for (guint c = 0; c < map->count; c++) {
    OxiHeading heading = oxi_heading_read (meanings[map->columns[c]]);
    gint own = find_own_ambient (meanings, &heading);
    /* Beside light, a pleth is the device's own work. */
    gboolean is_lit = has_light (map) ? oxi_channel_wavelength (map->names[c]) != 0
                                      : oxi_channel_is_pleth (map->names[c]);

    columns[c] = !is_lit || heading.role == OXI_ROLE_NET || heading.role == OXI_ROLE_DARK ? -1
                 : own >= 0                                                               ? own
                                                                                          : common;
    found |= columns[c] >= 0 || (is_lit && heading.role == OXI_ROLE_NET);
  }
  return found;
}

gchar *
oxi_extras_describe_ambient (const OxiChannelMap *map, OxiTable *table, const gint *columns)
{
  const gchar *channel = NULL;
  gdouble largest = NOTABLE_AMBIENT;

  for (guint c = 0; c < map->count; c++) {
    if (columns[c] < 0 || !oxi_channel_wavelength (map->names[c]))
      continue;

    gdouble share = oxi_column_head_measure (table, columns[c]).mean /
                    oxi_column_head_measure (table, map->columns[c]).mean;
    /* Light cannot include more than itself, so the board has subtracted it. */
    if (share >= 1)
      return NULL;
    channel = share > largest ? map->names[c] : channel;
    largest = fmax (largest, share);
  }
  return channel ? g_strdup_printf (
                       _ ("Ambient light is %.0f %% of the light at %s nm. Unless the board has "
                          "subtracted it, SpO2 will be wrong; subtract it with "
                          "subtract-ambient=true or --subtract-ambient"),
                       100 * largest, channel)
                 : NULL;
}
