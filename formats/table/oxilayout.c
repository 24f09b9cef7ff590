/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxilayout.h"

#include "formats/text/oxinumber.h"
#include "models/vocabulary/oxinames.h"
#include "oxiheadings.h"
#include "oxistamp.h"

#include <math.h>

/* So many rows in a run are the table itself, and no part of a banner. */
#define CONVINCING_RUN 20
#define COMPARED_ROWS 200

/* The earlier wins a draw: a comma may be a decimal mark, and a semicolon never is. */
static const gchar separators[] = {
  OXI_SEPARATOR_LABELS, '\t', ';', '|', ',', OXI_SEPARATOR_SPACES
};

/* What a line looks like under one separator. */
typedef struct {
  guint width, numbers;
} Shape;

typedef struct {
  const OxiLine *lines;
  guint n_lines;
  OxiNameFunc is_expected;
  gconstpointer data;
  gchar separator;
  Shape *shapes;
  Shape usual;
  OxiCells *cells;
} Survey;

static const OxiCells *
split (const Survey *self, guint line)
{
  oxi_cells_split (self->cells, self->lines[line].text, self->lines[line].length, self->separator);
  return self->cells;
}

static gboolean
is_number (const OxiCell *cell, gdouble *value)
{
  /* Under a wrong separator, "12 345" is two cells and not one number. */
  return !memchr (cell->text, ' ', cell->length) && cell->length > 0 &&
         cell->text[cell->length - 1] != ',' &&
         oxi_number_parse (cell->text, cell->length, '.', value);
}

static Shape
measure_line (const Survey *self, guint line)
{
  const OxiCells *cells = split (self, line);
  Shape shape = { oxi_cells_count_filled (cells), 0 };

  if (self->lines[line].length > 0 && self->lines[line].text[0] == '#' &&
      self->separator != OXI_SEPARATOR_LABELS)
    return shape;
  for (guint i = cells->has_prefix; i < shape.width; i++) {
    const OxiCell *cell = &cells->cells[i];
    OxiStamp stamp;
    gdouble value;

    shape.numbers += is_number (cell, &value) ||
                     oxi_stamp_parse (cell->text, cell->length, &stamp) ||
                     (shape.width > 1 && self->separator != ' ' &&
                      oxi_number_parse (cell->text, cell->length, ',', &value));
  }
  return shape;
}

/* Returns how many numbers lie in lines of the width that holds most. */
static guint64
measure_lines (Survey *self, gchar separator)
{
  guint numbers[OXI_MAX_COLUMNS + 2] = { 0 }, lines[OXI_MAX_COLUMNS + 2] = { 0 }, best = 0;

  self->separator = separator;
  for (guint i = 0; i < self->n_lines; i++) {
    Shape shape = self->shapes[i] = measure_line (self, i);

    numbers[shape.width] += shape.numbers;
    lines[shape.width] += shape.numbers > 0;
    best = numbers[shape.width] > numbers[best] ? shape.width : best;
  }
  self->usual = (Shape){ best, lines[best] ? lround ((gdouble) numbers[best] / lines[best]) : 0 };
  return numbers[best];
}

/* "0,043" is one number: a column of counts has no leading zeros. */
static gboolean
is_one_column_with_commas (const Survey *self)
{
  guint padded[2] = { 0 };

  for (guint i = 0; self->usual.width == 2 && i < self->n_lines; i++) {
    const OxiCell *cell = split (self, i)->cells;

    for (guint c = 0; self->shapes[i].numbers == 2 && c < 2; c++)
      padded[c] +=
          cell[c].length > 1 && cell[c].text[0] == '0' && g_ascii_isdigit (cell[c].text[1]);
  }
  return padded[0] == 0 && padded[1] >= 2;
}

static gboolean
is_row (const Survey *self, guint line)
{
  Shape shape = self->shapes[line];

  if (self->separator == OXI_SEPARATOR_LABELS)
    return shape.numbers >= MIN (self->usual.numbers, 2);
  return shape.width >= self->usual.width && 2 * shape.numbers > self->usual.numbers;
}

/* The start of the first run of @wanted rows, or else of the longest. */
static guint
find_run (const Survey *self, guint wanted)
{
  guint best = 0, longest = 0;

  for (guint i = 0, length = 0; i < self->n_lines && longest < wanted; i++) {
    length = is_row (self, i) ? length + 1 : 0;
    if (length > longest) {
      longest = length;
      best = i + 1 - length;
    }
  }
  return best;
}

static GStrv
read_names (const Survey *self, guint line)
{
  const OxiCells *cells = split (self, line);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  guint count = oxi_cells_count_filled (cells);

  for (guint i = 0; i < count; i++) {
    g_autofree gchar *name =
        oxi_cell_dup (i < (guint) cells->has_prefix ? &cells->labels[i] : &cells->cells[i]);
    /* NumPy and MATLAB write their headers as comments. */
    gchar *start = name + (i == 0 ? strspn (name, "#% ") : 0);
    gsize length = strlen (start);

    if (length >= 2 && start[0] == '\'' && start[length - 1] == '\'') {
      start[length - 1] = '\0';
      start++;
    }
    /* Between spaces, a comment's mark is no column, and a date is one cell with its time. */
    if (self->separator != ' ' || count <= self->usual.width ||
        (*start && g_ascii_strcasecmp (start, "date") != 0))
      g_strv_builder_add (builder, start);
  }
  return g_strv_builder_end (builder);
}

static gboolean
is_unlike_rows_below (const Survey *self, guint line, guint column, gdouble value)
{
  gdouble low = INFINITY, high = -INFINITY, other;

  for (guint i = line + 1; i < MIN (self->n_lines, line + COMPARED_ROWS); i++) {
    if (!is_row (self, i) || column >= self->shapes[i].width)
      continue;
    const OxiCell *cell = &split (self, i)->cells[column];
    if (!oxi_number_parse (cell->text, cell->length, '.', &other))
      continue;
    if (other != floor (other))
      return TRUE;
    low = MIN (low, other);
    high = MAX (high, other);
  }
  return low > high || value < low - 0.2 * (high - low) || value > high + 0.2 * (high - low);
}

/* "660,905" is a header, unless the rows below it are much the same. */
static gboolean
names_wavelengths (const Survey *self, guint line, const gchar *const *names)
{
  gboolean stands_out = self->shapes[line].numbers < self->usual.numbers;

  for (guint i = 0; names[i]; i++) {
    gdouble value;

    if (!oxi_number_parse (names[i], strlen (names[i]), '.', &value))
      continue;
    if (value != floor (value) || value < OXI_MIN_WAVELENGTH || value > OXI_MAX_WAVELENGTH ||
        g_strv_contains (names + i + 1, names[i]))
      return FALSE;
    stands_out = stands_out || is_unlike_rows_below (self, line, i, value);
  }
  return stands_out;
}

/* How many expected names a line has; -1 when it cannot be the header. */
static gint
rate_header (const Survey *self, guint line)
{
  if (self->shapes[line].width < self->usual.width ||
      (is_row (self, line) && line > 0 && is_row (self, line - 1)))
    return -1;

  g_auto (GStrv) names = read_names (self, line);
  gboolean only_units = TRUE;
  gint expected = 0;

  if (self->shapes[line].numbers > 0 &&
      !names_wavelengths (self, line, (const gchar *const *) names))
    return -1;
  /* Any sentence has enough words to head a table that spaces part. */
  if (self->separator == ' ' && g_strv_length (names) != self->usual.width)
    return -1;
  for (gchar **name = names; *name; name++) {
    only_units &= oxi_heading_is_unit (*name);
    expected += self->is_expected (*name, self->data);
  }
  return only_units ? -1 : expected;
}

static gboolean
is_same_line (const OxiLine *a, const OxiLine *b)
{
  return a->length == b->length && memcmp (a->text, b->text, a->length) == 0;
}

/* The line with most expected names, or else the last fitting one above the rows. Of a header that
 * is repeated, the first. */
static gint
find_header (const Survey *self)
{
  guint first_run = find_run (self, CONVINCING_RUN), longest_run = find_run (self, G_MAXUINT);
  gint header = -1, best = 0;

  for (guint i = 0; i <= longest_run; i++) {
    gint rating = rate_header (self, i);

    if (rating < best || (rating == 0 && i > first_run) ||
        (header >= 0 && is_same_line (&self->lines[header], &self->lines[i])))
      continue;
    header = i;
    best = rating;
  }
  return header;
}

static gboolean
choose_separator (Survey *self)
{

  guint64 best_score = 0;
  gchar best = 0;

  for (guint i = 0; i < sizeof separators; i++) {
    guint64 numbers = measure_lines (self, separators[i]);

    if (numbers == 0 || (separators[i] == ',' && is_one_column_with_commas (self)))
      continue;
    /* Columns beat a whole line with as many numbers, and a header that fits counts for much. */
    guint64 score = 2 * numbers + (self->usual.width > 1);
    gint header = separators[i] == OXI_SEPARATOR_LABELS ? -1 : find_header (self);
    g_auto (GStrv) names = header >= 0 ? read_names (self, header) : NULL;
    if (names && g_strv_length (names) == self->usual.width && rate_header (self, header) > 0)
      score *= 3;
    if (score > best_score) {
      best_score = score;
      best = separators[i];
    }
  }
  if (best)
    measure_lines (self, best);
  return best != 0;
}

static GStrv
collect_labels (const Survey *self, guint first_row)
{
  GPtrArray *names = g_ptr_array_new_null_terminated (1, NULL, TRUE);

  for (guint i = first_row; i < self->n_lines; i++) {
    const OxiCells *cells = split (self, i);

    for (guint c = 0; self->shapes[i].width == self->usual.width && is_row (self, i) &&
                      c < cells->count && names->len < OXI_MAX_COLUMNS;
         c++) {
      g_autofree gchar *name = g_strndup (cells->labels[c].text, cells->labels[c].length);

      if (!g_ptr_array_find_with_equal_func (names, name, g_str_equal, NULL))
        g_ptr_array_add (names, g_steal_pointer (&name));
    }
  }
  return (GStrv) g_ptr_array_free (names, FALSE);
}

static gchar
choose_decimal_mark (const Survey *self, guint first_row, gboolean *is_guess)
{
  guint total[OXI_N_MARKS] = { 0 }, seen[OXI_MAX_COLUMNS + 1] = { 0 }, mixed = 0;

  for (guint i = first_row; i < self->n_lines; i++) {
    const OxiCells *cells = split (self, i);

    for (guint c = 0; is_row (self, i) && c < cells->count; c++) {
      const OxiCell *cell = &cells->cells[c];
      gdouble value;

      if (!oxi_number_parse (cell->text, cell->length, '.', &value) &&
          !oxi_number_parse (cell->text, cell->length, ',', &value))
        continue;
      OxiMark mark = oxi_number_find_mark (cell->text, cell->length);
      total[mark]++;
      seen[c] |= 1U << mark;
      mixed |= seen[c] & 1U << OXI_MARK_NONE ? seen[c] : 0;
    }
  }
  if (total[OXI_MARK_POINT] || total[OXI_MARK_COMMA])
    return total[OXI_MARK_COMMA] > total[OXI_MARK_POINT] ? ',' : '.';
  if (self->separator == ',')
    return '.';
  *is_guess =
      total[OXI_MARK_COMMA_PERHAPS] || (total[OXI_MARK_POINT_PERHAPS] && self->separator == ';');
  /* A column with 990 and 1.000, but never 1.5, groups its thousands. */
  if (mixed & (1U << OXI_MARK_POINT_PERHAPS | 1U << OXI_MARK_COMMA_PERHAPS))
    return mixed & 1U << OXI_MARK_POINT_PERHAPS ? ',' : '.';
  return total[OXI_MARK_COMMA_PERHAPS] ? ',' : '.';
}

static GStrv
pad_names (GStrv names, guint width)
{
  guint count = names ? g_strv_length (names) : 0;

  names = g_renew (gchar *, names, MAX (count, width) + 1);
  for (; count < width; count++)
    names[count] = g_strdup ("");
  names[count] = NULL;
  return names;
}

static void
describe (const Survey *self, gint header, OxiLayout *layout)
{
  gboolean is_labelled = self->separator == OXI_SEPARATOR_LABELS;

  *layout = (OxiLayout){ .separator = self->separator,
                         .has_header = is_labelled || header >= 0,
                         .first_row = header + 1,
                         .width = self->usual.width };
  while (header < 0 && layout->first_row < self->n_lines && !is_row (self, layout->first_row))
    layout->first_row++;

  for (guint i = layout->first_row; i < self->n_lines; i++)
    layout->n_rows += is_row (self, i) && self->shapes[i].width == layout->width;
  layout->decimal_mark =
      is_labelled ? '.' : choose_decimal_mark (self, layout->first_row, &layout->mark_is_guess);
  layout->names = is_labelled
                      ? pad_names (collect_labels (self, layout->first_row), 0)
                      : pad_names (header >= 0 ? read_names (self, header) : NULL, layout->width);
}

/* Leaves the survey with the separator that it found. A title may have the names among its words,
 * so spaces part the cells only if the next line has as many. */
static gint
find_expected_header (Survey *self)
{
  guint best_score = 0;
  gint header = -1;
  gchar best = 0;

  self->usual.width = G_MAXUINT;
  for (guint s = 1; s < sizeof separators; s++) {
    self->separator = separators[s];
    for (guint i = 0; i < self->n_lines; i++) {
      guint next_width = i + 1 < self->n_lines ? split (self, i + 1)->count : 0, score = 0;
      g_auto (GStrv) names =
          i < CONVINCING_RUN || measure_line (self, i).numbers <= 1 ? read_names (self, i) : NULL;

      /* A date and its time are one cell. */
      guint width = names ? g_strv_length (names) : 0;
      gboolean has_date = width > 2 && g_ascii_strcasecmp (names[0], "date") == 0;
      if (!names || (separators[s] == ' ' && next_width != width && next_width + has_date != width))
        continue;
      for (gchar **name = names; *name; name++)
        score += 2 * self->is_expected (*name, self->data);
      score += score > 0 && names[1];
      if (score > best_score) {
        best_score = score;
        best = separators[s];
        header = i;
      }
    }
  }
  if (header >= 0) {
    measure_lines (self, best);
    /* Any line with a number is a row, and the header alone tells the width. */
    self->usual = (Shape){ 0, 0 };
  }
  return header;
}

/* Whether a good share of the lines have a number under an expected label. */
static gboolean
has_expected_labels (Survey *self)
{
  guint count = 0;

  self->separator = OXI_SEPARATOR_LABELS;
  for (guint i = 0; i < self->n_lines; i++) {
    const OxiCells *cells = self->cells;
    gboolean found = FALSE, has_numbers = measure_line (self, i).numbers > 0;

    for (guint c = cells->has_prefix; has_numbers && !found && c < cells->count; c++) {
      g_autofree gchar *label = oxi_cell_dup (&cells->labels[c]);

      found = self->is_expected (label, self->data);
    }
    count += found;
  }
  return 2 * count > self->n_lines || (count >= CONVINCING_RUN && 5 * count > self->n_lines);
}

static gboolean
find_layout (OxiLayout *layout, Survey survey, gboolean of_records)
{
  g_autofree Shape *shapes = g_new0 (Shape, survey.n_lines + 1);
  g_autofree OxiCells *cells = g_new (OxiCells, 1);

  survey.shapes = shapes;
  survey.cells = cells;
  if (of_records && has_expected_labels (&survey)) {
    measure_lines (&survey, OXI_SEPARATOR_LABELS);
    describe (&survey, -1, layout);
    return TRUE;
  }

  gint header = of_records ? find_expected_header (&survey) : -1;

  if (header >= 0) {
    describe (&survey, header, layout);
    layout->n_rows = survey.n_lines - layout->first_row;
    /* Separators that end the header stand for columns without a name. */
    if (survey.separator != OXI_SEPARATOR_SPACES)
      layout->names = pad_names (layout->names, split (&survey, header)->count);
    return TRUE;
  }
  if (!choose_separator (&survey))
    return FALSE;
  describe (&survey, survey.separator == OXI_SEPARATOR_LABELS ? -1 : find_header (&survey), layout);
  return TRUE;
}

gboolean
oxi_layout_find (OxiLayout *layout, const OxiLine *lines, guint n_lines, OxiNameFunc is_expected,
                 gconstpointer data)
{
  return find_layout (
      layout,
      (Survey){ .lines = lines, .n_lines = n_lines, .is_expected = is_expected, .data = data },
      FALSE);
}

gboolean
oxi_layout_find_records (OxiLayout *layout, const OxiLine *lines, guint n_lines,
                         OxiNameFunc is_expected, gconstpointer data)
{
  return find_layout (
      layout,
      (Survey){ .lines = lines, .n_lines = n_lines, .is_expected = is_expected, .data = data },
      TRUE);
}
