/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Writes a waveform as BDF+. The file is valid after each record, of about a second, so that a kill
 * or a full disk loses only the last. */
typedef struct _OxiBdfWriter OxiBdfWriter;

OxiBdfWriter *oxi_bdf_writer_new (const gchar *path, const gchar *const *channels,
                                  guint rate_numerator, guint rate_denominator,
                                  gboolean is_simulated, GError **error);
void oxi_bdf_writer_free (OxiBdfWriter *self);

/* Before the first frame: its moment, if that is not now. BDF holds whole seconds of 1985 to 2084.
 */
void oxi_bdf_writer_set_start (OxiBdfWriter *self, gdouble utc);

/* @frames need not be aligned. NULL frames have no values. */
gboolean oxi_bdf_writer_add (OxiBdfWriter *self, gconstpointer frames, gsize n_frames,
                             GError **error);
/* Writes the record that is not yet full. */
gboolean oxi_bdf_writer_finish (OxiBdfWriter *self, GError **error);

/* A sentence, once for each channel, on values that 24 bits could not hold; or NULL. */
gchar *oxi_bdf_writer_take_loss (OxiBdfWriter *self);
