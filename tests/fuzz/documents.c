/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fuzz.h"

#include "formats/json/oximodeljson.h"
#include "formats/json/oxiscenariojson.h"
#include "formats/json/oxisensorjson.h"
#include "formats/json/oxitubejson.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  const gchar *path = fuzz_write ("document.json", data, size);
  g_autoptr (OxiModel) model = oxi_model_load (path, NULL);
  G_GNUC_UNUSED g_autoptr (OxiScenario) scenario = oxi_scenario_load (path, NULL);
  G_GNUC_UNUSED g_autoptr (GArray) references = oxi_references_load (path, NULL);
  OxiTubeModel tube;
  OxiSensor sensor;

  oxi_sensor_load (&sensor, path, NULL);
  oxi_tube_model_load (&tube, path, NULL);
  g_free (model ? oxi_model_to_json (model) : NULL);
  return 0;
}
