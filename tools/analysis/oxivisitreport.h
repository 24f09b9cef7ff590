/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxivisit.h"

/* What "oxi probe" prints once it has listened. */

/* Returns whether there is a reading. */
gboolean oxi_visit_print_report (const OxiVisit *self);
/* For a file of finished readings. */
void oxi_visit_print_referral (const OxiVisit *self);
