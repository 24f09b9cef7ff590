/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxinames.h"

/* Status flags in words for people. Remarks, such as `simulated`, mostly have none here. */

/* Adds to a list such as "Probe off · Motion". */
void oxi_list_append (GString *text, const gchar *item);
/* Adds an item for each flag that has words. */
void oxi_list_append_flags (GString *text, OxiFlags flags);
/* The flag that best explains the others, or 0 if none has words. */
OxiFlags oxi_flags_find_main (OxiFlags flags);
/* Its words, short enough to stand beside a number; "" for none. */
const gchar *oxi_flags_describe_main (OxiFlags flags);
