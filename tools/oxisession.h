/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxicommand.h"

/* One recording of a study, with its reference table: a row of the manifest. */
typedef struct {
  gchar *recording, *reference;
  /* These may be NULL. */
  const gchar *channels, *sensor, *extractor, *references, *time_column;
  /* 0 to follow the recording. */
  gdouble rate;
  gdouble duration;
  /* When the recording began, on the reference's clock, and that clock's wrap; NaN if not given. */
  gdouble start, start_wrap;
  /* How long the reference trails the light; NaN to estimate it. */
  gdouble lag;
  /* The seconds to average around each sample; or, with @interpolate, a row for each reading. */
  gdouble window;
  gboolean interpolate;
  /* The features, ending with NULL; NULL for every field. */
  const gchar *const *features;
} OxiSession;

/* Appends the session's rows to @table, and prints what was dropped. */
gboolean oxi_session_extract (const OxiSession *session, OxiDataset *table, GError **error);
