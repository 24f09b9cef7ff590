/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxijoin.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

/* The day between two nights is longer. */
#define LONGEST_GAP_H 6
/* Clocks are written in whole seconds. */
#define ROUNDING_S 1.0
#define MOST_RATE_RATIO 1.5

static gint
compare_starts (gconstpointer a, gconstpointer b)
{
  const OxiSummary *first = *(OxiSummary *const *) a, *second = *(OxiSummary *const *) b;

  return (first->start > second->start) - (first->start < second->start);
}

static gboolean
check_part (const OxiSummary *part, GError **error)
{
  if (part->curves)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s: Pairs of oxygen and saturation cannot be part of a night"),
                     part->name);
  if (part->duration == 0)
    return oxi_fail (error, OXI_ERROR_MISSING, _ ("%s: There are no readings"), part->name);
  return !isnan (part->start) ||
         oxi_fail (error, OXI_ERROR_MISSING,
                   _ ("%s: It has no date and time, so its place in the night is unknown"),
                   part->name);
}

static gboolean
are_alike (const OxiSummary *a, const OxiSummary *b)
{
  for (guint source = 0; source < OXI_N_SOURCES; source++)
    if (!a->nights[source] != !b->nights[source])
      return FALSE;
  for (guint i = 0; i < a->channels->len; i++)
    if (!g_strv_contains ((const gchar *const *) b->channels->pdata, a->channels->pdata[i]))
      return FALSE;
  return a->channels->len == b->channels->len &&
         !(fabs (log (a->rate / b->rate)) > log (MOST_RATE_RATIO));
}

static gboolean
check_neighbours (const OxiSummary *a, const OxiSummary *b, GError **error)
{
  g_autofree gchar *a_channels = oxi_list_names ((const gchar *const *) a->channels->pdata),
                   *b_channels = oxi_list_names ((const gchar *const *) b->channels->pdata);
  gdouble gap = b->start - (a->start + a->duration);

  if (!are_alike (a, b))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s and %s were not recorded alike: one has %s at %.4g Hz, and the other "
                        "%s at %.4g Hz"),
                     a->name, b->name, a_channels, a->rate, b_channels, b->rate);
  /* The last row of a file stands for a whole step, which the next file may cut short. */
  if (-gap > ROUNDING_S + fmax (1 / a->rate, 0) || a->start == b->start)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s and %s overlap by %.0f s, so they are not one night"), a->name, b->name,
                     fmin (-gap, b->duration));
  if (gap > LONGEST_GAP_H * 3600)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("%s starts %.1f hours after the end of %s. The files of one night are at "
                        "most %d hours apart"),
                     b->name, gap / 3600, a->name, LONGEST_GAP_H);
  return TRUE;
}

static void
append (OxiSummary *self, const OxiSummary *part, OxiKeep keep)
{
  OxiPart place = { g_strdup (part->name), part->start - self->start, part->duration };

  g_array_append_val (self->parts, place);
  self->duration = fmax (self->duration, place.start + place.duration);
  self->is_own_record &= part->is_own_record;
  for (guint source = 0; source < OXI_N_SOURCES; source++) {
    if (!part->nights[source])
      continue;
    if (!self->nights[source])
      self->nights[source] = oxi_night_new ((const gchar *const[]){ NULL }, keep);
    oxi_night_append (self->nights[source], part->nights[source], place.start);
  }
}

OxiSummary *
oxi_summary_join (GPtrArray *parts, OxiKeep keep, GError **error)
{
  g_return_val_if_fail (parts->len > 0, NULL);

  for (guint i = 0; i < parts->len; i++)
    if (!check_part (parts->pdata[i], error))
      return NULL;
  g_ptr_array_sort (parts, compare_starts);
  for (guint i = 1; i < parts->len; i++)
    if (!check_neighbours (parts->pdata[i - 1], parts->pdata[i], error))
      return NULL;

  const OxiSummary *first = parts->pdata[0];
  OxiSummary *self = oxi_summary_new (first->name);
  for (guint i = 0; i < first->channels->len; i++)
    g_ptr_array_add (self->channels, g_strdup (first->channels->pdata[i]));
  self->start = first->start;
  self->preferred = first->preferred;
  self->is_pleth = first->is_pleth;
  self->is_own_record = first->is_own_record;
  self->is_of_tube = first->is_of_tube;
  for (guint i = 0; i < parts->len; i++)
    append (self, parts->pdata[i], keep);
  for (guint source = 0; source < OXI_N_SOURCES; source++)
    if (self->nights[source])
      oxi_night_finish (self->nights[source]);
  self->rate = self->nights[OXI_FROM_WAVEFORM] ? first->rate
                                               : oxi_night_get_rate (self->nights[OXI_FROM_DEVICE]);
  return self;
}
