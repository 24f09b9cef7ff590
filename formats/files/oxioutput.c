/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GIO's replacing commits what it has when a write fails, and GLib's replaces links and devices. */

#include "oxioutput.h"

#include "models/vocabulary/oxierror.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <sys/xattr.h>
#include <unistd.h>

/* As in Linux. */
#define MOST_LINKS 40
#define ACL_ATTRIBUTE "system.posix_acl_access"

struct _OxiDraft {
  /* As the user spelled it, where its links lead, and the draft if there is one. */
  gchar *path, *target, *draft;
  gint fd;
  /* Where it cannot stand in for the target, the draft is copied into that. */
  gboolean can_rename;
};

static gboolean
look_up (const gchar *path, gint standard_fd, struct stat *status)
{
  return (g_str_equal (path, "-") ? fstat (standard_fd, status) : stat (path, status)) == 0;
}

static gboolean
is_same_file (const gchar *a, gint standard_a, const gchar *b, gint standard_b)
{
  struct stat first, second;

  return look_up (a, standard_a, &first) && look_up (b, standard_b, &second) &&
         first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static gboolean
is_same_output (const gchar *a, const gchar *b)
{
  return is_same_file (a, STDOUT_FILENO, b, STDOUT_FILENO);
}

/* Unlike realpath (), also to a file that does not exist yet. It stops at a link such as
 * /dev/fd/3, which stands for an open file and not for a name. */
static gchar *
follow_links (const gchar *path)
{
  gchar *target = g_strdup (path);

  for (guint i = 0; i < MOST_LINKS; i++) {
    g_autofree gchar *link = g_file_read_link (target, NULL), *folder = g_path_get_dirname (target);
    struct statfs system;

    if (!link || (statfs (folder, &system) == 0 && system.f_type == PROC_SUPER_MAGIC))
      break;
    g_free (target);
    target = g_path_is_absolute (link) ? g_strdup (link) : g_build_filename (folder, link, NULL);
  }
  return target;
}

gboolean
oxi_output_is_stdout (const gchar *path)
{
  return g_str_equal (path, "-") ||
         (is_same_output (path, "-") && !is_same_output (path, "/dev/null"));
}

gboolean
oxi_outputs_collide (const gchar *a, const gchar *b)
{
  g_autofree gchar *first = follow_links (a), *second = follow_links (b);
  g_autofree gchar *first_folder = g_path_get_dirname (first),
                   *second_folder = g_path_get_dirname (second),
                   *first_name = g_path_get_basename (first),
                   *second_name = g_path_get_basename (second);

  return (is_same_output (a, b) && !is_same_output (a, "/dev/null")) ||
         (g_str_equal (first_name, second_name) && is_same_output (first_folder, second_folder));
}

gboolean
oxi_output_is_input (const gchar *output, const gchar *input)
{
  struct stat status;

  return look_up (output, STDOUT_FILENO, &status) && S_ISREG (status.st_mode) &&
         is_same_file (output, STDOUT_FILENO, input, STDIN_FILENO);
}

gboolean
oxi_output_fail (const gchar *path, gint cause, GError **error)
{
  g_autofree gchar *name = g_filename_display_name (path);

  return oxi_fail (error, OXI_ERROR_INVALID, _ ("Cannot write to %s: %s"),
                   g_str_equal (path, "-") ? _ ("standard output") : name, g_strerror (cause));
}

/* A program that starts without standard output gives its number to the next thing that it opens,
 * such as the pair of sockets of a bus, and writes to that would succeed. */
static gboolean
has_stdout (void)
{
  struct ucred peer;
  socklen_t size = sizeof peer;

  return fcntl (STDOUT_FILENO, F_GETFD) == 0 &&
         (getsockopt (STDOUT_FILENO, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0 ||
          peer.pid != getpid ());
}

gint
oxi_output_open (const gchar *path)
{
  if (!oxi_output_is_stdout (path))
    return open (path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOCTTY, 0666);
  return fcntl (has_stdout () ? STDOUT_FILENO : -1, F_DUPFD_CLOEXEC, 0);
}

gint
oxi_write_all (gint fd, const gchar *bytes, gsize size)
{
  for (gsize done = 0; done < size;) {
    gssize written = write (fd, bytes + done, size - done);

    if (written >= 0)
      done += written;
    else if (errno == EAGAIN)
      poll (&(struct pollfd){ .fd = fd, .events = POLLOUT }, 1, -1);
    else if (errno != EINTR)
      return errno;
  }
  return 0;
}

static gboolean
copy_permissions (const OxiDraft *self, const struct stat *old)
{
  gchar acl[4096];
  gssize size = getxattr (self->target, ACL_ATTRIBUTE, acl, sizeof acl);

  /* The folder may have passed one on. */
  if (size < 0)
    fremovexattr (self->fd, ACL_ATTRIBUTE);
  return fchown (self->fd, old->st_uid, old->st_gid) == 0 &&
         fchmod (self->fd, old->st_mode & ALLPERMS) == 0 &&
         (size < 0 || fsetxattr (self->fd, ACL_ATTRIBUTE, acl, size, 0) == 0);
}

static gint
create_draft (OxiDraft *self, const gchar *folder, gint mode)
{
  g_autofree gchar *name = g_path_get_basename (self->target);

  g_free (self->draft);
  /* The longest name has 255 bytes. */
  self->draft = g_strdup_printf ("%s/%s.XXXXXX", folder, strlen (name) < 240 ? name : "draft");
  self->fd = g_mkstemp_full (self->draft, O_RDWR | O_CLOEXEC, mode);
  return self->fd < 0 ? errno : 0;
}

static gint
begin (OxiDraft *self)
{
  g_autofree gchar *folder = g_path_get_dirname (self->target);
  struct stat old;

  if (oxi_output_is_stdout (self->path))
    return 0;
  if (stat (self->path, &old) != 0) {
    self->can_rename = TRUE;
    return errno == ENOENT ? create_draft (self, folder, 0666) : errno;
  }
  if (!S_ISREG (old.st_mode) || g_file_test (self->target, G_FILE_TEST_IS_SYMLINK))
    return 0;
  if (faccessat (AT_FDCWD, self->target, W_OK, AT_EACCESS) != 0)
    return errno;

  gint cause = create_draft (self, folder, 0600);
  self->can_rename = cause == 0 && copy_permissions (self, &old);
  return cause == EACCES || cause == EPERM || cause == EROFS
             ? create_draft (self, g_get_tmp_dir (), 0600)
             : cause;
}

OxiDraft *
oxi_draft_new (const gchar *path, GError **error)
{
  g_autoptr (OxiDraft) self = g_new (OxiDraft, 1);

  *self = (OxiDraft){ .path = g_strdup (path), .target = follow_links (path), .fd = -1 };
  gint cause = begin (self);
  if (cause == 0)
    return g_steal_pointer (&self);
  oxi_output_fail (path, cause, error);
  return NULL;
}

const gchar *
oxi_draft_get_path (const OxiDraft *self)
{
  return self->draft ? self->draft : self->path;
}

/* The room is claimed before a byte changes, so a full disk leaves the target as it was. */
static gint
copy_into_target (const OxiDraft *self)
{
  g_autoptr (GMappedFile) draft = g_mapped_file_new_from_fd (self->fd, FALSE, NULL);
  gint fd = draft ? open (self->target, O_WRONLY | O_CLOEXEC) : -1, cause = 0;

  if (fd < 0)
    return errno;

  gsize size = g_mapped_file_get_length (draft);
  if (size > 0 && fallocate (fd, FALLOC_FL_KEEP_SIZE, 0, size) != 0 && errno != EOPNOTSUPP)
    cause = errno;
  if (cause == 0)
    cause = oxi_write_all (fd, g_mapped_file_get_contents (draft), size);
  if (cause == 0 && (ftruncate (fd, size) != 0 || fsync (fd) != 0))
    cause = errno;
  close (fd);
  return cause;
}

static gint
commit (OxiDraft *self)
{
  if (fsync (self->fd) != 0 && errno != EINVAL)
    return errno;
  if (!self->can_rename)
    return copy_into_target (self);
  /* A file that is mounted into a container is busy. */
  if (rename (self->draft, self->target) != 0)
    return errno == EBUSY ? copy_into_target (self) : errno;
  g_clear_pointer (&self->draft, g_free);
  return 0;
}

gboolean
oxi_draft_commit (OxiDraft *self, GError **error)
{
  gint cause = self->draft ? commit (self) : 0;

  return cause == 0 || oxi_output_fail (self->path, cause, error);
}

void
oxi_draft_free (OxiDraft *self)
{
  if (self->fd >= 0 && self->draft)
    unlink (self->draft);
  if (self->fd >= 0)
    close (self->fd);
  g_free (self->path);
  g_free (self->target);
  g_free (self->draft);
  g_free (self);
}

static gint
write_directly (const gchar *path, const gchar *text)
{
  gint fd = oxi_output_open (path);

  if (fd < 0)
    return errno;

  gint cause = oxi_write_all (fd, text, strlen (text));
  return close (fd) != 0 && cause == 0 ? errno : cause;
}

gboolean
oxi_file_write (const gchar *path, const gchar *text, GError **error)
{
  g_autoptr (OxiDraft) draft = oxi_draft_new (path, error);

  if (!draft)
    return FALSE;

  gint cause =
      draft->draft ? oxi_write_all (draft->fd, text, strlen (text)) : write_directly (path, text);
  return cause == 0 ? oxi_draft_commit (draft, error) : oxi_output_fail (path, cause, error);
}
