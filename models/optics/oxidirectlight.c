/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxidirectlight.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

/* With less than this from the tissue, a small error in the direct light is a large one in the
 * rest. */
#define LEAST_TISSUE_SHARE 0.05

static gboolean
read_item (OxiDirectLight *self, const gchar *item, GError **error)
{
  gchar *rest;
  guint64 nm = g_ascii_strtoull (item, &rest, 10);
  const gchar *start = rest + 1;
  gdouble amount = *rest == ':' ? g_ascii_strtod (start, &rest) : NAN;
  gboolean is_share = rest[strspn (rest, " ")] == '%';

  if (!(amount >= 0 && amount < (is_share ? 100 : G_MAXDOUBLE)) || rest == start ||
      rest[strspn (rest, " %")])
    return oxi_fail (
        error, OXI_ERROR_INVALID,
        _ ("“%s” must be a wavelength with counts or a share, as in 660:32000 or 660:20%%"), item);
  for (guint c = 0; c < self->fields.n_channels; c++) {
    if (self->fields.wavelength[c] == nm) {
      self->counts[c] = is_share ? 0 : amount;
      self->share[c] = is_share ? amount / 100 : 0;
      return TRUE;
    }
  }
  return oxi_fail (
      error, OXI_ERROR_MISSING,
      _ ("The stream has no ratio or perfusion at %lu nm; an extractor must come first"),
      (gulong) nm);
}

gboolean
oxi_direct_light_init (OxiDirectLight *self, const gchar *const *fields, const OxiSensor *sensor,
                       const gchar *list, GError **error)
{
  g_auto (GStrv) items = g_strsplit (list ? list : "", ",", -1);

  *self = (OxiDirectLight){ .pi_field = oxi_find_name (fields, "pi") };
  oxi_light_fields_init (&self->fields, fields);
  self->pi_channel = oxi_find_index_channel (self->fields.wavelength, self->fields.n_channels);
  if (!sensor && !items[0])
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("Say how much direct light there is, with sensor or direct"));
  if (self->fields.n_channels == 0)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("The stream has no ratios; an extractor must come first"));

  for (guint c = 0; sensor && c < self->fields.n_channels; c++) {
    const OxiLed *led = oxi_sensor_find_led (sensor, self->fields.wavelength[c]);

    if (!led)
      return oxi_fail (error, OXI_ERROR_MISSING, _ ("The sensor's profile has no LED of %u nm"),
                       self->fields.wavelength[c]);
    self->counts[c] = led->level * led->direct;
  }
  for (gchar **item = items; *item; item++)
    if (!read_item (self, *item, error))
      return FALSE;
  for (guint c = 0; c < self->fields.n_channels; c++)
    if (self->counts[c] > 0 && self->fields.dc[c] < 0)
      return oxi_fail (error, OXI_ERROR_MISSING, _ ("dc_%u is needed to take counts from it"),
                       self->fields.wavelength[c]);
  return TRUE;
}

static void
scale (gdouble *row, gint field, gdouble factor)
{
  if (field >= 0)
    row[field] *= factor;
}

OxiStatus
oxi_direct_light_process (const OxiDirectLight *self, gdouble *row)
{
  const OxiLightFields *fields = &self->fields;
  OxiStatus status = OXI_STATUS_OK;

  for (guint c = 0; c < fields->n_channels; c++) {
    gdouble from_tissue = 1 - self->share[c] -
                          (self->counts[c] > 0 ? self->counts[c] / fabs (row[fields->dc[c]]) : 0);

    if (from_tissue < LEAST_TISSUE_SHARE) {
      from_tissue = NAN;
      status = OXI_STATUS_OUTSIDE_CALIBRATION;
    }
    scale (row, fields->dc[c], from_tissue);
    scale (row, fields->perfusion[c], 1 / from_tissue);
    scale (row, c == self->pi_channel ? self->pi_field : -1, 1 / from_tissue);
    for (guint other = 0; other < fields->n_channels; other++) {
      scale (row, fields->ratio[c][other], 1 / from_tissue);
      scale (row, fields->ratio[other][c], from_tissue);
    }
  }
  return status;
}
