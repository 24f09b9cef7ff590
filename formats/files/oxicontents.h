/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* What a user's file holds, and so which source can read it. */
typedef enum {
  /* Samples of light or a pleth, for oxifilesrc. */
  OXI_CONTENTS_WAVEFORM = 1 << 0,
  /* Finished vitals, such as an oximeter's SpO2 or pulse rate, for oxitablesrc. */
  OXI_CONTENTS_READINGS = 1 << 1,
  /* Oxygen and saturation, for a dissociation curve. */
  OXI_CONTENTS_PAIRS = 1 << 2,
  /* What is measured on an ECMO tube, for oxiabsorbance and for oxiecmo. */
  OXI_CONTENTS_INTENSITIES = 1 << 3,
  OXI_CONTENTS_ABSORBANCES = 1 << 4,
  /* The tube is that of oxitubesrc. */
  OXI_CONTENTS_SIMULATED_TUBE = 1 << 5,
} OxiContents;

/* Looks at the start of a file, which may hold both. A pipe is not read. It counts as a waveform,
 * as does a doubtful file, so that the errors are those of the waveform's reader. Fails only if a
 * regular file cannot be opened. */
gboolean oxi_file_find_contents (const gchar *path, OxiContents *contents, GError **error);
