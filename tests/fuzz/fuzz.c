/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fuzz.h"

#include "formats/files/oxitext.h"
#include "formats/recording/oxirecording.h"
#include "models/vocabulary/oxinames.h"

#include <glib/gstdio.h>

#define FRAMES 64

static gchar *folder;

static void
remove_folder (void)
{
  g_auto (GStrv) names = oxi_folder_list (folder);

  for (gchar **name = names; *name; name++) {
    g_autofree gchar *path = g_build_filename (folder, *name, NULL);

    g_unlink (path);
  }
  g_rmdir (folder);
}

const gchar *
fuzz_write (const gchar *name, const uint8_t *data, size_t size)
{
  static gchar *path;

  if (!folder) {
    folder = g_dir_make_tmp ("oxi-fuzz-XXXXXX", NULL);
    g_assert_cmpint (atexit (remove_folder), ==, 0);
  }
  g_free (path);
  path = g_build_filename (folder, name, NULL);
  /* Written in place, it would keep the tail of a longer one. */
  g_unlink (path);
  g_assert_true (g_file_set_contents_full (path, (const gchar *) data, size,
                                           G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  return path;
}

void
fuzz_read_recording (const gchar *path, const gchar *channels)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (OxiRecording) recording =
      oxi_recording_open (path, &(OxiRecordingOptions){ .channels = channels }, NULL, &error);
  gdouble frames[FRAMES * OXI_MAX_CHANNELS];
  gssize count = recording ? 1 : -1;
  guint64 first;

  for (guint i = 0; i < 50 && count > 0; i++)
    count = oxi_recording_read (recording, frames, FRAMES, &first, NULL, &error);
  g_assert_true ((count < 0) == (error != NULL));
  g_assert_true (!error || g_utf8_validate (error->message, -1, NULL));
}
