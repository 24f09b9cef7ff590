/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiwrappers.h"

#include <gio/gio.h>

/* A bedside as list models. An item stays the same object for as long as it is listed. */
typedef struct {
  GstOxiVital *all_vitals[OXI_N_VITALS];
  GListStore *vitals, *alarms, *history;
} OxiBedLists;

void oxi_bed_lists_init (OxiBedLists *self);
void oxi_bed_lists_clear (OxiBedLists *self);
void oxi_bed_lists_update (OxiBedLists *self, const OxiBedside *bedside, const OxiView *view);
