/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxitoaudio
 *
 * oxitoaudio and oxifromaudio turn a waveform into raw audio and back, so that sound cards, WAV,
 * FLAC and RTP can carry it. `full-scale` counts are 1.0 in audio, so by default a count is one
 * step of 24 bits. The lowest value, -1.0, stands for a missing sample.
 *
 * |[
 * gst-launch-1.0 oxitestsrc duration=60 ! oxitoaudio ! audioconvert dithering=none \
 *     ! audio/x-raw,format=S24_32LE ! flacenc blocksize=256 ! filesink location=light.flac
 * ]|
 */

/**
 * SECTION:element-oxifromaudio
 *
 * Turns raw audio into a waveform, as the inverse of oxitoaudio. Audio has no names for its
 * channels, so `channels` gives them.
 *
 * |[
 * gst-launch-1.0 -q filesrc location=light.flac ! decodebin ! audioconvert \
 *     ! oxifromaudio channels=660,905 ! oxivitals ! oxicsvsink fields=time,spo2,status
 * ]|
 */

#include "gstoxiaudiobridge.h"

#include "models/vocabulary/oxinames.h"

#include <gst/audio/audio.h>
#include <math.h>

#define AUDIO_CAPS                                                                                 \
  "audio/x-raw, format = (string) " GST_AUDIO_NE (                                                 \
      F64) ", layout = (string) interleaved, rate = (int) [ 10, 2000 ], channels = (int) [ 1, 32 " \
           "]"
#define STEPS_OF_24_BITS 8388608.0

typedef struct {
  /* Under the object lock. */
  gdouble full_scale;
} GstOxiAudioBridgePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstOxiAudioBridge, gst_oxi_audio_bridge,
                                     GST_TYPE_BASE_TRANSFORM);

/* The output follows from the input alone, once that is fixed. */
static GstCaps *
transform_caps (GstBaseTransform *transform, GstPadDirection direction, GstCaps *caps,
                GstCaps *filter)
{
  g_autoptr (GstCaps) other = gst_pad_get_pad_template_caps (
      direction == GST_PAD_SINK ? transform->srcpad : transform->sinkpad);

  return filter ? gst_caps_intersect_full (filter, other, GST_CAPS_INTERSECT_FIRST)
                : g_steal_pointer (&other);
}

static GstCaps *
fixate_caps (GstBaseTransform *transform, GstPadDirection direction, GstCaps *caps, GstCaps *other)
{
  g_autoptr (GError) error = NULL;

  if (direction != GST_PAD_SINK)
    return gst_caps_fixate (other);
  gst_caps_unref (other);

  GstCaps *out = GST_OXI_AUDIO_BRIDGE_GET_CLASS (transform)->convert_caps (
      GST_OXI_AUDIO_BRIDGE (transform), caps, &error);
  GST_OXI_DEBUG (transform, "turns %" GST_PTR_FORMAT " into %" GST_PTR_FORMAT, caps, out);
  if (error)
    GST_ELEMENT_ERROR (transform, STREAM, FORMAT, ("%s", error->message), (NULL));
  return out ? out : gst_caps_new_empty ();
}

static GstFlowReturn
transform_ip (GstBaseTransform *transform, GstBuffer *buffer)
{
  GstOxiAudioBridge *self = GST_OXI_AUDIO_BRIDGE (transform);
  gboolean is_gap = GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP);
  gdouble full_scale, sample;
  GstMapInfo map;

  g_object_get (self, "full-scale", &full_scale, NULL);
  if (!gst_buffer_map (buffer, &map, GST_MAP_READWRITE))
    return GST_FLOW_ERROR;
  for (gsize at = 0; at + sizeof sample <= map.size; at += sizeof sample) {
    memcpy (&sample, map.data + at, sizeof sample);
    sample = GST_OXI_AUDIO_BRIDGE_GET_CLASS (self)->convert_sample (self, is_gap ? NAN : sample,
                                                                    full_scale);
    memcpy (map.data + at, &sample, sizeof sample);
  }
  gst_buffer_unmap (buffer, &map);
  /* In audio a gap is silence, which would come back as darkness. */
  GST_BUFFER_FLAG_UNSET (buffer, GST_BUFFER_FLAG_GAP);
  return GST_FLOW_OK;
}

static void
gst_oxi_audio_bridge_class_init (GstOxiAudioBridgeClass *klass)
{
  GST_BASE_TRANSFORM_CLASS (klass)->transform_caps = transform_caps;
  GST_BASE_TRANSFORM_CLASS (klass)->fixate_caps = fixate_caps;
  GST_BASE_TRANSFORM_CLASS (klass)->transform_ip = transform_ip;

  gst_oxi_class_add_property (klass, G_PRIVATE_OFFSET (GstOxiAudioBridge, full_scale),
                              g_param_spec_double ("full-scale", "Full scale",
                                                   "The counts that are 1.0 in audio", 1e-9, 1e18,
                                                   STEPS_OF_24_BITS, GST_OXI_PARAM_READY));
}

static void
gst_oxi_audio_bridge_init (GstOxiAudioBridge *self)
{
  gst_base_transform_set_gap_aware (GST_BASE_TRANSFORM (self), TRUE);
}

struct _GstOxiToAudio {
  GstOxiAudioBridge parent;
  gboolean has_warned;
};

G_DEFINE_FINAL_TYPE (GstOxiToAudio, gst_oxi_to_audio, GST_TYPE_OXI_AUDIO_BRIDGE);

static GstCaps *
describe_audio (GstOxiAudioBridge *bridge, const GstCaps *in, GError **error)
{
  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_from_caps (in, error);
  GstAudioInfo audio;

  if (!info)
    return NULL;

  gdouble rate = gst_oxi_info_get_rate (info);
  if (rate != floor (rate)) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("Audio needs a whole rate, and this waveform has %g Hz; oxiedfsink and "
                    "oxicsvsink take any"),
                 rate);
    return NULL;
  }
  gst_audio_info_set_format (&audio, GST_AUDIO_FORMAT_F64, rate, gst_oxi_info_get_n_channels (info),
                             NULL);
  GstCaps *caps = gst_audio_info_to_caps (&audio);

  /* Encoders want the channels to have places, and with the usual ones they keep their order. */
  if (audio.channels > 2)
    gst_caps_set_simple (caps, "channel-mask", GST_TYPE_BITMASK,
                         gst_audio_channel_get_fallback_mask (audio.channels), NULL);
  return caps;
}

static gdouble
encode_sample (GstOxiAudioBridge *bridge, gdouble sample, gdouble full_scale)
{
  GstOxiToAudio *self = GST_OXI_TO_AUDIO (bridge);

  if (fabs (sample) >= full_scale && !self->has_warned) {
    self->has_warned = TRUE;
    GST_ELEMENT_WARNING (
        self, STREAM, ENCODE,
        (_ ("A sample of %g does not fit, and goes as missing; raise full-scale"), sample), (NULL));
  }
  return fabs (sample) < full_scale ? sample / full_scale : -1;
}

static void
gst_oxi_to_audio_class_init (GstOxiToAudioClass *klass)
{
  GST_OXI_AUDIO_BRIDGE_CLASS (klass)->convert_caps = describe_audio;
  GST_OXI_AUDIO_BRIDGE_CLASS (klass)->convert_sample = encode_sample;
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, GST_OXI_WAVEFORM_CAPS);
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, AUDIO_CAPS);
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Waveform to audio",
                                         "Filter/Converter/Oximetry",
                                         "Turns a waveform into raw audio", GST_OXI_AUTHOR);
}

static void
gst_oxi_to_audio_init (GstOxiToAudio *self)
{
}

struct _GstOxiFromAudio {
  GstOxiAudioBridge parent;
  /* Under the object lock. */
  gchar *channels;
};

G_DEFINE_FINAL_TYPE (GstOxiFromAudio, gst_oxi_from_audio, GST_TYPE_OXI_AUDIO_BRIDGE);

static GStrv
list_channels (GstOxiFromAudio *self)
{
  GST_OXI_LOCK_SCOPE (self);
  GStrv names = g_strsplit (self->channels ? self->channels : "pleth", ",", -1);

  for (gchar **name = names; *name; name++)
    g_strstrip (*name);
  return names;
}

static GstCaps *
describe_waveform (GstOxiAudioBridge *bridge, const GstCaps *in, GError **error)
{
  g_auto (GStrv) names = list_channels (GST_OXI_FROM_AUDIO (bridge));
  GstAudioInfo audio;

  if (!gst_audio_info_from_caps (&audio, in) ||
      !oxi_channels_check ((const gchar *const *) names, error))
    return NULL;
  if (g_strv_length (names) != (guint) audio.channels) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("The audio has %d channels; name each with the property channels, as in "
                    "channels=660,905"),
                 audio.channels);
    return NULL;
  }

  g_autoptr (GstOxiInfo) info =
      gst_oxi_info_new_waveform (audio.rate, (const gchar *const *) names);
  return gst_oxi_info_to_caps (info);
}

static gdouble
decode_sample (GstOxiAudioBridge *bridge, gdouble sample, gdouble full_scale)
{
  return sample == -1 ? NAN : sample * full_scale;
}

static void
finalize (GObject *object)
{
  g_free (GST_OXI_FROM_AUDIO (object)->channels);
  G_OBJECT_CLASS (gst_oxi_from_audio_parent_class)->finalize (object);
}

static void
gst_oxi_from_audio_class_init (GstOxiFromAudioClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_OXI_AUDIO_BRIDGE_CLASS (klass)->convert_caps = describe_waveform;
  GST_OXI_AUDIO_BRIDGE_CLASS (klass)->convert_sample = decode_sample;
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiFromAudio, channels),
      g_param_spec_string ("channels", "Channels",
                           "The channels' names in order, as in 660,905 (unset: one pleth)", NULL,
                           GST_OXI_PARAM_READY));
  gst_oxi_class_add_pad (klass, GST_PAD_SINK, AUDIO_CAPS);
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_WAVEFORM_CAPS);
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Audio to waveform",
                                         "Filter/Converter/Oximetry",
                                         "Turns raw audio into a waveform", GST_OXI_AUTHOR);
}

static void
gst_oxi_from_audio_init (GstOxiFromAudio *self)
{
}
