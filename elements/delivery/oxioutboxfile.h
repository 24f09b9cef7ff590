/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>
#include <sqlite3.h>

/* An outbox's file. A process has one connection to it, since SQLite's own locks are far slower
 * than a mutex. */
typedef struct _OxiOutboxFile OxiOutboxFile;

/* Creates it if need be, for the user's eyes only. Every error names the file. */
OxiOutboxFile *oxi_outbox_file_open (const gchar *path, GError **error);
void oxi_outbox_file_close (OxiOutboxFile *self);

/* Claims a queue until the descriptor is closed or the process ends; -1 if it has an owner. */
gint oxi_outbox_file_claim (OxiOutboxFile *self, gint64 queue);
gboolean oxi_outbox_file_is_claimed (OxiOutboxFile *self, gint64 queue);

/* Must be held for the function below. */
GMutex *oxi_outbox_file_get_lock (OxiOutboxFile *self);

typedef void (*OxiSqlRowFunc) (sqlite3_stmt *row, gpointer data);

/* Runs one statement, which must be a literal. @types has an i (gint64) or an s (text) for each of
 * its parameters. @func, if any, sees each row. */
gboolean oxi_outbox_file_run (OxiOutboxFile *self, const gchar *sql, OxiSqlRowFunc func,
                              gpointer data, GError **error, const gchar *types, ...);
/* Such a function: it adds up the first column in a gint64. */
void oxi_sql_add_up (sqlite3_stmt *row, gpointer sum);
