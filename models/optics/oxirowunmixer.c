/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxirowunmixer.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "models/vocabulary/oxivital.h"
#include "oxilightfields.h"

#include <math.h>

/* This and the drift were chosen to cover the errors in simulated subjects. */
#define PATH_ERROR_IN_TISSUE 0.1
#define PATH_ERROR_IF_STRAIGHT 0.15
/* In path errors: for each e-fold change of a channel's perfusion since the baseline, and at most.
 */
#define DRIFT 5.0
#define LARGEST_DRIFT 1.5
/* Twice this covers any percentage. */
#define WIDEST_POINTS 50.0
#define SMALLEST_ERROR 1e-4
/* No blood comes this near to the ratios: the channels are mislabelled, or something else pulses.
 */
#define LARGEST_MISFIT 0.15
/* In points. A value that noise alone moves this much says nothing. */
#define NOISIEST 10.0
/* ml/dl for each mmHg. */
#define OXYGEN_SOLUBILITY 0.003
/* A gain beyond this factor is no difference between patients. */
#define LARGEST_GAIN 2.0

typedef struct {
  OxiGains gains;
  gdouble perfusion[OXI_MAX_LIGHT_CHANNELS], noise[OXI_MAX_LIGHT_CHANNELS];
} Baseline;

/* The error assumed for a blood sample's own values. */
static const gdouble sample_error[OXI_N_BLOOD_PARAMETERS] = { 1, 1, 0.5, 0.5, 0.3, 0.5 };

struct _OxiRowUnmixer {
  OxiLightFields fields;
  gint po2_field;
  OxiUnmixer *unmixer;
  gdouble path_error;
  gboolean is_separable[OXI_N_BLOOD_PARAMETERS];
  /* NULL without a blood sample. */
  Baseline *baseline;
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
  g_free (self->baseline);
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

static void
read_errors (const OxiRowUnmixer *self, const gdouble *row, gdouble *noise, gdouble *error)
{
  for (guint c = 0; c < self->fields.n_channels; c++) {
    noise[c] = oxi_light_fields_read_noise (&self->fields, row, c);
    error[c] = MAX (hypot (self->path_error, noise[c]), SMALLEST_ERROR);
  }
}

/* What independent relative @errors of the channels do to one parameter. */
static gdouble
propagate (const gdouble *sensitivity, const gdouble *errors)
{
  gdouble variance = 0;

  for (guint c = 0; c < OXI_MAX_LIGHT_CHANNELS; c++)
    variance += pow (sensitivity[c] * errors[c], 2);
  return sqrt (variance);
}

static gboolean
fit_baseline (const OxiRowUnmixer *self, const OxiBloodSample *sample, const gdouble *row,
              Baseline *baseline, GError **error)
{
  gdouble errors[OXI_MAX_LIGHT_CHANNELS] = { 0 };
  gboolean any = FALSE;

  read_perfusions (self, row, baseline->perfusion);
  read_errors (self, row, baseline->noise, errors);
  OxiUnmixing plain = oxi_unmixer_process (self->unmixer, baseline->perfusion, errors);
  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++) {
    if (isnan (sample->value[p]) || !self->is_separable[p])
      continue;
    if (isnan (plain.value[p]))
      return oxi_blood_sample_fail_unsteady (error);
    if (!oxi_blood_sample_check (sample, oxi_blood_parameter_name (p), plain.value[p],
                                 propagate (plain.sensitivity[p], errors), error))
      return FALSE;
    any = TRUE;
  }
  if (!any)
    return oxi_blood_sample_fail_unrelated (error);

  baseline->gains = oxi_unmixer_fit_gains (self->unmixer, baseline->perfusion, errors, sample);
  for (guint c = 0; c < self->fields.n_channels; c++)
    if (baseline->gains.gain[c] > LARGEST_GAIN || baseline->gains.gain[c] < 1 / LARGEST_GAIN)
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("Such blood would give a very different pulse at %u nm"),
                       self->fields.wavelength[c]);
  return TRUE;
}

gboolean
oxi_row_unmixer_adjust (OxiRowUnmixer *self, const OxiBloodSample *sample, const gdouble *baseline,
                        GError **error)
{
  g_autofree Baseline *fitted = sample ? g_new0 (Baseline, 1) : NULL;

  if (sample && !fit_baseline (self, sample, baseline, fitted, error))
    return FALSE;
  g_free (self->baseline);
  self->baseline = g_steal_pointer (&fitted);
  return TRUE;
}

/* A path's error was measured at the baseline, and comes back as its channel's absorption departs
 * from there. */
static void
find_drifts (const OxiRowUnmixer *self, const gdouble *perfusion, gdouble *drift)
{
  gdouble change[OXI_MAX_LIGHT_CHANNELS], mean = 0;
  guint count = 0;

  for (guint c = 0; c < self->fields.n_channels; c++) {
    change[c] = log (perfusion[c] / self->baseline->gains.gain[c] / self->baseline->perfusion[c]);
    if (!isnan (change[c]))
      mean += (change[c] - mean) / ++count;
  }
  for (guint c = 0; c < self->fields.n_channels; c++)
    drift[c] = isnan (change[c])
                   ? 0
                   : self->path_error * fmin (DRIFT * fabs (change[c] - mean), LARGEST_DRIFT);
}

static gdouble
propagate_adjusted (const OxiRowUnmixer *self, const gdouble *sensitivity, const gdouble *perfusion,
                    const gdouble *noise)
{
  gdouble drift[OXI_MAX_LIGHT_CHANNELS] = { 0 }, variance = 0;

  find_drifts (self, perfusion, drift);
  for (guint c = 0; c < self->fields.n_channels; c++) {
    gdouble remaining = 0;

    for (guint i = 0; i < self->fields.n_channels; i++)
      remaining += sensitivity[i] * self->baseline->gains.remainder[i][c];
    variance += pow (remaining * self->path_error, 2) +
                pow ((sensitivity[c] - remaining) * self->baseline->noise[c], 2);
  }
  return hypot (sqrt (variance),
                hypot (propagate (sensitivity, drift), propagate (sensitivity, noise)));
}

OxiStatus
oxi_row_unmixer_process (const OxiRowUnmixer *self, const gdouble *row, gdouble *value,
                         gdouble *uncertainty)
{
  gdouble perfusion[OXI_MAX_LIGHT_CHANNELS] = { 0 }, noise[OXI_MAX_LIGHT_CHANNELS] = { 0 },
          error[OXI_MAX_LIGHT_CHANNELS] = { 0 };
  gboolean has_ratios = read_perfusions (self, row, perfusion) > 1;
  OxiStatus status = self->baseline ? OXI_STATUS_ADJUSTED : OXI_STATUS_OK;

  read_errors (self, row, noise, error);
  for (guint c = 0; self->baseline && c < self->fields.n_channels; c++)
    perfusion[c] *= self->baseline->gains.gain[c];
  OxiUnmixing unmixing = oxi_unmixer_process (self->unmixer, perfusion, error);
  gboolean has_too_much_hb = unmixing.value[OXI_BLOOD_CHB] > OXI_HIGHEST_CHB;

  for (guint p = 0; p < OXI_N_BLOOD_PARAMETERS; p++) {
    gboolean is_impossible =
        unmixing.misfit > LARGEST_MISFIT || (has_too_much_hb && p >= OXI_BLOOD_CHB);
    const gdouble *sensitivity = unmixing.sensitivity[p];

    value[p] = is_impossible || propagate (sensitivity, noise) > NOISIEST ? NAN : unmixing.value[p];
    if (isnan (value[p]))
      uncertainty[p] = NAN;
    else if (self->baseline)
      uncertainty[p] =
          hypot (propagate_adjusted (self, sensitivity, perfusion, noise), sample_error[p]);
    else
      uncertainty[p] = propagate (sensitivity, error);
    if (p < OXI_BLOOD_CHB && uncertainty[p] > WIDEST_POINTS)
      uncertainty[p] = WIDEST_POINTS;
    if (!isnan (value[p]) &&
        oxi_is_imprecise (oxi_blood_parameter_name (p), value[p], uncertainty[p]))
      status |= OXI_STATUS_IMPRECISE;
    if (is_impossible)
      status |= OXI_STATUS_OUTSIDE_CALIBRATION;
    else if (isnan (value[p]) && has_ratios)
      status |= OXI_STATUS_INSEPARABLE;
  }
  if (self->po2_field >= 0 && row[self->po2_field] > 0)
    value[OXI_BLOOD_CAO2] += OXYGEN_SOLUBILITY * row[self->po2_field];
  return status;
}
