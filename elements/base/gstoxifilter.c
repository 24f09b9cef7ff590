/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * GstOxiFilter:
 *
 * The base of an element that adds fields to readings. It deals with caps, buffers and events, and
 * leaves a subclass with rows of doubles. It adds no latency. At the LOG level, it tells what the
 * subclass made of each row, in a category named after the type.
 *
 * Each vital that a subclass adds gets a status field, such as `status_spo2`. Where the value is
 * missing, that holds the flags which the subclass returned and those of what the vital rests on.
 *
 * What an earlier stage has said of a vital does not hold for another value. So where a subclass
 * overwrites `spo2`, say, `spo2_uncertainty`, `spo2_below` and `spo2_above` become empty, unless it
 * adds or changes those too.
 *
 * Since: 0.1
 */

/**
 * GstOxiFilter:optional:
 *
 * Whether to pass the rows on, and not to fail, when the stream lacks what this stage needs.
 *
 * Since: 0.1
 */

/**
 * GstOxiFilter:post-messages:
 *
 * Whether to post each row on the bus.
 *
 * Since: 0.1
 */

/**
 * GstOxiFilterClass::setup:
 * @filter: a filter
 * @info: the stream, to which it adds its fields
 * @error: why the stream does not suit; it stops the pipeline
 *
 * For new caps: finds the fields that the subclass reads, and adds those that it writes.
 *
 * Returns: whether the stream suits
 *
 * Since: 0.1
 */

/**
 * GstOxiFilterClass::reset:
 * @filter: a filter
 * @hard: %TRUE after a flush, for a new stream, and on stopping
 *
 * Forgets what depends on the rows being consecutive, or with @hard the whole stream.
 *
 * Since: 0.1
 */

/**
 * GstOxiFilterClass::process:
 * @filter: a filter
 * @row: (type gpointer): a double for each field; see also gst_oxi_filter_get_value()
 *
 * Fills in a row, whose added fields start as NaN.
 *
 * Returns: flags for the row's status
 *
 * Since: 0.1
 */

#include "gstoxifilter.h"

#include "elements/common/gstoxilatervital.h"
#include "gstoxiprivate.h"
#include "gstoxireasons.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxivital.h"

#include <math.h>

#define GST_CAT_DEFAULT gst_oxi_filter_get_category (self)

enum {
  PROP_OPTIONAL = 1,
  PROP_POST_MESSAGES
};

/* A vital that comes in. Its companions are the fields of its bounds and its uncertainty. */
#define N_COMPANIONS (OXI_N_SIDES + 1)
typedef struct {
  OxiReadingFields fields;
  /* Whether the subclass has added it, and the companions that it has not added, or -1. */
  gboolean is_added;
  gint companions[N_COMPANIONS];
} Inherited;

typedef struct {
  GstPad *sinkpad, *srcpad;
  GstDebugCategory *category;
  /* Atomic. */
  gboolean optional, post_messages, must_reconfigure;

  /* These belong to the streaming thread. */
  GstOxiInfo *in, *out;
  guint status_field;
  GstOxiReasons reasons;
  Inherited inherited[OXI_N_VITALS];
  guint n_inherited;
  OxiStatus faults;
  gboolean is_idle, is_after_reset;
  /* The row that is being made, and the same as it came in. */
  gdouble *row, *row_before;
  GstBuffer *buffer;
} GstOxiFilterPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstOxiFilter, gst_oxi_filter, GST_TYPE_ELEMENT);

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE (
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_OXI_READINGS_CAPS));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE (
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_OXI_READINGS_CAPS));

/**
 * gst_oxi_filter_reconfigure:
 * @filter: a filter
 *
 * Has setup run again before the next row. Any thread may call it.
 *
 * Since: 0.1
 */
void
gst_oxi_filter_reconfigure (GstOxiFilter *filter)
{
  GstOxiFilterPrivate *priv = gst_oxi_filter_get_instance_private (filter);

  g_atomic_int_set (&priv->must_reconfigure, TRUE);
}

GstBuffer *
gst_oxi_filter_get_buffer (GstOxiFilter *filter)
{
  return ((GstOxiFilterPrivate *) gst_oxi_filter_get_instance_private (filter))->buffer;
}

gboolean
gst_oxi_filter_is_after_reset (GstOxiFilter *filter)
{
  return ((GstOxiFilterPrivate *) gst_oxi_filter_get_instance_private (filter))->is_after_reset;
}

GstDebugCategory *
gst_oxi_filter_get_category (GstOxiFilter *filter)
{
  return ((GstOxiFilterPrivate *) gst_oxi_filter_get_instance_private (filter))->category;
}

void
gst_oxi_filter_set_faults (GstOxiFilter *filter, OxiStatus faults)
{
  ((GstOxiFilterPrivate *) gst_oxi_filter_get_instance_private (filter))->faults = faults;
}

static gdouble *
find_value (GstOxiFilter *filter, guint field)
{
  GstOxiFilterPrivate *priv = gst_oxi_filter_get_instance_private (filter);

  return priv->buffer && field < gst_oxi_info_get_n_fields (priv->out) ? &priv->row[field] : NULL;
}

/**
 * gst_oxi_filter_get_value:
 * @filter: a filter
 * @field: a field's index
 *
 * During process or analyse: reads the row, for languages that cannot index it.
 *
 * Returns: the field's value, or NaN when that is unknown
 *
 * Since: 0.1
 */
gdouble
gst_oxi_filter_get_value (GstOxiFilter *filter, guint field)
{
  g_return_val_if_fail (find_value (filter, field), NAN);

  return *find_value (filter, field);
}

/**
 * gst_oxi_filter_set_value:
 * @filter: a filter
 * @field: a field's index
 * @value: its value, or NaN
 *
 * During process or analyse: writes to the row, for languages that cannot index it.
 *
 * Since: 0.1
 */
void
gst_oxi_filter_set_value (GstOxiFilter *filter, guint field, gdouble value)
{
  g_return_if_fail (find_value (filter, field));

  *find_value (filter, field) = value;
}

static void
reset (GstOxiFilter *self, gboolean hard)
{
  GstOxiFilterClass *klass = GST_OXI_FILTER_GET_CLASS (self);

  ((GstOxiFilterPrivate *) gst_oxi_filter_get_instance_private (self))->is_after_reset = TRUE;
  if (klass->reset)
    klass->reset (self, hard);
}

static void
announce_later_vitals (GstOxiFilter *self, const GstOxiInfo *in, const GstOxiInfo *out)
{
  const gchar *const *added = gst_oxi_info_get_fields (out) + gst_oxi_info_get_n_fields (in);

  for (; gst_oxi_info_find_field (in, "alarm") >= 0 && *added; added++)
    if (oxi_vital_find (*added) >= 0)
      gst_oxi_tell_earlier_alarms (self, *added, FALSE);
}

static void
find_inherited (GstOxiFilterPrivate *priv, const GstOxiInfo *out)
{
  priv->n_inherited = 0;
  for (guint vital = 0; !priv->is_idle && vital < OXI_N_VITALS; vital++) {
    OxiReadingFields fields =
        oxi_find_reading (gst_oxi_info_get_fields (priv->in), oxi_vitals[vital].field);

    if (fields.value < 0)
      continue;

    Inherited *found = &priv->inherited[priv->n_inherited++];
    *found =
        (Inherited){ fields,
                     gst_oxi_info_get_origin (out, fields.value)->is_declared,
                     { fields.bounds[OXI_BELOW], fields.bounds[OXI_ABOVE], fields.uncertainty } };
    for (gint *field = found->companions; field < found->companions + N_COMPANIONS; field++)
      if (*field >= 0 && gst_oxi_info_get_origin (out, *field)->is_declared)
        *field = -1;
  }
}

/* The flags of the row that repeat what the companions say. */
static OxiStatus
sum_up_companions (const GstOxiFilterPrivate *priv, const gdouble *row)
{
  OxiStatus status = OXI_STATUS_OK;

  for (guint i = 0; i < priv->n_inherited; i++) {
    const OxiReadingFields *fields = &priv->inherited[i].fields;
    OxiReading reading = oxi_read_reading (fields, row);

    status |= oxi_reading_find_side (&reading) >= 0 ? OXI_STATUS_OFF_SCALE : 0;
    status |= oxi_read_estimate (fields, row).is_imprecise ? OXI_STATUS_IMPRECISE : 0;
  }
  return status;
}

static void
disinherit (GstOxiFilterPrivate *priv)
{
  const gdouble *before = priv->row_before;
  gdouble *row = priv->row;
  gboolean has_overwritten = FALSE;

  for (const Inherited *vital = priv->inherited; vital < priv->inherited + priv->n_inherited;
       vital++) {
    gint value = vital->fields.value;

    /* Any stage may withhold a value, but only one that adds it gives its own lack of one. */
    if (isnan (row[value]) ? !vital->is_added : row[value] == before[value])
      continue;
    has_overwritten = TRUE;
    for (const gint *field = vital->companions; field < vital->companions + N_COMPANIONS; field++)
      if (*field >= 0 && row[*field] == before[*field])
        row[*field] = NAN;
  }
  if (has_overwritten)
    row[priv->status_field] = oxi_status_from_value (row[priv->status_field]) &
                              (~sum_up_companions (priv, before) | sum_up_companions (priv, row));
}

static gboolean
configure (GstOxiFilter *self)
{
  GstOxiFilterPrivate *priv = gst_oxi_filter_get_instance_private (self);
  GstOxiFilterClass *klass = GST_OXI_FILTER_GET_CLASS (self);
  g_autoptr (GstOxiInfo) out = gst_oxi_info_copy (priv->in);
  g_autoptr (GError) error = NULL;

  g_atomic_int_set (&priv->must_reconfigure, FALSE);
  g_clear_pointer (&priv->out, gst_oxi_info_free);
  priv->status_field = gst_oxi_info_declare_field (out, "status", "", OXI_STATUS_OK);
  priv->is_idle = klass->setup && !klass->setup (self, out, &error);
  if (priv->is_idle) {
    const gchar *cause = error ? error->message : _ ("The stream does not suit this element");

    if (!g_atomic_int_get (&priv->optional)) {
      GST_ELEMENT_ERROR (self, STREAM, FORMAT, ("%s", cause), (NULL));
      return FALSE;
    }
    GST_ELEMENT_INFO (self, STREAM, FORMAT, ("%s", cause), (NULL));
    /* The blocks pass as they are, without a channel of beats. */
    if (gst_oxi_info_get_n_channels (out) > gst_oxi_info_get_n_channels (priv->in))
      gst_oxi_info_truncate_channels (out, gst_oxi_info_get_n_channels (priv->in));
  }

  if (!priv->is_idle)
    announce_later_vitals (self, priv->in, out);
  find_inherited (priv, out);
  gst_oxi_info_declare_rest (out, &(OxiBasis){ .columns = G_MAXUINT32 });
  gst_oxi_reasons_setup (&priv->reasons, out, gst_oxi_info_get_n_fields (priv->in), priv->is_idle);

  g_autoptr (GstCaps) caps = gst_oxi_info_to_caps (out);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (priv->srcpad);
  GST_DEBUG_OBJECT (self, "gives %" GST_PTR_FORMAT, caps);
  priv->row = g_renew (gdouble, priv->row, gst_oxi_info_get_n_fields (out));
  priv->row_before = g_renew (gdouble, priv->row_before, gst_oxi_info_get_n_fields (priv->in));
  priv->out = g_steal_pointer (&out);
  return (current && gst_caps_is_equal (caps, current)) || gst_pad_set_caps (priv->srcpad, caps);
}

static gboolean
set_caps (GstOxiFilter *self, GstEvent *event)
{
  GstOxiFilterPrivate *priv = gst_oxi_filter_get_instance_private (self);
  g_autoptr (GError) error = NULL;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  g_clear_pointer (&priv->in, gst_oxi_info_free);
  g_clear_pointer (&priv->out, gst_oxi_info_free);
  priv->in = gst_oxi_info_new_from_caps (caps, &error);
  gst_event_unref (event);
  if (!priv->in) {
    GST_ELEMENT_ERROR (self, STREAM, FORMAT, ("%s", error->message), (NULL));
    return FALSE;
  }
  reset (self, FALSE);
  return configure (self);
}

static gboolean
sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstOxiFilter *self = GST_OXI_FILTER (parent);

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      return set_caps (self, event);
    case GST_EVENT_STREAM_START:
    case GST_EVENT_FLUSH_STOP:
      reset (self, TRUE);
      break;
    case GST_EVENT_GAP:
      reset (self, FALSE);
      break;
    default:
      break;
  }
  return gst_pad_event_default (pad, parent, event);
}

void
_gst_oxi_buffer_separate_block (GstBuffer *buffer, gsize row_size, gsize block_size)
{
  if (gst_buffer_n_memory (buffer) == 1U + (block_size > 0) &&
      gst_buffer_peek_memory (buffer, 0)->size == row_size)
    return;

  gpointer block = block_size ? g_malloc (block_size) : NULL;
  if (block)
    gst_buffer_extract (buffer, row_size, block, block_size);
  if (gst_buffer_n_memory (buffer) > 1)
    gst_buffer_remove_memory_range (buffer, 1, -1);
  if (block)
    gst_buffer_append_memory (buffer,
                              gst_memory_new_wrapped (GST_MEMORY_FLAG_READONLY, block, block_size,
                                                      0, block_size, block, g_free));
}

static void
post_row (GstOxiFilter *self, const GstOxiInfo *info, const gdouble *row)
{
  GstStructure *structure = gst_structure_new_empty ("oxi-readings");
  const gchar *const *fields = gst_oxi_info_get_fields (info);

  for (guint i = 0; fields[i]; i++) {
    if (oxi_field_is_status (fields[i])) {
      g_autofree gchar *text = gst_oxi_status_field_to_string (row[i]);

      gst_structure_set (structure, fields[i], G_TYPE_STRING, text, NULL);
    } else {
      gst_structure_set (structure, fields[i], G_TYPE_DOUBLE, row[i], NULL);
    }
  }
  gst_element_post_message (GST_ELEMENT (self),
                            gst_message_new_element (GST_OBJECT (self), structure));
}

static void
log_row (GstOxiFilter *self, OxiStatus status)
{
  GstOxiFilterPrivate *priv = gst_oxi_filter_get_instance_private (self);
  const gchar *const *fields = gst_oxi_info_get_fields (priv->out);
  g_autoptr (GString) text = g_string_new (NULL);
  gchar number[G_ASCII_DTOSTR_BUF_SIZE];

  oxi_status_append (text, status);
  for (guint i = gst_oxi_info_get_n_fields (priv->in); fields[i]; i++)
    if (!oxi_field_is_status (fields[i]))
      g_string_append_printf (text, ", %s=%s", fields[i],
                              g_ascii_formatd (number, sizeof number, "%.5g", priv->row[i]));
  GST_LOG_OBJECT (self, "row at %" GST_TIME_FORMAT ": %s",
                  GST_TIME_ARGS (GST_BUFFER_PTS (priv->buffer)), text->str);
}

static void
process_buffer (GstOxiFilter *self, GstBuffer *buffer, gsize row_size, gsize block_size)
{
  GstOxiFilterPrivate *priv = gst_oxi_filter_get_instance_private (self);
  GstOxiFilterClass *klass = GST_OXI_FILTER_GET_CLASS (self);
  guint n_fields = gst_oxi_info_get_n_fields (priv->out);
  gsize size = n_fields * sizeof (gdouble);
  OxiStatus status = OXI_STATUS_OK;

  gst_buffer_extract (buffer, 0, priv->row, row_size);
  memcpy (priv->row_before, priv->row, row_size);
  for (guint i = row_size / sizeof (gdouble); i < n_fields; i++)
    priv->row[i] = NAN;
  _gst_oxi_buffer_separate_block (buffer, row_size, block_size);

  priv->buffer = buffer;
  priv->faults = OXI_STATUS_OK;
  if (priv->is_idle)
    status = OXI_STATUS_MISSING_INPUT;
  else if (klass->process)
    status = klass->process (self, priv->row);
  if (G_UNLIKELY (gst_debug_category_get_threshold (priv->category) >= GST_LEVEL_LOG))
    log_row (self, status | priv->faults);
  priv->buffer = NULL;
  priv->is_after_reset = FALSE;
  disinherit (priv);
  oxi_status_add (&priv->row[priv->status_field], status | priv->faults);
  gst_oxi_reasons_process (&priv->reasons, priv->row, status, priv->faults != 0);

  gst_buffer_replace_memory (buffer, 0, gst_allocator_alloc (NULL, size, NULL));
  gst_buffer_fill (buffer, 0, priv->row, size);
  if (g_atomic_int_get (&priv->post_messages))
    post_row (self, priv->out, priv->row);
}

static GstFlowReturn
chain (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstOxiFilter *self = GST_OXI_FILTER (parent);
  GstOxiFilterPrivate *priv = gst_oxi_filter_get_instance_private (self);
  g_autoptr (GstBuffer) buffer = gst_buffer_make_writable (input);

  if (!priv->out || (g_atomic_int_get (&priv->must_reconfigure) && !configure (self)))
    return GST_PAD_IS_FLUSHING (priv->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;

  gsize row_size = gst_oxi_info_get_n_fields (priv->in) * sizeof (gdouble);
  gsize block_size = sizeof (gdouble) * gst_oxi_info_get_block_length (priv->in) *
                     gst_oxi_info_get_n_channels (priv->in);
  if (gst_buffer_get_size (buffer) != row_size + block_size) {
    GST_ELEMENT_ERROR (self, STREAM, FORMAT,
                       (_ ("A buffer has %lu bytes, but its caps describe %lu"),
                        (gulong) gst_buffer_get_size (buffer), (gulong) (row_size + block_size)),
                       (NULL));
    return GST_FLOW_ERROR;
  }

  if (GST_BUFFER_IS_DISCONT (buffer))
    reset (self, FALSE);
  process_buffer (self, buffer, row_size, block_size);
  return gst_pad_push (priv->srcpad, g_steal_pointer (&buffer));
}

static void
forget_caps (GstOxiFilterPrivate *priv)
{
  g_clear_pointer (&priv->in, gst_oxi_info_free);
  g_clear_pointer (&priv->out, gst_oxi_info_free);
  g_clear_pointer (&priv->row, g_free);
  g_clear_pointer (&priv->row_before, g_free);
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_oxi_filter_parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    reset (GST_OXI_FILTER (element), TRUE);
    forget_caps (gst_oxi_filter_get_instance_private (GST_OXI_FILTER (element)));
  }
  return result;
}

static gboolean *
find_flag (GObject *object, guint id)
{
  GstOxiFilterPrivate *priv = gst_oxi_filter_get_instance_private (GST_OXI_FILTER (object));

  return id == PROP_OPTIONAL ? &priv->optional : &priv->post_messages;
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  g_atomic_int_set (find_flag (object, id), g_value_get_boolean (value));
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_set_boolean (value, g_atomic_int_get (find_flag (object, id)));
}

/* GstOxiSnrGate logs as oxisnrgate. A subclass that makes a category of that name gets the same. */
static void
constructed (GObject *object)
{
  GstOxiFilterPrivate *priv = gst_oxi_filter_get_instance_private (GST_OXI_FILTER (object));
  g_autofree gchar *name = g_ascii_strdown (G_OBJECT_TYPE_NAME (object), -1);

  GST_DEBUG_CATEGORY_INIT (priv->category, g_str_has_prefix (name, "gst") ? name + 3 : name, 0,
                           "A filter of readings");
  G_OBJECT_CLASS (gst_oxi_filter_parent_class)->constructed (object);
}

static void
finalize (GObject *object)
{
  forget_caps (gst_oxi_filter_get_instance_private (GST_OXI_FILTER (object)));
  G_OBJECT_CLASS (gst_oxi_filter_parent_class)->finalize (object);
}

static void
gst_oxi_filter_class_init (GstOxiFilterClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  object_class->constructed = constructed;
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  element_class->change_state = change_state;
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);

  g_object_class_install_property (
      object_class, PROP_OPTIONAL,
      g_param_spec_boolean (
          "optional", "Optional",
          "When the stream lacks an input, pass rows on marked missing-input instead of failing",
          FALSE, G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS));
  g_object_class_install_property (
      object_class, PROP_POST_MESSAGES,
      g_param_spec_boolean (
          "post-messages", "Post messages", "Post each row on the bus as an oxi-readings message",
          FALSE, G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING));
}

static void
gst_oxi_filter_init (GstOxiFilter *self)
{
  GstOxiFilterPrivate *priv = gst_oxi_filter_get_instance_private (self);

  priv->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (priv->sinkpad, chain);
  gst_pad_set_event_function (priv->sinkpad, sink_event);
  GST_PAD_SET_ACCEPT_TEMPLATE (priv->sinkpad);
  gst_element_add_pad (GST_ELEMENT (self), priv->sinkpad);

  priv->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_element_add_pad (GST_ELEMENT (self), priv->srcpad);
}
