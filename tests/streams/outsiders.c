/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stages as a third party would write them, on the installed header alone. They ignore the samples
 * and give what their properties say, so that a test can tell whose result came out. */

#include <gstoxi.h>
#include <math.h>

enum {
  PROP_VALUE = 1,
  PROP_SWING,
  PROP_FLAGS
};

typedef struct {
  union {
    GstOxiFilter filter;
    GstOxiRatioExtractor extractor;
  } parent;
  gdouble value, swing;
  OxiStatus flags;
  guint first_field, end_field;
} Outsider;

/* outsidepulse: a rate of `value`. With `swing`, also beats, whose intervals are by turns so many
 * seconds longer and shorter than the mean. With `flags`, it refuses the stream. */
static gboolean
add_pulse (GstOxiBlockFilter *filter, GstOxiInfo *info, const gchar *const *channels,
           GError **error)
{
  const Outsider *self = (Outsider *) filter;

  return gst_oxi_block_filter_add_pulse (filter, info, self->swing > 0, OXI_STATUS_OK, error) &&
         !self->flags;
}

static OxiStatus
find_pulse (GstOxiBlockFilter *filter, GstOxiBlock *block, gdouble *row)
{
  const Outsider *self = (Outsider *) filter;
  g_autoptr (GArray) beats = g_array_new (FALSE, FALSE, sizeof (gdouble));
  gdouble end = gst_oxi_block_get_time (block);
  gsize n;

  gst_oxi_block_get_samples (block, 0, &n);
  gdouble start = end - n / gst_oxi_block_get_rate (block);
  for (guint b = 0; b < end * self->value / 60; b++) {
    gdouble time = b * 60 / self->value + b % 2 * self->swing - start;

    if (time >= 0)
      g_array_append_val (beats, time);
  }
  gst_oxi_block_filter_set_pulse (filter, self->value, (gconstpointer) beats->data, beats->len);
  return OXI_STATUS_OK;
}

/* outsideratio: a ratio of `value`, which with flags=motion holds in motion. */
static OxiStatus
extract (GstOxiRatioExtractor *extractor, GstOxiBlock *block, GstOxiRatios *ratios)
{
  gst_oxi_ratios_set_ratio (ratios, 0, 1, ((Outsider *) extractor)->value);
  return OXI_STATUS_OK;
}

/* outsidegate: rejects the first `value` channels for `flags`. */
static OxiStatus
judge (GstOxiBlockFilter *filter, GstOxiBlock *block, gdouble *row)
{
  for (guint c = 0; c < (guint) ((Outsider *) filter)->value; c++)
    gst_oxi_block_filter_reject (filter, c, ((Outsider *) filter)->flags);
  return OXI_STATUS_OK;
}

/* outsidefields: a 1 in fields that rest on all sorts of things. */
static gboolean
add_block_fields (GstOxiBlockFilter *filter, GstOxiInfo *info, const gchar *const *channels,
                  GError **error)
{
  Outsider *self = (Outsider *) filter;

  self->first_field = gst_oxi_info_add_field (info, "undeclared_660");
  gst_oxi_info_declare_field (info, "on_nothing", "", OXI_STATUS_OK);
  gst_oxi_info_declare_field (info, "on_red", "660", OXI_STATUS_OK);
  gst_oxi_info_declare_field (info, "on_infrared", "905", OXI_STATUS_OK);
  gst_oxi_info_declare_field (info, "on_any", "any", OXI_STATUS_OK);
  gst_oxi_info_declare_field (info, "on_field", "on_red", OXI_STATUS_OK);
  gst_oxi_info_declare_field (info, "tolerant", "660 905", OXI_STATUS_MOTION);
  self->end_field = gst_oxi_info_get_n_fields (info);
  return TRUE;
}

static OxiStatus
fill_row (GstOxiFilter *filter, gdouble *row)
{
  for (guint f = ((Outsider *) filter)->first_field; f < ((Outsider *) filter)->end_field; f++)
    row[f] = 1;
  return OXI_STATUS_OK;
}

static OxiStatus
fill_block_row (GstOxiBlockFilter *filter, GstOxiBlock *block, gdouble *row)
{
  return fill_row (GST_OXI_FILTER (filter), row);
}

/* outsidefilter: a 1 in an undeclared field, from a filter that sees no samples. */
static gboolean
add_plain_field (GstOxiFilter *filter, GstOxiInfo *info, GError **error)
{
  ((Outsider *) filter)->first_field = gst_oxi_info_add_field (info, "plain");
  ((Outsider *) filter)->end_field = gst_oxi_info_get_n_fields (info);
  return TRUE;
}

/* outsidespo2: writes `value` over spo2, or NaN for 0. With `flags`, it finds the field and does
 * not add it. */
static gboolean
add_spo2 (GstOxiFilter *filter, GstOxiInfo *info, GError **error)
{
  Outsider *self = (Outsider *) filter;

  self->first_field = self->flags ? (guint) gst_oxi_info_find_field (info, "spo2")
                                  : gst_oxi_info_add_field (info, "spo2");
  return TRUE;
}

static OxiStatus
write_spo2 (GstOxiFilter *filter, gdouble *row)
{
  const Outsider *self = (Outsider *) filter;

  row[self->first_field] = self->value > 0 ? self->value : NAN;
  return OXI_STATUS_OK;
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  Outsider *self = (Outsider *) object;

  if (id == PROP_FLAGS)
    self->flags = g_value_get_flags (value);
  else
    *(id == PROP_VALUE ? &self->value : &self->swing) = g_value_get_double (value);
  if (GST_IS_OXI_RATIO_EXTRACTOR (object))
    gst_oxi_ratio_extractor_set_cancels_motion (&self->parent.extractor,
                                                self->flags == OXI_STATUS_MOTION);
}

typedef struct {
  const gchar *name;
  GType (*get_parent) (void);
  gboolean (*add_fields) (GstOxiBlockFilter *, GstOxiInfo *, const gchar *const *, GError **);
  OxiStatus (*analyse) (GstOxiBlockFilter *, GstOxiBlock *, gdouble *);
} Kind;

static void
init_class (gpointer klass, gpointer data)
{
  const Kind *kind = data;

  if (kind->analyse) {
    GST_OXI_BLOCK_FILTER_CLASS (klass)->add_fields = kind->add_fields;
    GST_OXI_BLOCK_FILTER_CLASS (klass)->analyse = kind->analyse;
  } else if (GST_IS_OXI_RATIO_EXTRACTOR_CLASS (klass)) {
    GST_OXI_RATIO_EXTRACTOR_CLASS (klass)->extract = extract;
  } else if (g_str_equal (kind->name, "outsidespo2")) {
    GST_OXI_FILTER_CLASS (klass)->setup = add_spo2;
    GST_OXI_FILTER_CLASS (klass)->process = write_spo2;
  } else {
    GST_OXI_FILTER_CLASS (klass)->setup = add_plain_field;
    GST_OXI_FILTER_CLASS (klass)->process = fill_row;
  }
  G_OBJECT_CLASS (klass)->set_property = set_property;
  g_object_class_install_property (
      klass, PROP_VALUE, g_param_spec_double ("value", NULL, NULL, 0, 400, 0, G_PARAM_WRITABLE));
  g_object_class_install_property (
      klass, PROP_SWING, g_param_spec_double ("swing", NULL, NULL, 0, 1, 0, G_PARAM_WRITABLE));
  g_object_class_install_property (
      klass, PROP_FLAGS,
      g_param_spec_flags ("flags", NULL, NULL, GST_TYPE_OXI_STATUS, 0, G_PARAM_WRITABLE));
  gst_element_class_set_static_metadata (klass, kind->name, "Filter", "For tests", "Nobody");
}

static gboolean
plugin_init (GstPlugin *plugin)
{
  static const Kind kinds[] = {
    { "outsidepulse", gst_oxi_block_filter_get_type, add_pulse, find_pulse },
    { "outsideratio", gst_oxi_ratio_extractor_get_type, NULL, NULL },
    { "outsidegate", gst_oxi_block_filter_get_type, NULL, judge },
    { "outsidefields", gst_oxi_block_filter_get_type, add_block_fields, fill_block_row },
    { "outsidefilter", gst_oxi_filter_get_type, NULL, NULL },
    { "outsidespo2", gst_oxi_filter_get_type, NULL, NULL },
  };

  for (const Kind *kind = kinds; kind < kinds + G_N_ELEMENTS (kinds); kind++) {
    GTypeInfo info = { .class_size = sizeof (GstOxiRatioExtractorClass),
                       .class_init = init_class,
                       .class_data = kind,
                       .instance_size = sizeof (Outsider) };

    if (!gst_element_register (plugin, kind->name, GST_RANK_NONE,
                               g_type_register_static (kind->get_parent (), kind->name, &info, 0)))
      return FALSE;
  }
  return TRUE;
}

#ifndef PACKAGE
#define PACKAGE "outsiders"
#endif
GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, outsiders, "Stages for tests", plugin_init,
                   "1.0", "LGPL", "gst-oximetry", "gst-oximetry")
