/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>
#include <gtk/gtk.h>

/* A popover that changes the patient of an oxitestsrc while it runs. */
#define OXI_TYPE_PATIENT_MENU (oxi_patient_menu_get_type ())
G_DECLARE_FINAL_TYPE (OxiPatientMenu, oxi_patient_menu, OXI, PATIENT_MENU, GtkPopover)

/* Gives @simulator the patient as they are now, and each change from then on. NULL lets it go. */
void oxi_patient_menu_steer (OxiPatientMenu *self, GstElement *simulator);
