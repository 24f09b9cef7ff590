/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxisignature.h"

#include <gio/gio.h>

/* Opening users' files. */

/* "-" is standard input. Pipes and terminals are opened so that a read can be cancelled. The stream
 * unpacks zip and gzip, and gives a workbook or a maker's file as CSV. Reading it fails with the
 * format's name if it is anything else but text. */
GInputStream *oxi_file_open (const gchar *path, GError **error);
/* After the first read: what was chosen or found damaged in unpacking it. NULL for nothing. */
const gchar *const *oxi_file_get_notes (GInputStream *stream);

/* These take a stream from oxi_file_open() that has not been read. */

/* About how many bytes it will give; 0 for a pipe or a device. */
guint64 oxi_file_estimate_size (GInputStream *stream);
/* Copies the first bytes, text or not, and returns their number; 0 for a pipe or a device. */
gsize oxi_file_peek (GInputStream *stream, gchar *bytes, gsize size);
/* A new descriptor for a regular file's bytes, in a temporary file if they were packed; or -1. */
gint oxi_file_open_unpacked (GInputStream *stream, GCancellable *cancellable, GError **error);
/* The same for a library that needs a name. Sets @temporary to that of a temporary file, which the
 * caller must remove. */
gint oxi_file_open_unpacked_named (GInputStream *stream, gchar **temporary,
                                   GCancellable *cancellable, GError **error);

/* The descriptor of a new file that has no name, and so is gone once it is closed; or -1. */
gint oxi_file_open_temporary (GError **error);

/* The name for messages. */
gchar *oxi_file_display_name (const gchar *path);
GBytes *oxi_file_read (const gchar *path, guint largest_mib, GError **error);

/* Writes a line to a file that exists, such as one in sysfs. Returns 0, or the errno. */
gint oxi_file_set_attribute (const gchar *path, const gchar *value);

/* The names in a folder, sorted; none if it cannot be read. */
GStrv oxi_folder_list (const gchar *path);
