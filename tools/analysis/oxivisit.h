/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/monitor/oxiprobe.h"

/* One look at a sensor or a recording: what was asked, and what was heard. It starts zeroed. */

/* The options that are properties of the source, and go by the same names in oxi analyse. */
enum {
  OXI_SETTING_PROTOCOL,
  OXI_SETTING_BAUD,
  OXI_SETTING_RATE,
  OXI_SETTING_CHANNELS,
  OXI_SETTING_TIME_COLUMN,
  OXI_SETTING_SENSOR,
  OXI_N_SETTINGS
};

extern const gchar *const oxi_setting_names[OXI_N_SETTINGS];

typedef struct {
  gchar *path, *settings[OXI_N_SETTINGS], *full_scale_text;
  gboolean swap, is_device;
  gdouble full_scale;

  OxiProbe *probe;
  GstStructure *stats;
  /* The streaming thread's, while it runs. */
  GArray *checkups;
  gdouble examined_at;
  gint is_done;
} OxiVisit;

/* The GOptionEntry that fill in @self. A command may append its own. */
GArray *oxi_visit_list_options (OxiVisit *self);
gboolean oxi_visit_has_options (const OxiVisit *self);
/* Checks the options, and gives the source to listen to. */
GstElement *oxi_visit_prepare (OxiVisit *self, const gchar *path, GError **error);
gboolean oxi_visit_listen (OxiVisit *self, GstElement *source, GError **error);
/* For a device that has been heard: another source, which need not search for the protocol. */
GstElement *oxi_visit_remake_source (const OxiVisit *self, GError **error);
void oxi_visit_clear (OxiVisit *self);

/* Why a device sends no samples, or NULL. */
const gchar *oxi_visit_get_trouble (const OxiVisit *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OxiVisit, oxi_visit_clear)
