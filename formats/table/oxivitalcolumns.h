/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Which vital a heading suggests, by the "readings" entries of the makers' data. */

/* The later fits better. */
typedef enum {
  OXI_FIT_NONE,
  /* A word after the name may make it something else, as in "hr_polar" and "hr_zone". */
  OXI_FIT_LOOSE,
  /* A word before the name mostly tells the device, as in "ring_spo2". */
  OXI_FIT_PREFIXED,
  /* Apart from case, punctuation, a unit and a number. */
  OXI_FIT_EXACT,
} OxiHeadingFit;

typedef struct {
  /* An OxiVital, or -1. */
  gint vital;
  OxiHeadingFit fit;
  /* Of two names for a vital, the lower is preferred. */
  guint order;
  /* The number that the maker writes for no value, though it could be one; or NaN. */
  gdouble code;
  /* It names something that is no vital, whatever its values are like. */
  gboolean is_other;
  /* It tells whether the vital, or else the whole row, is valid; or whether it is invalid. */
  gboolean is_flag, is_inverted;
} OxiVitalHint;

/* A new array, with a hint for each heading. */
OxiVitalHint *oxi_vital_hints_read (const gchar *const *headings);

/* Whether it is exactly a name that an entry lists. */
gboolean oxi_vital_heading_is_known (const gchar *heading);
