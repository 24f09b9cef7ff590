/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxicase.h"

#include <adwaita.h>

typedef enum {
  OXI_EXPORT_REPORT,
  OXI_EXPORT_CSV
} OxiExport;

/* Writes in a thread, to a file that it asks for if @path is NULL. Success shows as a toast, and
 * failure as a dialog. It goes on, and the application with it, when @overlay is gone. */
void oxi_export (OxiCase *recording, OxiExport kind, const gchar *path, AdwToastOverlay *overlay);
