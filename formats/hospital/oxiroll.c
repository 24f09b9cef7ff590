/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiroll.h"

#include <math.h>

#define REMEMBERED_RUNS 8
#define REMEMBERED_MESSAGES 64
#define STILL_SENDING_S 5.0

typedef struct {
  gchar *name;
  guint64 highest[OXI_N_BED_KINDS];
  /* Bit n is set if the message n before the highest has come. */
  guint64 seen[OXI_N_BED_KINDS];
} Run;

typedef struct {
  /* The current one first. */
  Run runs[REMEMBERED_RUNS];
  gdouble heard_at;
} Bed;

struct _OxiRoll {
  GHashTable *beds;
};

static void
free_bed (gpointer data)
{
  Bed *bed = data;

  for (guint i = 0; i < REMEMBERED_RUNS; i++)
    g_free (bed->runs[i].name);
  g_free (bed);
}

OxiRoll *
oxi_roll_new (void)
{
  OxiRoll *self = g_new (OxiRoll, 1);

  self->beds = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, free_bed);
  return self;
}

void
oxi_roll_free (OxiRoll *self)
{
  g_hash_table_unref (self->beds);
  g_free (self);
}

static OxiArrival
take_number (Run *run, OxiBedKind kind, guint64 sequence)
{
  guint64 *highest = &run->highest[kind], *seen = &run->seen[kind];

  if (sequence <= *highest) {
    guint64 back = *highest - sequence;

    if (back >= REMEMBERED_MESSAGES || *seen >> back & 1)
      return OXI_ARRIVAL_REPEAT;
    *seen |= G_GUINT64_CONSTANT (1) << back;
    return OXI_ARRIVAL_NEXT;
  }

  guint64 step = sequence - *highest;
  gboolean leaves_gap = *highest > 0 && step > 1;
  *seen = (step < REMEMBERED_MESSAGES ? *seen << step : 0) | 1;
  *highest = sequence;
  return leaves_gap ? OXI_ARRIVAL_AFTER_GAP : OXI_ARRIVAL_NEXT;
}

static OxiArrival
take_message (Bed *bed, const OxiBedMessage *message, gdouble now)
{
  guint place = 0;

  while (place + 1 < REMEMBERED_RUNS && g_strcmp0 (bed->runs[place].name, message->run) != 0)
    place++;

  Run *run = &bed->runs[place];
  gboolean is_known = g_strcmp0 (run->name, message->run) == 0;
  if (!is_known) {
    g_free (run->name);
    *run = (Run){ .name = g_strdup (message->run) };
  }

  OxiArrival arrival = take_number (run, message->kind, message->sequence);
  if (arrival == OXI_ARRIVAL_REPEAT)
    return arrival;
  if (place > 0 && is_known && !message->is_late && now - bed->heard_at < STILL_SENDING_S)
    return OXI_ARRIVAL_RIVAL;

  Run current = *run;
  memmove (bed->runs + 1, bed->runs, place * sizeof (Run));
  bed->runs[0] = current;
  bed->heard_at = message->is_late ? -INFINITY : now;
  return place > 0 ? OXI_ARRIVAL_NEW_RUN : arrival;
}

OxiArrival
oxi_roll_take (OxiRoll *self, const OxiBedMessage *message, gdouble now)
{
  Bed *bed = g_hash_table_lookup (self->beds, message->bed);

  if (!bed && g_hash_table_size (self->beds) >= OXI_MOST_BEDS)
    return OXI_ARRIVAL_TOO_MANY_BEDS;
  if (!bed) {
    bed = g_new0 (Bed, 1);
    g_hash_table_insert (self->beds, g_strdup (message->bed), bed);
  }
  return message->kind == OXI_BED_STATE ? OXI_ARRIVAL_NEXT : take_message (bed, message, now);
}
