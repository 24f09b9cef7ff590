/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput (const uint8_t *data, size_t size);

/* Writes a file into a folder of this process's own. The path lasts until the next call. */
const gchar *fuzz_write (const gchar *name, const uint8_t *data, size_t size);
/* Reads the start of a recording, and aborts if it fails without saying why. */
void fuzz_read_recording (const gchar *path, const gchar *channels);
