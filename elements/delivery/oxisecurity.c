/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisecurity.h"

#include "formats/files/oxitext.h"
#include "models/vocabulary/oxierror.h"

#define LONGEST_SECRET 16384

gchar *
oxi_secret_load (const gchar *path, GError **error)
{
  g_autoptr (GBytes) bytes = oxi_file_read (path, 1, error);
  g_autofree gchar *secret = bytes ? g_strstrip (oxi_text_decode (bytes)) : NULL,
                   *name = oxi_file_display_name (path);

  if (!secret ||
      (strlen (secret) <= LONGEST_SECRET && g_regex_match_simple ("^\\P{Cc}+\\z", secret, 0, 0)))
    return g_steal_pointer (&secret);
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("%s must hold one line, of 1 to %d bytes"),
               name, LONGEST_SECRET);
  return NULL;
}

GTlsDatabase *
oxi_authorities_load (const gchar *path, GError **error)
{
  g_autofree gchar *whole = g_canonicalize_filename (path, NULL),
                   *name = oxi_file_display_name (path);
  /* The database itself would take a file without any certificate. */
  g_autoptr (GTlsCertificate) first = g_tls_certificate_new_from_file (whole, error);
  GTlsDatabase *authorities = first ? g_tls_file_database_new (whole, error) : NULL;

  if (!authorities)
    g_prefix_error (error, "%s: ", name);
  return authorities;
}
