/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/vocabulary/oxivital.h"

typedef enum {
  OXI_PRIORITY_NONE,
  OXI_PRIORITY_LOW,
  OXI_PRIORITY_MEDIUM,
  OXI_PRIORITY_HIGH,
  OXI_N_PRIORITIES
} OxiPriority;
typedef enum {
  OXI_PRESET_NONE,
  OXI_PRESET_ADULT,
  OXI_PRESET_NEONATAL,
  /* No preset: what a row says after stages with different ones. */
  OXI_PRESET_MIXED
} OxiPreset;

/* A row tells two limits on each side: the one that is passed first, and that of high priority. */
typedef enum {
  OXI_LIMIT_FIRST,
  OXI_LIMIT_URGENT,
  OXI_N_LIMIT_LEVELS
} OxiLimitLevel;

#define OXI_PROFILE_FIELD "limit_profile"

/* The name of such a limit's field is one of these, and the vital's. */
extern const gchar *const oxi_limit_prefixes[OXI_N_LIMIT_LEVELS][OXI_N_SIDES];
extern const gchar *const oxi_priority_names[OXI_N_PRIORITIES + 1];

typedef struct {
  /* NaN when there is no such limit. */
  gdouble threshold;
  gdouble delay, hysteresis;
} OxiLimit;

typedef struct {
  OxiPreset preset;
  OxiLimit at[OXI_N_VITALS][OXI_N_SIDES][OXI_N_PRIORITIES];
  /* The vitals that the user gave a limit. */
  gboolean is_named[OXI_N_VITALS];
} OxiLimits;

/* The preset's limits, changed by rules such as "spo2 below 88, methb above 5 high delay 0". */
gboolean oxi_limits_init (OxiLimits *self, OxiPreset preset, const gchar *rules, GError **error);
/* The limit that a value on its way to @side passes first, or NaN. */
gdouble oxi_limits_get_first (const OxiLimits *self, OxiVital vital, OxiSide side);
/* @earlier is what another stage said, or NaN. */
OxiPreset oxi_preset_join (OxiPreset own, gdouble earlier);
/* Whether the vital has any limit. */
gboolean oxi_limits_cover (const OxiLimits *self, OxiVital vital);
/* With all its digits; "" for none. */
gchar *oxi_limit_format (gdouble threshold);
const gchar *oxi_preset_describe (OxiPreset preset);
