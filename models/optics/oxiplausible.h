/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define OXI_LONGEST_RED_NM 700

/* Whether no tissue gives this @perfusion, as a fraction, at @nm. @index is the perfusion in the
 * channel of the perfusion index, or NaN. An unknown perfusion is not implausible. */
gboolean oxi_perfusion_is_implausible (gdouble perfusion, guint nm, gdouble index);
