/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "blood/gstoxiabsorbance.h"
#include "blood/gstoxidirectlight.h"
#include "blood/gstoxiecmo.h"
#include "blood/gstoxiregression.h"
#include "blood/gstoxiunmix.h"
#include "chains/gstoxidissociation.h"
#include "chains/gstoxivitals.h"
#include "conditioning/gstoxiaverage.h"
#include "conditioning/gstoxiblocksplit.h"
#include "conditioning/gstoxilowpass.h"
#include "elements/beats/gstoxibeats.h"
#include "elements/beats/gstoxibreathrate.h"
#include "elements/beats/gstoxivariability.h"
#include "elements/conditioning/gstoximerge.h"
#include "elements/pulse/gstoxipulserate.h"
#include "monitor/gstoxialarm.h"
#include "outputs/gstoxiedfsink.h"
#include "outputs/gstoxitextsink.h"
#include "quality/gstoxipulsewatch.h"
#include "quality/gstoxisnrgate.h"
#include "ratio/gstoxiratio.h"
#include "ratio/gstoxiratioderivative.h"
#include "ratio/gstoxiratiopeak.h"
#include "ratio/gstoxiratiospectral.h"
#include "sources/gstoxideviceprovider.h"
#include "sources/gstoxiedfdec.h"
#include "sources/gstoxifilesrc.h"
#include "sources/gstoxisensorsrc.h"
#include "sources/gstoxitablesrc.h"
#include "sources/gstoxitestsrc.h"
#include "sources/gstoxitubesrc.h"
#include "therapy/gstoxiendtidal.h"
#include "therapy/gstoxiodcfit.h"
#include "therapy/gstoxioxygensink.h"
#include "therapy/gstoxisteadypairs.h"

gboolean
gst_oxi_register_elements (GstPlugin *plugin)
{
  static const struct {
    const gchar *name;
    GType (*get_type) (void);
  } elements[] = {
    { "oxiabsorbance", gst_oxi_absorbance_get_type },
    { "oxialarm", gst_oxi_alarm_get_type },
    { "oxiaverage", gst_oxi_average_get_type },
    { "oxibeats", gst_oxi_beats_get_type },
    { "oxiblocksplit", gst_oxi_block_split_get_type },
    { "oxibreathrate", gst_oxi_breath_rate_get_type },
    { "oxicsvsink", gst_oxi_csv_sink_get_type },
    { "oxidirectlight", gst_oxi_direct_light_get_type },
    { "oxidissociation", gst_oxi_dissociation_get_type },
    { "oxiecmo", gst_oxi_ecmo_get_type },
    { "oxiedfsink", gst_oxi_edf_sink_get_type },
    { "oxiendtidal", gst_oxi_end_tidal_get_type },
    { "oxifilesrc", gst_oxi_file_src_get_type },
    { "oxijsonsink", gst_oxi_json_sink_get_type },
    { "oxilowpass", gst_oxi_lowpass_get_type },
    { "oximerge", gst_oxi_merge_get_type },
    { "oxiodcfit", gst_oxi_odc_fit_get_type },
    { "oxioxygensink", gst_oxi_oxygen_sink_get_type },
    { "oxipulserate", gst_oxi_pulse_rate_get_type },
    { "oxiratio", gst_oxi_ratio_get_type },
    { "oxiratioderivative", gst_oxi_ratio_derivative_get_type },
    { "oxiratiopeak", gst_oxi_ratio_peak_get_type },
    { "oxiratiospectral", gst_oxi_ratio_spectral_get_type },
    { "oxiregression", gst_oxi_regression_get_type },
    { "oxisensorsrc", gst_oxi_sensor_src_get_type },
    { "oxipulsewatch", gst_oxi_pulse_watch_get_type },
    { "oxisnrgate", gst_oxi_snr_gate_get_type },
    { "oxisteadypairs", gst_oxi_steady_pairs_get_type },
    { "oxitablesrc", gst_oxi_table_src_get_type },
    { "oxitestsrc", gst_oxi_test_src_get_type },
    { "oxitubesrc", gst_oxi_tube_src_get_type },
    { "oxiunmix", gst_oxi_unmix_get_type },
    { "oxivariability", gst_oxi_variability_get_type },
    { "oxivitals", gst_oxi_vitals_get_type },
  };
  gboolean registered = gst_oxi_edf_dec_register (plugin);

  for (guint i = 0; i < G_N_ELEMENTS (elements); i++)
    registered &= gst_oxi_register_element (plugin, elements[i].name, elements[i].get_type ());
  return registered && gst_device_provider_register (plugin, "oxideviceprovider", GST_RANK_MARGINAL,
                                                     gst_oxi_device_provider_get_type ());
}
