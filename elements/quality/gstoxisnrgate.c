/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxisnrgate
 *
 * Judges each channel, and withholds the values that rest on one without a clear pulse. The row
 * stays, with the reason in `status` and in the channel's own status. It adds an `snr_` for each
 * channel, and `snr`, the best of them. It also does the work of `oxipulsewatch`.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc duration=20 ! oxilowpass ! oxiblocksplit ! oxipulserate ! oxiratio \
 *     ! oxisnrgate ! oxicsvsink fields=time,r_660_905,snr,status
 * ]|
 */

#include "gstoxisnrgate.h"

#include "elements/base/gstoxiprivate.h"
#include "gstoxipulsewatch.h"
#include "models/quality/oxigate.h"

#include <math.h>

GST_DEBUG_CATEGORY_STATIC (debug);
#define GST_CAT_DEFAULT debug

struct _GstOxiSnrGate {
  GstOxiBlockFilter parent;
  /* Under the object lock. */
  gdouble threshold, min_level;

  OxiGate gate;
  OxiWatch watch;
  guint best_field, field[OXI_MAX_LIGHT_CHANNELS];
};

G_DEFINE_FINAL_TYPE (GstOxiSnrGate, gst_oxi_snr_gate, GST_TYPE_OXI_BLOCK_FILTER);

const OxiWatch *
gst_oxi_snr_gate_get_watch (GstOxiSnrGate *self)
{
  return &self->watch;
}

static gboolean
add_fields (GstOxiBlockFilter *filter, GstOxiInfo *info, const gchar *const *channels,
            GError **error)
{
  GstOxiSnrGate *self = GST_OXI_SNR_GATE (filter);

  self->best_field = gst_oxi_info_declare_field (info, "snr", "", OXI_STATUS_OK);
  for (guint c = 0; channels[c]; c++) {
    g_autofree gchar *name = g_strconcat ("snr_", channels[c], NULL);

    self->field[c] = gst_oxi_info_declare_field (info, name, "", OXI_STATUS_OK);
  }
  return TRUE;
}

static void
log_verdict (GstOxiSnrGate *self, GstOxiBlock *block, guint c, const OxiVerdict *verdict)
{
  g_autofree gchar *text =
      gst_oxi_status_to_string (verdict->status[c] | gst_oxi_block_get_faults (block, c));

  GST_LOG_OBJECT (self,
                  "%.2f s, channel %u (%u nm): %s; at a pulse of %.1f the SNR is %.2f (least "
                  "%.2f), and the correlation with the best channel %.2f; "
                  "no beat for %.1f s",
                  gst_oxi_block_get_time (block), c, gst_oxi_block_get_wavelength (block, c), text,
                  gst_oxi_block_get_pulse_rate (block), verdict->snr[c], self->gate.threshold,
                  verdict->correlation[c], oxi_watch_get_stillness (&self->watch, c));
}

static OxiStatus
analyse (GstOxiBlockFilter *filter, GstOxiBlock *block, gdouble *row)
{
  GstOxiSnrGate *self = GST_OXI_SNR_GATE (filter);
  OxiVerdict verdict;

  GST_OBJECT_LOCK (self);
  self->gate.threshold = self->threshold;
  self->gate.min_level = self->min_level;
  GST_OBJECT_UNLOCK (self);

  OxiStatus watched = gst_oxi_watch_block (&self->watch, block);
  oxi_gate_judge (&self->gate, _gst_oxi_block_follow_pulse (block), watched, &verdict);
  row[self->best_field] = NAN;
  for (guint c = 0; c < gst_oxi_block_get_n_channels (block); c++) {
    row[self->field[c]] = verdict.snr[c];
    row[self->best_field] = fmax (row[self->best_field], verdict.snr[c]);
    gst_oxi_block_filter_reject (filter, c, verdict.status[c]);
    if (G_UNLIKELY (gst_debug_category_get_threshold (debug) >= GST_LEVEL_LOG))
      log_verdict (self, block, c, &verdict);
  }
  return OXI_STATUS_OK;
}

static void
reset (GstOxiFilter *filter, gboolean hard)
{
  if (hard)
    GST_OXI_SNR_GATE (filter)->watch = (OxiWatch){ 0 };
}

static void
gst_oxi_snr_gate_class_init (GstOxiSnrGateClass *klass)
{
  GST_DEBUG_CATEGORY_INIT (debug, "oxisnrgate", 0, "The verdict on each channel");
  GST_OXI_FILTER_CLASS (klass)->reset = reset;
  GST_OXI_BLOCK_FILTER_CLASS (klass)->add_fields = add_fields;
  GST_OXI_BLOCK_FILTER_CLASS (klass)->analyse = analyse;

  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiSnrGate, threshold),
      g_param_spec_double (
          "threshold", "Threshold",
          "The lowest signal-to-noise ratio that passes; white noise has about 0.35", 0, 1e6,
          OXI_USUAL_SNR_THRESHOLD, GST_OXI_PARAM_PLAYING));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiSnrGate, min_level),
      g_param_spec_double ("min-level", "Minimum level",
                           "Light below this many counts means that the probe is off", 0,
                           G_MAXDOUBLE, 0, GST_OXI_PARAM_PLAYING));
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Oximetry quality gate", "Filter/Analyzer/Oximetry",
      "Withholds the values of channels without a clear pulse, and says why", GST_OXI_AUTHOR);
}

static void
gst_oxi_snr_gate_init (GstOxiSnrGate *self)
{
}
