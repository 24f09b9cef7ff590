/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* The one recording in a zip archive, or the table in an xlsx workbook. It is read in place; no
 * member is written anywhere. These live in a module, since libarchive brings many libraries. */
typedef struct _OxiZip OxiZip;

typedef struct {
  /* Moves the position of @fd. Sets @name to the member's, and tells of a choice in @notes. */
  OxiZip *(*open) (gint fd, gchar **name, GPtrArray *notes, GError **error);
  gssize (*read) (OxiZip *zip, gchar *bytes, gsize size, GError **error);
  void (*free) (OxiZip *zip);
} OxiZipReader;
