/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiward.h"

#include "display/oxichart.h"
#include "display/oxistay.h"
#include "formats/json/oxijsontext.h"
#include "formats/monitor/oxistayjson.h"
#include "formats/text/oxiutc.h"

/* A larger ward has small tiles, without a pleth, which take turns at being refreshed. */
#define MOST_FULL_TILES 32
#define TURNS 5
#define UPDATES_TO_A_PAST 10
#define LONGEST_NAME 200

typedef struct {
  gchar *name;
  /* A sink's own; any other is the ward's. */
  GstOxiDisplay *display;
  gint64 next_point;
  gboolean is_hidden, has_left;
  /* NULL while it is not on the page; and the ward's revision in which that changed. */
  gchar *tile;
  guint64 revision;
} Bed;

struct _OxiWard {
  GMutex lock;
  GPtrArray *beds;
  gboolean keeps_past;
  /* A page tells by the first whether the server has started anew. */
  gchar *run, *warning;
  /* The newest revision, and the last in which a bed left the page. */
  guint64 revision, last_departure;
  guint n_tiles;
};

struct _OxiScreen {
  gchar *bed;
  guint span, n_updates;
  guint64 revision;
  /* The next point of each pleth, by the bed's name. */
  GHashTable *next_points;
};

static void
set_display (Bed *bed, GstOxiDisplay *display)
{
  if (bed->display && !gst_oxi_display_get_element (bed->display))
    gst_oxi_display_free (bed->display);
  bed->display = display;
}

static void
free_bed (gpointer bed)
{
  set_display (bed, NULL);
  g_free (((Bed *) bed)->name);
  g_free (((Bed *) bed)->tile);
  g_free (bed);
}

OxiWard *
oxi_ward_new (gboolean keeps_past)
{
  OxiWard *self = g_new0 (OxiWard, 1);

  g_mutex_init (&self->lock);
  self->beds = g_ptr_array_new_with_free_func (free_bed);
  self->keeps_past = keeps_past;
  self->run = g_uuid_string_random ();
  return self;
}

void
oxi_ward_free (OxiWard *self)
{
  g_ptr_array_unref (self->beds);
  g_mutex_clear (&self->lock);
  g_free (self->run);
  g_free (self->warning);
  g_free (self);
}

static Bed *
find_bed (const OxiWard *self, const gchar *name)
{
  for (guint i = 0; i < self->beds->len; i++)
    if (g_str_equal (((Bed *) self->beds->pdata[i])->name, name))
      return self->beds->pdata[i];
  return NULL;
}

static gboolean
check_name (const gchar *name, GError **error)
{
  return (*name && g_utf8_validate (name, -1, NULL) && g_utf8_strlen (name, -1) <= LONGEST_NAME) ||
         oxi_fail (error, OXI_ERROR_INVALID, _ ("A bed's name is 1 to %d characters of UTF-8"),
                   LONGEST_NAME);
}

static gboolean
is_taken (const OxiWard *self, const gchar *name)
{
  const Bed *bed = find_bed (self, name);

  return bed && !bed->has_left;
}

static void
copy_bedside (GstOxiDisplay *from, GstOxiDisplay *to)
{
  g_autofree OxiBedside *copy = g_new (OxiBedside, 1);

  gst_oxi_display_copy (from, copy);
  *gst_oxi_display_lock (to, NULL) = *copy;
  gst_oxi_display_unlock (to);
}

/* The @display takes over from any that a bed of this name has left behind. */
static Bed *
put_bed (OxiWard *self, const gchar *name, GstOxiDisplay *display)
{
  Bed *bed = find_bed (self, name);

  gst_oxi_display_keep_past (display, self->keeps_past);
  if (bed) {
    copy_bedside (bed->display, display);
  } else {
    bed = g_new0 (Bed, 1);
    bed->name = g_strdup (name);
    g_ptr_array_add (self->beds, bed);
  }
  set_display (bed, display);
  bed->has_left = bed->is_hidden = FALSE;
  return bed;
}

gboolean
oxi_ward_add (OxiWard *self, const gchar *name, GstOxiDisplay *display, GError **error)
{
  OXI_LOCK_SCOPE (&self->lock);

  if (!check_name (name, error))
    return FALSE;
  if (is_taken (self, name))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("This port already has a bed “%s”; give each sink its own"), name);
  /* The sink may have been another bed before. */
  gst_oxi_display_keep_past (display, FALSE);
  gst_oxi_display_reset (display);
  put_bed (self, name, display);
  return TRUE;
}

GstOxiDisplay *
oxi_ward_add_remote (OxiWard *self, const gchar *wish, gchar **name, GError **error)
{
  OXI_LOCK_SCOPE (&self->lock);

  if (!check_name (wish, error))
    return NULL;
  *name = g_strdup (wish);
  for (guint number = 2; is_taken (self, *name); number++) {
    g_free (*name);
    *name = g_strdup_printf ("%s (%u)", wish, number);
  }
  return put_bed (self, *name, gst_oxi_display_new_remote ())->display;
}

void
oxi_ward_hide (OxiWard *self, const gchar *name, gboolean is_hidden)
{
  OXI_LOCK_SCOPE (&self->lock);
  Bed *bed = find_bed (self, name);

  if (bed)
    bed->is_hidden = is_hidden;
}

static void
drop_bed (OxiWard *self, Bed *bed)
{
  g_ptr_array_remove (self->beds, bed);
  self->last_departure = self->revision + 1;
}

static void
leave_bed (OxiWard *self, Bed *bed)
{
  GstOxiDisplay *remains = gst_oxi_display_new_remote ();

  copy_bedside (bed->display, remains);
  set_display (bed, remains);
  bed->has_left = TRUE;

  OxiBedside *bedside = gst_oxi_display_lock (remains, NULL);
  gboolean stays = oxi_stay_is_open (bedside) && !bed->is_hidden;
  bedside->has_ended |= !bedside->is_lost && !bedside->is_missing;
  gst_oxi_display_unlock (remains);
  if (!stays)
    drop_bed (self, bed);
}

guint
oxi_ward_remove (OxiWard *self, const gchar *name)
{
  OXI_LOCK_SCOPE (&self->lock);
  Bed *bed = name ? find_bed (self, name) : NULL;
  guint count = 0;

  if (bed)
    leave_bed (self, bed);
  for (guint i = 0; i < self->beds->len; i++)
    count += !((Bed *) self->beds->pdata[i])->has_left;
  return count;
}

void
oxi_ward_restore (OxiWard *self, const gchar *name, const OxiBedside *stored)
{
  OXI_LOCK_SCOPE (&self->lock);
  Bed *bed = put_bed (self, name, gst_oxi_display_new_remote ());
  gdouble now;
  OxiBedside *bedside = gst_oxi_display_lock (bed->display, &now);

  *bedside = *stored;
  oxi_stay_resume (bedside, now);
  bedside->is_missing = bedside->is_remote = bed->has_left = TRUE;
  gst_oxi_display_unlock (bed->display);
}

/* The ward is locked for one bed at a time, since a large one takes a while. A bed that leaves
 * meanwhile changes the histories' revision, so the file is then written again. */
GString *
oxi_ward_write_stays (OxiWard *self)
{
  g_autofree OxiBedside *bedside = g_new (OxiBedside, 1);
  GString *json = oxi_stays_begin ();

  for (guint i = 0;; i++) {
    g_mutex_lock (&self->lock);
    const Bed *bed = i < self->beds->len ? self->beds->pdata[i] : NULL;
    g_autofree gchar *name = bed ? g_strdup (bed->name) : NULL;
    if (bed)
      gst_oxi_display_copy (bed->display, bedside);
    g_mutex_unlock (&self->lock);

    if (!name)
      break;
    if (oxi_stay_is_open (bedside))
      oxi_stays_append (json, name, bedside);
  }
  oxi_stays_end (json);
  return json;
}

guint
oxi_ward_get_history_revision (OxiWard *self)
{
  OXI_LOCK_SCOPE (&self->lock);
  guint revision = self->last_departure;

  for (guint i = 0; i < self->beds->len; i++) {
    GstOxiDisplay *display = ((Bed *) self->beds->pdata[i])->display;
    const OxiBedside *bedside = gst_oxi_display_lock (display, NULL);

    revision = 31 * revision + 2 * bedside->history.revision + oxi_stay_is_open (bedside);
    gst_oxi_display_unlock (display);
  }
  return revision;
}

void
oxi_ward_set_warning (OxiWard *self, const gchar *text)
{
  OXI_LOCK_SCOPE (&self->lock);

  g_free (self->warning);
  self->warning = text ? g_utf8_make_valid (text, -1) : NULL;
}

static gboolean
is_shown (const Bed *bed)
{
  gdouble now;
  const OxiBedside *bedside = gst_oxi_display_lock (bed->display, &now);
  gboolean is_shown =
      !bedside->is_dismissed && (!bed->is_hidden || oxi_bedside_get_view (bedside, now).priority);

  gst_oxi_display_unlock (bed->display);
  return is_shown;
}

static void
append_bed (GString *json, Bed *bed, OxiWardDetail detail, gboolean has_history)
{
  gboolean is_whole = detail == OXI_WARD_WHOLE;
  gint64 end =
      gst_oxi_display_write (bed->display, oxi_bed_append_json, json,
                             (OxiBedSnapshot){ .name = bed->name,
                                               .first_point = is_whole ? 0 : bed->next_point,
                                               .has_trends = is_whole,
                                               .has_history = has_history });

  bed->next_point = is_whole ? bed->next_point : end;
}

gchar *
oxi_ward_describe (OxiWard *self, const gchar *name, OxiWardDetail detail)
{
  GString *json = g_string_new (NULL);
  OXI_LOCK_SCOPE (&self->lock);

  if (name) {
    Bed *bed = find_bed (self, name);

    if (bed)
      append_bed (json, bed, detail, TRUE);
    return g_string_free (json, !bed);
  }

  g_string_printf (json, "{\"version\":%d,\"beds\":[", OXI_MONITOR_API_VERSION);
  for (guint i = 0; i < self->beds->len; i++) {
    Bed *bed = self->beds->pdata[i];

    if (is_shown (bed))
      append_bed (json, bed, detail, FALSE);
  }
  g_string_append_c (json, ']');
  if (self->warning)
    oxi_json_put_text (json, "warning", self->warning);
  if (detail == OXI_WARD_WHOLE)
    oxi_page_append_words (g_string_append (json, ",\"words\":"));
  return g_string_free (g_string_append_c (json, '}'), FALSE);
}

OxiScreen *
oxi_screen_new (const gchar *bed, gdouble span_seconds)
{
  OxiScreen *screen = g_new0 (OxiScreen, 1);

  screen->bed = g_strdup (bed);
  screen->span = oxi_trend_find_span (span_seconds);
  screen->next_points = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  return screen;
}

void
oxi_screen_free (OxiScreen *screen)
{
  g_free (screen->bed);
  g_hash_table_unref (screen->next_points);
  g_free (screen);
}

void
oxi_ward_refresh (OxiWard *self, gboolean thorough)
{
  g_autoptr (GString) json = g_string_new (NULL);
  OXI_LOCK_SCOPE (&self->lock);

  self->revision++;
  self->n_tiles = 0;
  for (guint i = 0; i < self->beds->len; i++)
    self->n_tiles += is_shown (self->beds->pdata[i]);

  gboolean is_large = self->n_tiles > MOST_FULL_TILES;
  for (guint i = 0; i < self->beds->len; i++) {
    Bed *bed = self->beds->pdata[i];

    if (!is_shown (bed)) {
      self->last_departure = bed->tile ? self->revision : self->last_departure;
      g_clear_pointer (&bed->tile, g_free);
    } else if (thorough || !is_large || !bed->tile || (i + self->revision) % TURNS == 0) {
      gst_oxi_display_write (bed->display,
                             is_large ? oxi_bed_append_small_tile : oxi_bed_append_tile,
                             g_string_truncate (json, 0), (OxiBedSnapshot){ .name = bed->name });
      if (g_strcmp0 (bed->tile, json->str) != 0) {
        g_free (bed->tile);
        bed->tile = g_strdup (json->str);
        bed->revision = self->revision;
      }
    }
  }
}

static void
append_wave (GString *json, const Bed *bed, OxiScreen *screen)
{
  gint64 *next = g_hash_table_lookup (screen->next_points, bed->name);

  if (!next) {
    next = g_new0 (gint64, 1);
    g_hash_table_insert (screen->next_points, g_strdup (bed->name), next);
  }
  *next = gst_oxi_display_write (bed->display, oxi_bed_append_wave, json,
                                 (OxiBedSnapshot){ .name = bed->name, .first_point = *next });
}

/* The bed that fills the screen, or NULL. */
static const Bed *
find_chosen (const OxiWard *self, const OxiScreen *screen)
{
  for (guint i = 0; i < self->beds->len; i++) {
    const Bed *bed = self->beds->pdata[i];

    if (bed->tile && (self->n_tiles == 1 || g_strcmp0 (bed->name, screen->bed) == 0))
      return bed;
  }
  return NULL;
}

gchar *
oxi_ward_update_screen (OxiWard *self, OxiScreen *screen)
{
  GString *json = g_string_new ("{");
  OXI_LOCK_SCOPE (&self->lock);
  const Bed *chosen = find_chosen (self, screen);
  gboolean is_whole = !screen->n_updates || screen->revision < self->last_departure;

  oxi_json_put_text (json, "clock", oxi_format_time_of_day (oxi_utc_now ()).text);
  oxi_json_put_flag (json, "whole", is_whole);
  if (is_whole)
    oxi_json_put_text (json, "run", self->run);
  if (self->warning)
    oxi_json_put_text (json, "warning", self->warning);
  oxi_json_open (json, "beds", '[');
  for (guint i = 0; i < self->beds->len; i++) {
    const Bed *bed = self->beds->pdata[i];

    if (bed == chosen)
      gst_oxi_display_write (bed->display, oxi_bed_append_tile, json,
                             (OxiBedSnapshot){ .name = bed->name });
    else if (bed->tile && (is_whole || bed->revision > screen->revision))
      g_string_append (oxi_json_put_name (json, NULL), bed->tile);
  }
  g_string_append (json, "],\"waves\":[");
  for (guint i = 0; i < self->beds->len; i++) {
    const Bed *bed = self->beds->pdata[i];

    if (chosen ? bed == chosen : bed->tile && self->n_tiles <= MOST_FULL_TILES)
      append_wave (json, bed, screen);
  }
  g_string_append_c (json, ']');
  if (chosen && screen->n_updates % UPDATES_TO_A_PAST == 0)
    gst_oxi_display_write (chosen->display, oxi_bed_append_past, oxi_json_put_name (json, "past"),
                           (OxiBedSnapshot){ .name = chosen->name, .span = screen->span });
  if (!screen->n_updates++)
    oxi_page_append_words (oxi_json_put_name (json, "words"));
  screen->revision = self->revision;
  return g_string_free (g_string_append_c (json, '}'), FALSE);
}

static Bed *
require_bed (const OxiWard *self, const gchar *name, GError **error)
{
  Bed *bed = name ? find_bed (self, name) : NULL;

  if (!bed)
    g_set_error_literal (error, OXI_ERROR, OXI_ERROR_MISSING, _ ("There is no such bed"));
  return bed;
}

gboolean
oxi_ward_silence (OxiWard *self, const gchar *name, GError **error)
{
  OXI_LOCK_SCOPE (&self->lock);
  Bed *bed = require_bed (self, name, error);

  return bed &&
         (gst_oxi_display_silence (bed->display) ||
          oxi_fail (error, OXI_ERROR_INVALID,
                    _ ("This bed's alarms come from elsewhere, and cannot be silenced here")));
}

gboolean
oxi_ward_dismiss (OxiWard *self, const gchar *name, GError **error)
{
  OXI_LOCK_SCOPE (&self->lock);
  Bed *bed = require_bed (self, name, error);
  gdouble now;

  if (!bed)
    return FALSE;

  OxiBedside *bedside = gst_oxi_display_lock (bed->display, &now);
  gboolean is_dismissed = oxi_stay_dismiss (bedside, now);
  gst_oxi_display_unlock (bed->display);
  if (is_dismissed && bed->has_left)
    drop_bed (self, bed);
  return is_dismissed ||
         oxi_fail (error, OXI_ERROR_INVALID, _ ("This bed is still being monitored"));
}

GstOxiDisplay *
oxi_ward_find_local (OxiWard *self, const gchar *name, GstElement **sink, GError **error)
{
  OXI_LOCK_SCOPE (&self->lock);
  Bed *bed = require_bed (self, name, error);

  if (!bed)
    return NULL;

  const OxiBedside *bedside = gst_oxi_display_lock (bed->display, NULL);
  gboolean has_ended = bed->has_left || bedside->has_ended,
           is_remote = bedside->is_remote || bedside->is_station ||
                       !gst_oxi_display_get_element (bed->display);
  gst_oxi_display_unlock (bed->display);
  if (has_ended || is_remote) {
    g_set_error_literal (
        error, OXI_ERROR, OXI_ERROR_INVALID,
        has_ended ? _ ("This bed is no longer monitored")
                  : _ ("This bed is monitored by another machine. Set its limits there."));
    return NULL;
  }
  *sink = gst_object_ref (gst_oxi_display_get_element (bed->display));
  return bed->display;
}
