/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxivalve.h"

#include "formats/files/oxitext.h"
#include "formats/text/oxinumber.h"
#include "models/clock/oxialign.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define MOST_POINTS 64
#define LARGEST_SETTING 1e15

struct _OxiValve {
  gchar *path;
  gdouble flows[MOST_POINTS], settings[MOST_POINTS];
  guint n;
};

static gboolean
read_point (OxiValve *self, const gchar *item)
{
  const gchar *colon = strchr (item, ':');
  guint i = self->n++;

  if (i == MOST_POINTS || !colon || !oxi_number_parse (item, colon - item, '.', &self->flows[i]) ||
      !oxi_number_parse (colon + 1, strlen (colon + 1), '.', &self->settings[i]) ||
      fabs (self->settings[i]) > LARGEST_SETTING)
    return FALSE;
  /* A valve may open or close with its setting, but not both. */
  return i == 0 ||
         (self->flows[i] > self->flows[i - 1] &&
          (self->settings[i] - self->settings[i - 1]) * (self->settings[1] - self->settings[0]) >
              0);
}

OxiValve *
oxi_valve_new (const gchar *path, const gchar *calibration, gdouble max_flow, GError **error)
{
  g_autoptr (OxiValve) self = g_new0 (OxiValve, 1);
  g_auto (GStrv) items = g_strsplit (calibration ? calibration : "", ",", -1);

  self->path = g_strdup (path);
  for (gchar **item = items; *item; item++) {
    if (!read_point (self, *item)) {
      g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                   _ ("“%s” in the calibration must be FLOW:SETTING, with flows that rise and "
                      "settings that run one way"),
                   *item);
      return NULL;
    }
  }
  if (self->n < 2 || self->flows[0] != 0 || self->flows[self->n - 1] < max_flow) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("A device needs a calibration from 0 to %g l/min, as in 0:0,2:1200,10:4095"),
                 max_flow);
    return NULL;
  }
  return g_steal_pointer (&self);
}

void
oxi_valve_free (OxiValve *self)
{
  g_free (self->path);
  g_free (self);
}

gboolean
oxi_valve_set_flow (const OxiValve *self, gdouble flow, GError **error)
{
  OxiSeries curve = { self->flows, self->settings, self->n };
  gdouble setting =
      oxi_series_interpolate (&curve, CLAMP (flow, 0, self->flows[self->n - 1]), INFINITY);
  g_autofree gchar *text = g_strdup_printf ("%lld", llround (setting));
  gint cause = oxi_file_set_attribute (self->path, text);

  return cause == 0 || oxi_fail (error, OXI_ERROR_INVALID, _ ("Cannot set the valve at %s: %s"),
                                 self->path, g_strerror (cause));
}
