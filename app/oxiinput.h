/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tools/analysis/oxianalysis.h"

typedef enum {
  OXI_INPUT_NONE,
  OXI_INPUT_SIMULATOR,
  OXI_INPUT_SENSOR,
  /* A table that another program is writing. */
  OXI_INPUT_PIPE,
  OXI_INPUT_FILE,
} OxiInputKind;

/* What is done with a live input. */
typedef enum {
  OXI_MODE_PULSE_OXIMETRY,
  OXI_MODE_CO_OXIMETRY,
  OXI_MODE_ECMO,
  OXI_MODE_DISSOCIATION,
  OXI_N_MODES
} OxiMode;

/* Untranslated, but for the sensor profile that the mode starts with. */
typedef struct {
  const gchar *name, *summary, *sensor;
} OxiModeInfo;

extern const OxiModeInfo oxi_modes[OXI_N_MODES];

/* What a window shows, and how it is read. The strings are interned, so it is copied by assignment.
 * What is zero or NULL is found automatically. */
typedef struct {
  OxiInputKind kind;
  OxiMode mode;
  const gchar *path, *name;
  OxiAnalysisOptions options;
  /* For a sensor. */
  const gchar *protocol;
  guint baud;
} OxiInput;

OxiInput oxi_input_for_simulator (void);
/* NULL is the first IIO sensor. */
OxiInput oxi_input_for_sensor (const gchar *device);
/* A recording, a pipe or a serial port. */
OxiInput oxi_input_for_path (const gchar *path);
void oxi_input_set_mode (OxiInput *self, OxiMode mode);
/* An OxiInput for each sensor that is plugged in, and for those in the air while it is searched. */
GArray *oxi_input_list_sensors (void);
/* The one of @sensors at @device, or else as oxi_input_for_sensor (). */
OxiInput oxi_input_find_sensor (GArray *sensors, const gchar *device);
gboolean oxi_input_is_wireless (const OxiInput *self);

/* Whether a patient may be at its other end. */
gboolean oxi_input_is_patient (const OxiInput *self);

/* A floating source, which is live unless it is a file's. Only a file can be without a waveform. */
GstElement *oxi_input_make_source (const OxiInput *self, gboolean has_waveform);
