/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells which backend reads a file, and opens it with that. */

#include "oxirecordingbackend.h"

#include "formats/files/oxioutput.h"
#include "formats/files/oxisignature.h"
#include "formats/files/oxitext.h"
#include "formats/table/oxireshaper.h"
#include "oxiwfdbheader.h"

#define SNIFFED_BYTES 4096

/* A WFDB record's samples have no mark, but a header of their name lies beside them. */
static gchar *
find_header_beside (const gchar *path)
{
  const gchar *dot = strrchr (path, '.');
  g_autofree gchar *header = dot && (g_str_equal (dot, ".dat") || g_str_equal (dot, ".mat"))
                                 ? g_strdup_printf ("%.*s.hea", (gint) (dot - path), path)
                                 : NULL;

  return header && g_file_test (header, G_FILE_TEST_IS_REGULAR) ? g_steal_pointer (&header) : NULL;
}

static const OxiRecordingBackend *
choose_backend (GInputStream *stream, gchar **path)
{
  gchar head[SNIFFED_BYTES], *header = find_header_beside (*path);
  gsize size = oxi_file_peek (stream, head, sizeof head);

  if (header) {
    g_free (*path);
    *path = header;
    return &oxi_wfdb_backend;
  }
  if (oxi_signature_is_edf (head, size))
    return &oxi_edf_backend;
  /* Version 4 has no mark, but begins with a small number. */
  if (oxi_signature_is_matlab (head, size) || (g_str_has_suffix (*path, ".mat") && size > 4 &&
                                               ((!head[2] && !head[3]) || (!head[0] && !head[1]))))
    return oxi_load_matlab_backend ();
  return g_str_has_suffix (*path, ".hea") || (size > 0 && oxi_wfdb_is_header (head, size))
             ? &oxi_wfdb_backend
             : &oxi_table_backend;
}

gboolean
oxi_recording_includes (const gchar *path, const gchar *output)
{
  if (oxi_output_is_input (output, path) || oxi_siblings_include (path, output))
    return TRUE;

  /* A pipe must not be opened just for a look. */
  g_autoptr (GInputStream) stream =
      g_file_test (path, G_FILE_TEST_IS_REGULAR) ? oxi_file_open (path, NULL) : NULL;
  g_autofree gchar *header = g_strdup (path);
  return stream && choose_backend (stream, &header) == &oxi_wfdb_backend &&
         oxi_wfdb_record_includes (header, output);
}

gboolean
oxi_recording_is_table (const gchar *path)
{
  g_autoptr (GInputStream) stream =
      g_file_test (path, G_FILE_TEST_IS_REGULAR) ? oxi_file_open (path, NULL) : NULL;
  g_autofree gchar *header = g_strdup (path);

  return !stream || choose_backend (stream, &header) == &oxi_table_backend;
}

static OxiRecording *
open_stream (GInputStream *stream, const gchar *path, const OxiRecordingOptions *options,
             gboolean wants_readings, GCancellable *cancellable, GError **error)
{
  g_autofree gchar *own_path = g_strdup (path);
  const OxiRecordingBackend *backend = choose_backend (stream, &own_path);

  return oxi_recording_open_as (backend, stream, own_path, options, wants_readings, cancellable,
                                error);
}

OxiRecording *
oxi_recording_new (GInputStream *stream, const gchar *path, const OxiRecordingOptions *options,
                   GCancellable *cancellable, GError **error)
{
  return open_stream (stream, path, options, FALSE, cancellable, error);
}

OxiRecording *
oxi_recording_open_readings (const gchar *path, const gchar *columns, GCancellable *cancellable,
                             GError **error)
{
  g_autoptr (GInputStream) stream = oxi_file_open (path, error);

  g_return_val_if_fail (!stream || !oxi_recording_is_table (path), NULL);
  return stream ? open_stream (stream, path, &(OxiRecordingOptions){ .channels = columns }, TRUE,
                               cancellable, error)
                : NULL;
}

OxiRecording *
oxi_recording_open (const gchar *path, const OxiRecordingOptions *options,
                    GCancellable *cancellable, GError **error)
{
  g_autoptr (GInputStream) stream = oxi_file_open (path, error);

  return stream ? oxi_recording_new (stream, path, options, cancellable, error) : NULL;
}
