/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxicase.h"

#include <gtk/gtk.h>

/* The small cards of text that tell of a recording. */

/* Replaces what is in the box by the night's main figures. */
void oxi_cards_show_figures (GtkFlowBox *figures, const OxiSummary *summary);
GtkWidget *oxi_cards_new_event (const OxiCase *recording, const OxiEvent *event,
                                const gchar *title);
