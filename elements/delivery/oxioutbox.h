/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* One queue of messages, in an SQLite file that many queues and processes share. A queue has one
 * owner at a time. Any thread may use it. docs/formats.md describes the file. */
typedef struct _OxiOutbox OxiOutbox;

typedef struct {
  gint64 id;
  gchar *topic, *body;
} OxiMessage;

/* The queue of all that goes to @destination about @subject. Beyond @most_bytes, its oldest
 * messages are dropped. */
OxiOutbox *oxi_outbox_open (const gchar *path, const gchar *destination, const gchar *subject,
                            gint64 most_bytes, GError **error);
void oxi_outbox_free (OxiOutbox *self);

/* The message is in the file on return. Gives how many were dropped for it, or -1 with an error. */
gint oxi_outbox_add (OxiOutbox *self, const gchar *topic, const gchar *body, GError **error);
/* The oldest that wait, as an array of OxiMessage. */
GArray *oxi_outbox_peek (OxiOutbox *self, guint most, GError **error);
gboolean oxi_outbox_remove (OxiOutbox *self, const OxiMessage *messages, guint count,
                            GError **error);
/* It stays in the file, and no longer waits. */
gboolean oxi_outbox_set_aside (OxiOutbox *self, const OxiMessage *message, const gchar *reason,
                               GError **error);

guint oxi_outbox_count_waiting (OxiOutbox *self);
/* Those that wait in queues without an owner. */
guint oxi_outbox_count_orphans (OxiOutbox *self);
