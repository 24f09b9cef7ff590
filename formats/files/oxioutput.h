/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Writing users' files so that a failure destroys nothing. The path "-" is standard output. */

/* Writes a whole file through a draft. */
gboolean oxi_file_write (const gchar *path, const gchar *text, GError **error);

/* A new file that takes the place of another once it is whole, with that one's owner and
 * permissions. Symbolic links are followed. A device or a pipe is its own draft. */
typedef struct _OxiDraft OxiDraft;

OxiDraft *oxi_draft_new (const gchar *path, GError **error);
/* Where to write. */
const gchar *oxi_draft_get_path (const OxiDraft *self);
gboolean oxi_draft_commit (OxiDraft *self, GError **error);
/* Removes a draft that was not committed. */
void oxi_draft_free (OxiDraft *self);

/* For a stream: empties the file, and gives a descriptor to close, or -1 with errno. */
gint oxi_output_open (const gchar *path);
/* Returns 0, or the errno. */
gint oxi_write_all (gint fd, const gchar *bytes, gsize size);
/* Says that @path could not be written, for the errno @cause. Returns FALSE. */
gboolean oxi_output_fail (const gchar *path, gint cause, GError **error);

/* These see through every spelling and link. */
gboolean oxi_output_is_stdout (const gchar *path);
/* Whether two outputs, which need not exist yet, would end up in one place. */
gboolean oxi_outputs_collide (const gchar *a, const gchar *b);
/* Whether @output is the regular file @input, for which "-" is standard input. */
gboolean oxi_output_is_input (const gchar *output, const gchar *input);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiDraft, oxi_draft_free)
