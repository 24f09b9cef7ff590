/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiinput.h"

#include "drivers/oxibluez.h"
#include "formats/table/oxichannelmap.h"
#include "models/vocabulary/oxierror.h"

#include <glib/gstdio.h>

const OxiModeInfo oxi_modes[OXI_N_MODES] = {
  [OXI_MODE_CO_OXIMETRY] = { N_ ("CO-Oximetry"), N_ ("MetHb, COHb and total Hb"),
                             "five-wavelength" },
  [OXI_MODE_ECMO] = { N_ ("ECMO"), N_ ("SvO2 in a circuit's tube"), NULL },
  [OXI_MODE_DISSOCIATION] = { N_ ("Dissociation Curve"), N_ ("P50 from steps of oxygen"), NULL },
};

static OxiInput
name_after_path (OxiInputKind kind, const gchar *path)
{
  g_autofree gchar *name = g_filename_display_basename (path);

  return (OxiInput){ .kind = kind, .path = g_intern_string (path), .name = g_intern_string (name) };
}

OxiInput
oxi_input_for_simulator (void)
{
  return (OxiInput){ .kind = OXI_INPUT_SIMULATOR, .name = _ ("Simulator") };
}

OxiInput
oxi_input_for_sensor (const gchar *device)
{
  return device ? name_after_path (OXI_INPUT_SENSOR, device)
                : (OxiInput){ .kind = OXI_INPUT_SENSOR, .name = "IIO" };
}

OxiInput
oxi_input_for_path (const gchar *path)
{
  GStatBuf status;
  mode_t mode = g_stat (path, &status) == 0 ? status.st_mode : 0;

  if (S_ISCHR (mode))
    return oxi_input_for_sensor (path);
  return name_after_path (
      S_ISFIFO (mode) || g_str_equal (path, "-") ? OXI_INPUT_PIPE : OXI_INPUT_FILE, path);
}

void
oxi_input_set_mode (OxiInput *self, OxiMode mode)
{
  self->mode = mode;
  self->options.sensor = g_intern_string (oxi_modes[mode].sensor);
}

GArray *
oxi_input_list_sensors (void)
{
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("oxideviceprovider");
  g_autolist (GstDevice) devices = gst_device_provider_get_devices (provider);
  GArray *sensors = g_array_new (FALSE, FALSE, sizeof (OxiInput));

  for (GList *link = devices; link; link = link->next) {
    g_autoptr (GstStructure) properties = gst_device_get_properties (link->data);
    g_autofree gchar *name = gst_device_get_display_name (link->data);
    OxiInput sensor = oxi_input_for_sensor (gst_structure_get_string (properties, "device.path"));

    sensor.name = g_intern_string (name);
    g_array_append_val (sensors, sensor);
  }
  return sensors;
}

OxiInput
oxi_input_find_sensor (GArray *sensors, const gchar *device)
{
  for (guint i = 0; sensors && i < sensors->len; i++)
    if (g_strcmp0 (g_array_index (sensors, OxiInput, i).path, device) == 0)
      return g_array_index (sensors, OxiInput, i);
  return oxi_input_for_sensor (device);
}

gboolean
oxi_input_is_wireless (const OxiInput *self)
{
  return self->kind == OXI_INPUT_SENSOR && self->path &&
         g_str_has_prefix (self->path, OXI_BLE_PREFIX);
}

gboolean
oxi_input_is_patient (const OxiInput *self)
{
  return self->kind == OXI_INPUT_SENSOR || self->kind == OXI_INPUT_PIPE;
}

static GstElement *
make_sensor_source (const OxiInput *self)
{
  GstElement *source = gst_element_factory_make_full (
      "oxisensorsrc", "device", self->path, "baud", self->baud, "swap", self->options.swaps, "rate",
      self->options.rate, "channels", self->options.channels, "sensor", self->options.sensor,
      "extra-channels", TRUE, NULL);

  if (self->protocol)
    gst_util_set_object_arg (G_OBJECT (source), "protocol", self->protocol);
  return source;
}

static GstElement *
make_file_source (const OxiInput *self, gboolean has_waveform)
{
  const OxiAnalysisOptions *options = &self->options;
  g_autofree gchar *mapping = oxi_mapping_select (options->channels, !has_waveform);

  if (!has_waveform)
    return gst_element_factory_make_full (
        "oxitablesrc", "location", self->path, "columns", mapping, "rate", options->rate,
        "time-column", options->time_column, "date-order", options->date_order, NULL);
  return gst_element_factory_make_full (
      "oxifilesrc", "location", self->path, "channels", mapping, "rate", options->rate,
      "time-column", options->time_column, "sensor", options->sensor, "subtract-ambient",
      options->subtracts_ambient, "swap", options->swaps, "extra-channels", TRUE, "is-live",
      self->kind == OXI_INPUT_PIPE, NULL);
}

GstElement *
oxi_input_make_source (const OxiInput *self, gboolean has_waveform)
{
  if (self->kind == OXI_INPUT_SIMULATOR)
    return gst_element_factory_make_full ("oxitestsrc", "is-live", TRUE, "sensor",
                                          self->options.sensor, NULL);
  return self->kind == OXI_INPUT_SENSOR ? make_sensor_source (self)
                                        : make_file_source (self, has_waveform);
}
