/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Keeps each vital's status field, such as status_spo2, on behalf of one stage. Not installed. */

#include "gstoxiprivate.h"
#include "models/vocabulary/oxivital.h"

typedef struct {
  OxiVital vital;
  OxiReadingFields fields;
  OxiBasis basis;
  /* Whether this stage gives it, and from what. */
  gboolean is_own;
  GstOxiOrigin origin;
} GstOxiExplained;

typedef struct {
  /* The vitals that have a status, in the order of their fields. */
  GstOxiExplained vitals[OXI_N_VITALS];
  guint n_vitals;
  /* The channels that have one: their places in a frame, and those fields. */
  guint columns[OXI_MAX_CHANNELS], channel_fields[OXI_MAX_CHANNELS], n_channels;
  gint ratio_field;
} GstOxiReasons;

/* After the stage's setup: adds a status to @out for each vital that the stage gives. Its first
 * @n_earlier fields came in. */
void gst_oxi_reasons_setup (GstOxiReasons *self, GstOxiInfo *out, guint n_earlier,
                            gboolean is_idle);
/* After the stage has filled in @row and @said its flags. It may have found that the row
 * @has_faults in its channels. */
void gst_oxi_reasons_process (const GstOxiReasons *self, gdouble *row, OxiStatus said,
                              gboolean has_faults);
