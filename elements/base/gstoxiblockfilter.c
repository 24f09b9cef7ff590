/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:gstoxiblockfilter
 * @title: GstOxiBlockFilter
 *
 * The base of an element that works on the block of samples behind each row.
 *
 * Each channel has a status field, such as `status_660`. After a subclass has filled in a row,
 * every value that rests on a faulty channel is blanked, whichever element wrote it or found the
 * fault. So block filters give the same rows in any order.
 */

#include "gstoxiblockfilter.h"

#include "gstoxiprivate.h"
#include "models/oxierror.h"
#include "models/signal/oxiwithhold.h"

typedef struct {
  OxiBlockFormat format;
  guint status_field[OXI_MAX_LIGHT_CHANNELS];
  OxiStatus status[OXI_MAX_LIGHT_CHANNELS];
  OxiWithholder *withholder;
} GstOxiBlockFilterPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstOxiBlockFilter, gst_oxi_block_filter, GST_TYPE_OXI_FILTER);

/**
 * gst_oxi_block_filter_reject:
 * @filter: a block filter
 * @channel: a channel of the block
 * @reason: what is wrong with it
 *
 * During analyse: withholds the row's values that rest on the channel, in every element.
 */
void
gst_oxi_block_filter_reject (GstOxiBlockFilter *filter, guint channel, OxiStatus reason)
{
  GstOxiBlockFilterPrivate *priv = gst_oxi_block_filter_get_instance_private (filter);

  g_return_if_fail (channel < priv->format.n_channels);

  priv->status[channel] |= reason;
}

static gboolean
setup (GstOxiFilter *filter, GstOxiInfo *info, GError **error)
{
  GstOxiBlockFilter *self = GST_OXI_BLOCK_FILTER (filter);
  GstOxiBlockFilterPrivate *priv = gst_oxi_block_filter_get_instance_private (self);
  GstOxiBlockFilterClass *klass = GST_OXI_BLOCK_FILTER_GET_CLASS (self);
  const gchar *const *all = gst_oxi_info_get_channels (info);
  const gchar *channels[OXI_MAX_LIGHT_CHANNELS + 1] = { NULL };

  if (gst_oxi_info_get_block_length (info) == 0)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("These readings carry no samples; they must come from oxiblocksplit"));
  oxi_block_format_init (&priv->format, all, gst_oxi_info_get_rate (info),
                         gst_oxi_info_get_block_length (info));
  if (priv->format.n_channels == 0) {
    g_autofree gchar *list = oxi_list_names (all);

    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("A wavelength or a pleth is needed, but the channels are: %s"), list);
  }

  for (guint c = 0; c < priv->format.n_channels; c++) {
    g_autofree gchar *name = g_strconcat ("status_", all[priv->format.column[c]], NULL);

    channels[c] = all[priv->format.column[c]];
    priv->status_field[c] = gst_oxi_info_add_field (info, name);
  }
  if (klass->add_fields && !klass->add_fields (self, info, channels, error))
    return FALSE;

  g_clear_pointer (&priv->withholder, oxi_withholder_free);
  priv->withholder = oxi_withholder_new (
      gst_oxi_info_get_fields (info), channels,
      oxi_find_index_channel (priv->format.wavelength, priv->format.n_channels));
  return TRUE;
}

static OxiStatus
process (GstOxiFilter *filter, gdouble *row)
{
  GstOxiBlockFilter *self = GST_OXI_BLOCK_FILTER (filter);
  GstOxiBlockFilterPrivate *priv = gst_oxi_block_filter_get_instance_private (self);
  GstOxiBlock *block = gst_oxi_buffer_get_block (gst_oxi_filter_get_buffer (filter), &priv->format);

  if (!block)
    return OXI_STATUS_GAP;

  g_mutex_lock (&block->lock);
  for (guint c = 0; c < priv->format.n_channels; c++)
    priv->status[c] =
        oxi_status_from_value (row[priv->status_field[c]]) | oxi_block_get_faults (block->model, c);
  OxiStatus status = GST_OXI_BLOCK_FILTER_GET_CLASS (self)->analyse (self, block, row);
  g_mutex_unlock (&block->lock);

  for (guint c = 0; c < priv->format.n_channels; c++) {
    row[priv->status_field[c]] = priv->status[c];
    status |= priv->status[c];
  }
  oxi_withholder_process (priv->withholder, priv->status, row);
  return status;
}

static void
finalize (GObject *object)
{
  GstOxiBlockFilterPrivate *priv =
      gst_oxi_block_filter_get_instance_private (GST_OXI_BLOCK_FILTER (object));

  g_clear_pointer (&priv->withholder, oxi_withholder_free);
  G_OBJECT_CLASS (gst_oxi_block_filter_parent_class)->finalize (object);
}

static void
gst_oxi_block_filter_class_init (GstOxiBlockFilterClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_OXI_FILTER_CLASS (klass)->setup = setup;
  GST_OXI_FILTER_CLASS (klass)->process = process;
}

static void
gst_oxi_block_filter_init (GstOxiBlockFilter *self)
{
}
