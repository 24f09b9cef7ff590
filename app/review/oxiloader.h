/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxicase.h"

/* Reads a recording in threads: first its analysis, then its pleth, and then its beats. */

typedef struct {
  /* With an error, nothing follows. */
  void (*analysed) (gpointer data, const GError *error);
  /* The recording has got its wave or its beats, or the reason why not. */
  void (*refined) (gpointer data);
} OxiLoaderCallbacks;

/* The @callbacks must be static. They run in the caller's main context, and never after a cancel.
 */
void oxi_loader_start (OxiCase *recording, GCancellable *cancellable,
                       const OxiLoaderCallbacks *callbacks, gpointer data);
