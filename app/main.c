/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/gstoxielements.h"
#include "models/vocabulary/oxierror.h"
#include "oximonitorapp.h"

#include <locale.h>

int
main (int argc, char **argv)
{
  (void) setlocale (LC_ALL, "");
  oxi_bind_messages ();
  g_set_application_name (_ ("Oximetry Monitor"));
  gst_init (NULL, NULL);
  /* The elements are linked in, so the app works wherever the plugins are. */
  gst_plugin_register_static (GST_VERSION_MAJOR, GST_VERSION_MINOR, "oximetry-static",
                              "Vitals from light measured through blood", gst_oxi_register_elements,
                              VERSION, "LGPL", PACKAGE, PACKAGE, PACKAGE);

  g_autoptr (OxiMonitorApp) application = oxi_monitor_app_new ();
  return g_application_run (G_APPLICATION (application), argc, argv);
}
