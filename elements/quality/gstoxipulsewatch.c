/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxipulsewatch
 *
 * Says `pulse-stopped` once the pulse has stopped, and `no-probe` once the probe has come off, and
 * withholds all values until a pulse is back. It goes by the samples alone, whatever other stages
 * have published. `oxisnrgate` does the same besides its own work, so this is for a chain with
 * another gate, or none.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc duration=20 ! oxiblocksplit ! oxipulserate ! oxipulsewatch \
 *     ! oxialarm ! oxicsvsink fields=time,pulse_rate,alarm_no_pulse
 * ]|
 */

#include "gstoxipulsewatch.h"

#include "elements/base/gstoxiprivate.h"

struct _GstOxiPulseWatch {
  GstOxiBlockFilter parent;
  OxiWatch watch;
};

G_DEFINE_FINAL_TYPE (GstOxiPulseWatch, gst_oxi_pulse_watch, GST_TYPE_OXI_BLOCK_FILTER);

OxiStatus
gst_oxi_watch_block (OxiWatch *watch, GstOxiBlock *block)
{
  return oxi_watch_process (watch, _gst_oxi_block_get_model (block), _gst_oxi_block_search (block),
                            gst_oxi_block_get_time (block));
}

void
gst_oxi_pulse_watch_resume (GstOxiPulseWatch *self, const OxiWatch *watch)
{
  self->watch = *watch;
}

static OxiStatus
analyse (GstOxiBlockFilter *filter, GstOxiBlock *block, gdouble *row)
{
  OxiStatus status = gst_oxi_watch_block (&GST_OXI_PULSE_WATCH (filter)->watch, block);

  for (guint c = 0; c < gst_oxi_block_get_n_channels (block); c++)
    gst_oxi_block_filter_reject (filter, c, status);
  return OXI_STATUS_OK;
}

/* It is still the same patient after a gap. */
static void
reset (GstOxiFilter *filter, gboolean hard)
{
  if (hard)
    GST_OXI_PULSE_WATCH (filter)->watch = (OxiWatch){ 0 };
}

static void
gst_oxi_pulse_watch_class_init (GstOxiPulseWatchClass *klass)
{
  GST_OXI_FILTER_CLASS (klass)->reset = reset;
  GST_OXI_BLOCK_FILTER_CLASS (klass)->analyse = analyse;
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Oximetry pulse watch", "Filter/Analyzer/Oximetry",
      "Tells when the pulse has stopped, or the probe has come off", GST_OXI_AUTHOR);
}

static void
gst_oxi_pulse_watch_init (GstOxiPulseWatch *self)
{
}
