/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxifeature.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

#define LOG_PREFIX "log_"

const gchar *
oxi_feature_of_baseline (const gchar *name)
{
  return g_str_has_prefix (name, OXI_BASELINE_PREFIX) ? name + strlen (OXI_BASELINE_PREFIX) : NULL;
}

/* For a missing ratio the other ratios tell enough, and a stream has many more fields. */
static gchar *
list_alike (const gchar *name, const gchar *const *fields)
{
  g_autoptr (GPtrArray) ratios = g_ptr_array_new_null_terminated (1, NULL, TRUE);

  for (guint i = 0; g_str_has_prefix (name, "r_") && fields[i]; i++)
    if (g_str_has_prefix (fields[i], "r_"))
      g_ptr_array_add (ratios, (gpointer) fields[i]);
  return oxi_list_names (ratios->len ? (const gchar *const *) ratios->pdata : fields);
}

gboolean
oxi_feature_find (OxiFeature *self, const gchar *name, const gchar *const *fields, GError **error)
{
  gint field = oxi_find_name (fields, name);
  guint over, under;

  *self = (OxiFeature){ 0 };
  if (field < 0 && g_str_has_prefix (name, LOG_PREFIX)) {
    self->is_log = TRUE;
    name += strlen (LOG_PREFIX);
    field = oxi_find_name (fields, name);
  }
  if (field < 0 && oxi_field_parse_ratio (name, &over, &under)) {
    g_autofree gchar *inverse = g_strdup_printf ("r_%u_%u", under, over);

    self->is_inverse = TRUE;
    field = oxi_find_name (fields, inverse);
  }
  if (field < 0) {
    g_autofree gchar *list = list_alike (name, fields);

    return oxi_fail (error, OXI_ERROR_MISSING, _ ("%s is needed, but there are only: %s"), name,
                     list);
  }
  self->field = field;

  g_autofree gchar *status =
      g_str_has_prefix (name, "dc_") ? g_strconcat ("status", name + strlen ("dc"), NULL) : NULL;
  self->status_field = status ? oxi_find_name (fields, status) : -1;
  return TRUE;
}

gboolean
oxi_feature_is_known (const OxiFeature *self, const gdouble *row)
{
  return !isnan (row[self->field]) &&
         !(self->status_field >= 0 &&
           oxi_status_from_value (row[self->status_field]) & ~OXI_STATUS_LOW_SNR);
}

gdouble
oxi_feature_read (const OxiFeature *self, const gdouble *row)
{
  gdouble value = self->is_inverse ? 1 / row[self->field] : row[self->field];

  if (self->is_log)
    value = log (value);
  return isfinite (value) && oxi_feature_is_known (self, row) ? value : NAN;
}
