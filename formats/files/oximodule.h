/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* A reader whose library would slow every start is a module, which lies beside this library. This
 * loads liboxi-NAME for good, and gives its @symbol; or NULL if it is not installed. */
gconstpointer oxi_module_load (const gchar *name, const gchar *symbol);
