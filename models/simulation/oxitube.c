/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Two fluxes in a slab, after Kubelka and Munk. The red cells scatter in proportion to
 * H (1 - H) (1.4 - H) of the haematocrit H, after Twersky. Nothing here is the estimator's formula.
 */

#include "oxitube.h"

#include "models/optics/oxiabsorption.h"
#include "oxirandom.h"

#include <math.h>

/* Assumed: the light crosses a chord near the tube's wall. */
#define PATH_CM 0.3
/* Gives whole blood a reduced scattering of about 14 /cm at 800 nm. */
#define SCATTERING 60.0
#define CHB_OF_CELLS 34.0
#define ABSORBANCE_NOISE 0.002

gdouble
oxi_tube_transmit (gdouble nm, gdouble saturation, gdouble chb)
{
  OxiAbsorption absorption = oxi_absorption_at (nm, OXI_CONSTANTS_ZIJLSTRA);
  OxiBlood blood = oxi_blood_mix (saturation, 0, 0, chb);
  gdouble haematocrit = chb / CHB_OF_CELLS;

  if (chb <= 0)
    return 1;

  gdouble k = 2 * oxi_blood_absorb (&blood, &absorption);
  gdouble s = 0.75 * SCATTERING * haematocrit * (1 - haematocrit) * (1.4 - haematocrit) *
              pow (nm / 800, -0.7);
  gdouble a = 1 + k / s, b = sqrt (a * a - 1), depth = b * s * PATH_CM;
  return b / (a * sinh (depth) + b * cosh (depth)) / exp (-absorption.water * PATH_CM);
}

OxiDataset *
oxi_tube_simulate_samples (guint32 seed)
{
  OxiDataset *table = oxi_dataset_new ("tube");
  g_autoptr (OxiRandom) random = oxi_random_new (seed);

  for (guint i = 0; i < 70; i++) {
    guint row = oxi_dataset_add_row (table, 0), dilution = i / 10;
    gdouble chb = 12 - 1.2 * dilution, saturation = 100 - 9.0 * (i % 10);

    oxi_dataset_set (table, row, oxi_dataset_ensure_column (table, "concentration"), chb, NULL);
    oxi_dataset_set (table, row, oxi_dataset_ensure_column (table, "saturation"), saturation, NULL);
    oxi_dataset_set (table, row, oxi_dataset_ensure_column (table, "simulated"), 1, NULL);
    for (guint nm = 653; nm <= 953; nm += 10) {
      g_autofree gchar *name = g_strdup_printf ("absorbance_%u", nm);

      oxi_dataset_set (table, row, oxi_dataset_ensure_column (table, name),
                       -log10 (oxi_tube_transmit (nm, saturation, chb)) +
                           ABSORBANCE_NOISE * oxi_random_normal (random),
                       NULL);
    }
  }
  return table;
}
