/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "formats/files/oxicontents.h"
#include "oxivisitreport.h"
#include "tools/common/oxicommand.h"

static gboolean
has_readings_only (const OxiVisit *self)
{
  OxiContents contents;

  return !self->is_device && !self->settings[OXI_SETTING_CHANNELS] &&
         oxi_file_find_contents (self->path, &contents, NULL) &&
         !(contents & OXI_CONTENTS_WAVEFORM);
}

gint
oxi_probe (GStrv arguments)
{
  g_auto (OxiVisit) visit = { 0 };
  g_autoptr (GArray) options = oxi_visit_list_options (&visit);
  g_autoptr (GError) error = NULL;
  g_autofree gchar *path = oxi_command_parse (
      arguments, _ ("DEVICE"),
      _ ("Tells why a sensor gives no reading, and what to do.\nDEVICE is a serial port such as "
         "/dev/ttyACM0, an IIO device such as iio:device0, a Bluetooth device such as "
         "ble:00:A0:50:12:34:56, or a recording."),
      (const GOptionEntry *) options->data);

  if (!path)
    return OXI_EXIT_USAGE;

  g_autoptr (GstElement) source = oxi_visit_prepare (&visit, path, &error);
  if (!source)
    return oxi_command_fail (error);
  if (has_readings_only (&visit)) {
    oxi_visit_print_referral (&visit);
    return EXIT_SUCCESS;
  }
  if (!oxi_visit_listen (&visit, source, &error))
    return oxi_command_fail (error);
  return oxi_visit_print_report (&visit) ? EXIT_SUCCESS : EXIT_FAILURE;
}
