/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* What a user's file holds, and so which source can read it. */
typedef enum {
  /* Samples of light or a pleth, for oxifilesrc. */
  OXI_CONTENTS_WAVEFORM = 1 << 0,
  /* An oximeter's finished SpO2 or pulse rate, for oxitablesrc. */
  OXI_CONTENTS_READINGS = 1 << 1,
} OxiContents;

/* Looks at the start of a file, which may hold both. A pipe is not read. It counts as a waveform,
 * as does a doubtful file, so that the errors are those of the waveform's reader. Fails only if a
 * regular file cannot be opened. */
gboolean oxi_file_find_contents (const gchar *path, OxiContents *contents, GError **error);
