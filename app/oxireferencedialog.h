/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <adwaita.h>

/* Asks for a reading of the blood by another method. It emits "applied" (const gchar *reference),
 * with a text for the elements' property or NULL to withdraw it, and closes. */
#define OXI_TYPE_REFERENCE_DIALOG (oxi_reference_dialog_get_type ())
G_DECLARE_FINAL_TYPE (OxiReferenceDialog, oxi_reference_dialog, OXI, REFERENCE_DIALOG, AdwWindow)

/* @reference is the one that was given before, or NULL. @now is a live stream's time, and NaN for a
 * recording. */
GtkWindow *oxi_reference_dialog_new (const gchar *reference, gdouble now);
