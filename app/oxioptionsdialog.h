/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiinput.h"

#include <adwaita.h>

/* Asks how an input is to be read. It closes, and then emits "applied" (const OxiInput *). */
#define OXI_TYPE_OPTIONS_DIALOG (oxi_options_dialog_get_type ())
G_DECLARE_FINAL_TYPE (OxiOptionsDialog, oxi_options_dialog, OXI, OPTIONS_DIALOG, AdwWindow)

/* @notice, such as the error that the options are to mend, may be NULL. */
GtkWindow *oxi_options_dialog_new (const OxiInput *input, const gchar *notice);
