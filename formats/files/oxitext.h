/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gio/gio.h>

/* Opening users' files, and decoding their text. */

/* "-" is standard input. Pipes and terminals are opened so that a read can be cancelled. The stream
 * unpacks gzip, and reading it fails with the format's name if it is not text. */
GInputStream *oxi_file_open (const gchar *path, GError **error);

/* These take a stream from oxi_file_open() that has not been read. */

/* About how many bytes it will give; 0 for a pipe or a device. */
guint64 oxi_file_estimate_size (GInputStream *stream);
/* Copies the first bytes, text or not, and returns their number; 0 for a pipe or a device. */
gsize oxi_file_peek (GInputStream *stream, gchar *bytes, gsize size);
/* A new descriptor for a regular file's bytes, in a temporary file if they were packed; or -1. */
gint oxi_file_open_unpacked (GInputStream *stream, GCancellable *cancellable, GError **error);

/* The descriptor of a new file that has no name, and so is gone once it is closed; or -1. */
gint oxi_file_open_temporary (GError **error);

/* The name for messages. */
gchar *oxi_file_display_name (const gchar *path);
GBytes *oxi_file_read (const gchar *path, guint largest_mib, GError **error);

/* Writes a line to a file that exists, such as one in sysfs. Returns 0, or the errno. */
gint oxi_file_set_attribute (const gchar *path, const gchar *value);

/* The names in a folder, sorted; none if it cannot be read. */
GStrv oxi_folder_list (const gchar *path);

/* Valid UTF-8 from UTF-8, or else from Windows-1252. */
gchar *oxi_text_to_utf8 (const gchar *text, gsize length);

/* A whole file's text in UTF-8, whatever its encoding was. */
gchar *oxi_text_decode (GBytes *bytes);
