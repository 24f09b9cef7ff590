/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A bedside's texts for people. */

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxiflagtext.h"
#include "oxibedside.h"
#include "oxichart.h"
#include "oxilimitedit.h"

#include <math.h>

gchar *
oxi_view_describe_limit (const OxiView *view, OxiVital vital, OxiLimitLevel level, OxiSide side)
{
  gdouble limit = oxi_view_get_limit (view, vital, level, side);

  return oxi_limit_format (
      level == OXI_LIMIT_FIRST && limit == view->urgent_limits[vital][side] ? NAN : limit);
}

/* NULL unless the number on the screen is beyond the limit; an alarm outlasts that. */
static gchar *
compare_with_limit (const OxiView *view, OxiVital vital)
{
  OxiSide side = view->alarms[vital] < 0 ? OXI_BELOW : OXI_ABOVE;
  const gchar *label = _ (oxi_vitals[vital].label), sign = side == OXI_BELOW ? '<' : '>';
  gboolean is_urgent = ABS (view->alarms[vital]) == OXI_PRIORITY_HIGH,
           is_off_scale = !isnan (view->bounds[vital][side]);
  g_autofree gchar *value =
      oxi_vital_format (vital, is_off_scale ? view->bounds[vital][side] : view->values[vital]);
  g_autofree gchar *limit =
      oxi_view_describe_limit (view, vital, is_urgent ? OXI_LIMIT_URGENT : OXI_LIMIT_FIRST, side);
  gdouble excess =
      (g_ascii_strtod (value, NULL) - g_ascii_strtod (limit, NULL)) * view->alarms[vital];

  if (is_off_scale)
    return g_strdup_printf ("%s %c %s", label, sign, value);
  if (*limit && !isnan (view->values[vital]) && excess > 0)
    return g_strdup_printf ("%s %s %c %s", label, value, sign, limit);
  return NULL;
}

static GString *
list_alarms (const OxiView *view, gboolean has_numbers)
{
  GString *text = g_string_new (NULL);

  for (gint priority = OXI_PRIORITY_HIGH; priority > OXI_PRIORITY_NONE; priority--) {
    for (guint alarm = 0; alarm < OXI_N_SHOWN_ALARMS; alarm++) {
      if (ABS (view->alarms[alarm]) == priority) {
        g_autofree gchar *name =
            has_numbers && alarm < OXI_N_VITALS ? compare_with_limit (view, alarm) : NULL;

        name = name ? name : oxi_shown_alarm_describe (alarm, view->alarms[alarm]);
        oxi_list_append (text, "");
        g_string_append_printf (text, "%.*s %s", priority, "!!!", name);
      }
    }
  }
  return text;
}

gchar *
oxi_view_describe_banner (const OxiView *view)
{
  return g_string_free (list_alarms (view, TRUE), FALSE);
}

gchar *
oxi_view_describe_silence (const OxiView *view)
{
  if (!view->priority || view->audible)
    return g_strdup ("");
  if (!(view->silence_left >= 0))
    return g_strdup (_ ("Silenced"));
  return g_strdup_printf ("%s %s", _ ("Silenced"), oxi_format_duration (view->silence_left).text);
}

const gchar *
oxi_view_describe_profile (const OxiView *view)
{
  return view->profile == OXI_PRESET_NONE ? "" : oxi_preset_describe (view->profile);
}

gchar *
oxi_view_describe_alarms (const OxiView *view)
{
  GString *text = list_alarms (view, FALSE);

  if (view->priority && !view->audible)
    oxi_list_append (text, _ ("Silenced"));
  return g_string_free (text, FALSE);
}

static gboolean
is_haemoglobin (OxiVital vital)
{
  return vital == OXI_VITAL_METHB || vital == OXI_VITAL_COHB || vital == OXI_VITAL_CHB;
}

gchar *
oxi_view_describe_uncertainty (const OxiView *view, OxiVital vital)
{
  gdouble uncertainty = view->uncertainties[vital];
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];

  if (!(uncertainty >= 0) || !(view->is_imprecise[vital] || is_haemoglobin (vital)))
    return g_strdup ("");
  if (uncertainty > 99)
    return g_strdup ("±>99");
  g_ascii_formatd (digits, sizeof digits, uncertainty < 9.95 ? "%.1f" : "%.0f",
                   fmax (uncertainty, 0.1));
  return g_strconcat ("±", digits, NULL);
}

static void
append_age (GString *text, const OxiShownCurve *own)
{
  if (own->fit.p50_determined == 0)
    oxi_list_append (text, _ ("Undetermined"));
  if (own->age >= 60) {
    oxi_list_append (text, "");
    g_string_append_printf (text, _ ("%.0f min ago"), floor (own->age / 60));
  } else if (own->age >= 0) {
    oxi_list_append (text, _ ("Under 1 min ago"));
  }
}

gchar *
oxi_view_describe_note (const OxiView *view, OxiVital vital)
{
  GString *text = g_string_new (NULL);
  /* A bound speaks for itself. */
  const gchar *reason = view->reasons[vital] & OXI_STATUS_OFF_SCALE
                            ? ""
                            : oxi_flags_describe_main (view->reasons[vital]);

  if (vital == OXI_VITAL_PULSE_RATE && view->is_irregular)
    oxi_list_append (text, _ ("Irregular"));
  if (*reason)
    oxi_list_append (text, reason);
  if (view->is_imprecise[vital] && (is_haemoglobin (vital) || view->is_present[OXI_VITAL_METHB]) &&
      !(view->status & OXI_STATUS_ADJUSTED))
    g_string_append_printf (text, ": %s", _ ("enter a blood sample"));
  if (vital == OXI_VITAL_P50 && !isnan (view->values[vital]))
    append_age (text, &view->own);
  return g_string_free (text, FALSE);
}

gchar *
oxi_view_describe_marks (const OxiView *view)
{
  GString *text = g_string_new (NULL);

  if (view->status & OXI_STATUS_SIMULATED)
    oxi_list_append (text, _ ("Simulated"));
  if (view->status & OXI_STATUS_UNCALIBRATED)
    oxi_list_append (text, _ ("Uncalibrated"));
  if (view->status & OXI_STATUS_ADJUSTED)
    oxi_list_append (text, _ ("Adjusted"));
  return g_string_free (text, FALSE);
}

static void
append_imprecise (GString *text, const OxiView *view)
{
  g_autoptr (GString) labels = g_string_new (NULL);

  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (view->is_imprecise[vital])
      g_string_append_printf (labels, "%s%s", labels->len ? ", " : "", _ (oxi_vitals[vital].label));
  if (labels->len) {
    oxi_list_append (text, "");
    g_string_append_printf (text, _ ("Too uncertain: %s"), labels->str);
  } else if (view->status & OXI_STATUS_IMPRECISE) {
    oxi_list_append_flags (text, OXI_STATUS_IMPRECISE);
  }
}

gchar *
oxi_bedside_describe_signal (const OxiBedside *self, gdouble now)
{
  if (oxi_bedside_is_cut_off (self, now) && !self->has_ended)
    return g_strdup (self->is_station  ? _ ("No bed has been heard from; check the broker")
                     : self->is_remote ? _ ("Lost")
                                       : _ ("No data"));
  if (oxi_bedside_is_stale (self, now))
    return g_strdup (self->has_ended ? _ ("Ended")
                     : self->has_row ? _ ("No data")
                                     : _ ("Waiting for the first reading"));

  GString *text = g_string_new (NULL);
  OxiFlags flags = self->view.status;
  /* The row's status lacks the finer flags. */
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    flags |= self->view.reasons[vital];
  /* These are no fault of the signal, and stand beside the vital. */
  if (self->view.is_present[OXI_VITAL_BREATH_RATE])
    flags &= ~(OxiFlags) (OXI_STATUS_TOO_FEW_BEATS | OXI_STATUS_BREATHING_UNCLEAR);
  if (self->view.has_steps)
    flags &= ~(OxiFlags) (OXI_STATUS_TOO_FEW_PAIRS | OXI_STATUS_UNDETERMINED);
  if (self->view.has_steps && !isnan (self->view.values[OXI_VITAL_SPO2]))
    flags &= ~(OxiFlags) OXI_STATUS_INSEPARABLE;
  /* Nor is water in the tube, while the references are taken. */
  if (self->view.has_alarms && !self->view.alarms[OXI_ALARM_AIR])
    flags &= ~(OxiFlags) OXI_STATUS_AIR;
  oxi_list_append_flags (text, flags & ~(OxiFlags) OXI_STATUS_IMPRECISE);
  append_imprecise (text, &self->view);
  return g_string_free (text, FALSE);
}
