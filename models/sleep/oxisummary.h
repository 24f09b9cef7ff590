/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxicurves.h"
#include "oxinight.h"

/* All that is known of one recording, which may hold a waveform, a device's readings, or both. */

typedef enum {
  OXI_FROM_WAVEFORM,
  OXI_FROM_DEVICE,
  OXI_N_SOURCES
} OxiSource;

/* One of the files of a night, in seconds from that night's start. */
typedef struct {
  gchar *name;
  gdouble start, duration;
} OxiPart;

typedef struct {
  gchar *name;
  /* Of OxiPart, if it was joined from files; the name is then the first one's. */
  GArray *parts;
  /* The waveform's channels, and then the vitals among the readings. */
  GPtrArray *channels;
  /* The waveform's rate if there is one, else that of the readings. */
  gdouble rate, duration;
  /* The start in seconds since 1970, or NaN. */
  gdouble start;
  /* NULL for a source that gave no rows. */
  OxiNight *nights[OXI_N_SOURCES];
  /* Whose value counts where both have one. */
  OxiSource preferred;
  /* Whether the waveform has a pulse only, and no two wavelengths. */
  gboolean is_pleth;
  /* The readings are no device's if we wrote them, or make them from a tube's light. */
  gboolean is_own_record, is_of_tube;
  /* NULL unless the file has pairs of oxygen and saturation. It may have nothing else. */
  OxiCurves *curves;
} OxiSummary;

OxiSummary *oxi_summary_new (const gchar *name);
void oxi_summary_free (OxiSummary *self);

/* The source that counts for a vital, or -1 if no stream has its field. */
gint oxi_summary_find_source (const OxiSummary *self, OxiVital vital);
/* The other source, if it has values of the vital too; else -1. */
gint oxi_summary_find_other (const OxiSummary *self, OxiVital vital);
/* The night that counts, or NULL if the vital never had a value or a bound. */
const OxiNight *oxi_summary_find_night (const OxiSummary *self, OxiVital vital);

/* One of the night's figures, under its name in JSON. The label still needs translating. */
typedef struct {
  const gchar *group, *name, *label;
  guint decimals;
  /* NaN if it is unknown. */
  gdouble value;
} OxiMeasure;

#define OXI_N_MEASURES 17

void oxi_summary_measure (const OxiSummary *self, OxiMeasure measures[OXI_N_MEASURES]);

typedef struct {
  gdouble mean, min, max, shown;
  /* The mean of the values that have an uncertainty, the imprecise ones too, and the mean of that.
   */
  gdouble estimate, uncertainty;
} OxiFigures;

/* Without the time off the scale. @shown is a percentage. */
OxiFigures oxi_night_get_figures (const OxiNight *night, OxiVital vital);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiSummary, oxi_summary_free)
