/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libmatio brings HDF5 and some forty more libraries, so its reader is a module that lies beside
 * this library and is loaded for the first MATLAB file. */

#include "oxirecordingbackend.h"

#include "models/vocabulary/oxierror.h"

#include <dlfcn.h>

static gboolean
refuse (OxiRecording *self, GInputStream *stream, const OxiRecordingOptions *options,
        GCancellable *cancellable, GError **error)
{
  return oxi_fail (error, OXI_ERROR_INVALID,
                   _ ("This is a MATLAB file, and the reader for those is not installed; install "
                      "gst-oximetry-extra, build with -Dmatlab=enabled, or save the samples as CSV "
                      "with writematrix"));
}

static void
clear (OxiRecording *self)
{
}

static gpointer
load (gpointer unused)
{
  static const OxiRecordingBackend absent = { sizeof (OxiRecording), refuse, NULL, NULL, clear };
  Dl_info own;
  g_autofree gchar *folder = dladdr (&absent, &own) ? g_path_get_dirname (own.dli_fname) : NULL;
  g_autofree gchar *path =
      folder ? g_build_filename (folder, "liboxi-matlab-" VERSION ".so", NULL) : NULL;
  gpointer module = path ? dlopen (path, RTLD_NOW) : NULL;
  gpointer backend = module ? dlsym (module, "oxi_matlab_backend") : NULL;

  return backend ? backend : (gpointer) &absent;
}

const OxiRecordingBackend *
oxi_load_matlab_backend (void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once (&once, load, NULL);
}
