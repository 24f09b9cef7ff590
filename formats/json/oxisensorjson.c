/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisensorjson.h"

#include "models/optics/oxiabsorption.h"
#include "models/vocabulary/oxierror.h"
#include "oxijson.h"

#include <math.h>

/* Version 2 adds the model. */
#define VERSION_NUMBER 2
#define FARTHEST_MM 50

typedef struct {
  OxiSensor sensor;
  gdouble distance_mm;
  /* Interned; empty for none. */
  const gchar *model;
} Reader;

static gboolean
read_channel (JsonObject *object, gpointer data, GError **error)
{
  static const gchar *const members[] = { "wavelength", "centroid", "fwhm", "distance_mm",
                                          "level",      "direct",   NULL };
  Reader *reader = data;
  gdouble nm;

  if (!oxi_json_check_members (object, members, error) ||
      !oxi_json_read_number (object, "wavelength", OXI_SHORTEST_TABULATED_NM,
                             OXI_LONGEST_TABULATED_NM, &nm, error))
    return FALSE;
  if (nm != floor (nm) || oxi_sensor_find_led (&reader->sensor, nm))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("“wavelength” names the channel, so it must be whole and unique"));

  OxiLed *led = &reader->sensor.leds[reader->sensor.n_leds++];
  *led = oxi_led_default (nm);
  led->distance_mm = reader->distance_mm;
  led->level = 0.6 * reader->sensor.full_scale;
  return oxi_json_read_optional_number (object, "centroid", OXI_SHORTEST_TABULATED_NM,
                                        OXI_LONGEST_TABULATED_NM, &led->centroid, error) &&
         oxi_json_read_optional_number (object, "fwhm", 0, 200, &led->fwhm, error) &&
         oxi_json_read_optional_number (object, "distance_mm", 0.1, FARTHEST_MM, &led->distance_mm,
                                        error) &&
         oxi_json_read_optional_number (object, "level", 1, reader->sensor.full_scale, &led->level,
                                        error) &&
         oxi_json_read_optional_number (object, "direct", 0, 0.95, &led->direct, error);
}

static gpointer
read_sensor (JsonObject *root, GError **error)
{
  static const gchar *const members[] = { "format",   "version",    "name",        "description",
                                          "rate",     "full_scale", "distance_mm", "pi",
                                          "channels", "model",      NULL };
  Reader reader = { oxi_sensor_default (), oxi_led_default (0).distance_mm, NULL };

  if (!oxi_json_check_members (root, members, error) ||
      !oxi_json_read_optional_number (root, "rate", OXI_MIN_RATE, OXI_MAX_RATE, &reader.sensor.rate,
                                      error) ||
      !oxi_json_read_optional_number (root, "full_scale", 2, G_MAXUINT32, &reader.sensor.full_scale,
                                      error) ||
      !oxi_json_read_optional_number (root, "distance_mm", 0.1, FARTHEST_MM, &reader.distance_mm,
                                      error) ||
      !oxi_json_read_optional_number (root, "pi", 0, 30, &reader.sensor.pi, error) ||
      !oxi_json_read_items (root, "channels", OXI_MAX_LIGHT_CHANNELS, read_channel, &reader, error))
    return NULL;
  reader.model = g_intern_string (oxi_json_read_string (root, "model", "", error));
  return reader.model ? g_memdup2 (&reader, sizeof reader) : NULL;
}

static const OxiJsonFormat format = { "sensor", VERSION_NUMBER, read_sensor };

gboolean
oxi_sensor_load (OxiSensor *sensor, const gchar *name_or_path, GError **error)
{
  g_autofree Reader *loaded = oxi_json_load (&format, name_or_path, error);

  if (loaded)
    *sensor = loaded->sensor;
  return loaded != NULL;
}

const gchar *
oxi_sensor_choose_model (const gchar *profile, const gchar *model)
{
  if ((model && *model) || !profile)
    return model;

  g_autofree Reader *loaded = oxi_json_load (&format, profile, NULL);
  if (!loaded || !*loaded->model)
    return NULL;
  if (oxi_json_is_built_in ("model", loaded->model) || g_path_is_absolute (loaded->model))
    return loaded->model;

  g_autofree gchar *folder = g_path_get_dirname (profile);
  g_autofree gchar *path = g_build_filename (folder, loaded->model, NULL);
  return g_intern_string (path);
}

gboolean
oxi_sensor_load_or_list (OxiSensor *sensor, const gchar *text, gboolean *is_list, GError **error)
{
  gboolean only_numbers = text[strspn (text, "0123456789, ")] == '\0';

  if (is_list)
    *is_list = only_numbers;
  *sensor = oxi_sensor_default ();
  return only_numbers ? oxi_sensor_set_wavelengths (sensor, text, error)
                      : oxi_sensor_load (sensor, text, error);
}
