/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "app/live/oxiliveview.h"
#include "oxipage.h"

/* Monitors a sensor, a pipe or the simulator. It adds the actions silence, reference, record, which
 * asks for a file or ends the recording, and record-to, which takes a path as a byte string. */
#define OXI_TYPE_LIVE_PAGE (oxi_live_page_get_type ())
G_DECLARE_DERIVABLE_TYPE (OxiLivePage, oxi_live_page, OXI, LIVE_PAGE, OxiPage)

/* A mode with a chain of its own is a subclass. */
struct _OxiLivePageClass {
  OxiPageClass parent_class;

  /* A floating source for the page's input. */
  GstElement *(*make_source) (OxiLivePage *self);
  /* Starts the monitor on that source. */
  gboolean (*start_monitor) (OxiLivePage *self, GstElement *source, GError **error);
  /* What the user can change in a simulator. */
  const OxiControl *controls;
};

/* Both are there for a subclass's init, and last as long as the page. */
GstOxiMonitor *oxi_live_page_get_monitor (OxiLivePage *self);
OxiLiveView *oxi_live_page_get_view (OxiLivePage *self);
