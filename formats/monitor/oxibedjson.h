/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "display/oxibedside.h"

#define OXI_MONITOR_API_VERSION 1

typedef struct {
  const gchar *name;
  const OxiBedside *bedside;
  gdouble now;
  /* The last row as JSON, or NULL. */
  const gchar *row;
  /* The first point of the pleth to give, and whether the trends and the history go along. */
  gint64 first_point;
  gboolean has_trends, has_history;
  /* Of the charts. */
  guint span;
} OxiBedSnapshot;

typedef void (*OxiBedWriter) (GString *json, const OxiBedSnapshot *bed);

/* Appends a bed as docs/reference/web-api.md describes it. */
void oxi_bed_append_json (GString *json, const OxiBedSnapshot *bed);

/* The page gets a bed in parts, each only when it shows it. A tile has nothing that changes by the
 * clock alone, and a small one has just two vitals and no empty member. */
void oxi_bed_append_tile (GString *json, const OxiBedSnapshot *bed);
void oxi_bed_append_small_tile (GString *json, const OxiBedSnapshot *bed);
void oxi_bed_append_wave (GString *json, const OxiBedSnapshot *bed);
/* The charts, and the history of alarms. */
void oxi_bed_append_past (GString *json, const OxiBedSnapshot *bed);

/* Appends the object of the web page's own words, in the user's language. */
void oxi_page_append_words (GString *json);
