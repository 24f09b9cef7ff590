/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiimport.h"

#include "formats/text/oxinumber.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

/* A reading shares a row with a sample or a reading that follows so soon. */
#define LONGEST_WAIT_S 0.1
/* A time since 1970 to 10 µs. */
#define TIME_DIGITS 15
#define VALUE_DIGITS 9

typedef struct {
  gdouble time;
  gfloat spo2, pulse;
} Reading;

typedef struct {
  gdouble time, pleth;
} Sample;

guint64
oxi_import_get (const OxiImport *self, guint64 at, guint size)
{
  guint64 value = 0;

  if (at + size <= self->size)
    memcpy (&value, self->bytes + at, size);
  return GUINT64_FROM_LE (value);
}

gboolean
oxi_import_has_mark (const OxiImport *self, guint64 at, const gchar *mark, gsize size)
{
  return at + size <= self->size && memcmp (self->bytes + at, mark, size) == 0;
}

static void
add (GArray **rows, gconstpointer row, guint size)
{
  if (!*rows)
    *rows = g_array_new (FALSE, FALSE, size);
  if ((*rows)->len < OXI_IMPORT_MOST_ROWS)
    g_array_append_vals (*rows, row, 1);
}

static guint
count (const GArray *rows)
{
  return rows ? rows->len : 0;
}

void
oxi_import_add_reading (OxiImport *self, gdouble time, gdouble spo2, gdouble pulse)
{
  if (!oxi_utc_is_valid (time)) {
    self->n_skipped++;
    return;
  }
  add (&self->readings, &(Reading){ time, spo2, pulse }, sizeof (Reading));
  self->has_time = TRUE;
  self->has_spo2 |= !isnan (spo2);
  self->has_pulse |= !isnan (pulse);
}

void
oxi_import_add_sample (OxiImport *self, gdouble time, gdouble pleth)
{
  add (&self->samples, &(Sample){ time, pleth }, sizeof (Sample));
  self->has_time |= !isnan (time);
}

static gint
compare_readings (gconstpointer a, gconstpointer b)
{
  gdouble lead = ((const Reading *) a)->time - ((const Reading *) b)->time;

  return (lead > 0) - (lead < 0);
}

gboolean
oxi_import_begin_table (OxiImport *self, const OxiImporter *importer, GString *text, GError **error)
{
  if (!self->readings && self->n_skipped > 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("No reading in this %s file has a time like 2025-01-14T23:45:00; give the "
                        "file as it was exported"),
                     importer->name);
  if (!self->readings && !self->samples)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     self->is_cut_off
                         ? _ ("This %s file is cut off or damaged before its first value")
                         : _ ("This %s file holds neither single SpO2 readings nor a pleth"),
                     importer->name);
  if (MAX (count (self->readings), count (self->samples)) == OXI_IMPORT_MOST_ROWS)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("A %s file must have fewer than %d rows"),
                     importer->name, OXI_IMPORT_MOST_ROWS);
  if (self->is_cut_off)
    g_ptr_array_add (self->notes,
                     g_strdup_printf (_ ("This %s file is cut off, unfinished or damaged, and was "
                                         "read as far as it is whole"),
                                      importer->name));
  if (self->n_skipped > 0)
    g_ptr_array_add (
        self->notes,
        g_strdup_printf (_ ("Readings without a time or a value were skipped (count: %u)"),
                         self->n_skipped));
  if (self->readings)
    g_array_sort (self->readings, compare_readings);
  g_string_append_printf (text, "%s%s%s%s", self->has_time ? "time (s)," : "",
                          self->samples ? "pleth," : "", self->has_spo2 ? "spo2," : "",
                          self->has_pulse ? "pulse_rate," : "");
  text->str[text->len - 1] = '\n';
  return TRUE;
}

static void
append_cell (GString *text, gboolean has_column, gdouble value, guint digits)
{
  if (has_column && isfinite (value))
    oxi_number_append (text, value, digits);
  if (has_column)
    g_string_append_c (text, ',');
}

gboolean
oxi_import_append_row (OxiImport *self, GString *text)
{
  const Sample *sample = self->next_sample < count (self->samples)
                             ? &g_array_index (self->samples, Sample, self->next_sample)
                             : NULL;
  Reading row = { sample ? sample->time : INFINITY, NAN, NAN };
  gdouble latest = row.time;
  guint first = self->next_reading;

  for (; self->next_reading < count (self->readings); self->next_reading++) {
    const Reading *reading = &g_array_index (self->readings, Reading, self->next_reading);

    if (reading->time > latest)
      break;
    if (reading->time < row.time - LONGEST_WAIT_S) {
      sample = NULL;
      row.time = reading->time;
      latest = row.time + LONGEST_WAIT_S;
    }
    row.spo2 = isnan (reading->spo2) ? row.spo2 : reading->spo2;
    row.pulse = isnan (reading->pulse) ? row.pulse : reading->pulse;
  }
  if (!sample && self->next_reading == first)
    return FALSE;
  self->next_sample += sample != NULL;
  append_cell (text, self->has_time, row.time, TIME_DIGITS);
  append_cell (text, self->samples != NULL, sample ? sample->pleth : NAN, VALUE_DIGITS);
  append_cell (text, self->has_spo2, row.spo2, FLT_DIG);
  append_cell (text, self->has_pulse, row.pulse, FLT_DIG);
  text->str[text->len - 1] = '\n';
  return TRUE;
}

void
oxi_import_clear (OxiImport *self)
{
  g_clear_pointer (&self->readings, g_array_unref);
  g_clear_pointer (&self->samples, g_array_unref);
}
