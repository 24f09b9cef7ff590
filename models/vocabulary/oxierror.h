/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib/gi18n-lib.h>

#define OXI_ERROR (oxi_error_quark ())

typedef enum {
  OXI_ERROR_INVALID,
  OXI_ERROR_LIMIT,
  OXI_ERROR_MISSING,
} OxiError;

GQuark oxi_error_quark (void);

/* Tells gettext where the translations are. */
void oxi_bind_messages (void);

/* Sets an error and yields FALSE, for "return oxi_fail (...)". */
#define oxi_fail(error, code, ...) (g_set_error ((error), OXI_ERROR, (code), __VA_ARGS__), FALSE)

/* Refuses a file or message whose format is from a later release. */
gboolean oxi_check_version (gdouble version, gint newest, GError **error);

/* Joins names with commas for a message. A long list, or a long name, is cut short. */
gchar *oxi_list_names (const gchar *const *names);
