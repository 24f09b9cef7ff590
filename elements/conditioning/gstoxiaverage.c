/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxiaverage
 *
 * Turns slow channels into readings: a row for each `hop`, with each channel's mean as a field. A
 * light channel such as 660 becomes `dc_660`. A field is empty, and the row is marked `gap`, where
 * most of its samples are missing; or `no-probe`, if an oximeter gave that reason for most of
 * those. Many oximeters have no perfusion index, so an empty `pi` beside other channels marks
 * nothing. The rows of a board that is too slow for a waveform pass as they are.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc duration=20 ! oxiaverage hop=5 ! oxicsvsink
 * gst-launch-1.0 -q oxisensorsrc device=/dev/ttyUSB0 protocol=bci ! oxiaverage ! oxicsvsink
 * ]|
 */

#include "gstoxiaverage.h"

#include "models/vocabulary/oxinames.h"
#include "models/vocabulary/oxinoprobe.h"

#include <math.h>

struct _GstOxiAverage {
  GstOxiConverter parent;
  /* Under the object lock. */
  gdouble hop;

  /* 0 for rows. */
  gdouble frames_per_row;
  guint n_channels;
  /* The channel whose absence is no gap, or -1. */
  gint optional;
  guint64 n_frames, n_rows;
  guint count, known[OXI_MAX_CHANNELS], off[OXI_MAX_CHANNELS];
  gdouble sums[OXI_MAX_CHANNELS];
};

G_DEFINE_FINAL_TYPE (GstOxiAverage, gst_oxi_average, GST_TYPE_OXI_CONVERTER);

static void
reset (GstOxiConverter *converter)
{
  GstOxiAverage *self = GST_OXI_AVERAGE (converter);

  self->n_frames = self->n_rows = self->count = 0;
}

static GstOxiInfo *
pass_rows (GstOxiAverage *self, const GstOxiInfo *in, GError **error)
{
  self->frames_per_row = 0;
  self->n_channels = gst_oxi_info_get_n_fields (in) - 2;
  if (gst_oxi_info_find_field (in, "time") == 0 && gst_oxi_info_find_field (in, "status") == 1 &&
      gst_oxi_info_get_block_length (in) == 0 && self->n_channels <= OXI_MAX_CHANNELS)
    return gst_oxi_info_copy (in);
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
               _ ("A waveform is needed, or the rows of a slow board"));
  return NULL;
}

static GstOxiInfo *
setup (GstOxiConverter *converter, const GstOxiInfo *in, GError **error)
{
  GstOxiAverage *self = GST_OXI_AVERAGE (converter);
  g_autoptr (GstOxiInfo) out =
      gst_oxi_info_new_readings ((const gchar *[]){ "time", "status", NULL });
  GST_OXI_LOCK_SCOPE (self);

  if (gst_oxi_info_get_n_fields (in) > 0)
    return pass_rows (self, in, error);
  self->frames_per_row = self->hop * gst_oxi_info_get_rate (in);
  self->n_channels = gst_oxi_info_get_n_channels (in);
  self->optional = self->n_channels > 1 ? oxi_find_name (gst_oxi_info_get_channels (in), "pi") : -1;
  reset (converter);
  for (guint c = 0; c < self->n_channels; c++) {
    const gchar *channel = gst_oxi_info_get_channels (in)[c];
    g_autofree gchar *field =
        g_strconcat (oxi_channel_wavelength (channel) ? "dc_" : "", channel, NULL);

    if (gst_oxi_info_add_field (out, field) != c + 2) {
      g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                   _ ("The channel %s would take the name of another field"), channel);
      return NULL;
    }
  }
  return g_steal_pointer (&out);
}

static GstFlowReturn
process (GstOxiConverter *converter, const gdouble *frame, gdouble time)
{
  GstOxiAverage *self = GST_OXI_AVERAGE (converter);
  gdouble row[OXI_MAX_CHANNELS + 2];

  if (self->frames_per_row == 0)
    return gst_oxi_converter_push (converter,
                                   memcpy (row, frame, (self->n_channels + 2) * sizeof *row));
  for (guint c = 0; c < self->n_channels; c++) {
    self->sums[c] = (self->count ? self->sums[c] : 0) + (isfinite (frame[c]) ? frame[c] : 0);
    self->known[c] = (self->count ? self->known[c] : 0) + (isfinite (frame[c]) != 0);
    self->off[c] = (self->count ? self->off[c] : 0) + oxi_sample_is_no_probe (frame[c]);
  }
  self->count++;
  if (++self->n_frames < round ((self->n_rows + 1) * self->frames_per_row))
    return GST_FLOW_OK;

  row[0] = time;
  row[1] = OXI_STATUS_OK;
  for (guint c = 0; c < self->n_channels; c++) {
    row[c + 2] = 2 * self->known[c] >= self->count ? self->sums[c] / self->known[c] : NAN;
    GST_OXI_LOG (self, "channel %u has %u of %u samples, and %u were marked no-probe", c + 1,
                 self->known[c], self->count, self->off[c]);
    if (isnan (row[c + 2]) && (gint) c != self->optional)
      oxi_status_add (&row[1], 2 * self->off[c] >= self->count - self->known[c]
                                   ? OXI_STATUS_NO_PROBE
                                   : OXI_STATUS_GAP);
  }
  self->count = 0;
  self->n_rows++;
  return gst_oxi_converter_push (converter, row);
}

static void
gst_oxi_average_class_init (GstOxiAverageClass *klass)
{
  GST_OXI_CONVERTER_CLASS (klass)->setup = setup;
  GST_OXI_CONVERTER_CLASS (klass)->process = process;
  GST_OXI_CONVERTER_CLASS (klass)->reset = reset;

  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiAverage, hop),
                              g_param_spec_double ("hop", "Hop",
                                                   "The seconds that each row averages", 0.1, 3600,
                                                   1, GST_OXI_PARAM_READY));
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, GST_OXI_WAVEFORM_CAPS "; " GST_OXI_READINGS_CAPS);
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_READINGS_CAPS);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Channel averages", "Filter/Converter/Oximetry",
      "Turns a waveform's channels into readings", GST_OXI_AUTHOR);
}

static void
gst_oxi_average_init (GstOxiAverage *self)
{
}
