/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximodule.h"

#include <dlfcn.h>

gconstpointer
oxi_module_load (const gchar *name, const gchar *symbol)
{
  static const gchar suffix[] = "-" VERSION ".so";
  Dl_info own;

  if (!dladdr (suffix, &own))
    return NULL;

  g_autofree gchar *folder = g_path_get_dirname (own.dli_fname);
  g_autofree gchar *path = g_strconcat (folder, "/liboxi-", name, suffix, NULL);
  gpointer module = dlopen (path, RTLD_NOW);
  return module ? dlsym (module, symbol) : NULL;
}
