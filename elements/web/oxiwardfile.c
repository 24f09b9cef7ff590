/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiwardfile.h"

#include "formats/files/oxitext.h"
#include "formats/monitor/oxistayjson.h"
#include "formats/text/oxiutc.h"

/* The trends are written so often, and a change to a history at the next look. */
#define LOOK_S 1
#define PERIOD_S 10.0
/* A large ward is written less often. */
#define MOST_BYTES_PER_S 500e3

struct _OxiWardFile {
  OxiWard *ward;
  gchar *path;
  GThread *thread;
  /* Anything in it ends the thread. */
  GAsyncQueue *stop;
  gsize size;
};

static void
explain (OxiWard *ward, GError **error)
{
  g_prefix_error (error, "%s: ", _ ("The history is not being kept"));
  oxi_ward_set_warning (ward, *error ? (*error)->message : NULL);
}

static gboolean
save (OxiWardFile *self, GError **error)
{
  g_autoptr (GString) json = oxi_ward_write_stays (self->ward);

  self->size = json->len;
  return g_file_set_contents_full (self->path, json->str, json->len, G_FILE_SET_CONTENTS_CONSISTENT,
                                   0600, error);
}

static gpointer
keep (gpointer data)
{
  OxiWardFile *self = data;
  gdouble saved_at = oxi_monotonic_now ();
  guint saved_revision = 0;

  for (gboolean is_last = FALSE; !is_last;) {
    is_last = g_async_queue_timeout_pop (self->stop, LOOK_S * G_TIME_SPAN_SECOND) != NULL;

    g_autoptr (GError) error = NULL;
    gdouble age = oxi_monotonic_now () - saved_at;
    guint revision = oxi_ward_get_history_revision (self->ward);
    if (is_last ||
        (age >= self->size / MOST_BYTES_PER_S && (age >= PERIOD_S || revision != saved_revision))) {
      save (self, &error);
      explain (self->ward, &error);
      saved_at = oxi_monotonic_now ();
      saved_revision = revision;
    }
  }
  return NULL;
}

static void
restore (gpointer name, gpointer bedside, gpointer ward)
{
  oxi_ward_restore (ward, name, bedside);
}

static gboolean
load (OxiWard *ward, const gchar *path, GError **error)
{
  g_autofree gchar *name = oxi_file_display_name (path);

  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return TRUE;
  /* Saving replaces it, which must not happen to a device. */
  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("%s is no regular file"), name);

  g_autoptr (GBytes) json = oxi_file_read (path, OXI_LARGEST_STAYS_MIB, error);
  if (!json || g_bytes_get_size (json) == 0)
    return json != NULL;

  g_autoptr (GHashTable) beds =
      oxi_stays_parse (json, name, oxi_utc_now () - oxi_monotonic_now (), error);
  if (beds)
    g_hash_table_foreach (beds, restore, ward);
  return beds != NULL;
}

OxiWardFile *
oxi_ward_file_open (OxiWard *ward, const gchar *path, GError **error)
{
  g_autofree gchar *absolute = g_canonicalize_filename (path, NULL);
  GError *cause = NULL;
  OxiWardFile *self = NULL;

  if (load (ward, absolute, &cause)) {
    self = g_new (OxiWardFile, 1);
    *self = (OxiWardFile){ ward, g_steal_pointer (&absolute), NULL, g_async_queue_new (), 0 };
    save (self, &cause);
  }
  explain (ward, &cause);
  if (cause)
    g_propagate_error (error, cause);
  if (self)
    self->thread = g_thread_new ("oxi-history", keep, self);
  return self;
}

void
oxi_ward_file_close (OxiWardFile *self)
{
  g_async_queue_push (self->stop, self);
  g_thread_join (self->thread);
  g_async_queue_unref (self->stop);
  g_free (self->path);
  g_free (self);
}
