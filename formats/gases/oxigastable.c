/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigastable.h"

#include "models/dissociation/oxiodc.h"
#include "models/dissociation/oxipairing.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

/* In the order that they are preferred. */
static const gchar *const po2_names[] = { "po2", "pao2", "peto2", "pto2", NULL };
static const gchar *const eto2_names[] = { "eto2", "feto2", "feo2", NULL };
static const gchar *const spo2_names[] = { "spo2", "sao2", "so2", "saturation", "sat", NULL };
static const gchar *const barometric_names[] = { "barometric", "baro", NULL };

static gboolean
starts_with_word (const gchar *heading, const gchar *word)
{
  g_autofree gchar *plain = g_utf8_normalize (heading, -1, G_NORMALIZE_NFKC);

  return plain && g_ascii_strncasecmp (plain, word, strlen (word)) == 0 &&
         !g_ascii_isalnum (plain[strlen (word)]) && !strstr (plain, "uncertainty");
}

static gboolean
is_among (const gchar *heading, const gchar *const *names)
{
  while (*names && !starts_with_word (heading, *names))
    names++;
  return *names != NULL;
}

gboolean
oxi_gas_table_has_pairs (const gchar *const *headings)
{
  gboolean has_oxygen = FALSE, has_saturation = FALSE;

  for (; *headings; headings++) {
    has_oxygen |= is_among (*headings, po2_names) || is_among (*headings, eto2_names);
    has_saturation |= is_among (*headings, spo2_names);
  }
  return has_oxygen && has_saturation;
}

gboolean
oxi_gas_table_expects (const gchar *heading, gconstpointer data)
{
  const OxiGasOptions *options = data;

  return is_among (heading, po2_names) || is_among (heading, eto2_names) ||
         is_among (heading, spo2_names) || g_strcmp0 (heading, options->po2) == 0 ||
         g_strcmp0 (heading, options->eto2) == 0 || g_strcmp0 (heading, options->spo2) == 0;
}

/* -1 without an error when there is none. */
static gint
find_usual (const OxiDataset *table, const gchar *const *names, const gchar *option, GError **error)
{
  const gchar *const *headings = oxi_dataset_get_names (table);
  gint found = -1;

  for (; *names && found < 0; names++) {
    gint exact = oxi_dataset_find (table, *names, NULL);

    if (exact >= 0)
      return exact;
    for (gint column = 0; headings[column]; column++) {
      if (starts_with_word (headings[column], *names) && found >= 0) {
        g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                     _ ("%s: Is it “%s” or “%s”? Name the column with %s"),
                     oxi_dataset_get_source (table), headings[found], headings[column], option);
        return -1;
      }
      found = starts_with_word (headings[column], *names) ? column : found;
    }
  }
  return found;
}

static gboolean
names_unit (const OxiDataset *table, guint column, const gchar *unit)
{
  g_autofree gchar *text = g_strconcat (oxi_dataset_get_names (table)[column], " ",
                                        oxi_dataset_get_unit (table, column), NULL);
  g_autofree gchar *lower = g_ascii_strdown (text, -1);

  return strstr (lower, unit) != NULL;
}

/* What takes a column to mmHg, or NaN if it does not say. */
static gdouble
read_pressure_unit (const OxiDataset *table, guint column)
{
  if (names_unit (table, column, "kpa"))
    return OXI_MMHG_PER_KPA;
  return names_unit (table, column, "mmhg") || names_unit (table, column, "mm hg") ||
                 names_unit (table, column, "torr")
             ? 1
             : NAN;
}

static gdouble *
copy_column (const OxiDataset *table, guint column, GError **error)
{
  return oxi_dataset_check_numbers (table, column, error)
             ? g_memdup2 (oxi_dataset_get_values (table, column),
                          oxi_dataset_count_rows (table) * sizeof (gdouble))
             : NULL;
}

static void
scale (gdouble *values, guint n, gdouble factor)
{
  for (guint i = 0; i < n; i++)
    values[i] *= factor;
}

/* No patient's saturations, and no one's exhaled oxygen, all lie below 1 %. */
static gboolean
make_percent (const OxiDataset *table, guint column, gboolean is_gas, gdouble factor,
              gdouble *values, GPtrArray *notes, GError **error)
{
  guint n = oxi_dataset_count_rows (table);
  gdouble most = NAN;

  for (guint i = 0; i < n; i++)
    most = fmax (most, values[i]);
  if (factor == 0 && most > 1.02 && most < 5 && !names_unit (table, column, "%"))
    return oxi_fail (
        error, OXI_ERROR_INVALID,
        is_gas ? _ ("%s: Is %s a fraction or in per cent? Its largest value is %g. If it is in per "
                    "cent, add “(%%)” to its heading")
               : _ ("%s: Is %s a fraction or in per cent? Its largest value is %g. Say which "
                    "with --saturation-unit"),
        oxi_dataset_get_source (table), oxi_dataset_get_names (table)[column], most);
  if (factor == 0 && most <= 1.02) {
    factor = 100;
    g_ptr_array_add (notes, g_strdup_printf (_ ("%s: Took %s to be fractions"),
                                             oxi_dataset_get_source (table),
                                             oxi_dataset_get_names (table)[column]));
  }
  scale (values, n, fmax (factor, 1));
  return TRUE;
}

static gboolean
make_mmhg (const OxiDataset *table, guint column, gdouble said, gdouble *po2, const gdouble *spo2,
           GPtrArray *notes, GError **error)
{
  const gchar *source = oxi_dataset_get_source (table),
              *heading = oxi_dataset_get_names (table)[column];
  gdouble factor = said > 0 ? said : read_pressure_unit (table, column);
  guint n = oxi_dataset_count_rows (table);

  if (isnan (factor)) {
    factor = oxi_pairing_guess_unit (po2, spo2, n);
    if (isnan (factor))
      return oxi_fail (
          error, OXI_ERROR_INVALID,
          _ ("%s: Is %s in kPa or in mmHg? The values do not tell. Say which with --pressure-unit"),
          source, heading);
    if (factor != 1)
      g_ptr_array_add (
          notes, g_strdup_printf (
                     _ ("%s: Took %s to be in kPa, since in mmHg no blood would be so saturated"),
                     source, heading));
  }
  scale (po2, n, factor);
  return TRUE;
}

static gboolean
convert_gas (const OxiDataset *table, guint column, gdouble said, gdouble *values, GPtrArray *notes,
             GError **error)
{
  gint barometric_column =
      said > 0 ? -1 : find_usual (table, barometric_names, "--barometric", NULL);
  gdouble barometric = said > 0 ? said : OXI_USUAL_BAROMETRIC;

  if (!make_percent (table, column, TRUE, 0, values, notes, error))
    return FALSE;
  if (said == 0 && barometric_column < 0)
    g_ptr_array_add (
        notes, g_strdup_printf (
                   _ ("%s: Took the barometric pressure to be %g mmHg; set it with --barometric"),
                   oxi_dataset_get_source (table), barometric));
  for (guint row = 0; row < oxi_dataset_count_rows (table); row++) {
    gdouble own = barometric_column >= 0 ? oxi_dataset_get_values (table, barometric_column)[row]
                                         : barometric;

    if (barometric_column >= 0 && names_unit (table, barometric_column, "kpa"))
      own *= OXI_MMHG_PER_KPA;
    /* Beyond the weather's range, it must be in another unit. */
    if (barometric_column >= 0 && (own < 200 || own > 850))
      return oxi_fail (
          error, OXI_ERROR_INVALID,
          _ ("%s: Line %u: Is a barometric pressure of %g in mmHg? Give it with --barometric"),
          oxi_dataset_get_source (table), oxi_dataset_get_line (table, row), own);
    values[row] = oxi_po2_from_gas (values[row], own);
  }
  return TRUE;
}

static gint
find_column (const OxiDataset *table, const gchar *said, const gchar *const *names,
             const gchar *option, GError **error)
{
  return said ? oxi_dataset_find (table, said, error) : find_usual (table, names, option, error);
}

gboolean
oxi_gas_table_read (const OxiDataset *table, const OxiGasOptions *options, gdouble **po2,
                    gdouble **spo2, GPtrArray *notes, GError **error)
{
  GError *cause = NULL;
  gint saturation = find_column (table, options->spo2, spo2_names, "--spo2", &cause);
  gint pressure =
      cause || options->eto2 ? -1 : find_column (table, options->po2, po2_names, "--po2", &cause);
  gint oxygen = cause || pressure >= 0
                    ? pressure
                    : find_column (table, options->eto2, eto2_names, "--eto2", &cause);

  if (cause) {
    g_propagate_error (error, cause);
    return FALSE;
  }
  if (saturation < 0 || oxygen < 0) {
    g_autofree gchar *list = oxi_list_names (oxi_dataset_get_names (table));

    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("%s: The columns spo2, and po2 or eto2, are needed. The columns are: %s. "
                        "Name them with --spo2, and --po2 or --eto2"),
                     oxi_dataset_get_source (table), list);
  }

  *spo2 = copy_column (table, saturation, error);
  *po2 = *spo2 ? copy_column (table, oxygen, error) : NULL;
  if (!*po2 || !make_percent (table, saturation, FALSE, options->to_percent, *spo2, notes, error))
    return FALSE;
  /* Some analysers give the end-tidal oxygen as a pressure. */
  if (pressure >= 0 || !isnan (read_pressure_unit (table, oxygen)))
    return make_mmhg (table, oxygen, options->to_mmhg, *po2, *spo2, notes, error);
  return convert_gas (table, oxygen, options->barometric, *po2, notes, error);
}
