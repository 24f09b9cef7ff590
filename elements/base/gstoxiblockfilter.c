/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * GstOxiBlockFilter:
 *
 * The base of an element that works on the block of samples behind each row.
 *
 * Each channel has a status field, such as `status_660`. After a subclass has filled in a row,
 * every value that was declared to rest on a faulty channel is blanked, whichever element wrote it
 * or found the fault.
 *
 * A subclass that finds the pulse publishes it, and later stages go by that.
 *
 * Since: 0.1
 */

/**
 * GstOxiBlockFilterClass::add_fields:
 * @filter: a block filter
 * @info: the stream, to which it adds its fields
 * @channels: (array zero-terminated=1): the names of a block's channels
 * @error: why the stream does not suit
 *
 * For new caps: adds the fields that the subclass writes.
 *
 * Returns: whether it suits
 *
 * Since: 0.1
 */

/**
 * GstOxiBlockFilterClass::analyse:
 * @filter: a block filter
 * @block: the samples
 * @row: (type gpointer): a double for each field; see also gst_oxi_filter_set_value()
 *
 * Fills in a row from its block.
 *
 * Returns: flags for the row's status
 *
 * Since: 0.1
 */

#include "gstoxiblockfilter.h"

#include "gstoxiprivate.h"
#include "models/block/oxirhythm.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxivital.h"

#include <math.h>

#define GST_CAT_DEFAULT gst_oxi_filter_get_category (GST_OXI_FILTER (self))

typedef struct {
  OxiBlockFormat format;
  GstOxiInfo *info;
  guint row_status_field, status_field[OXI_MAX_LIGHT_CHANNELS];
  OxiFlags status[OXI_MAX_LIGHT_CHANNELS];
  /* The channels that come in. */
  GStrv columns;

  /* The pulse's fields, which this element either writes or follows. */
  OxiReadingFields pulse;
  gboolean finds_pulse;
  /* Where it marks the beats, or -1; and what it has found in this block. */
  gint beat_column;
  gdouble pulse_rate;
  GArray *beats;
  /* For a subclass that asks for a pulse which no earlier stage has published. */
  OxiFinder *finder;
} GstOxiBlockFilterPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstOxiBlockFilter, gst_oxi_block_filter, GST_TYPE_OXI_FILTER);

/**
 * gst_oxi_block_filter_reject:
 * @filter: a block filter
 * @channel: a channel of the block
 * @reason: what is wrong with it
 *
 * During analyse: withholds the row's values that rest on the channel, in every element.
 *
 * Since: 0.1
 */
void
gst_oxi_block_filter_reject (GstOxiBlockFilter *filter, guint channel, OxiStatus reason)
{
  gst_oxi_block_filter_reject_flags (filter, channel, reason);
}

void
gst_oxi_block_filter_reject_flags (GstOxiBlockFilter *filter, guint channel, OxiFlags reason)
{
  GstOxiBlockFilterPrivate *priv = gst_oxi_block_filter_get_instance_private (filter);

  g_return_if_fail (channel < priv->format.n_channels);

  priv->status[channel] |= reason;
}

/**
 * gst_oxi_block_filter_refuse_pulse:
 * @filter: a block filter
 *
 * During analyse: says that the rhythm in the light is movement, and not the pulse. Every channel
 * gets the flags `motion` and `pulse-refused`. That withholds all that rests on the light, in
 * earlier elements too, even the values that tolerate %OXI_STATUS_MOTION.
 *
 * Since: 0.1
 */
void
gst_oxi_block_filter_refuse_pulse (GstOxiBlockFilter *filter)
{
  GstOxiBlockFilterPrivate *priv = gst_oxi_block_filter_get_instance_private (filter);

  for (guint c = 0; c < priv->format.n_channels; c++)
    priv->status[c] |= OXI_FLAG_PULSE_REFUSED;
}

/**
 * gst_oxi_block_filter_add_pulse:
 * @filter: a block filter
 * @info: the stream
 * @has_beats: whether it also times each beat
 * @tolerated: the flags of a channel that do not harm its result, such as %OXI_STATUS_MOTION
 * @error: set if there is no room for another channel
 *
 * During add_fields: makes this the stage that finds the pulse. It adds `pulse_rate`,
 * `pulse_rate_below` and `pulse_rate_above`, and with @has_beats the channel `oxi_beat` to the
 * blocks.
 *
 * Returns: whether they were added
 *
 * Since: 0.1
 */
gboolean
gst_oxi_block_filter_add_pulse (GstOxiBlockFilter *filter, GstOxiInfo *info, gboolean has_beats,
                                OxiStatus tolerated, GError **error)
{
  GstOxiBlockFilterPrivate *priv = gst_oxi_block_filter_get_instance_private (filter);

  priv->finds_pulse = TRUE;
  priv->pulse.value = gst_oxi_info_declare_field (info, "pulse_rate", "any", tolerated);
  for (guint side = 0; side < OXI_N_SIDES; side++) {
    g_autofree gchar *name = oxi_name_bound ("pulse_rate", side);

    priv->pulse.bounds[side] = gst_oxi_info_declare_field (info, name, "any", tolerated);
  }
  if (has_beats && priv->format.stride == OXI_MAX_CHANNELS &&
      oxi_find_name (gst_oxi_info_get_channels (info), GST_OXI_BEAT_CHANNEL) < 0)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("With %d channels there is no room for the beats"),
                     OXI_MAX_CHANNELS);
  priv->beat_column = has_beats ? (gint) gst_oxi_info_add_channel (info, GST_OXI_BEAT_CHANNEL) : -1;
  return TRUE;
}

/**
 * gst_oxi_block_filter_set_pulse:
 * @filter: a block filter that has added the pulse
 * @rate: beats a minute; one under 30 or over 240 is published as off the scale
 * @beats: (array length=n_beats) (nullable): when each beat rises fastest, in seconds from the
 *   block's first sample
 * @n_beats: how many there are
 *
 * During analyse: publishes the pulse. Without this call the row has none, and says `no-pulse`
 * unless analyse returns another reason.
 *
 * Since: 0.1
 */
void
gst_oxi_block_filter_set_pulse (GstOxiBlockFilter *filter, gdouble rate, const gdouble *beats,
                                gsize n_beats)
{
  GstOxiBlockFilterPrivate *priv = gst_oxi_block_filter_get_instance_private (filter);

  g_return_if_fail (priv->finds_pulse);

  priv->pulse_rate = rate > 0 && isfinite (rate) ? rate : NAN;
  g_array_append_vals (g_array_set_size (priv->beats, 0), beats, beats ? n_beats : 0);
}

gboolean
_gst_oxi_block_format_read (OxiBlockFormat *format, const GstOxiInfo *info, GError **error)
{
  const gchar *const *channels = gst_oxi_info_get_channels (info);

  if (gst_oxi_info_get_block_length (info) == 0)
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("These readings carry no samples; they must come from oxiblocksplit"));
  oxi_block_format_init (format, channels, gst_oxi_info_get_rate (info),
                         gst_oxi_info_get_block_length (info));
  if (format->n_channels == 0) {
    g_autofree gchar *list = oxi_list_names (channels);

    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("A wavelength or a pleth is needed, but the channels are: %s"), list);
  }
  return TRUE;
}

static gboolean
setup (GstOxiFilter *filter, GstOxiInfo *info, GError **error)
{
  GstOxiBlockFilter *self = GST_OXI_BLOCK_FILTER (filter);
  GstOxiBlockFilterPrivate *priv = gst_oxi_block_filter_get_instance_private (self);
  GstOxiBlockFilterClass *klass = GST_OXI_BLOCK_FILTER_GET_CLASS (self);

  g_return_val_if_fail (klass->analyse, FALSE);

  g_strfreev (priv->columns);
  priv->columns = g_strdupv ((GStrv) gst_oxi_info_get_channels (info));

  const gchar *const *all = (const gchar *const *) priv->columns;
  const gchar *channels[OXI_MAX_LIGHT_CHANNELS + 1] = { NULL };

  if (!_gst_oxi_block_format_read (&priv->format, info, error))
    return FALSE;

  for (guint c = 0; c < priv->format.n_channels; c++) {
    g_autofree gchar *name = oxi_name_status (all[priv->format.column[c]]);

    channels[c] = all[priv->format.column[c]];
    priv->status_field[c] = gst_oxi_info_declare_field (info, name, "", OXI_STATUS_OK);
  }
  priv->row_status_field = gst_oxi_info_find_field (info, "status");
  priv->pulse = oxi_find_reading (gst_oxi_info_get_fields (info), "pulse_rate");
  priv->finds_pulse = FALSE;
  priv->beat_column = -1;

  gboolean suits = !klass->add_fields || klass->add_fields (self, info, channels, error);
  gst_oxi_info_declare_rest (info, &(OxiBasis){ .needs_pulse = TRUE });
  g_clear_pointer (&priv->info, gst_oxi_info_free);
  priv->info = gst_oxi_info_copy (info);
  return suits;
}

static OxiFlags
find_harm (const GstOxiBlockFilterPrivate *priv, guint field)
{
  return oxi_basis_find_harm (gst_oxi_info_get_basis (priv->info, field), priv->format.column,
                              priv->status, priv->format.n_channels);
}

static void
read_pulse (const GstOxiBlockFilterPrivate *priv, const gdouble *row, GstOxiBlock *block)
{
  OxiReading pulse = oxi_read_reading (&priv->pulse, row);
  gint side = oxi_reading_find_side (&pulse);
  gdouble rate = side < 0 ? pulse.value : pulse.bounds[side];

  block->has_pulse = TRUE;
  block->is_off_scale = side >= 0;
  block->pulse_rate = rate > 0 && isfinite (rate) ? rate : NAN;
  if (!isnan (block->pulse_rate))
    return;

  OxiStatus reasons = priv->pulse.status >= 0 ? oxi_status_from_value (row[priv->pulse.status]) : 0;
  OxiFlags harm = find_harm (priv, priv->pulse.value);
  block->pulse_status = reasons ? reasons : OXI_STATUS_NO_PULSE;
  /* A rate that a gate has blanked for noise or movement says nothing of what was found. */
  block->has_pulse = !harm || harm & ~(OxiFlags) (OXI_STATUS_MOTION | OXI_STATUS_LOW_SNR);
}

static OxiStatus
write_pulse (GstOxiBlockFilterPrivate *priv, gdouble *row, OxiStatus status)
{
  gboolean is_below = round (priv->pulse_rate) < OXI_SLOWEST_PULSE;
  gboolean is_above = round (priv->pulse_rate) > OXI_FASTEST_PULSE;

  row[priv->pulse.value] = is_below || is_above ? NAN : priv->pulse_rate;
  row[priv->pulse.bounds[OXI_BELOW]] = is_below ? OXI_SLOWEST_PULSE : NAN;
  row[priv->pulse.bounds[OXI_ABOVE]] = is_above ? OXI_FASTEST_PULSE : NAN;
  if (is_below || is_above)
    return status | OXI_STATUS_OFF_SCALE;
  return isnan (priv->pulse_rate) && !status ? OXI_STATUS_NO_PULSE : status;
}

static void
withhold (GstOxiBlockFilter *self, gdouble *row)
{
  GstOxiBlockFilterPrivate *priv = gst_oxi_block_filter_get_instance_private (self);

  for (guint field = 0; field < gst_oxi_info_get_n_fields (priv->info); field++) {
    if (!isnan (row[field]) && find_harm (priv, field)) {
      GST_LOG_OBJECT (self, "withholds %s, which was %g",
                      gst_oxi_info_get_fields (priv->info)[field], row[field]);
      row[field] = NAN;
    }
  }
}

static OxiStatus
process (GstOxiFilter *filter, gdouble *row)
{
  GstOxiBlockFilter *self = GST_OXI_BLOCK_FILTER (filter);
  GstOxiBlockFilterPrivate *priv = gst_oxi_block_filter_get_instance_private (self);
  GstBuffer *buffer = gst_oxi_filter_get_buffer (filter);
  OxiStatus status = OXI_STATUS_GAP, faults = OXI_STATUS_OK;
  GstOxiBlock block;

  if (gst_oxi_filter_is_after_reset (filter))
    g_clear_pointer (&priv->finder, oxi_finder_unref);
  priv->pulse_rate = NAN;
  g_array_set_size (priv->beats, 0);
  if (_gst_oxi_block_open (&block, buffer, &priv->format, (const gchar *const *) priv->columns,
                           &priv->finder)) {
    for (guint c = 0; c < priv->format.n_channels; c++)
      priv->status[c] =
          oxi_flags_from_value (row[priv->status_field[c]]) | gst_oxi_block_get_faults (&block, c);
    if (!priv->finds_pulse && priv->pulse.value >= 0)
      read_pulse (priv, row, &block);
    status = GST_OXI_BLOCK_FILTER_GET_CLASS (self)->analyse (self, &block, row);
    _gst_oxi_block_close (&block);
  }
  if (priv->finds_pulse)
    status = write_pulse (priv, row, status);
  if (priv->beat_column >= 0)
    gst_oxi_buffer_mark_beats (buffer, &priv->format, priv->beat_column,
                               (gconstpointer) priv->beats->data, priv->beats->len);

  for (guint c = 0; c < priv->format.n_channels; c++) {
    row[priv->status_field[c]] = oxi_flags_to_value (priv->status[c]);
    faults |= (guint32) priv->status[c];
  }
  if (faults)
    withhold (self, row);
  gst_oxi_filter_set_faults (filter, faults);
  return status;
}

static void
finalize (GObject *object)
{
  GstOxiBlockFilterPrivate *priv =
      gst_oxi_block_filter_get_instance_private (GST_OXI_BLOCK_FILTER (object));

  g_clear_pointer (&priv->info, gst_oxi_info_free);
  g_strfreev (priv->columns);
  g_array_unref (priv->beats);
  g_clear_pointer (&priv->finder, oxi_finder_unref);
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
  GstOxiBlockFilterPrivate *priv = gst_oxi_block_filter_get_instance_private (self);

  priv->beats = g_array_new (FALSE, FALSE, sizeof (gdouble));
}
