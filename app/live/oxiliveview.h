/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxipatientmenu.h"

#include <adwaita.h>
#include <gstoxi.h>

/* Shows a monitor, with the state of its signal and its controls. The buttons that need a dialog or
 * a decision use the actions page.options, page.reference, page.record, page.silence and
 * page.review. */
#define OXI_TYPE_LIVE_VIEW (oxi_live_view_get_type ())
G_DECLARE_FINAL_TYPE (OxiLiveView, oxi_live_view, OXI, LIVE_VIEW, AdwBin)

OxiLiveView *oxi_live_view_new (GstOxiMonitor *monitor, gboolean is_replay);

/* A mode's own controls, which stand above the toolbar. */
void oxi_live_view_add_panel (OxiLiveView *self, GtkWidget *panel);
OxiPatientMenu *oxi_live_view_get_patient_menu (OxiLiveView *self);
/* Offers that menu for this simulator, which has yet to start. */
void oxi_live_view_set_simulator (OxiLiveView *self, GstElement *simulator);
/* NULL takes the warning away. */
void oxi_live_view_show_recorder_failure (OxiLiveView *self, const GError *error);
