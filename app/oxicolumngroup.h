/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <adwaita.h>

/* A row for each of a recording's columns, with its first values and a choice of what it is. The
 * choices are another view of two entries: the channels and the time column. */
#define OXI_TYPE_COLUMN_GROUP (oxi_column_group_get_type ())
G_DECLARE_FINAL_TYPE (OxiColumnGroup, oxi_column_group, OXI, COLUMN_GROUP, AdwPreferencesGroup)

/* Call it once. Returns whether the file is a table. */
gboolean oxi_column_group_load (OxiColumnGroup *self, const gchar *path, GtkEditable *channels,
                                GtkEditable *time_column);
