/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxiendtidal
 *
 * Follows the breath in the channel `pressure`, and takes each breath's end-tidal oxygen from the
 * channel `o2`, in %. A row comes the moment that the phase changes, when a breath's `eto2` has
 * reached the analyser, and otherwise once a second.
 *
 * |[
 * gst-launch-1.0 -q oxitestsrc lungs=true duration=30 ! oxiendtidal ! oxicsvsink
 * ]|
 */

#include "gstoxiendtidal.h"

#include "models/dissociation/oxibreaths.h"
#include "models/vocabulary/oxinames.h"

struct _GstOxiEndTidal {
  GstOxiConverter parent;
  /* Under the object lock. */
  gdouble delay;
  gboolean invert;

  OxiBreaths *breaths;
  gint pressure, o2;
  gdouble sign;
};

G_DEFINE_FINAL_TYPE (GstOxiEndTidal, gst_oxi_end_tidal, GST_TYPE_OXI_CONVERTER);

static GstOxiInfo *
setup (GstOxiConverter *converter, const GstOxiInfo *in, GError **error)
{
  static const gchar *const fields[] = {
    "time", "status", "exhaling", "eto2", "breath_rate", NULL
  };
  GstOxiEndTidal *self = GST_OXI_END_TIDAL (converter);
  GST_OXI_LOCK_SCOPE (self);

  self->pressure = oxi_find_name (gst_oxi_info_get_channels (in), "pressure");
  self->o2 = oxi_find_name (gst_oxi_info_get_channels (in), "o2");
  if (self->pressure < 0 || self->o2 < 0) {
    g_autofree gchar *list = oxi_list_names (gst_oxi_info_get_channels (in));

    g_set_error (error, OXI_ERROR, OXI_ERROR_MISSING,
                 _ ("The channels pressure and o2 are needed, but there are only: %s"), list);
    return NULL;
  }
  self->sign = self->invert ? -1 : 1;
  g_clear_pointer (&self->breaths, oxi_breaths_free);
  self->breaths = oxi_breaths_new (gst_oxi_info_get_rate (in), self->delay);
  return gst_oxi_info_new_readings (fields);
}

static GstFlowReturn
process (GstOxiConverter *converter, const gdouble *frame, gdouble time)
{
  GstOxiEndTidal *self = GST_OXI_END_TIDAL (converter);
  OxiBreath breath;

  if (!oxi_breaths_process (self->breaths, self->sign * frame[self->pressure], frame[self->o2],
                            &breath))
    return GST_FLOW_OK;
  GST_OXI_LOG (self, "at %g s the pressure is %g, and o2 is %g", time, frame[self->pressure],
               frame[self->o2]);
  return gst_oxi_converter_push (converter, (gdouble[]){ time, breath.status, breath.exhaling,
                                                         breath.eto2, breath.breath_rate });
}

static void
reset (GstOxiConverter *converter)
{
  oxi_breaths_reset (GST_OXI_END_TIDAL (converter)->breaths);
}

static void
finalize (GObject *object)
{
  g_clear_pointer (&GST_OXI_END_TIDAL (object)->breaths, oxi_breaths_free);
  G_OBJECT_CLASS (gst_oxi_end_tidal_parent_class)->finalize (object);
}

static void
gst_oxi_end_tidal_class_init (GstOxiEndTidalClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_OXI_CONVERTER_CLASS (klass)->setup = setup;
  GST_OXI_CONVERTER_CLASS (klass)->process = process;
  GST_OXI_CONVERTER_CLASS (klass)->reset = reset;

  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiEndTidal, delay),
                              g_param_spec_double ("delay", "Delay",
                                                   "Seconds from the nose to the oxygen analyser",
                                                   0, 20, 0, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiEndTidal, invert),
      g_param_spec_boolean ("invert", "Invert",
                            "The pressure is lower in exhalation, and not higher", FALSE,
                            GST_OXI_PARAM_READY));
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, GST_OXI_WAVEFORM_CAPS);
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_READINGS_CAPS);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "End-tidal oxygen", "Filter/Converter/Oximetry",
      "Finds the breath's phase and its end-tidal oxygen", GST_OXI_AUTHOR);
}

static void
gst_oxi_end_tidal_init (GstOxiEndTidal *self)
{
}
