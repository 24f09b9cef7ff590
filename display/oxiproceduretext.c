/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The texts of the dissociation curve, ECMO and CO-oximetry. */

#include "models/dissociation/oxiprotocol.h"
#include "models/ecmo/oxireference.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxiflagtext.h"
#include "oxichart.h"

#include <math.h>

typedef struct {
  gchar text[G_ASCII_DTOSTR_BUF_SIZE];
} Digits;

static Digits
format (const gchar *pattern, gdouble value)
{
  Digits digits = { "--" };

  if (isfinite (value))
    g_ascii_formatd (digits.text, sizeof digits.text, pattern, value);
  return digits;
}

static gchar *
describe_steps (const OxiView *view)
{
  const OxiSteps *steps = &view->steps;
  gint alarm = oxi_alarm_find_abort (steps->state);
  g_autofree gchar *abort = alarm >= 0 ? oxi_alarm_describe (alarm, 0) : NULL;
  GString *text = g_string_new (NULL);

  if (steps->state == OXI_PROTOCOL_STEPPING)
    g_string_printf (text, _ ("Step %s of %s"), format ("%g", steps->step).text,
                     format ("%g", steps->n_steps).text);
  else
    g_string_assign (text, abort                                   ? abort
                           : steps->state == OXI_PROTOCOL_WAITING  ? _ ("Waiting for an SpO2")
                           : steps->state == OXI_PROTOCOL_FINISHED ? _ ("Oxygen steps finished")
                           : steps->state == OXI_PROTOCOL_STOPPED  ? _ ("Oxygen steps stopped")
                                                                  : _ ("Oxygen steps not started"));
  if (!isnan (steps->flow))
    g_string_append_printf (text, " · %s l/min", format ("%.3g", steps->flow).text);
  if (!isnan (steps->time_left)) {
    oxi_list_append (text, "");
    g_string_append_printf (text, _ ("%s left"), oxi_format_duration (steps->time_left).text);
  }
  return g_string_free (text, FALSE);
}

static gchar *
describe_tube (const OxiView *view)
{
  const OxiTube *tube = &view->tube;

  if (tube->capturing > 0)
    return g_strdup_printf (tube->capturing == OXI_CAPTURE_DARK
                                ? _ ("Taking the dark reference: %s %%")
                                : _ ("Taking the water reference: %s %%"),
                            format ("%.0f", 100 * tube->progress).text);
  if (tube->needed > 0)
    return g_strdup (tube->needed == OXI_CAPTURE_DARK
                         ? _ ("Step 1 of 3: turn the light off, and take the dark reference")
                         : _ ("Step 2 of 3: turn the light on, fill the tube with water, and take "
                              "the water reference"));
  /* Water reads as air does, and raises no alarm before the first blood. */
  return g_strdup (view->status & OXI_STATUS_AIR && view->has_alarms && !view->alarms[OXI_ALARM_AIR]
                       ? _ ("Step 3 of 3: let the blood into the tube")
                       : "");
}

gchar *
oxi_view_describe_step (const OxiView *view)
{
  if (view->is_stale)
    return g_strdup ("");
  return view->has_steps ? describe_steps (view) : describe_tube (view);
}

static void G_GNUC_PRINTF (3, 4)
    add_finding (GString *text, gboolean is_extrapolated, const gchar *pattern, ...)
{
  va_list arguments;

  g_string_append (text, text->len ? "\n" : "");
  va_start (arguments, pattern);
  g_string_append_vprintf (text, pattern, arguments);
  va_end (arguments);
  if (is_extrapolated)
    g_string_append_printf (text, " (%s)", _ ("extrapolated beyond what was measured"));
}

static void
add_target (GString *text, const OxiShownCurve *own)
{
  Digits target = format ("%.3g", own->target_spo2);

  if (isnan (own->target_spo2))
    return;
  if (isnan (own->fit.target_po2))
    add_finding (text, FALSE, _ ("The curve never reaches %s %%"), target.text);
  else
    add_finding (text, own->fit.target_extrapolated == 1, _ ("Pressure for %s %%: %s mmHg"),
                 target.text, format ("%.0f", own->fit.target_po2).text);
  if (isnan (own->fit.plateau_margin) && !isnan (own->fit.target_po2 + own->fit.plateau_po2))
    add_finding (text, FALSE, _ ("Margin at that pressure: %s mmHg"),
                 format ("%.0f", own->fit.target_po2 - own->fit.plateau_po2).text);
  if (!isnan (own->target_flow))
    add_finding (text, own->target_flow_extrapolated == 1, _ ("Flow for %s %%: %s l/min"),
                 target.text, format ("%.1f", own->target_flow).text);
}

static void
add_curve (GString *text, const OxiShownCurve *own)
{
  const OxiOdc *fit = &own->fit;
  gdouble lowest = NAN;

  if (isnan (fit->p50)) {
    if (fit->pairs < OXI_ODC_FEWEST_PAIRS)
      add_finding (text, FALSE, _ ("Pairs: %s of the %d that a curve needs"),
                   format ("%g", fit->pairs).text, OXI_ODC_FEWEST_PAIRS);
    return;
  }
  for (guint i = 0; i < own->n_pairs; i++)
    lowest = fmin (lowest, own->pairs[i].po2);
  add_finding (text, fit->p50 < lowest, _ ("P50: %s mmHg, 95 %% interval %s to %s"),
               format ("%.1f", fit->p50).text, format ("%.1f", fit->p50_low).text,
               format ("%.1f", fit->p50_high).text);
  if (fit->p50_determined == 0)
    add_finding (text, FALSE, "%s", _ ("The pairs do not determine P50"));
  if (isnan (fit->plateau_margin) && !isnan (fit->plateau_po2))
    add_finding (text, fit->plateau_extrapolated == 1,
                 _ ("Margin unknown without a present pressure; the steep part begins at %s mmHg"),
                 format ("%.0f", fit->plateau_po2).text);
  else if (!isnan (fit->plateau_po2))
    add_finding (text, fit->plateau_extrapolated == 1,
                 fit->plateau_margin < 0
                     ? _ ("No margin: %s mmHg into the steep part, which begins at %s mmHg")
                     : _ ("Margin: %s mmHg to the steep part, which begins at %s mmHg"),
                 format ("%.0f", fabs (fit->plateau_margin)).text,
                 format ("%.0f", fit->plateau_po2).text);
  add_target (text, own);
}

gchar *
oxi_view_describe_findings (const OxiView *view)
{
  GString *text = g_string_new (NULL);

  if (view->shows_curve)
    add_curve (text, &view->own);
  if (!isnan (view->tube.concentration))
    add_finding (text, FALSE,
                 _ ("Concentration: %s (0 is the model's diluted blood, and 1 its "
                    "concentrated blood)"),
                 format ("%.2f", view->tube.concentration).text);
  /* The step tells of a reference that is only missing. */
  if (view->tube.fault > OXI_REFERENCE_MISSING && view->tube.fault <= OXI_REFERENCE_DARK_NOT_BELOW)
    add_finding (text, FALSE, "%s", oxi_reference_fault_explain ((gint) view->tube.fault));
  return g_string_free (text, FALSE);
}

const gchar *
oxi_describe_simulated_blood (void)
{
  return _ (
      "These haemoglobins rest on simulation. Gewiß (2019) concluded that total Hb could not be "
      "determined from real light, and that COHb gave only trends.");
}

const gchar *
oxi_view_describe_caution (const OxiView *view)
{
  if (view->has_steps)
    return _ ("The oxygen steps have been run on a simulated patient only. They must not be "
              "connected to a person.");
  if (view->status & OXI_STATUS_SIMULATED &&
      (view->is_present[OXI_VITAL_COHB] || view->is_present[OXI_VITAL_CHB]))
    return oxi_describe_simulated_blood ();
  return "";
}
