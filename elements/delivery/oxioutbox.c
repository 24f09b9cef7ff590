/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxioutbox.h"

#include "elements/gstoxielements.h"
#include "oxioutboxfile.h"

#include <errno.h>
#include <unistd.h>

#define BYTES "length (CAST (body AS BLOB))"

struct _OxiOutbox {
  OxiOutboxFile *file;
  gint64 queue, most_bytes;
  gint claim;
  /* Under the file's lock. */
  gint64 bytes;
};

static gboolean
take_queue (OxiOutbox *self, const gchar *destination, const gchar *subject, GError **error)
{
  OXI_LOCK_SCOPE (oxi_outbox_file_get_lock (self->file));

  if (!oxi_outbox_file_run (self->file,
                            "INSERT OR IGNORE INTO queues (destination, subject) VALUES (?, ?)",
                            NULL, NULL, error, "ss", destination, subject) ||
      !oxi_outbox_file_run (self->file,
                            "SELECT id FROM queues WHERE destination = ? AND subject = ?",
                            oxi_sql_add_up, &self->queue, error, "ss", destination, subject))
    return FALSE;
  self->claim = oxi_outbox_file_claim (self->file, self->queue);
  if (self->claim < 0 && errno != EAGAIN)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("The outbox %s: %s"), destination,
                     g_strerror (errno));
  if (self->claim < 0)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("Another pipeline is sending to %s for “%s”; if both are meant, give each "
                        "its own outbox"),
                     destination, subject);
  return oxi_outbox_file_run (self->file, "SELECT " BYTES " FROM messages WHERE queue = ?",
                              oxi_sql_add_up, &self->bytes, error, "i", self->queue);
}

OxiOutbox *
oxi_outbox_open (const gchar *path, const gchar *destination, const gchar *subject,
                 gint64 most_bytes, GError **error)
{
  OxiOutbox *self = g_new (OxiOutbox, 1);

  *self = (OxiOutbox){ .file = oxi_outbox_file_open (path, error),
                       .most_bytes = most_bytes,
                       .claim = -1 };
  if (!self->file || !take_queue (self, destination, subject, error))
    g_clear_pointer (&self, oxi_outbox_free);
  return self;
}

void
oxi_outbox_free (OxiOutbox *self)
{
  if (self->claim >= 0)
    close (self->claim);
  g_clear_pointer (&self->file, oxi_outbox_file_close);
  g_free (self);
}

gint
oxi_outbox_add (OxiOutbox *self, const gchar *topic, const gchar *body, GError **error)
{
  OXI_LOCK_SCOPE (oxi_outbox_file_get_lock (self->file));
  gint dropped = 0;

  if (!oxi_outbox_file_run (self->file,
                            "INSERT INTO messages (queue, topic, body) VALUES (?, ?, ?)", NULL,
                            NULL, error, "iss", self->queue, topic, body))
    return -1;
  self->bytes += strlen (body);

  /* The newest stays, so that no id is used again while its message may be on its way. */
  for (gint64 freed = 1; self->bytes > self->most_bytes && freed > 0; dropped += freed > 0) {
    freed = 0;
    if (!oxi_outbox_file_run (
            self->file,
            "DELETE FROM messages WHERE id = (SELECT min (id) FROM messages WHERE queue = ?)"
            " AND id <> last_insert_rowid () RETURNING " BYTES,
            oxi_sql_add_up, &freed, NULL, "i", self->queue))
      break;
    self->bytes -= freed;
  }
  return dropped;
}

static void
append_message (sqlite3_stmt *row, gpointer messages)
{
  OxiMessage message = { sqlite3_column_int64 (row, 0),
                         g_strdup ((const gchar *) sqlite3_column_text (row, 1)),
                         g_strdup ((const gchar *) sqlite3_column_text (row, 2)) };

  g_array_append_val (messages, message);
}

static void
clear_message (gpointer message)
{
  g_free (((OxiMessage *) message)->topic);
  g_free (((OxiMessage *) message)->body);
}

GArray *
oxi_outbox_peek (OxiOutbox *self, guint most, GError **error)
{
  g_autoptr (GArray) messages = g_array_new (FALSE, FALSE, sizeof (OxiMessage));
  OXI_LOCK_SCOPE (oxi_outbox_file_get_lock (self->file));

  g_array_set_clear_func (messages, clear_message);
  return oxi_outbox_file_run (self->file,
                              "SELECT id, topic, body FROM messages WHERE queue = ? AND refusal IS "
                              "NULL ORDER BY id LIMIT ?",
                              append_message, messages, error, "ii", self->queue, (gint64) most)
             ? g_steal_pointer (&messages)
             : NULL;
}

gboolean
oxi_outbox_remove (OxiOutbox *self, const OxiMessage *messages, guint count, GError **error)
{
  gint64 freed = 0;

  if (count == 0)
    return TRUE;

  OXI_LOCK_SCOPE (oxi_outbox_file_get_lock (self->file));
  if (!oxi_outbox_file_run (self->file,
                            "DELETE FROM messages WHERE queue = ? AND refusal IS NULL AND id "
                            "BETWEEN ? AND ? RETURNING " BYTES,
                            oxi_sql_add_up, &freed, error, "iii", self->queue, messages[0].id,
                            messages[count - 1].id))
    return FALSE;
  self->bytes -= freed;
  return TRUE;
}

gboolean
oxi_outbox_set_aside (OxiOutbox *self, const OxiMessage *message, const gchar *reason,
                      GError **error)
{
  OXI_LOCK_SCOPE (oxi_outbox_file_get_lock (self->file));

  return oxi_outbox_file_run (self->file,
                              "UPDATE messages SET refusal = ? WHERE queue = ? AND id = ?", NULL,
                              NULL, error, "sii", reason, self->queue, message->id);
}

guint
oxi_outbox_count_waiting (OxiOutbox *self)
{
  OXI_LOCK_SCOPE (oxi_outbox_file_get_lock (self->file));
  gint64 count = 0;

  oxi_outbox_file_run (self->file,
                       "SELECT count (*) FROM messages WHERE queue = ? AND refusal IS NULL",
                       oxi_sql_add_up, &count, NULL, "i", self->queue);
  return count;
}

typedef struct {
  OxiOutboxFile *file;
  gint64 count;
} Orphans;

static void
add_orphans (sqlite3_stmt *row, gpointer data)
{
  Orphans *orphans = data;

  if (!oxi_outbox_file_is_claimed (orphans->file, sqlite3_column_int64 (row, 1)))
    oxi_sql_add_up (row, &orphans->count);
}

guint
oxi_outbox_count_orphans (OxiOutbox *self)
{
  OXI_LOCK_SCOPE (oxi_outbox_file_get_lock (self->file));
  Orphans orphans = { self->file, 0 };

  oxi_outbox_file_run (self->file,
                       "SELECT count (*), queue FROM messages WHERE refusal IS NULL GROUP BY queue",
                       add_orphans, &orphans, NULL, "");
  return orphans.count;
}
