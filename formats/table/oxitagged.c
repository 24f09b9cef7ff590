/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Channels that are saved apart, each under a tag: as packets in one file, or as files side by
 * side. One channel leads, and the others' samples are matched to its own by their stamps. */

#include "oxireshaper.h"

#include "formats/files/oxioutput.h"
#include "formats/files/oxitext.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "oxichannelmap.h"
#include "oxiconventions.h"
#include "oxiheadings.h"

#include <math.h>

#define CONVINCING_PACKETS 3
/* How many of its samples the lead waits for the packets of the others. */
#define LONGEST_WAIT 256
#define LONGEST_QUEUE 4096
/* An accelerometer has a clock of its own, and may be slower. */
#define LONGEST_HOLD_MS 250

typedef struct {
  /* In ms: that of its packet, and the estimate for itself. */
  gdouble stamp, time;
  gdouble date, value;
} Sample;

typedef struct {
  const gchar *tag;
  gboolean is_axis;
  GArray *queue;
  guint next;
  gdouble last_stamp, period;
  Sample held;
  /* For a file of its own. */
  OxiTable *table;
  gchar *name;
  gint clock_column, date_column, value_column;
  gboolean has_ended;
} Track;

typedef struct {
  guint stamp, count, tag, first;
} PacketCells;

typedef struct {
  OxiReshaper base;
  /* The first leads. */
  Track tracks[OXI_MAX_CHANNELS];
  guint count;
  gboolean has_date;
  /* For packets. */
  OxiLines *lines;
  PacketCells places;
  OxiCells cells;
  gchar separator;
} Tagged;

static guint
count_queued (const Track *track)
{
  return track->queue->len - track->next;
}

static const Sample *
peek_sample (const Track *track)
{
  return count_queued (track) ? &g_array_index (track->queue, Sample, track->next) : NULL;
}

/* Readies a track for @count samples, the last of which was taken at @stamp. */
static void
begin_packet (Track *track, gdouble stamp, guint count)
{
  gdouble step = (stamp - track->last_stamp) / count;

  if (step > 0)
    track->period += (CLAMP (step, track->period / 2, 2 * track->period) - track->period) / 8;
  track->last_stamp = stamp;
  if (count_queued (track) > LONGEST_QUEUE)
    track->next = track->queue->len - LONGEST_QUEUE / 2;
  g_array_remove_range (track->queue, 0, track->next);
  track->next = 0;
}

static gdouble
read_number (const OxiCell *cell, gchar decimal_mark)
{
  gdouble value;

  return oxi_number_parse (cell->text, cell->length, decimal_mark, &value) ? value : NAN;
}

static gboolean
has_tag (const Tagged *self, const gchar *tag)
{
  const OxiCell *cell = &self->cells.cells[self->places.tag];

  return self->cells.count > self->places.tag && cell->length == strlen (tag) &&
         memcmp (cell->text, tag, cell->length) == 0;
}

/* The number of samples in the packet whose cells are at hand; 0 unless it is whole. */
static guint
count_samples (const Tagged *self)
{
  const OxiCell *cells = self->cells.cells;
  guint filled = oxi_cells_count_filled (&self->cells);

  return filled > self->places.first && !isnan (read_number (&cells[self->places.stamp], '.')) &&
                 read_number (&cells[self->places.count], '.') == filled - self->places.first
             ? filled - self->places.first
             : 0;
}

static gboolean
read_packet (Tagged *self, GCancellable *cancellable, GError **error)
{
  OxiLine line;

  if (!oxi_lines_next (self->lines, &line, cancellable, error))
    return FALSE;
  self->base.position = oxi_lines_get_position (self->lines);
  self->base.must_wait = oxi_lines_must_wait (self->lines);
  oxi_cells_split (&self->cells, line.text, line.length, self->separator);

  for (Track *track = self->tracks; track < self->tracks + self->count; track++) {
    if (!has_tag (self, track->tag))
      continue;

    const OxiCell *cells = self->cells.cells;
    guint count = count_samples (self);
    gdouble stamp = read_number (&cells[self->places.stamp], '.');

    /* A last line with no end may be cut within its last number. */
    if (count == 0 || (line.is_unfinished && count > 1 &&
                       cells[self->places.first + count - 1].length <
                           cells[self->places.first + count - 2].length)) {
      self->base.n_damaged++;
      break;
    }
    begin_packet (track, stamp, count);
    for (guint i = 0; i < count; i++) {
      Sample sample = { stamp, stamp - (count - 1 - i) * track->period, NAN,
                        read_number (&cells[self->places.first + i], '.') };

      g_array_append_val (track->queue, sample);
    }
  }
  return TRUE;
}

static gboolean
read_row (Tagged *self, Track *track, GCancellable *cancellable, GError **error)
{
  gchar mark = oxi_table_get_layout (track->table)->decimal_mark;
  OxiRow row;

  if (!oxi_table_next (track->table, &row, cancellable, error)) {
    if (track->name)
      g_prefix_error (error, "%s: ", track->name);
    return FALSE;
  }
  self->base.position = oxi_table_get_position (self->tracks[0].table);

  gdouble stamp = read_number (&row.cells[track->clock_column], mark);
  Sample sample = { stamp, stamp,
                    track->date_column < 0 ? NAN
                                           : read_number (&row.cells[track->date_column], mark),
                    read_number (&row.cells[track->value_column], mark) };
  if (isnan (stamp) || row.filled > oxi_table_count_columns (track->table) ||
      (row.line.is_unfinished && !(fabs (sample.value) > fabs (track->held.value) / 5))) {
    self->base.n_damaged++;
    return TRUE;
  }
  begin_packet (track, stamp, 1);
  g_array_append_val (track->queue, sample);
  return TRUE;
}

/* Reads on until @track has a sample, if one is to come. FALSE with an error. */
static gboolean
fill (Tagged *self, Track *track, GCancellable *cancellable, GError **error)
{
  g_autoptr (GError) cause = NULL;

  while (!count_queued (track) && !track->has_ended &&
         count_queued (&self->tracks[0]) < LONGEST_WAIT) {
    gboolean more = self->lines ? read_packet (self, cancellable, &cause)
                                : read_row (self, track, cancellable, &cause);

    if (cause) {
      g_propagate_error (error, g_steal_pointer (&cause));
      return FALSE;
    }
    track->has_ended = !more;
  }
  return TRUE;
}

/* Passes over the samples of @track that came before @time. */
static gboolean
catch_up (Tagged *self, Track *track, gdouble time, GCancellable *cancellable, GError **error)
{
  for (; fill (self, track, cancellable, error); track->next++) {
    if (!peek_sample (track) || peek_sample (track)->time >= time)
      return TRUE;
    track->held = *peek_sample (track);
  }
  return FALSE;
}

static void
append_cell (GString *text, gdouble value)
{
  if (isfinite (value))
    oxi_number_append (text, value, 15);
  else
    g_string_append (text, "nan");
  g_string_append_c (text, '\t');
}

static gboolean
add_row (OxiReshaper *base, GString *text, GCancellable *cancellable, GError **error)
{
  Tagged *self = (Tagged *) base;
  Track *lead = &self->tracks[0];

  if (!fill (self, lead, cancellable, error) || !peek_sample (lead))
    return FALSE;

  Sample now = *peek_sample (lead);
  gdouble slack = lead->period / 2;
  for (guint i = 1; i < self->count; i++)
    if (!catch_up (self, &self->tracks[i], now.time - slack, cancellable, error))
      return FALSE;

  append_cell (text, now.stamp);
  if (self->has_date)
    append_cell (text, now.date);
  for (Track *track = lead; track < lead + self->count; track++) {
    const Sample *sample = peek_sample (track);
    gboolean matches = sample && sample->time <= now.time + slack;

    track->held = matches ? *sample : track->held;
    track->next += matches;
    append_cell (text, matches || (track->is_axis && now.time - track->held.time < LONGEST_HOLD_MS)
                           ? track->held.value
                           : NAN);
  }
  text->str[text->len - 1] = '\n';
  return TRUE;
}

static void
free_tagged (OxiReshaper *base)
{
  Tagged *self = (Tagged *) base;

  for (guint i = 0; i < self->count; i++) {
    g_array_unref (self->tracks[i].queue);
    g_clear_pointer (&self->tracks[i].table, oxi_table_free);
    g_free (self->tracks[i].name);
  }
  g_clear_pointer (&self->lines, oxi_lines_free);
  g_free (self);
}

static const gchar *
get_meaning (const OxiMaker *maker, const gchar *tag)
{
  return json_object_get_string_member (
      json_object_get_object_member (maker->conventions, "columns"), tag);
}

static GList *
list_tags (const OxiMaker *maker)
{
  return json_object_get_members (json_object_get_object_member (maker->conventions, "columns"));
}

static gboolean
is_axis (const OxiMaker *maker, const gchar *tag)
{
  return oxi_find_name (oxi_axis_names, get_meaning (maker, tag)) >= 0;
}

static Track *
add_track (Tagged *self, const OxiMaker *maker, const gchar *tag)
{
  Track *track = &self->tracks[self->count++];

  *track =
      (Track){ .tag = tag,
               .is_axis = is_axis (maker, tag),
               .queue = g_array_new (FALSE, FALSE, sizeof (Sample)),
               .last_stamp = NAN,
               .period = 1e3 / json_object_get_double_member (maker->conventions, "usual_rate"),
               .held = { NAN, NAN, NAN, 0 } };
  return track;
}

static OxiReshaper *
finish (Tagged *self, const OxiMaker *maker, gchar *note)
{
  GString *header = g_string_new (json_object_get_string_member (maker->conventions, "clock"));

  g_string_append (header, self->has_date ? " (ms)\tepoch" : " (ms)");
  for (guint i = 0; i < self->count; i++)
    g_string_append_printf (header, "\t%s", self->tracks[i].tag);
  self->base = (OxiReshaper){
    .add_row = add_row, .free = free_tagged, .text = g_string_append_c (header, '\n'), .note = note
  };
  return &self->base;
}

static guint
count_packets (Tagged *self, const OxiLine *start, const gchar *tag)
{
  const gchar *end = start->text + start->length;
  guint count = 0;

  for (const gchar *text = start->text, *stop = text; text < end; text = ++stop) {
    while (stop < end && *stop != '\n' && *stop != '\r')
      stop++;
    oxi_cells_split (&self->cells, text, stop - text, self->separator);
    count += has_tag (self, tag) && count_samples (self) > 0;
    if (stop == end)
      break;
  }
  return count;
}

static guint
get_place (JsonObject *packets, const gchar *name)
{
  return json_object_get_int_member (packets, name) - 1;
}

OxiReshaper *
oxi_reshape_packets (OxiLines *lines, const OxiLine *start)
{
  for (OxiMaker maker = { 0 }; oxi_makers_next (&maker, "waveform");) {
    if (!json_object_has_member (maker.conventions, "packets"))
      continue;

    JsonObject *packets = json_object_get_object_member (maker.conventions, "packets");
    g_autoptr (GList) tags = list_tags (&maker);
    g_autofree Tagged *self = g_new0 (Tagged, 1);

    self->places = (PacketCells){ get_place (packets, "stamp"), get_place (packets, "count"),
                                  get_place (packets, "tag"), get_place (packets, "samples") };
    for (const gchar *separator = ",;\t"; *separator && self->count == 0; separator++) {
      self->separator = *separator;
      for (GList *tag = tags; tag; tag = tag->next)
        if ((self->count > 0 || !is_axis (&maker, tag->data)) &&
            g_strstr_len (start->text, start->length, tag->data) &&
            count_packets (self, start, tag->data) >= CONVINCING_PACKETS)
          add_track (self, &maker, tag->data);
    }
    if (self->count > 0) {
      self->lines = lines;
      return finish (g_steal_pointer (&self), &maker,
                     g_strdup_printf (_ ("Joined the packets of %s by their tags"), maker.name));
    }
  }
  return NULL;
}

/* For "night_PI.csv" and the tag PI, the path with @other in its place; else NULL. */
static gchar *
name_sibling (const OxiMaker *maker, const gchar *path, const gchar *tag, const gchar *other)
{
  const gchar *before =
      json_object_get_string_member_with_default (maker->conventions, "siblings", NULL);
  g_autofree gchar *ending = before ? g_strconcat (before, tag, ".", NULL) : NULL;
  const gchar *found = ending ? g_strrstr (path, ending) : NULL;

  if (!found || strchr (found, G_DIR_SEPARATOR))
    return NULL;
  found += strlen (before);
  return g_strdup_printf ("%.*s%s%s", (gint) (found - path), path, other, found + strlen (tag));
}

/* The tag of light in the name of the file at @path, or NULL. */
static const gchar *
find_own_tag (const OxiMaker *maker, const gchar *path)
{
  g_autoptr (GList) tags =
      json_object_has_member (maker->conventions, "siblings") ? list_tags (maker) : NULL;

  for (GList *tag = tags; tag; tag = tag->next) {
    g_autofree gchar *same = name_sibling (maker, path, tag->data, tag->data);

    if (same && !is_axis (maker, tag->data))
      return tag->data;
  }
  return NULL;
}

gboolean
oxi_siblings_include (const gchar *path, const gchar *output)
{
  for (OxiMaker maker = { 0 }; oxi_makers_next (&maker, "waveform");) {
    const gchar *own = find_own_tag (&maker, path);
    g_autoptr (GList) tags = own ? list_tags (&maker) : NULL;

    for (GList *tag = tags; tag; tag = tag->next) {
      g_autofree gchar *sibling = name_sibling (&maker, path, own, tag->data);

      if (oxi_output_is_input (output, sibling))
        return TRUE;
    }
  }
  return FALSE;
}

static gboolean
find_columns (Track *track, const OxiTable *table, const OxiMaker *maker, GError **error)
{
  const gchar *const *headings = oxi_table_get_headings (table);
  const gchar *clock = json_object_get_string_member (maker->conventions, "clock"),
              *date = json_object_get_string_member (maker->conventions, "date");

  track->date_column = oxi_headings_find (headings, date, NULL);
  return (track->clock_column = oxi_headings_find (headings, clock, error)) >= 0 &&
         (track->value_column = oxi_headings_find (headings, track->tag, error)) >= 0;
}

static gboolean
open_sibling (Track *track, const OxiMaker *maker, const gchar *path, GCancellable *cancellable,
              GError **error)
{
  g_autoptr (GInputStream) stream = oxi_file_open (path, error);

  if (!stream)
    return FALSE;
  track->name = oxi_file_display_name (path);
  track->table =
      oxi_table_new (stream, oxi_layout_find, oxi_channel_map_expects, NULL, cancellable, error);
  if (track->table && find_columns (track, track->table, maker, error))
    return TRUE;
  g_prefix_error (error, "%s: ", track->name);
  return FALSE;
}

/* @mapped is NULL without a mapping. */
static gboolean
is_wanted (const OxiMaker *maker, const gchar *tag, GStrv mapped, gboolean wants_all)
{
  OxiHeadingKind kind = oxi_heading_read (get_meaning (maker, tag)).kind;

  return mapped ? g_strv_contains ((const gchar *const *) mapped, tag)
                : wants_all || kind == OXI_HEADING_RED || kind == OXI_HEADING_INFRARED;
}

OxiReshaper *
oxi_reshape_siblings (OxiTable *table, const gchar *path, const gchar *mapping, gboolean wants_all,
                      GCancellable *cancellable, GError **error)
{
  OxiMaker maker = { 0 };
  const gchar *own =
      oxi_conventions_find_maker (table, &maker) ? find_own_tag (&maker, path) : NULL;
  g_auto (GStrv) mapped = NULL, names = NULL;

  if (!own || !find_columns (&(Track){ .tag = own }, table, &maker, NULL) ||
      (mapping && *mapping && !oxi_mapping_parse (mapping, &mapped, &names, NULL)))
    return NULL;

  Tagged *self = g_new0 (Tagged, 1);
  g_autoptr (GList) tags = list_tags (&maker);
  g_autoptr (GPtrArray) joined = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  gboolean is_open = find_columns (add_track (self, &maker, own), table, &maker, error);

  for (GList *tag = tags; tag && is_open; tag = tag->next) {
    g_autofree gchar *sibling = name_sibling (&maker, path, own, tag->data);

    if (g_str_equal (tag->data, own) || !is_wanted (&maker, tag->data, mapped, wants_all) ||
        !g_file_test (sibling, G_FILE_TEST_IS_REGULAR))
      continue;
    is_open =
        open_sibling (add_track (self, &maker, tag->data), &maker, sibling, cancellable, error);
    g_ptr_array_add (joined, g_filename_display_basename (sibling));
  }
  if (!is_open || joined->len == 0) {
    free_tagged (&self->base);
    return NULL;
  }

  g_autofree gchar *list = oxi_list_names ((const gchar *const *) joined->pdata);
  self->tracks[0].table = table;
  self->has_date = self->tracks[0].date_column >= 0;
  return finish (self, &maker, g_strdup_printf (_ ("Joined it with %s"), list));
}
