/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/sleep/oxicurves.h"

#include <gtk/gtk.h>

/* The findings of a recording's dissociation curves, under a plot if there is one patient. */
GtkWidget *oxi_curve_card_new (const OxiCurves *curves);
