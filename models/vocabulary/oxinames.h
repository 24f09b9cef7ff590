/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxistatus.h"

/* The vocabulary of the streams: channels, fields and status flags. */

#define OXI_MAX_LIGHT_CHANNELS 16
#define OXI_MAX_CHANNELS 32
#define OXI_MAX_FIELDS 1024
#define OXI_MIN_RATE 10.0
#define OXI_MAX_RATE 2000.0
#define OXI_USUAL_BLOCK_S 13.65
#define OXI_MIN_WAVELENGTH 300
#define OXI_MAX_WAVELENGTH 2500

/* The place of @name among @names, or -1. */
gint oxi_find_name (const gchar *const *names, const gchar *name);

/* The wavelength in nm that names a light channel, or 0 for any other name. */
guint oxi_channel_wavelength (const gchar *name);

/* How many of @names, which may be NULL, are wavelengths. */
guint oxi_channels_count_lights (const gchar *const *names);

/* Exchanges the names of red and infrared, for boards that have those the other way round. */
gboolean oxi_channels_swap (GStrv names, GError **error);

/* A stream may have `pleth`, and `pleth_2` of the same pulse. */
gboolean oxi_channel_is_pleth (const gchar *name);

/* The channels of an accelerometer, ending with NULL. */
#define OXI_N_AXES 3
extern const gchar *const oxi_axis_names[OXI_N_AXES + 1];

/* Checks the count and the names of a stream's channels. */
gboolean oxi_channels_check (const gchar *const *names, GError **error);

/* Whether haemoglobin absorbs much the same there with and without oxygen. */
gboolean oxi_wavelength_is_isosbestic (gint nm);

/* The channel for the perfusion index: near 805 nm, else the nearest to 905 nm. */
guint oxi_find_index_channel (const guint *wavelengths, guint count);

/* The field for a reference's heading: "SaO2 (%)" gives "spo2", and "My Value" gives "my_value". */
gchar *oxi_field_from_heading (const gchar *heading);

/* Splits "r_660_905" into its wavelengths. */
gboolean oxi_field_parse_ratio (const gchar *name, guint *over, guint *under);
/* Whether an extractor gives it, and withholds it together with the ratios. */
gboolean oxi_field_is_extracted (const gchar *name);
gboolean oxi_field_is_status (const gchar *name);
/* Whether a model may give a field of this name. */
gboolean oxi_field_is_value (const gchar *name);

/* An OxiStatus, and above its 32 bits the finer flags. Each of those includes the OxiStatus that
 * stands for it in a row's `status`. A field holds them in its fraction, so that whoever knows only
 * OxiStatus still reads that. */
typedef guint64 OxiFlags;

#define OXI_N_STATUS_BITS 32
/* What is left of a double's 53 bits. */
#define OXI_N_FINE_BITS 21
#define OXI_FINE_FLAG(number) ((OxiFlags) 1 << (OXI_N_STATUS_BITS + (number)))

/* The pulse stage takes the rhythm in the light for movement, so no ratio of it is the blood's. */
#define OXI_FLAG_PULSE_REFUSED (OXI_FINE_FLAG (0) | OXI_STATUS_MOTION)
/* The light swings by more of its level than any tissue makes it. */
#define OXI_FLAG_IMPLAUSIBLE (OXI_FINE_FLAG (1) | OXI_STATUS_NO_DC)

/* These tell what to know about values, and never why one is missing. */
#define OXI_REMARKS                                                                                \
  ((OxiFlags) OXI_STATUS_SIMULATED | OXI_STATUS_UNCALIBRATED | OXI_STATUS_LATE |                   \
   OXI_STATUS_LIMITED | OXI_STATUS_IMPRECISE | OXI_STATUS_ADJUSTED)

/* Where an extractor says why it has no ratios. */
#define OXI_RATIO_STATUS_FIELD "status_ratio"

/* The name of one bit of an OxiFlags, or NULL past the last. */
const gchar *oxi_flag_name (guint bit);
/* The same for an OxiStatus. */
const gchar *oxi_status_flag_name (guint bit);
/* Appends the flags' names with spaces between them, or "ok". */
void oxi_status_append (GString *text, OxiFlags flags);

/* The other way round. Words that are no flags are passed over. */
OxiFlags oxi_status_parse (const gchar *text, gsize length);

/* Reads a status field. Anything but a sum of flags reads as no flags. */
static inline OxiStatus
oxi_status_from_value (gdouble value)
{
  return value > 0 && value <= G_MAXUINT32 ? (OxiStatus) (guint32) value : OXI_STATUS_OK;
}

/* The same with the finer flags. */
static inline OxiFlags
oxi_flags_from_value (gdouble value)
{
  OxiFlags whole = oxi_status_from_value (value);

  return whole ? whole | (OxiFlags) ((value - whole) * (1 << OXI_N_FINE_BITS)) << OXI_N_STATUS_BITS
               : 0;
}

static inline gdouble
oxi_flags_to_value (OxiFlags flags)
{
  return (guint32) flags +
         (gdouble) (guint32) (flags >> OXI_N_STATUS_BITS) / (1 << OXI_N_FINE_BITS);
}

/* Gives each finer flag its OxiStatus, and drops the bits that have no name. */
OxiFlags oxi_flags_complete (OxiFlags flags);

static inline void
oxi_status_add (gdouble *field, OxiStatus status)
{
  *field = oxi_status_from_value (*field) | status;
}
