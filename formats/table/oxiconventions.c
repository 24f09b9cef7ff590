/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiconventions.h"

#include "formats/files/oxitext.h"
#include "formats/json/oxijson.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxinames.h"
#include "oxitimecolumn.h"

#include <math.h>

#define NUMBER "(\\d+(?:[.,]\\d+)?)(?![\\d.]*[:a-gj-z]\\d)"
#define RATE_NAME                                                                                  \
  "(?:sampl(?:e|ing)[ _-]?(?:rate|freq(?:uency)?)|(?:frame|data)[ _-]?rate|abtastrate|fs|srate)"
#define RATE_UNIT "(?:[ _]?[(\\[]?hz[)\\]]?)?"
#define COMPARED_ROWS 50

static gboolean
has_marks (const OxiTable *table, JsonArray *marks)
{
  for (guint i = 0; i < json_array_get_length (marks); i++) {
    const gchar *mark = json_array_get_string_element (marks, i);
    const gchar *const *heading = oxi_table_get_headings (table);

    while (*heading && g_ascii_strncasecmp (*heading, mark, strlen (mark)) != 0)
      heading++;
    if (!*heading)
      return FALSE;
  }
  return TRUE;
}

gboolean
oxi_conventions_find_maker (const OxiTable *table, OxiMaker *maker)
{
  while (oxi_makers_next (maker, "waveform"))
    if (json_object_has_member (maker->conventions, "marks") &&
        has_marks (table, json_object_get_array_member (maker->conventions, "marks")))
      return TRUE;
  return FALSE;
}

static void
translate (gchar **meaning, const OxiMaker *maker)
{
  JsonObject *columns = json_object_get_object_member (maker->conventions, "columns");
  JsonObjectIter iter;
  const gchar *heading;
  JsonNode *node;

  json_object_iter_init (&iter, columns);
  while (json_object_iter_next (&iter, &heading, &node)) {
    if (g_ascii_strcasecmp (heading, *meaning) == 0) {
      g_free (*meaning);
      *meaning = json_node_dup_string (node);
      return;
    }
  }
}

/* One column, whose first two rows are the start and the rate. */
static gboolean
read_start_and_rate (OxiConventions *self, OxiTable *table, const OxiMaker *maker)
{
  const OxiLayout *layout = oxi_table_get_layout (table);
  gdouble values[2], usual = json_object_get_double_member (maker->conventions, "usual_rate");
  OxiTimeColumn dates = { .decimal_mark = layout->decimal_mark, .is_text = TRUE };
  OxiRow row;

  for (guint i = 0; i < G_N_ELEMENTS (values); i++)
    if (layout->width != 1 || !oxi_table_peek (table, i, &row) ||
        !(oxi_number_parse (row.cells[0].text, row.cells[0].length, layout->decimal_mark,
                            &values[i]) ||
          (i == 0 && oxi_time_column_read (&dates, &row, &values[i]))))
      return FALSE;
  if (!(values[0] > OXI_EARLIEST_EPOCH_S) || !oxi_utc_is_valid (values[0]) || values[1] != usual)
    return FALSE;
  self->start_utc = values[0];
  self->rate = values[1];
  oxi_table_pass_rows (table, 2);
  return TRUE;
}

/* The member of a file's @description that the maker's @keys give for @name, if of this @type. */
static JsonNode *
find_described (JsonObject *description, JsonObject *keys, const gchar *name, JsonNodeType type)
{
  JsonNode *node = json_object_get_member (description, json_object_get_string_member (keys, name));

  return node && JSON_NODE_TYPE (node) == type ? node : NULL;
}

static const gchar *
get_text (JsonNode *node)
{
  return node && json_node_get_value_type (node) == G_TYPE_STRING ? json_node_get_string (node)
                                                                  : "";
}

static gdouble
read_described_start (JsonObject *description, JsonObject *keys)
{
  g_autofree gchar *text =
      g_strconcat (get_text (find_described (description, keys, "date", JSON_NODE_VALUE)), ":",
                   get_text (find_described (description, keys, "time", JSON_NODE_VALUE)), NULL);
  g_auto (GStrv) parts = g_strsplit_set (text, "-:", -1);
  gdouble numbers[6];

  /* The parts have no leading zeros, so this is no ISO 8601. */
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++)
    if (!parts[i] || !oxi_number_parse (parts[i], strlen (parts[i]), '.', &numbers[i]) ||
        fabs (numbers[i]) > 9999)
      return NAN;
  return oxi_utc_from_local (numbers[0], numbers[1], numbers[2],
                             3600 * numbers[3] + 60 * numbers[4] + numbers[5]);
}

/* Returns the column after those of this device, which start at @first. The sensors are on the last
 * of them. */
static guint
read_device (OxiConventions *self, OxiTable *table, const OxiMaker *maker, JsonObject *description,
             guint first)
{
  JsonObject *keys = json_object_get_object_member (maker->conventions, "json");
  JsonNode *rate = find_described (description, keys, "rate", JSON_NODE_VALUE),
           *columns = find_described (description, keys, "columns", JSON_NODE_ARRAY),
           *sensors = find_described (description, keys, "sensors", JSON_NODE_ARRAY);

  if (!rate || !sensors)
    return first;

  guint n_columns = columns ? json_array_get_length (json_node_get_array (columns))
                            : oxi_table_get_layout (table)->width - first,
        n_sensors = json_array_get_length (json_node_get_array (sensors));
  if (n_columns > oxi_table_count_columns (table) - first)
    return first;
  for (guint i = 0; i < n_columns; i++) {
    const gchar *heading =
        columns ? get_text (json_array_get_element (json_node_get_array (columns), i)) : "";
    /* The others are a counter and digital pins, of which O2 is no oxygen. */
    const gchar *meaning = i + n_sensors < n_columns
                               ? "pin"
                               : get_text (json_array_get_element (json_node_get_array (sensors),
                                                                   i + n_sensors - n_columns));

    oxi_table_name_column (table, first + i, heading);
    g_free (self->meanings[first + i]);
    self->meanings[first + i] = g_strdup (meaning);
    translate (&self->meanings[first + i], maker);
  }
  self->rate = json_node_get_double (rate) > 0 ? json_node_get_double (rate) : NAN;
  self->start_utc = read_described_start (description, keys);
  return first + n_columns;
}

/* A comment holds a JSON object, with a member for each device. */
static gboolean
read_json_comment (OxiConventions *self, OxiTable *table, const OxiMaker *maker)
{
  guint column = 0;
  OxiLine line;

  for (guint i = 0; column == 0 && oxi_table_peek_banner (table, i, &line); i++) {
    const gchar *brace = memchr (line.text, '{', line.length);
    g_autofree gchar *text =
        brace ? oxi_text_to_utf8 (brace, line.text + line.length - brace) : NULL;
    g_autoptr (JsonNode) root = text ? oxi_json_parse_text (text, NULL) : NULL;
    g_autoptr (GList) devices = root && JSON_NODE_HOLDS_OBJECT (root)
                                    ? json_object_get_values (json_node_get_object (root))
                                    : NULL;

    for (GList *device = devices; device; device = device->next)
      if (JSON_NODE_HOLDS_OBJECT (device->data))
        column = read_device (self, table, maker, json_node_get_object (device->data), column);
  }
  return column > 0;
}

static GRegex *
compile (const gchar *pattern)
{
  return g_regex_new (pattern, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
}

/* Sets @rate to each one that @pattern finds, or to 0 for good if they differ. Its groups are a
 * number and the prefix of its unit. */
static void
collect_rates (const GString *banner, const gchar *pattern, gboolean is_period, gdouble *rate)
{
  g_autoptr (GRegex) regex = compile (pattern);
  g_autoptr (GMatchInfo) match = NULL;

  for (g_regex_match (regex, banner->str, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL)) {
    g_autofree gchar *number = g_match_info_fetch (match, 1),
                     *prefix = g_match_info_fetch (match, 2);
    gdouble value = 0;

    oxi_number_parse (number, strlen (number), is_period && strchr (number, ',') ? ',' : '.',
                      &value);
    value =
        is_period ? (prefix && *prefix ? 1e3 : 1) / value : value * (prefix && *prefix ? 1e3 : 1);
    *rate = isnan (*rate) || fabs (*rate - value) < 1e-3 * value ? value : 0;
  }
}

static gdouble
find_rate_in_banner (const OxiTable *table)
{
  g_autoptr (GString) banner = g_string_new (NULL);
  gdouble rate = NAN;
  OxiLine line;

  for (guint i = 0; oxi_table_peek_banner (table, i, &line); i++)
    g_string_append_c (g_string_append_len (banner, line.text, line.length), '\n');

  /* A chip that averages samples sends fewer than its setting says. */
  g_autoptr (GRegex) averages = compile ("(?:averag|avg|smp_ave|decimat)[a-z]*+(?![ :=\"]+1\\b)");
  if (g_regex_match (averages, banner->str, 0, NULL))
    return NAN;
  collect_rates (banner,
                 "(?<![a-z])" RATE_NAME RATE_UNIT "[ \\t\"':=,;]+" NUMBER "(?![x\\d]) ?(k(?=hz))?",
                 FALSE, &rate);
  collect_rates (banner,
                 "(?:^|\\n|sampl(?:e|ing)[ _]?)(?:interval|period)[ \\t\":=,;]+" NUMBER
                 " ?(m?)s(?:ec)?\\b",
                 TRUE, &rate);
  collect_rates (banner, "(?<![\\d.,])" NUMBER " ?(m?)s(?:ec)?/sample", TRUE, &rate);
  return rate > 0 && isfinite (rate) ? rate : NAN;
}

/* A column such as "fs", with one value throughout or in its first row. */
static gdouble
find_rate_in_columns (OxiTable *table)
{
  g_autoptr (GRegex) regex = compile ("^" RATE_NAME RATE_UNIT "$");
  const OxiLayout *layout = oxi_table_get_layout (table);
  gdouble rate = NAN, value;
  OxiRow row;

  for (guint c = 0; layout->names[c]; c++) {
    if (!g_regex_match (regex, layout->names[c], 0, NULL))
      continue;
    for (guint i = 0; i < COMPARED_ROWS && oxi_table_peek (table, i, &row); i++)
      if (oxi_number_parse (row.cells[c].text, row.cells[c].length, layout->decimal_mark, &value))
        rate = isnan (rate) || rate == value ? value : 0;
  }
  return rate > 0 ? rate : NAN;
}

void
oxi_conventions_read (OxiConventions *self, OxiTable *table)
{
  OxiMaker maker = { 0 };

  *self = (OxiConventions){ .meanings = g_strdupv (oxi_table_get_layout (table)->names),
                            .rate = NAN,
                            .start_utc = NAN };
  if (oxi_conventions_find_maker (table, &maker)) {
    self->maker = maker.name;
    for (gchar **meaning = self->meanings; *meaning; meaning++)
      translate (meaning, &maker);
  }
  for (maker = (OxiMaker){ 0 }; !self->maker && oxi_makers_next (&maker, "waveform");)
    if ((json_object_has_member (maker.conventions, "start_and_rate") &&
         read_start_and_rate (self, table, &maker)) ||
        (json_object_has_member (maker.conventions, "json") &&
         read_json_comment (self, table, &maker)))
      self->maker = maker.name;

  if (isnan (self->rate))
    self->rate = find_rate_in_banner (table);
  if (isnan (self->rate))
    self->rate = find_rate_in_columns (table);
}
