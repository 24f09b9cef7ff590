/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/files/oxitext.h"
#include "formats/gases/oxicurvetable.h"
#include "formats/report/oxiodcreport.h"
#include "models/dissociation/oxipairing.h"
#include "tools/common/oxicommand.h"

#include <math.h>

static gboolean
deliver (const gchar *path, const OxiCurveOptions *options, const gchar *page, gboolean as_json,
         GError **error)
{
  g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (OxiCurves) curves = oxi_curves_load (path, options, notes, error);
  g_autofree gchar *name = oxi_file_display_name (path),
                   *title = g_strdup_printf (_ ("Oxygen dissociation in %s"), name);
  g_autoptr (OxiReport) report = oxi_report_new (title);
  g_autoptr (JsonBuilder) json = json_builder_begin_object (json_builder_new ());

  for (guint i = 0; i < notes->len; i++)
    oxi_command_note ("%s", (const gchar *) notes->pdata[i]);
  if (!curves)
    return FALSE;
  oxi_odc_report (curves, page != NULL, report, json);
  return oxi_command_deliver (report, NULL, page, as_json ? json : NULL, error);
}

gint
oxi_odc (GStrv arguments)
{
  g_autofree gchar *group = NULL, *lag = NULL, *time = NULL, *target = NULL, *page = NULL,
                   *po2 = NULL, *eto2 = NULL, *spo2 = NULL, *pressure_unit = NULL,
                   *saturation_unit = NULL, *barometric = NULL;
  gboolean as_json = FALSE;
  const GOptionEntry entries[] = {
    { "po2", 0, 0, G_OPTION_ARG_STRING, &po2, N_ ("The column of oxygen pressures"),
      N_ ("COLUMN") },
    { "eto2", 0, 0, G_OPTION_ARG_STRING, &eto2,
      N_ ("Or that of end-tidal oxygen, as a share of the gas"), N_ ("COLUMN") },
    { "spo2", 0, 0, G_OPTION_ARG_STRING, &spo2, N_ ("The column of saturations"), N_ ("COLUMN") },
    { "group", 0, 0, G_OPTION_ARG_STRING, &group,
      N_ ("The column of patients (patient or subject)"), N_ ("COLUMN") },
    { "pressure-unit", 0, 0, G_OPTION_ARG_STRING, &pressure_unit,
      N_ ("Where the table does not tell"), "mmHg|kPa" },
    { "saturation-unit", 0, 0, G_OPTION_ARG_STRING, &saturation_unit,
      N_ ("Where the table does not tell"), "percent|fraction" },
    { "barometric", 0, 0, G_OPTION_ARG_STRING, &barometric,
      N_ ("For end-tidal oxygen (a column baro, or 760)"), N_ ("MMHG") },
    { "lag", 0, 0, G_OPTION_ARG_STRING, &lag,
      N_ ("How long the saturation trails the oxygen, or auto (0)"), N_ ("SECONDS") },
    { "time", 0, 0, G_OPTION_ARG_STRING, &time, N_ ("The column of times, for a lag"),
      N_ ("COLUMN") },
    { "target", 0, 0, G_OPTION_ARG_STRING, &target,
      N_ ("The saturation to find the pressure for (92)"), N_ ("PERCENT") },
    { "report", 0, 0, G_OPTION_ARG_FILENAME, &page, N_ ("Write a page with plots"),
      N_ ("OUT.html") },
    { "json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_ ("Print the figures as JSON"), NULL },
    G_OPTION_ENTRY_NULL,
  };
  g_autofree gchar *path = oxi_command_parse (
      arguments, _ ("PAIRS"),
      _ ("Fits the oxygen dissociation curve of one patient, or of each in a cohort."), entries);
  gboolean finds_lag = g_strcmp0 (lag, "auto") == 0;
  OxiCurveOptions options = { { .po2 = po2, .eto2 = eto2, .spo2 = spo2 },
                              group,
                              time,
                              finds_lag ? NAN : 0,
                              OXI_USUAL_TARGET_SPO2 };
  guint is_kpa = FALSE, is_fraction = FALSE;
  g_autoptr (GError) error = NULL;

  if (!path)
    return OXI_EXIT_USAGE;
  if (!oxi_command_read_number ("--lag", finds_lag ? NULL : lag, -600, 600, &options.lag, &error) ||
      !oxi_command_read_number ("--target", target, 1, 100, &options.target, &error) ||
      !oxi_command_read_number ("--barometric", barometric, 200, 2400, &options.gas.barometric,
                                &error) ||
      !oxi_command_read_choice ("--pressure-unit", pressure_unit, "mmHg|kPa", &is_kpa, &error) ||
      !oxi_command_read_choice ("--saturation-unit", saturation_unit, "percent|fraction",
                                &is_fraction, &error) ||
      !oxi_command_check_output (page, path, &error))
    return oxi_command_fail (error);
  if (pressure_unit)
    options.gas.to_mmhg = is_kpa ? OXI_MMHG_PER_KPA : 1;
  if (saturation_unit)
    options.gas.to_percent = is_fraction ? 100 : 1;
  return deliver (path, &options, page, as_json, &error) ? EXIT_SUCCESS : oxi_command_fail (error);
}
