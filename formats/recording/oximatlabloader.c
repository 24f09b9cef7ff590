/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libmatio brings HDF5 and some forty more libraries, so its reader is a module. */

#include "oxirecordingbackend.h"

#include "formats/files/oximodule.h"
#include "models/vocabulary/oxierror.h"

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

const OxiRecordingBackend *
oxi_load_matlab_backend (void)
{
  static const OxiRecordingBackend absent = { sizeof (OxiRecording), refuse, NULL, NULL, clear };
  const OxiRecordingBackend *backend = oxi_module_load ("matlab", "oxi_matlab_backend");

  return backend ? backend : &absent;
}
