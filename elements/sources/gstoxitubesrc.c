/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxitubesrc
 *
 * Simulates spectrometers on an ECMO circuit's inflow and outflow. Each second it gives their
 * intensities at 663 and 933 nm, beside the truth as `true_svo2` and `true_chb`.
 *
 * |[
 * gst-launch-1.0 -q oxitubesrc svo2=65 duration=10 ! oxicsvsink
 * ]|
 */

#include "gstoxitubesrc.h"

#include "models/simulation/oxirandom.h"
#include "models/simulation/oxitube.h"

#include <math.h>

#define DILUTION_S 20.0
#define SWING_PERIOD_S 50.0
/* Air matches the wall's refraction less well than water does. */
#define AIR_SHARE 0.85

typedef enum {
  CONTENT_BLOOD,
  CONTENT_WATER,
  CONTENT_AIR,
  CONTENT_DARK
} Content;

typedef struct {
  gdouble svo2, swing, chb, diluted_chb, dilute_at, bubble_at, noise, duration;
  guint seed;
  Content content;
} Settings;

struct _GstOxiTubeSrc {
  GstPushSrc parent;
  /* Under the object lock. */
  Settings settings;

  OxiRandom *random;
  guint64 second;
};

G_DEFINE_FINAL_TYPE (GstOxiTubeSrc, gst_oxi_tube_src, GST_TYPE_PUSH_SRC);

static gboolean
start (GstBaseSrc *src)
{
  GstOxiTubeSrc *self = GST_OXI_TUBE_SRC (src);
  GST_OXI_LOCK_SCOPE (self);

  self->random = oxi_random_new (self->settings.seed);
  self->second = 0;
  return TRUE;
}

static gboolean
stop (GstBaseSrc *src)
{
  g_clear_pointer (&GST_OXI_TUBE_SRC (src)->random, gsl_rng_free);
  return TRUE;
}

static gboolean
negotiate (GstBaseSrc *src)
{
  static const gchar *const fields[] = { "time",
                                         "status",
                                         "true_svo2",
                                         "true_chb",
                                         "intensity_in_663",
                                         "intensity_in_933",
                                         "intensity_out_663",
                                         "intensity_out_933",
                                         NULL };
  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_readings (fields);
  g_autoptr (GstCaps) caps = gst_oxi_info_to_caps (info);

  return gst_base_src_set_caps (src, caps);
}

static GstFlowReturn
create (GstPushSrc *src, GstBuffer **buffer)
{
  static const gdouble shares[] = {
    [CONTENT_WATER] = 1, [CONTENT_AIR] = AIR_SHARE, [CONTENT_DARK] = 0
  };
  GstOxiTubeSrc *self = GST_OXI_TUBE_SRC (src);
  gdouble time = ++self->second;

  gst_object_sync_values (GST_OBJECT (self), self->second * GST_SECOND);
  GST_OBJECT_LOCK (self);
  Settings s = self->settings;
  GST_OBJECT_UNLOCK (self);
  if (s.duration > 0 && time > s.duration)
    return GST_FLOW_EOS;

  gdouble diluted = s.dilute_at < 0 ? 0 : CLAMP ((time - s.dilute_at) / DILUTION_S, 0, 1),
          swung = s.svo2 + s.swing * sin (2 * G_PI * time / SWING_PERIOD_S);
  gdouble row[8] = { time, OXI_STATUS_SIMULATED, CLAMP (swung, 0, 100),
                     s.chb + (s.diluted_chb - s.chb) * diluted };

  if (s.content != CONTENT_BLOOD)
    row[2] = row[3] = NAN;
  for (guint i = 0; i < 4; i++) {
    gboolean is_inflow = i < 2;
    gdouble share = s.content == CONTENT_BLOOD
                        ? oxi_tube_transmit (i % 2 ? 933 : 663, is_inflow ? row[2] : 100, row[3])
                        : shares[s.content];

    /* A bubble leaves a tenth of the tube's width clear. */
    if (is_inflow && time == round (s.bubble_at))
      share = 0.9 * share + 0.1;
    row[4 + i] = OXI_TUBE_DARK + (OXI_TUBE_WATER - OXI_TUBE_DARK) * share *
                                     (1 + s.noise / 100 * oxi_random_normal (self->random));
  }
  GST_OXI_LOG (self, "at %g s the blood has svo2=%g, chb=%g", time, row[2], row[3]);
  *buffer = gst_oxi_buffer_new_row (row, G_N_ELEMENTS (row), time);
  return GST_FLOW_OK;
}

static void
gst_oxi_tube_src_class_init (GstOxiTubeSrcClass *klass)
{
  static const GEnumValue contents[] = { { CONTENT_BLOOD, "Blood flows", "blood" },
                                         { CONTENT_WATER, "The tube holds water", "water" },
                                         { CONTENT_AIR, "The tube is empty", "air" },
                                         { CONTENT_DARK, "The lamp is off", "dark" },
                                         { 0, NULL, NULL } };
  static const GstOxiNumberProperty numbers[] = {
    { "svo2", "The inflow's saturation, in %", G_STRUCT_OFFSET (Settings, svo2), 0, 100, 65 },
    { "swing", "How far that swings, in points, over 50 s", G_STRUCT_OFFSET (Settings, swing), 0,
      50, 0 },
    { "chb", "Total haemoglobin, in g/dl; 0 for water or an empty tube",
      G_STRUCT_OFFSET (Settings, chb), 0, 25, 12 },
    { "diluted-chb", "The same after the dilution", G_STRUCT_OFFSET (Settings, diluted_chb), 0, 25,
      7 },
    { "dilute-at", "The second at which a dilution of 20 s begins (negative: never)",
      G_STRUCT_OFFSET (Settings, dilute_at), -1, 1e9, -1 },
    { "bubble-at", "The second at which a bubble passes the inflow (negative: never)",
      G_STRUCT_OFFSET (Settings, bubble_at), -1, 1e9, -1 },
    { "noise", "Standard deviation of each intensity, in % of itself",
      G_STRUCT_OFFSET (Settings, noise), 0, 20, 0.5 },
    { "duration", "Seconds until the end of the stream (0: endless)",
      G_STRUCT_OFFSET (Settings, duration), 0, 1e9, 0 },
    { NULL, NULL, 0, 0, 0, 0 },
  };

  GST_BASE_SRC_CLASS (klass)->start = start;
  GST_BASE_SRC_CLASS (klass)->stop = stop;
  GST_BASE_SRC_CLASS (klass)->negotiate = negotiate;
  GST_BASE_SRC_CLASS (klass)->get_times = gst_oxi_src_get_times;
  GST_PUSH_SRC_CLASS (klass)->create = create;

  gst_oxi_class_add_numbers (klass, G_STRUCT_OFFSET (GstOxiTubeSrc, settings), numbers,
                             GST_OXI_PARAM_PLAYING | GST_PARAM_CONTROLLABLE);
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiTubeSrc, settings.seed),
      g_param_spec_uint ("seed", "Seed", "Seeds the noise", 0, G_MAXUINT, 0, GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiTubeSrc, settings.content),
      g_param_spec_enum ("content", "Content", "What the detectors look through",
                         g_enum_register_static ("GstOxiTubeContent", contents), CONTENT_BLOOD,
                         GST_OXI_PARAM_PLAYING));
  gst_oxi_class_add_is_live (klass, "Give rows in real time, and not at full speed");
  gst_oxi_class_add_pad (klass, GST_PAD_SRC, GST_OXI_READINGS_CAPS);
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "ECMO tube simulator", "Source/Oximetry",
      "Simulates the light through blood in an ECMO circuit", GST_OXI_AUTHOR);
}

static void
gst_oxi_tube_src_init (GstOxiTubeSrc *self)
{
  gst_base_src_set_format (GST_BASE_SRC (self), GST_FORMAT_TIME);
}
