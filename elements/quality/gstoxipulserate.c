/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxipulserate
 *
 * Adds `pulse_rate`, from 30 to 240 beats a minute, found in the channel that shows the pulse best.
 * The waveform may be either way up.
 */

#include "gstoxipulserate.h"

#include "elements/base/gstoxiprivate.h"

struct _GstOxiPulseRate {
  GstOxiBlockFilter parent;
  guint field;
};

G_DEFINE_FINAL_TYPE (GstOxiPulseRate, gst_oxi_pulse_rate, GST_TYPE_OXI_BLOCK_FILTER);

static gboolean
add_fields (GstOxiBlockFilter *filter, GstOxiInfo *info, const gchar *const *channels,
            GError **error)
{
  GST_OXI_PULSE_RATE (filter)->field = gst_oxi_info_add_field (info, "pulse_rate");
  return TRUE;
}

static OxiStatus
analyse (GstOxiBlockFilter *filter, GstOxiBlock *block, gdouble *row)
{
  row[GST_OXI_PULSE_RATE (filter)->field] = gst_oxi_block_get_pulse_rate (block);
  return oxi_block_get_rhythm (block->model)->status;
}

static void
gst_oxi_pulse_rate_class_init (GstOxiPulseRateClass *klass)
{
  GST_OXI_BLOCK_FILTER_CLASS (klass)->add_fields = add_fields;
  GST_OXI_BLOCK_FILTER_CLASS (klass)->analyse = analyse;
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Oximetry pulse rate",
                                         "Filter/Analyzer/Oximetry", "Measures the pulse rate",
                                         GST_OXI_AUTHOR);
}

static void
gst_oxi_pulse_rate_init (GstOxiPulseRate *self)
{
}
