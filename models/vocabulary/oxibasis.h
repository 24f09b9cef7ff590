/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxinames.h"

/* What a field rests on. All zero is nothing. */
typedef struct {
  /* It needs each of these channels, by their place in a frame. */
  guint32 columns;
  /* It needs any one channel that shows a pulse, even a clipped one. */
  gboolean needs_pulse;
  /* These flags of a channel do not harm it. */
  OxiStatus tolerated;
} OxiBasis;

/* A field that rests on both tolerates only what both do. */
void oxi_basis_join (OxiBasis *self, const OxiBasis *other);

/* As in "660 905", "any/motion" or "". Words that it does not know are passed over. */
gchar *oxi_basis_to_string (const OxiBasis *self, const gchar *const *channels);
OxiBasis oxi_basis_parse (const gchar *text, const gchar *const *channels);

/* The flags that take the value away, given the @status of the channels in these @columns; 0 if it
 * stands. */
OxiFlags oxi_basis_find_harm (const OxiBasis *self, const guint *columns, const OxiFlags *status,
                              guint n_channels);
