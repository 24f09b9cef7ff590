/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * GstOxiRatioExtractor:
 *
 * The base of an element that finds the ratios of a block. It adds `ac_`, `dc_`, `perfusion_` and
 * `noise_` for each wavelength, `r_` for each pair, and `pi`. It measures the AC and DC that a
 * subclass leaves unset, and withholds a ratio that is not a positive number. It rejects a channel
 * whose perfusion no tissue gives.
 *
 * Since: 0.1
 */

/**
 * GstOxiRatioExtractorClass::extract:
 * @extractor: an extractor
 * @block: the samples
 * @ratios: takes the results
 *
 * Sets the ratios that the subclass can find.
 *
 * Returns: the reason, when it finds none
 *
 * Since: 0.1
 */

#include "gstoxiratioextractor.h"

#include "gstoxiprivate.h"
#include "models/optics/oxiplausible.h"
#include "models/ratio/oximotion.h"
#include "models/ratio/oxiratios.h"
#include "models/ratio/oxisurge.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

struct _GstOxiRatios {
  OxiRatios model;
  guint n_channels;
};

typedef struct {
  gboolean cancels_motion;
  guint ac[OXI_MAX_LIGHT_CHANNELS], dc[OXI_MAX_LIGHT_CHANNELS], perfusion[OXI_MAX_LIGHT_CHANNELS];
  guint ratio[OXI_MAX_LIGHT_CHANNELS][OXI_MAX_LIGHT_CHANNELS];
  guint noise[OXI_MAX_LIGHT_CHANNELS];
  guint pi, index_channel, status;
  OxiSurgeWatch surge;
} GstOxiRatioExtractorPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstOxiRatioExtractor, gst_oxi_ratio_extractor,
                                     GST_TYPE_OXI_BLOCK_FILTER);

/**
 * gst_oxi_ratios_set_pulse:
 * @ratios: the results
 * @channel: a channel of the block
 * @ac: the pulse's height from peak to peak, in counts
 * @dc: the steady level, in counts
 *
 * Also sets the ratios to the other channels whose pulse is set, unless those ratios are set.
 *
 * Since: 0.1
 */
void
gst_oxi_ratios_set_pulse (GstOxiRatios *ratios, guint channel, gdouble ac, gdouble dc)
{
  OxiRatios *model = &ratios->model;

  g_return_if_fail (channel < ratios->n_channels);

  model->perfusion[channel] = fabs (ac / dc);
  model->dc[channel] = dc;
  for (guint other = 0; other < ratios->n_channels; other++) {
    guint a = MIN (channel, other), b = MAX (channel, other);

    if (a != b && isnan (model->ratio[a][b]))
      model->ratio[a][b] = model->perfusion[a] / model->perfusion[b];
  }
}

/**
 * gst_oxi_ratios_set_ratio:
 * @ratios: the results
 * @shorter: a channel of the block
 * @longer: a later channel
 * @ratio: the perfusion of the first over that of the second
 *
 * Sets the ratio of two channels.
 *
 * Since: 0.1
 */
void
gst_oxi_ratios_set_ratio (GstOxiRatios *ratios, guint shorter, guint longer, gdouble ratio)
{
  g_return_if_fail (shorter < longer && longer < ratios->n_channels);

  ratios->model.ratio[shorter][longer] = ratio;
}

/**
 * gst_oxi_ratio_extractor_set_cancels_motion:
 * @extractor: an extractor
 * @cancels_motion: whether its ratios hold while the patient moves
 *
 * Before the caps arrive. Its values then stand in rows where a gate says `motion`, and so do those
 * made from them. It must itself return %OXI_STATUS_MOTION for movement that it cannot cancel.
 *
 * Since: 0.1
 */
void
gst_oxi_ratio_extractor_set_cancels_motion (GstOxiRatioExtractor *extractor,
                                            gboolean cancels_motion)
{
  GstOxiRatioExtractorPrivate *priv = gst_oxi_ratio_extractor_get_instance_private (extractor);

  priv->cancels_motion = cancels_motion;
}

static guint
add_field (GstOxiInfo *info, const gchar *prefix, const gchar *first, const gchar *second,
           OxiStatus tolerated)
{
  g_autofree gchar *name = g_strjoin ("_", prefix, first, second, NULL),
                   *basis = g_strjoin (" ", first, second, NULL);

  return gst_oxi_info_declare_field (info, name, g_str_equal (prefix, "dc") ? "" : basis,
                                     tolerated);
}

static gboolean
add_fields (GstOxiBlockFilter *filter, GstOxiInfo *info, const gchar *const *channels,
            GError **error)
{
  GstOxiRatioExtractorPrivate *priv =
      gst_oxi_ratio_extractor_get_instance_private (GST_OXI_RATIO_EXTRACTOR (filter));
  OxiStatus tolerated = priv->cancels_motion ? OXI_STATUS_MOTION : OXI_STATUS_OK;
  guint wavelengths[OXI_MAX_LIGHT_CHANNELS] = { 0 }, count = 0;

  g_return_val_if_fail (GST_OXI_RATIO_EXTRACTOR_GET_CLASS (filter)->extract, FALSE);

  for (; channels[count]; count++)
    wavelengths[count] = oxi_channel_wavelength (channels[count]);
  priv->index_channel = oxi_find_index_channel (wavelengths, count);
  priv->pi = gst_oxi_info_declare_field (info, "pi", channels[priv->index_channel], tolerated);
  if (!wavelengths[0])
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("Ratios and perfusion need raw light, named by its wavelength, but there "
                        "is only a pleth"));

  for (guint c = 0; c < count; c++) {
    priv->ac[c] = add_field (info, "ac", channels[c], NULL, tolerated);
    priv->dc[c] = add_field (info, "dc", channels[c], NULL, OXI_STATUS_OK);
    priv->perfusion[c] = add_field (info, "perfusion", channels[c], NULL, tolerated);
    priv->noise[c] = add_field (info, "noise", channels[c], NULL, tolerated);
  }
  for (guint a = 0; a < count; a++)
    for (guint b = a + 1; b < count; b++)
      priv->ratio[a][b] = add_field (info, "r", channels[a], channels[b], tolerated);
  priv->status = gst_oxi_info_declare_field (info, OXI_RATIO_STATUS_FIELD, "", OXI_STATUS_OK);
  return TRUE;
}

static gdouble
keep_positive (gdouble value)
{
  return value > 0 && isfinite (value) ? value : NAN;
}

/* After a gap, or once the pulse has gone, any pulse may follow. */
static gboolean
has_fallen_still (const GstOxiRatioExtractorPrivate *priv, OxiBlock *analysis)
{
  return oxi_block_get_rhythm (analysis)->status & ~OXI_STATUS_MOTION &&
         !(oxi_block_get_height (analysis, priv->index_channel) > priv->surge.height);
}

static gboolean
has_surged (GstOxiRatioExtractorPrivate *priv, GstOxiBlock *block, const OxiRatios *found)
{
  guint index = priv->index_channel, red = 0;

  for (guint c = 1; c < index; c++)
    red = gst_oxi_block_get_wavelength (block, c) <= OXI_LONGEST_RED_NM ? c : red;
  return index > 0 && oxi_surge_watch_process (&priv->surge, gst_oxi_block_get_time (block),
                                               found->perfusion[index], found->ratio[red][index]);
}

static OxiStatus
analyse (GstOxiBlockFilter *filter, GstOxiBlock *block, gdouble *row)
{
  GstOxiRatioExtractor *self = GST_OXI_RATIO_EXTRACTOR (filter);
  GstOxiRatioExtractorPrivate *priv = gst_oxi_ratio_extractor_get_instance_private (self);
  guint n_channels = gst_oxi_block_get_n_channels (block);
  GstOxiRatios ratios;
  const OxiRatios *found = &ratios.model;

  ratios.n_channels = n_channels;
  oxi_ratios_reset (&ratios.model, n_channels);
  OxiStatus failure = GST_OXI_RATIO_EXTRACTOR_GET_CLASS (self)->extract (self, block, &ratios);
  OxiBlock *analysis = _gst_oxi_block_follow_pulse (block);
  const gdouble *noise = oxi_measure_noise (analysis);
  /* The gate lets such a block pass, for the sake of the pulse rate. */
  failure |= oxi_block_get_motion (analysis) && !priv->cancels_motion ? OXI_STATUS_MOTION : 0;
  oxi_ratios_complete (&ratios.model, analysis);
  if (gst_oxi_filter_is_after_reset (GST_OXI_FILTER (filter)) || has_fallen_still (priv, analysis))
    priv->surge = (OxiSurgeWatch){ 0 };
  if (!failure && !oxi_block_get_rhythm (analysis)->status && has_surged (priv, block, found))
    failure = OXI_STATUS_MOTION;

  OxiStatus status = failure;

  for (guint a = 0; a < n_channels; a++) {
    row[priv->perfusion[a]] = failure ? NAN : keep_positive (found->perfusion[a]);
    row[priv->noise[a]] = failure ? NAN : noise[a];
    row[priv->dc[a]] = found->dc[a];
    row[priv->ac[a]] = row[priv->perfusion[a]] * fabs (found->dc[a]);
    for (guint b = a + 1; b < n_channels; b++) {
      gboolean has_reason =
          failure || oxi_block_get_faults (analysis, a) || oxi_block_get_faults (analysis, b);

      row[priv->ratio[a][b]] = failure ? NAN : keep_positive (found->ratio[a][b]);
      status |= isnan (row[priv->ratio[a][b]]) && !has_reason ? OXI_STATUS_LOW_SNR : 0;
    }
  }
  row[priv->pi] = 100 * row[priv->perfusion[priv->index_channel]];
  for (guint c = 0; c < n_channels; c++)
    if (oxi_perfusion_is_implausible (row[priv->perfusion[c]],
                                      gst_oxi_block_get_wavelength (block, c),
                                      row[priv->perfusion[priv->index_channel]]))
      gst_oxi_block_filter_reject_flags (filter, c, OXI_FLAG_IMPLAUSIBLE);
  row[priv->status] = status;
  return status;
}

static void
gst_oxi_ratio_extractor_class_init (GstOxiRatioExtractorClass *klass)
{
  GST_OXI_BLOCK_FILTER_CLASS (klass)->add_fields = add_fields;
  GST_OXI_BLOCK_FILTER_CLASS (klass)->analyse = analyse;
}

static void
gst_oxi_ratio_extractor_init (GstOxiRatioExtractor *self)
{
}
