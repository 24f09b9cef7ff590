/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirowunmixer.h"

#include "models/oxierror.h"
#include "models/oxinames.h"
#include "oxilightfields.h"

#include <math.h>

#define PATH_ERROR_IN_TISSUE 0.05
#define PATH_ERROR_IF_STRAIGHT 0.15
#define SMALLEST_ERROR 1e-4
/* No blood comes this near to the ratios: the channels are mislabelled, or something else pulses.
 */
#define LARGEST_MISFIT 0.15
/* In points. A value that noise alone moves this much says nothing. */
#define NOISIEST 10.0
/* ml/dl for each mmHg. */
#define OXYGEN_SOLUBILITY 0.003

struct _OxiRowUnmixer {
  OxiLightFields fields;
  gint po2_field;
  OxiUnmixer *unmixer;
  gdouble path_error;
  gboolean is_separable[OXI_N_BLOOD_PARAMETERS];
};

static gboolean
match_leds (const OxiLightFields *fields, const OxiSensor *profile, OxiSensor *sensor,
            GError **error)
{
  *sensor = oxi_sensor_default ();
  for (; sensor->n_leds < fields->n_channels; sensor->n_leds++) {
    guint nm = fields->wavelength[sensor->n_leds];
    const OxiLed *led = profile ? oxi_sensor_find_led (profile, nm) : NULL;

    if (profile && !led)
      return oxi_fail (error, OXI_ERROR_MISSING, _ ("The sensor's profile has no LED of %u nm"),
                       nm);
    sensor->leds[sensor->n_leds] = led ? *led : oxi_led_default (nm);
  }
  return TRUE;
}

static gboolean
find_separable (OxiRowUnmixer *self, const OxiSensor *sensor, GError **error)
{
  OxiBlood blood = oxi_blood_mix (90, 0, 0, 14);
  gdouble perfusion[OXI_MAX_LIGHT_CHANNELS], equal[OXI_MAX_LIGHT_CHANNELS];
  gboolean any = FALSE;

  for (guint c = 0; c < OXI_MAX_LIGHT_CHANNELS; c++)
    equal[c] = 1;
  oxi_unmixer_predict (self->unmixer, &blood, perfusion);
  OxiUnmixing unmixing = oxi_unmixer_process (self->unmixer, perfusion, equal);
  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++)
    any |= self->is_separable[p] = !isnan (unmixing.value[p]);
  if (any)
    return TRUE;

  g_auto (GStrv) names = oxi_sensor_list_channels (sensor);
  g_autofree gchar *list = oxi_list_names ((const gchar *const *) names);
  return oxi_fail (error, OXI_ERROR_MISSING,
                   _ ("Unmixing needs the ratio of a red and an infrared wavelength, such as "
                      "r_660_905, but the wavelengths are: %s"),
                   *list ? list : _ ("none"));
}

OxiRowUnmixer *
oxi_row_unmixer_new (const gchar *const *fields, const OxiSensor *sensor, const OxiTissue *tissue,
                     gdouble path_error, GError **error)
{
  OxiRowUnmixer *self = g_new0 (OxiRowUnmixer, 1);
  OxiSensor in_stream;

  oxi_light_fields_init (&self->fields, fields);
  self->po2_field = oxi_find_name (fields, "po2");
  self->path_error = path_error >= 0 ? path_error
                     : sensor        ? PATH_ERROR_IN_TISSUE
                                     : PATH_ERROR_IF_STRAIGHT;
  if (match_leds (&self->fields, sensor, &in_stream, error)) {
    self->unmixer = oxi_unmixer_new (&in_stream, sensor ? tissue : NULL);
    if (find_separable (self, &in_stream, error))
      return self;
  }
  oxi_row_unmixer_free (self);
  return NULL;
}

void
oxi_row_unmixer_free (OxiRowUnmixer *self)
{
  g_clear_pointer (&self->unmixer, oxi_unmixer_free);
  g_free (self);
}

gchar *
oxi_row_unmixer_list_inseparable (const OxiRowUnmixer *self)
{
  const gchar *names[OXI_N_BLOOD_PARAMETERS + 1] = { NULL };
  guint count = 0;

  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++)
    if (!self->is_separable[p])
      names[count++] = oxi_blood_parameter_name (p);
  return oxi_list_names (names);
}

/* Relative to the channel with most ratios, and among those the longest. Returns how many. */
static guint
read_perfusions (const OxiRowUnmixer *self, const gdouble *row, gdouble *perfusion)
{
  guint common = 0, most = 0, n = self->fields.n_channels;

  for (guint b = 0; b < n; b++) {
    guint known = 0;

    for (guint a = 0; a < n; a++)
      known += !isnan (oxi_light_fields_read_ratio (&self->fields, row, a, b));
    if (known >= most && oxi_unmixer_uses (self->unmixer, b)) {
      most = known;
      common = b;
    }
  }
  for (guint a = 0; a < n; a++)
    perfusion[a] = oxi_light_fields_read_ratio (&self->fields, row, a, common);
  return most;
}

OxiStatus
oxi_row_unmixer_process (const OxiRowUnmixer *self, const gdouble *row, gdouble *value,
                         gdouble *uncertainty)
{
  gdouble perfusion[OXI_MAX_LIGHT_CHANNELS], error[OXI_MAX_LIGHT_CHANNELS] = { 0 };
  gboolean has_ratios = read_perfusions (self, row, perfusion) > 1;
  OxiStatus status = OXI_STATUS_OK;

  for (guint c = 0; c < self->fields.n_channels; c++)
    error[c] = MAX (hypot (self->path_error, oxi_light_fields_read_noise (&self->fields, row, c)),
                    SMALLEST_ERROR);
  OxiUnmixing unmixing = oxi_unmixer_process (self->unmixer, perfusion, error);
  gboolean has_too_much_hb = unmixing.value[OXI_BLOOD_CHB] > OXI_HIGHEST_CHB;

  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++) {
    gboolean is_impossible =
        unmixing.misfit > LARGEST_MISFIT || (has_too_much_hb && p >= OXI_BLOOD_CHB);
    gdouble variance = 0, from_noise = 0;

    for (guint c = 0; c < self->fields.n_channels; c++) {
      variance += pow (unmixing.sensitivity[p][c] * error[c], 2);
      from_noise +=
          pow (unmixing.sensitivity[p][c] * oxi_light_fields_read_noise (&self->fields, row, c), 2);
    }
    value[p] = is_impossible || sqrt (from_noise) > NOISIEST ? NAN : unmixing.value[p];
    uncertainty[p] = isnan (value[p]) ? NAN : sqrt (variance);
    if (is_impossible)
      status |= OXI_STATUS_OUTSIDE_CALIBRATION;
    else if (isnan (value[p]) && has_ratios)
      status |= OXI_STATUS_INSEPARABLE;
  }
  if (self->po2_field >= 0 && row[self->po2_field] > 0)
    value[OXI_BLOOD_CAO2] += OXYGEN_SOLUBILITY * row[self->po2_field];
  return status;
}
