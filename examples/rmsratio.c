/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A whole ratio extractor: the ratio of the channels' RMS variation. Build it with
 *
 *   cc -shared -fPIC rmsratio.c -o libgstrmsratio.so $(pkg-config --cflags --libs gstoxi-1.0) -lm
 *
 * and put "rmsratio" in a pipeline where oxiratio was.
 */

#include <gstoxi.h>
#include <math.h>

G_DECLARE_FINAL_TYPE (RmsRatio, rms_ratio, RMS, RATIO, GstOxiRatioExtractor)

struct _RmsRatio {
  GstOxiRatioExtractor parent;
};

G_DEFINE_FINAL_TYPE (RmsRatio, rms_ratio, GST_TYPE_OXI_RATIO_EXTRACTOR);

static OxiStatus
extract (GstOxiRatioExtractor *extractor, GstOxiBlock *block, GstOxiRatios *ratios)
{
  for (guint channel = 0; channel < gst_oxi_block_get_n_channels (block); channel++) {
    gsize n;
    const gdouble *light = gst_oxi_block_get_samples (block, channel, &n);
    gdouble mean = 0, variance = 0;

    for (gsize i = 0; i < n; i++)
      mean += light[i] / n;
    for (gsize i = 0; i < n; i++)
      variance += (light[i] - mean) * (light[i] - mean) / n;
    /* A sine's height is its RMS times the root of 8. */
    gst_oxi_ratios_set_pulse (ratios, channel, sqrt (8 * variance), mean);
  }
  return OXI_STATUS_OK;
}

static void
rms_ratio_class_init (RmsRatioClass *klass)
{
  GST_OXI_RATIO_EXTRACTOR_CLASS (klass)->extract = extract;
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "RMS ratios",
                                         "Filter/Analyzer/Oximetry", "An example extractor",
                                         "The gst-oximetry developers");
}

static void
rms_ratio_init (RmsRatio *self)
{
}

static gboolean
plugin_init (GstPlugin *plugin)
{
  return gst_element_register (plugin, "rmsratio", GST_RANK_NONE, rms_ratio_get_type ());
}

#ifndef PACKAGE
#define PACKAGE "rmsratio"
#endif
GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, rmsratio, "An example extractor",
                   plugin_init, "1.0", "LGPL", "gst-oximetry", "gst-oximetry")
