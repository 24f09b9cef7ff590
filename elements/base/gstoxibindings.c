/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxibindings.h"

#include "formats/files/oxicontents.h"
#include "formats/json/oxisensorjson.h"
#include "models/dissociation/oxiodc.h"
#include "models/dissociation/oxipairing.h"

/* Rows that have the same fields. */
typedef struct {
  GStrv fields;
  GArray *values;
} Batch;

/**
 * GstOxiCollector:
 *
 * Gathers rows without their blocks, so that a slow language can take many at once.
 *
 * Stability: Private
 */
struct _GstOxiCollector {
  GObject parent;
  /* Of the streaming thread. */
  GstOxiInfo *info;
  gboolean has_new_caps;

  GMutex lock;
  GQueue batches;
};

G_DEFINE_FINAL_TYPE (GstOxiCollector, gst_oxi_collector, G_TYPE_OBJECT);

static void
free_batch (gpointer data)
{
  Batch *batch = data;

  g_strfreev (batch->fields);
  g_array_unref (batch->values);
  g_free (batch);
}

/* Returns whether it is the only row that waits. */
static gboolean
add_row (GstOxiCollector *self, GstBuffer *buffer)
{
  guint width = gst_oxi_info_get_n_fields (self->info);

  g_mutex_lock (&self->lock);
  gboolean is_first = g_queue_is_empty (&self->batches);
  if (is_first || self->has_new_caps) {
    Batch *batch = g_new (Batch, 1);

    batch->fields = g_strdupv ((GStrv) gst_oxi_info_get_fields (self->info));
    batch->values = g_array_new (FALSE, FALSE, sizeof (gdouble));
    g_queue_push_tail (&self->batches, batch);
    self->has_new_caps = FALSE;
  }

  GArray *values = ((Batch *) g_queue_peek_tail (&self->batches))->values;
  guint start = values->len;
  g_array_set_size (values, start + width);
  if (gst_buffer_extract (buffer, 0, &g_array_index (values, gdouble, start),
                          width * sizeof (gdouble)) < width * sizeof (gdouble))
    g_array_set_size (values, start);
  g_mutex_unlock (&self->lock);
  return is_first;
}

static GstPadProbeReturn
watch (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  GstOxiCollector *self = data;
  GstCaps *caps;

  if (GST_IS_EVENT (probe->data) && GST_EVENT_TYPE (probe->data) == GST_EVENT_CAPS) {
    gst_event_parse_caps (probe->data, &caps);
    g_clear_pointer (&self->info, gst_oxi_info_free);
    self->info = gst_oxi_info_new_from_caps (caps, NULL);
    self->has_new_caps = TRUE;
  } else if (GST_IS_BUFFER (probe->data) && self->info &&
             gst_oxi_info_get_n_fields (self->info) > 0 && add_row (self, probe->data)) {
    gst_element_post_message (
        GST_PAD_PARENT (pad),
        gst_message_new_application (GST_OBJECT (pad), gst_structure_new_empty ("oxi-collected")));
  }
  return GST_PAD_PROBE_OK;
}

/**
 * gst_oxi_collector_new:
 * @pad: an element's pad that readings will pass
 *
 * The element posts the application message `oxi-collected` for a row that finds no other waiting.
 *
 * Returns: (transfer full): a collector of the rows that pass @pad
 */
GstOxiCollector *
gst_oxi_collector_new (GstPad *pad)
{
  GstOxiCollector *self = g_object_new (GST_TYPE_OXI_COLLECTOR, NULL);

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, watch,
                     g_object_ref (self), g_object_unref);
  return self;
}

/**
 * gst_oxi_collector_take:
 * @self: a collector
 * @fields: (out) (transfer full) (nullable): the names of a row's values
 *
 * Returns: (transfer full) (nullable): the oldest rows, up to a change of caps, as native doubles;
 *   or %NULL if none waits
 */
GBytes *
gst_oxi_collector_take (GstOxiCollector *self, GStrv *fields)
{
  g_mutex_lock (&self->lock);
  Batch *batch = g_queue_pop_head (&self->batches);
  g_mutex_unlock (&self->lock);

  *fields = batch ? g_steal_pointer (&batch->fields) : NULL;
  return batch ? g_bytes_new_with_free_func (
                     batch->values->data, batch->values->len * sizeof (gdouble), free_batch, batch)
               : NULL;
}

static void
finalize (GObject *object)
{
  GstOxiCollector *self = GST_OXI_COLLECTOR (object);

  g_clear_pointer (&self->info, gst_oxi_info_free);
  g_queue_clear_full (&self->batches, free_batch);
  g_mutex_clear (&self->lock);
  G_OBJECT_CLASS (gst_oxi_collector_parent_class)->finalize (object);
}

static void
gst_oxi_collector_class_init (GstOxiCollectorClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
}

static void
gst_oxi_collector_init (GstOxiCollector *self)
{
  g_mutex_init (&self->lock);
}

/**
 * gst_oxi_file_has_waveform:
 * @path: (type filename): a recording
 * @error: set if it cannot be opened
 *
 * Returns: whether it is for oxifilesrc; if not, it holds only an oximeter's finished readings
 *
 * Stability: Private
 */
gboolean
gst_oxi_file_has_waveform (const gchar *path, GError **error)
{
  OxiContents contents;

  return oxi_file_find_contents (path, &contents, error) && contents & OXI_CONTENTS_WAVEFORM;
}

/**
 * gst_oxi_sensor_dup_model:
 * @profile: (type filename): a sensor profile
 *
 * Finds a sensor's own model.
 *
 * Returns: (transfer full) (nullable) (type filename): the model that it names
 *
 * Stability: Private
 */
gchar *
gst_oxi_sensor_dup_model (const gchar *profile)
{
  return g_strdup (oxi_sensor_choose_model (profile, NULL));
}

/**
 * gst_oxi_fit_curve:
 * @po2: (array length=n): in mmHg
 * @spo2: (array length=n): in %
 * @n: the number of pairs
 * @target: the saturation for target_po2
 *
 * Fits a dissociation curve to pairs.
 *
 * Returns: (transfer full): the last row that oxiodcfit would give, at the cost of one fit
 *
 * Stability: Private
 */
GstStructure *
gst_oxi_fit_curve (const gdouble *po2, const gdouble *spo2, guint n, gdouble target)
{
  g_autoptr (GArray) pairs = oxi_pair_up (&(OxiSeries){ NULL, po2, n }, spo2, 0);
  OxiOdc fit;
  OxiStatus status =
      oxi_odc_fit (&fit, &g_array_index (pairs, OxiPair, 0), pairs->len, target, NULL);
  GstStructure *row = gst_structure_new ("curve", "status", G_TYPE_DOUBLE, (gdouble) status, NULL);

  for (guint i = 0; i < OXI_ODC_N_FIELDS; i++)
    gst_structure_set (row, oxi_odc_field_name (i), G_TYPE_DOUBLE, oxi_odc_get_field (&fit, i),
                       NULL);
  return row;
}

/**
 * gst_oxi_enum_list_nicks:
 * @type: an enumeration, such as that of a plugin's property
 *
 * PyGObject has no way to do this that works in all its versions.
 *
 * Returns: (transfer full): the nicknames of its values
 *
 * Stability: Private
 */
GStrv
gst_oxi_enum_list_nicks (GType type)
{
  g_return_val_if_fail (G_TYPE_IS_ENUM (type), NULL);

  g_autoptr (GEnumClass) choices = g_type_class_ref (type);
  g_autoptr (GStrvBuilder) nicks = g_strv_builder_new ();
  for (guint i = 0; i < choices->n_values; i++)
    g_strv_builder_add (nicks, choices->values[i].value_nick);
  return g_strv_builder_end (nicks);
}
