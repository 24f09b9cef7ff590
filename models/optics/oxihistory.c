/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxihistory.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "oxibloodsample.h"

#include <math.h>

#define KEPT_MINUTES 30
/* Rows closer together than this tell nothing new. */
#define CLOSEST_S 0.9
#define CAPACITY 2100
/* As a share of the mean. In a red to infrared ratio that is 1 to 4 points of saturation. */
#define WIDEST_SPREAD 0.1

struct _OxiHistory {
  GStrv fields;
  guint n_fields;
  gint status_field;
  gdouble block_s, now, last_off;
  /* Rings, and how many rows ever went into them. */
  gdouble times[CAPACITY], *rows;
  gsize count;
};

OxiHistory *
oxi_history_new (const gchar *const *fields, gdouble block_s)
{
  OxiHistory *self = g_new0 (OxiHistory, 1);

  self->fields = g_strdupv ((GStrv) fields);
  self->n_fields = g_strv_length (self->fields);
  self->status_field = oxi_find_name (fields, "status");
  self->block_s = block_s;
  self->rows = g_new (gdouble, (gsize) CAPACITY * self->n_fields);
  oxi_history_reset (self);
  return self;
}

void
oxi_history_free (OxiHistory *self)
{
  g_strfreev (self->fields);
  g_free (self->rows);
  g_free (self);
}

void
oxi_history_reset (OxiHistory *self)
{
  self->count = 0;
  self->now = self->last_off = -INFINITY;
}

gboolean
oxi_history_suits (const OxiHistory *self, const gchar *const *fields, gdouble block_s)
{
  return block_s == self->block_s && g_strv_equal (fields, (const gchar *const *) self->fields);
}

/* One dark channel among others that pulse does not count. */
static gboolean
is_off (const OxiHistory *self, const gdouble *row)
{
  if (self->status_field < 0 ||
      !(oxi_status_from_value (row[self->status_field]) & OXI_STATUS_NO_PROBE))
    return FALSE;
  for (guint f = 0; f < self->n_fields; f++)
    if (g_str_has_prefix (self->fields[f], "r_") && !isnan (row[f]))
      return FALSE;
  return TRUE;
}

gboolean
oxi_history_add (OxiHistory *self, gdouble time, const gdouble *row)
{
  if (time < self->now)
    oxi_history_reset (self);
  if (isfinite (time)) {
    self->now = time;
    if (self->count == 0 || time - self->times[(self->count - 1) % CAPACITY] >= CLOSEST_S) {
      gsize place = self->count++ % CAPACITY;

      self->times[place] = time;
      memcpy (self->rows + place * self->n_fields, row, self->n_fields * sizeof *row);
    }
  }
  if (!is_off (self, row))
    return TRUE;
  self->last_off = self->now;
  return FALSE;
}

gboolean
oxi_history_has_passed (const OxiHistory *self, gdouble moment)
{
  return self->now >= moment + self->block_s / 2;
}

static gdouble
summarise (const OxiHistory *self, guint field, gsize first, gsize end)
{
  const gchar *name = self->fields[field];
  gdouble sum = 0, least = INFINITY, most = -INFINITY, flags = 0;

  for (gsize i = first; i < end; i++) {
    gdouble value = self->rows[i % CAPACITY * self->n_fields + field];

    sum += value;
    least = fmin (least, value);
    most = fmax (most, value);
    oxi_status_add (&flags, oxi_status_from_value (value));
  }
  if (oxi_field_is_status (name))
    return flags;

  gdouble mean = sum / (gdouble) (end - first);
  gboolean is_light = g_str_has_prefix (name, "r_") || g_str_has_prefix (name, "dc_");
  return is_light && most - least > WIDEST_SPREAD * mean ? NAN : mean;
}

/* A row stands for the moment if that lies in the newer half of its block. Where none does, as
 * early in the first block, it is the first row whose block has the moment at all. */
gdouble *
oxi_history_recall (const OxiHistory *self, gdouble moment, GError **error)
{
  gsize first = self->count - MIN (self->count, CAPACITY);

  while (first < self->count && self->times[first % CAPACITY] < moment)
    first++;
  gsize end = first + 1;
  while (end < self->count && self->times[end % CAPACITY] <= moment + self->block_s / 2)
    end++;

  if (self->now - moment > 60 * KEPT_MINUTES + self->block_s) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT, _ ("That moment is more than %d minutes ago"),
                 KEPT_MINUTES);
  } else if (first == self->count ||
             self->times[first % CAPACITY] > moment + self->block_s + CLOSEST_S) {
    oxi_blood_sample_fail_unsteady (error);
  } else if (self->last_off >= moment) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("The probe was off at that moment, or has been since"));
  } else {
    gdouble *row = g_new (gdouble, self->n_fields);

    for (guint f = 0; f < self->n_fields; f++)
      row[f] = summarise (self, f, first, end);
    return row;
  }
  return NULL;
}
