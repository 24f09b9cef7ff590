/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>
#include <gtk/gtk.h>

/* A double, a flag or an enum among a simulator's properties. With a step it is a slider that
 * starts at the value, and without one a check box that sets it. A list of these ends with a NULL
 * name. */
typedef struct {
  /* The label is untranslated. */
  const gchar *name, *label;
  gdouble value, least, most, step;
} OxiControl;

/* A popover that changes a simulator while it runs. */
#define OXI_TYPE_PATIENT_MENU (oxi_patient_menu_get_type ())
G_DECLARE_FINAL_TYPE (OxiPatientMenu, oxi_patient_menu, OXI, PATIENT_MENU, GtkPopover)

/* Only the first call counts. With @falls, the first two controls are SpO2 and the pulse, and the
 * patient desaturates until the user takes over. */
void oxi_patient_menu_fill (OxiPatientMenu *self, const OxiControl *controls, gboolean falls);
/* Gives @simulator the patient as they are now, and each change from then on. NULL lets it go. */
void oxi_patient_menu_steer (OxiPatientMenu *self, GstElement *simulator);
