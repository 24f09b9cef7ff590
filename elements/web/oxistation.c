/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxistation.h"

#include "display/oxistay.h"
#include "elements/monitor/gstoxiwardstream.h"
#include "formats/hospital/oxiroll.h"
#include "formats/text/oxiutc.h"

#include <math.h>

#define REMEMBERED_RUNS 8

/* One bed on the page. */
typedef struct {
  gchar *name;
  GstOxiDisplay *display;
  /* The run that it shows, or NULL before the first; and when that was first and last heard. */
  gchar *run;
  gdouble first_at, last_at;
  /* What the broker last said of that run, and whether its last message was from a backlog. */
  OxiBedState state;
  gboolean is_late;
  /* It was made for this run, beside another whose run did not seem to be over. */
  gboolean is_extra;
} Place;

/* All that is sent under one name. A new run takes the place of one that is over. While none is, it
 * gets a place of its own, since it may be another patient in a bed that was named alike. */
typedef struct {
  GPtrArray *places;
  /* The runs that have lost their places, the last one first. */
  GQueue ousted;
  /* A sink of this process has the name. */
  gboolean is_taken;
} Name;

struct _OxiStation {
  OxiWard *ward;
  gdouble max_age;
  gboolean is_replay;
  GHashTable *names;
  guint n_places;
};

static void
free_place (gpointer data)
{
  Place *place = data;

  g_free (place->name);
  g_free (place->run);
  g_free (place);
}

static void
free_name (gpointer data)
{
  Name *name = data;

  g_ptr_array_unref (name->places);
  g_queue_clear_full (&name->ousted, g_free);
  g_free (name);
}

OxiStation *
oxi_station_new (OxiWard *ward)
{
  OxiStation *self = g_new0 (OxiStation, 1);

  self->ward = ward;
  self->names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, free_name);
  return self;
}

static void
leave_places (gpointer key, gpointer name, gpointer ward)
{
  const GPtrArray *places = ((Name *) name)->places;

  for (guint i = 0; i < places->len; i++)
    oxi_ward_remove (ward, ((Place *) places->pdata[i])->name);
}

void
oxi_station_free (OxiStation *self)
{
  g_hash_table_foreach (self->names, leave_places, self->ward);
  g_hash_table_unref (self->names);
  g_free (self);
}

void
oxi_station_mark_replay (OxiStation *self, gboolean is_replay)
{
  self->is_replay = is_replay;
}

void
oxi_station_take_caps (OxiStation *self, const GstCaps *caps)
{
  gst_structure_get_double (gst_caps_get_structure (caps, 0), "max-age", &self->max_age);
}

static Place *
find_own_place (const Name *name, const gchar *run)
{
  for (guint i = 0; i < name->places->len; i++)
    if (g_strcmp0 (((Place *) name->places->pdata[i])->run, run) == 0)
      return name->places->pdata[i];
  return NULL;
}

static gboolean
is_over (const Place *place)
{
  gdouble now;
  const OxiBedside *bedside = gst_oxi_display_lock (place->display, &now);
  gboolean is_gone = bedside->is_dismissed || oxi_bedside_is_cut_off (bedside, now);

  gst_oxi_display_unlock (place->display);
  return is_gone || !place->run || place->is_late || place->state != OXI_BED_ONLINE;
}

/* Of those whose run is over and has been silent @since then, the one that was heard last. */
static Place *
find_vacant_place (const Name *name, gdouble since)
{
  Place *best = NULL;

  for (guint i = 0; i < name->places->len; i++) {
    Place *place = name->places->pdata[i];

    if (place->last_at < since && (!best || place->last_at > best->last_at) && is_over (place))
      best = place;
  }
  return best;
}

static Place *
add_place (OxiStation *self, Name *name, const gchar *bed, GError **error)
{
  Place place = { .last_at = -INFINITY };

  place.display = oxi_ward_add_remote (self->ward, bed, &place.name, error);
  if (!place.display)
    return NULL;
  name->is_taken |= name->places->len == 0 && !g_str_equal (place.name, bed);
  g_ptr_array_add (name->places, g_memdup2 (&place, sizeof place));
  self->n_places++;
  return name->places->pdata[name->places->len - 1];
}

static void
remove_place (OxiStation *self, Name *name, Place *place)
{
  gst_oxi_display_lock (place->display, NULL)->is_discharged = TRUE;
  gst_oxi_display_unlock (place->display);
  oxi_ward_remove (self->ward, place->name);
  g_ptr_array_remove (name->places, place);
  self->n_places--;
}

static void
seat (Name *name, Place *place, const gchar *run, gdouble first_at)
{
  if (place->run)
    g_queue_push_head (&name->ousted, place->run);
  if (name->ousted.length > REMEMBERED_RUNS)
    g_free (g_queue_pop_tail (&name->ousted));
  place->run = g_strdup (run);
  place->first_at = first_at;
  place->state = OXI_BED_ONLINE;
}

/* NULL for a message that no place needs. */
static Place *
choose_place (OxiStation *self, Name *name, const OxiBedMessage *message, GError **error)
{
  gdouble now = oxi_monotonic_now ();
  gboolean is_state = message->kind == OXI_BED_STATE,
           was_ousted =
               g_queue_find_custom (&name->ousted, message->run, (GCompareFunc) strcmp) != NULL;
  Place *own = find_own_place (name, message->run);

  if (own && (is_state || was_ousted || !own->is_extra))
    return own;
  if (was_ousted && (is_state || message->is_late))
    return NULL;

  /* A run that comes back after it was ousted proves that there are two. One that got a place of
   * its own was only a restart, if the run before it has not been heard since. */
  Place *place = was_ousted ? NULL : find_vacant_place (name, own ? own->first_at : INFINITY);
  if (own && !place)
    return own;
  if (own)
    remove_place (self, name, own);

  gboolean is_extra = !place && name->places->len > 0;
  if (!place && (!is_state || name->places->len == 0) && self->n_places < OXI_MOST_BEDS)
    place = add_place (self, name, message->bed, error);
  if (place && !is_state) {
    seat (name, place, message->run, was_ousted ? -INFINITY : now);
    place->is_extra = is_extra;
  }
  return place;
}

static gboolean
is_sending (const Place *place, gdouble now)
{
  return place->state != OXI_BED_ENDED && !place->is_late && now - place->last_at < OXI_FRESH_S;
}

/* Two runs are of two beds once each has been heard after the other began. */
static gboolean
has_namesake (const Name *name, const Place *place, gdouble now)
{
  for (guint i = 0; i < name->places->len; i++) {
    const Place *other = name->places->pdata[i];

    if (other != place && is_sending (other, now) &&
        fmin (other->last_at, place->last_at) >= fmax (other->first_at, place->first_at))
      return TRUE;
  }
  return name->is_taken;
}

static void
mark_places (const OxiStation *self, const Name *name, gdouble now)
{
  for (guint i = 0; i < name->places->len; i++) {
    const Place *place = name->places->pdata[i];
    OxiBedside *bedside = gst_oxi_display_lock (place->display, NULL);

    bedside->is_replay |= self->is_replay;
    bedside->namesake_priority = OXI_PRIORITY_MEDIUM;
    bedside->namesake_until =
        !bedside->is_dismissed && is_sending (place, now) && has_namesake (name, place, now)
            ? place->last_at + OXI_FRESH_S
            : NAN;
    /* After a restart, the name may go to the other bed, but the past must not. */
    if (bedside->namesake_until > now && !*bedside->patient)
      oxi_stay_assign (bedside, place->run);
    gst_oxi_display_unlock (place->display);
  }
}

static gboolean
show (OxiStation *self, const OxiBedMessage *message, GError **error)
{
  Name *name = g_hash_table_lookup (self->names, message->bed);
  GError *cause = NULL;

  /* The readings have the alarms too. */
  if (message->kind == OXI_BED_ALARM || (!name && g_hash_table_size (self->names) >= OXI_MOST_BEDS))
    return TRUE;
  if (!name) {
    name = g_new0 (Name, 1);
    name->places = g_ptr_array_new_with_free_func (free_place);
    g_hash_table_insert (self->names, g_strdup (message->bed), name);
  }

  Place *place = choose_place (self, name, message, &cause);
  gdouble now = oxi_monotonic_now ();
  if (cause)
    g_propagate_error (error, cause);
  if (!place)
    return !cause;
  if (message->kind != OXI_BED_STATE) {
    place->last_at = now;
    place->is_late = message->is_late;
  } else if (g_strcmp0 (place->run, message->run) == 0) {
    place->state = message->state;
  }
  gst_oxi_display_take_message (place->display, message);
  mark_places (self, name, now);
  return TRUE;
}

gboolean
oxi_station_take (OxiStation *self, GstBuffer *buffer, GError **error)
{
  const OxiBedMessage *cached = gst_oxi_ward_buffer_peek (buffer);
  gpointer text = NULL;
  gsize size;

  if (cached)
    return show (self, cached, error);

  gst_buffer_extract_dup (buffer, 0, gst_buffer_get_size (buffer), &text, &size);
  g_autoptr (GBytes) json = g_bytes_new_take (text, size);
  g_autoptr (OxiBedMessage) message = oxi_bed_message_parse (json, GST_OXI_WARD_CAPS, error);
  if (message)
    oxi_bed_message_check_age (message, oxi_utc_now (), self->max_age);
  return message && show (self, message, error);
}
