/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitext.h"

#include "models/vocabulary/oxierror.h"
#include "oxiunpacker.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gunixinputstream.h>
#include <gio/gunixoutputstream.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHUNK 16384
#define LARGEST_UNPACKED_GIB 4

gchar *
oxi_file_display_name (const gchar *path)
{
  return g_str_equal (path, "-") ? g_strdup (_ ("standard input")) : g_filename_display_name (path);
}

static GInputStream *
open_bytes (const gchar *path, GError **error)
{
  struct stat status;

  if (g_str_equal (path, "-"))
    return g_unix_input_stream_new (STDIN_FILENO, FALSE);

  /* Without O_NONBLOCK, opening a named pipe would wait for its writer, beyond all cancelling. */
  gint fd = open (path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK), cause = errno;
  if (fd >= 0 && fstat (fd, &status) == 0 && S_ISDIR (status.st_mode)) {
    close (fd);
    fd = -1;
    cause = EISDIR;
  }
  if (fd < 0) {
    g_autofree gchar *name = oxi_file_display_name (path);

    g_set_error (error, G_IO_ERROR, g_io_error_from_errno (cause), _ ("Cannot open %s: %s"), name,
                 g_strerror (cause));
    return NULL;
  }
  return g_unix_input_stream_new (fd, TRUE);
}

static GInputStream *
get_source (GInputStream *stream)
{
  return OXI_IS_UNPACKER (stream) ? oxi_unpacker_get_source (OXI_UNPACKER (stream)) : stream;
}

static gint
get_fd (GInputStream *stream)
{
  GInputStream *source = get_source (stream);

  return G_IS_UNIX_INPUT_STREAM (source) ? g_unix_input_stream_get_fd (G_UNIX_INPUT_STREAM (source))
                                         : -1;
}

static gboolean
is_packed (gint fd)
{
  gchar mark[4];

  return pread (fd, mark, sizeof mark, 0) == sizeof mark &&
         (oxi_signature_is_gzip (mark, sizeof mark) || oxi_signature_is_zip (mark, sizeof mark));
}

GInputStream *
oxi_file_open (const gchar *path, GError **error)
{
  g_autoptr (GInputStream) stream = open_bytes (path, error);
  gchar head[CHUNK];

  if (!stream)
    return NULL;
  gssize size = pread (get_fd (stream), head, sizeof head, 0);
  return size >= 0 && oxi_signature_check_text (head, size, NULL) &&
                 !oxi_unpacker_imports (head, size, path)
             ? g_steal_pointer (&stream)
             : oxi_unpacker_new (stream, path);
}

const gchar *const *
oxi_file_get_notes (GInputStream *stream)
{
  return OXI_IS_UNPACKER (stream) ? oxi_unpacker_get_notes (OXI_UNPACKER (stream)) : NULL;
}

guint64
oxi_file_estimate_size (GInputStream *stream)
{
  gint fd = get_fd (stream);
  struct stat status;
  guint32 unpacked = 0;
  gchar mark[3];

  if (fstat (fd, &status) != 0 || !S_ISREG (status.st_mode))
    return 0;
  /* gzip ends with the size of its last member. */
  if (pread (fd, mark, sizeof mark, 0) != sizeof mark ||
      !oxi_signature_is_gzip (mark, sizeof mark) ||
      pread (fd, &unpacked, 4, status.st_size - 4) != 4)
    return status.st_size;
  return MAX (status.st_size, GUINT32_FROM_LE (unpacked));
}

gsize
oxi_file_peek (GInputStream *stream, gchar *bytes, gsize size)
{
  gchar head[CHUNK];
  gssize held = pread (get_fd (stream), head, sizeof head, 0);
  /* A zip archive is read in place, and from its start whatever the position. */
  g_autoptr (GInputStream) source =
      oxi_signature_is_zip (head, MAX (held, 0))
          ? g_unix_input_stream_new (get_fd (stream), FALSE)
          : g_memory_input_stream_new_from_data (head, MAX (held, 0), NULL);
  g_autoptr (GInputStream) unpacker = oxi_unpacker_new (source, NULL);

  g_input_stream_read_all (unpacker, bytes, size, &size, NULL, NULL);
  return size;
}

static gboolean
unpack_into (gint fd, GInputStream *stream, GCancellable *cancellable, GError **error)
{
  g_autoptr (GOutputStream) copy = g_unix_output_stream_new (fd, FALSE);
  gchar bytes[CHUNK];

  oxi_unpacker_allow_binary (OXI_UNPACKER (stream));
  for (guint64 total = 0; total <= (guint64) LARGEST_UNPACKED_GIB << 30;) {
    gssize size = g_input_stream_read (stream, bytes, sizeof bytes, cancellable, error);

    if (size <= 0)
      return size == 0;
    if (!g_output_stream_write_all (copy, bytes, size, NULL, cancellable, error)) {
      g_prefix_error (error, _ ("It cannot be unpacked in %s: "), g_get_tmp_dir ());
      return FALSE;
    }
    total += size;
  }
  return oxi_fail (error, OXI_ERROR_LIMIT,
                   _ ("It unpacks to more than %d GiB; unpack it first, with gunzip"),
                   LARGEST_UNPACKED_GIB);
}

static gint
check_descriptor (gint fd, GError **error)
{
  gint cause = errno;

  if (fd < 0)
    g_set_error_literal (error, G_IO_ERROR, g_io_error_from_errno (cause), g_strerror (cause));
  return fd;
}

/* Without @name, the file has none. */
static gint
open_temporary (gchar **name, GError **error)
{
  g_autofree gchar *path = g_build_filename (g_get_tmp_dir (), "oxi-XXXXXX", NULL);
  gint fd = check_descriptor (g_mkstemp_full (path, O_RDWR | O_CLOEXEC, 0600), error);

  if (fd >= 0 && name)
    *name = g_steal_pointer (&path);
  else if (fd >= 0)
    unlink (path);
  return fd;
}

gint
oxi_file_open_temporary (GError **error)
{
  return open_temporary (NULL, error);
}

gint
oxi_file_open_unpacked (GInputStream *stream, GCancellable *cancellable, GError **error)
{
  return oxi_file_open_unpacked_named (stream, NULL, cancellable, error);
}

gint
oxi_file_open_unpacked_named (GInputStream *stream, gchar **temporary, GCancellable *cancellable,
                              GError **error)
{
  if (!is_packed (get_fd (stream)))
    return check_descriptor (fcntl (get_fd (stream), F_DUPFD_CLOEXEC, 0), error);

  gint fd = open_temporary (temporary, error);
  if (fd < 0)
    g_prefix_error (error, _ ("It cannot be unpacked in %s: "), g_get_tmp_dir ());
  if (fd < 0 || unpack_into (fd, stream, cancellable, error))
    return fd;
  close (fd);
  return -1;
}

GBytes *
oxi_file_read (const gchar *path, guint largest_mib, GError **error)
{
  g_autoptr (GInputStream) source = open_bytes (path, error);
  gsize largest = (gsize) largest_mib << 20, size = 0;

  if (!source)
    return NULL;

  g_autoptr (GInputStream) stream = oxi_unpacker_new (source, NULL);
  g_autofree gchar *name = oxi_file_display_name (path);
  g_autofree gchar *data = g_malloc (largest + 1);
  if (!g_input_stream_read_all (stream, data, largest + 1, &size, NULL, error)) {
    g_prefix_error (error, "%s: ", name);
    return NULL;
  }
  if (size > largest) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT, _ ("%s is larger than the limit of %u MiB"),
                 name, largest_mib);
    return NULL;
  }
  return g_bytes_new (data, size);
}

gint
oxi_file_set_attribute (const gchar *path, const gchar *value)
{
  g_autofree gchar *line = g_strconcat (value, "\n", NULL);
  /* sysfs takes one value for each time that a file is opened. */
  gint fd = open (path, O_WRONLY | O_TRUNC | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
  gssize written = fd >= 0 ? write (fd, line, strlen (line)) : -1;
  gint cause = written < 0 ? errno : written < (gssize) strlen (line) ? EIO : 0;

  if (fd >= 0)
    close (fd);
  return cause;
}

static gint
compare_names (gconstpointer a, gconstpointer b)
{
  return strverscmp (*(const gchar *const *) a, *(const gchar *const *) b);
}

GStrv
oxi_folder_list (const gchar *path)
{
  GPtrArray *names = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  g_autoptr (GDir) folder = g_dir_open (path, 0, NULL);

  for (const gchar *name; folder && (name = g_dir_read_name (folder));)
    g_ptr_array_add (names, g_strdup (name));
  g_ptr_array_sort (names, compare_names);
  return (GStrv) g_ptr_array_free (names, FALSE);
}
