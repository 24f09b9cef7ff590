/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxidatasettime.h"

#include "models/vocabulary/oxierror.h"
#include "oxiheadings.h"
#include "oxistamp.h"
#include "oxitimecolumn.h"

#include <math.h>

gboolean
oxi_time_parse (const gchar *text, gdouble number, gdouble unit, gdouble *seconds, gdouble *wrap)
{
  OxiStamp stamp = { oxi_time_to_seconds (number, unit), 0, FALSE };

  if (isnan (number) && text && !oxi_stamp_parse (text, strlen (text), &stamp))
    return FALSE;
  *seconds = stamp.seconds;
  *wrap = stamp.wrap;
  return TRUE;
}

static gint
find_column (const OxiDataset *table, GError **error)
{
  const gchar *const *names = oxi_dataset_get_names (table);
  gint found = -1;

  /* A date beside the time is not the time. */
  for (gint i = 0; names[i]; i++)
    if (oxi_heading_read (names[i]).kind == OXI_HEADING_TIME &&
        (found < 0 || oxi_heading_is (names[found], "date")))
      found = i;
  return found >= 0 ? found : oxi_dataset_find (table, "time", error);
}

gboolean
oxi_dataset_read_time (const OxiDataset *table, const gchar *name, OxiDatasetTime *time,
                       GError **error)
{
  gint column = name ? oxi_dataset_find (table, name, error) : find_column (table, error);
  guint n_rows = oxi_dataset_count_rows (table);
  gdouble last = NAN, wrapped = 0;

  *time = (OxiDatasetTime){ .column = column };
  if (column < 0)
    return FALSE;

  g_autofree gchar *heading = g_strjoin (" ", "time", oxi_dataset_get_names (table)[column],
                                         oxi_dataset_get_unit (table, column), NULL);
  gdouble unit = oxi_heading_read (heading).unit;
  time->seconds = g_new (gdouble, n_rows);
  for (guint row = 0; row < n_rows; row++) {
    const gchar *text = oxi_dataset_get_text (table, row, column);
    gdouble seconds, wrap;

    if (!oxi_time_parse (text, oxi_dataset_get_values (table, column)[row], unit, &seconds, &wrap))
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("%s: Line %u, column %s: “%s” is no time"),
                       oxi_dataset_get_source (table), oxi_dataset_get_line (table, row),
                       oxi_dataset_get_names (table)[column], text);
    wrapped += seconds < last - wrap / 2 ? wrap : 0;
    last = isnan (seconds) ? last : seconds;
    time->seconds[row] = seconds + wrapped;
    time->wrap = MAX (time->wrap, wrap);
    time->is_clock |= wrap > 0 || seconds > OXI_EARLIEST_EPOCH_S;
  }
  return TRUE;
}
