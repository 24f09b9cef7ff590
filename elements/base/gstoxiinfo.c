/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxiinfo.h"

#include "gstoxiprivate.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxivital.h"

#include <math.h>

#define WAVEFORM_NAME "application/x-oxi-waveform"
#define SHORTEST_BLOCK_S 1.9
#define LONGEST_BLOCK_S 600

struct _GstOxiInfo {
  /* Keeps what this release does not know of, so that it passes through. */
  GstStructure *structure;
  gdouble rate;
  guint block_length;
  GPtrArray *channels, *fields;
  /* A Declaration for each field. */
  GArray *bases;
};

typedef struct {
  OxiBasis basis;
  gboolean is_lacking;
  /* Not in the caps, so only for the stage that declares it. */
  GstOxiOrigin origin;
} Declaration;

G_DEFINE_BOXED_TYPE (GstOxiInfo, gst_oxi_info, gst_oxi_info_copy, gst_oxi_info_free);

static GPtrArray *
copy_names (const gchar *const *names)
{
  GPtrArray *copy = g_ptr_array_new_null_terminated (1, g_free, TRUE);

  for (; names && *names; names++)
    g_ptr_array_add (copy, g_strdup (*names));
  return copy;
}

static GstOxiInfo *
new_info (GstStructure *structure, const gchar *const *channels, const gchar *const *fields)
{
  GstOxiInfo *info = g_new0 (GstOxiInfo, 1);
  gint numerator, denominator, length;

  info->structure = structure;
  info->channels = copy_names (channels);
  info->fields = copy_names (fields);
  info->bases =
      g_array_set_size (g_array_new (FALSE, TRUE, sizeof (Declaration)), info->fields->len);
  if (gst_structure_get_fraction (structure, "rate", &numerator, &denominator))
    info->rate = (gdouble) numerator / denominator;
  if (gst_structure_get_int (structure, "block-length", &length))
    info->block_length = length;
  return info;
}

/**
 * gst_oxi_info_new_waveform:
 * @rate: frames a second, from 10 to 2000; it becomes the nearest simple fraction
 * @channels: (array zero-terminated=1): wavelengths in nm, or words such as "pleth"
 *
 * Describes a stream of samples.
 *
 * Returns: (transfer full): the description of a waveform
 *
 * Since: 0.1
 */
GstOxiInfo *
gst_oxi_info_new_waveform (gdouble rate, const gchar *const *channels)
{
  gint numerator, denominator;

  gst_util_double_to_fraction (rate, &numerator, &denominator);
  return new_info (
      gst_structure_new (WAVEFORM_NAME, "rate", GST_TYPE_FRACTION, numerator, denominator, NULL),
      channels, NULL);
}

/**
 * gst_oxi_info_new_readings:
 * @fields: (array zero-terminated=1) (nullable): the fields' names
 *
 * Describes a stream of rows.
 *
 * Returns: (transfer full): the description of readings without blocks
 *
 * Since: 0.1
 */
GstOxiInfo *
gst_oxi_info_new_readings (const gchar *const *fields)
{
  return new_info (gst_structure_new_empty (GST_OXI_READINGS_CAPS), NULL, fields);
}

/* gst-launch reads <660,905> as numbers, so those pass for names too. */
static gboolean
read_names (const GstStructure *structure, const gchar *key, GPtrArray *names, GError **error)
{
  const GValue *array = gst_structure_get_value (structure, key);
  guint count = array && GST_VALUE_HOLDS_ARRAY (array) ? gst_value_array_get_size (array) : 0;

  for (guint i = 0; i < count && count <= OXI_MAX_FIELDS; i++) {
    const GValue *item = gst_value_array_get_value (array, i);

    if (G_VALUE_HOLDS_INT (item))
      g_ptr_array_add (names, g_strdup_printf ("%d", g_value_get_int (item)));
    else if (G_VALUE_HOLDS_STRING (item) && g_value_get_string (item))
      g_ptr_array_add (names, g_value_dup_string (item));
  }
  if (count == 0 || names->len != count)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("The caps need “%s”, an array of 1 to %d names"),
                     key, OXI_MAX_FIELDS);
  return TRUE;
}

static void
read_bases (GstOxiInfo *info)
{
  g_autoptr (GPtrArray) texts = copy_names (NULL);

  g_array_set_size (info->bases, info->fields->len);
  if (info->block_length > 0 && read_names (info->structure, "rests-on", texts, NULL))
    for (guint i = 0; i < MIN (texts->len, info->bases->len); i++)
      g_array_index (info->bases, Declaration, i).basis =
          oxi_basis_parse (texts->pdata[i], gst_oxi_info_get_channels (info));
}

static gboolean
read_caps (GstOxiInfo *info, GError **error)
{
  gboolean is_waveform = gst_structure_has_name (info->structure, WAVEFORM_NAME);

  if (!is_waveform && !gst_structure_has_name (info->structure, GST_OXI_READINGS_CAPS))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("%s is neither a waveform nor readings"),
                     gst_structure_get_name (info->structure));
  if (!is_waveform && !read_names (info->structure, "fields", info->fields, error))
    return FALSE;
  if (!is_waveform && info->block_length == 0)
    return TRUE;

  if (!(info->rate >= OXI_MIN_RATE && info->rate <= OXI_MAX_RATE))
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("The caps need “rate”, a fraction from %g to %g"),
                     OXI_MIN_RATE, OXI_MAX_RATE);
  if (!is_waveform && (info->block_length < SHORTEST_BLOCK_S * info->rate ||
                       info->block_length > LONGEST_BLOCK_S * info->rate))
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("A block must last from 2 to %d s"),
                     LONGEST_BLOCK_S);
  return read_names (info->structure, "channels", info->channels, error) &&
         oxi_channels_check (gst_oxi_info_get_channels (info), error);
}

/**
 * gst_oxi_info_new_from_caps:
 * @caps: fixed caps of a waveform or of readings
 * @error: says what the caps lack
 *
 * Reads the caps of either kind of stream.
 *
 * Returns: (transfer full) (nullable): their description
 *
 * Since: 0.1
 */
GstOxiInfo *
gst_oxi_info_new_from_caps (const GstCaps *caps, GError **error)
{
  g_return_val_if_fail (GST_IS_CAPS (caps) && gst_caps_is_fixed (caps), NULL);

  g_autoptr (GstOxiInfo) info =
      new_info (gst_structure_copy (gst_caps_get_structure (caps, 0)), NULL, NULL);
  if (!read_caps (info, error))
    return NULL;
  read_bases (info);
  return g_steal_pointer (&info);
}

/**
 * gst_oxi_info_copy:
 * @info: a description
 *
 * Copies a description, so that fields can be added to the copy alone.
 *
 * Returns: (transfer full): a copy
 *
 * Since: 0.1
 */
GstOxiInfo *
gst_oxi_info_copy (const GstOxiInfo *info)
{
  GstOxiInfo *copy = new_info (gst_structure_copy (info->structure),
                               gst_oxi_info_get_channels (info), gst_oxi_info_get_fields (info));

  g_array_unref (copy->bases);
  copy->bases = g_array_copy (info->bases);
  return copy;
}

/**
 * gst_oxi_info_free:
 * @info: (transfer full): a description
 *
 * Frees a description.
 *
 * Since: 0.1
 */
void
gst_oxi_info_free (GstOxiInfo *info)
{
  gst_structure_free (info->structure);
  g_ptr_array_unref (info->channels);
  g_ptr_array_unref (info->fields);
  g_array_unref (info->bases);
  g_free (info);
}

static void
write_names (GstStructure *structure, const gchar *key, const GPtrArray *names)
{
  GValue array = G_VALUE_INIT;

  if (names->len == 0)
    return;
  gst_value_array_init (&array, names->len);
  for (guint i = 0; i < names->len; i++) {
    GValue item = G_VALUE_INIT;

    g_value_set_string (g_value_init (&item, G_TYPE_STRING), names->pdata[i]);
    gst_value_array_append_and_take_value (&array, &item);
  }
  gst_structure_take_value (structure, key, &array);
}

/**
 * gst_oxi_info_to_caps:
 * @info: a description
 *
 * Writes the description as caps.
 *
 * Returns: (transfer full): fixed caps
 *
 * Since: 0.1
 */
GstCaps *
gst_oxi_info_to_caps (const GstOxiInfo *info)
{
  GstStructure *structure = gst_structure_copy (info->structure);
  g_autoptr (GPtrArray) bases = copy_names (NULL);

  for (guint i = 0; info->block_length > 0 && i < info->fields->len; i++) {
    g_autofree gchar *text =
        oxi_basis_to_string (gst_oxi_info_get_basis (info, i), gst_oxi_info_get_channels (info));

    g_ptr_array_add (bases, g_strdup (*text ? text : "none"));
  }
  write_names (structure, "rests-on", bases);
  write_names (structure, "channels", info->channels);
  write_names (structure, "fields", info->fields);
  return gst_caps_new_full (structure, NULL);
}

/**
 * gst_oxi_info_get_rate:
 * @info: a description
 *
 * Gets the sample rate.
 *
 * Returns: frames a second of the waveform or the blocks, or 0 for readings without blocks
 *
 * Since: 0.1
 */
gdouble
gst_oxi_info_get_rate (const GstOxiInfo *info)
{
  return info->rate;
}

/**
 * gst_oxi_info_get_channels:
 * @info: a description
 *
 * Lists the channels of the waveform or the blocks.
 *
 * Returns: (transfer none) (array zero-terminated=1): the channels' names, in a frame's order
 *
 * Since: 0.1
 */
const gchar *const *
gst_oxi_info_get_channels (const GstOxiInfo *info)
{
  return (const gchar *const *) info->channels->pdata;
}

/**
 * gst_oxi_info_get_n_channels:
 * @info: a description
 *
 * Counts the channels.
 *
 * Returns: how many doubles a frame has
 *
 * Since: 0.1
 */
guint
gst_oxi_info_get_n_channels (const GstOxiInfo *info)
{
  return info->channels->len;
}

/**
 * gst_oxi_info_get_block_length:
 * @info: a description
 *
 * Gets the length of the block behind each row.
 *
 * Returns: how many frames follow each row, or 0
 *
 * Since: 0.1
 */
guint
gst_oxi_info_get_block_length (const GstOxiInfo *info)
{
  return info->block_length;
}

/**
 * gst_oxi_info_get_fields:
 * @info: a description
 *
 * Lists the fields of a row.
 *
 * Returns: (transfer none) (array zero-terminated=1): the fields' names, in a row's order, valid
 *   until a field is added
 *
 * Since: 0.1
 */
const gchar *const *
gst_oxi_info_get_fields (const GstOxiInfo *info)
{
  return (const gchar *const *) info->fields->pdata;
}

/**
 * gst_oxi_info_get_n_fields:
 * @info: a description
 *
 * Counts the fields.
 *
 * Returns: how many doubles a row has
 *
 * Since: 0.1
 */
guint
gst_oxi_info_get_n_fields (const GstOxiInfo *info)
{
  return info->fields->len;
}

/**
 * gst_oxi_info_find_field:
 * @info: a description
 * @name: a field's name
 *
 * Finds a field that may be absent.
 *
 * Returns: the field's index in a row, or -1
 *
 * Since: 0.1
 */
gint
gst_oxi_info_find_field (const GstOxiInfo *info, const gchar *name)
{
  return oxi_find_name (gst_oxi_info_get_fields (info), name);
}

/**
 * gst_oxi_info_require_field:
 * @info: a description
 * @name: a field's name
 * @error: names the field, and lists those present
 *
 * Finds a field that the caller cannot do without.
 *
 * Returns: the field's index in a row, or -1
 *
 * Since: 0.1
 */
gint
gst_oxi_info_require_field (const GstOxiInfo *info, const gchar *name, GError **error)
{
  gint field = gst_oxi_info_find_field (info, name);

  if (field < 0) {
    g_autofree gchar *list = oxi_list_names (gst_oxi_info_get_fields (info));

    g_set_error (error, OXI_ERROR, OXI_ERROR_MISSING, _ ("%s is needed, but there are only: %s"),
                 name, list);
  }
  return field;
}

/**
 * gst_oxi_info_add_field:
 * @info: a description of readings
 * @name: a field's name
 *
 * Appends a field, unless there is one of that name. Unless it is then declared with
 * gst_oxi_info_declare_field(), a block filter's new field rests on `any` channel, and another
 * filter's on all of them.
 *
 * Returns: the field's index in a row
 *
 * Since: 0.1
 */
guint
gst_oxi_info_add_field (GstOxiInfo *info, const gchar *name)
{
  gint field = gst_oxi_info_find_field (info, name);

  if (field >= 0) {
    g_array_index (info->bases, Declaration, field).origin.is_declared = TRUE;
    return field;
  }
  g_ptr_array_add (info->fields, g_strdup (name));
  g_array_append_vals (info->bases, &(Declaration){ .is_lacking = TRUE }, 1);
  return info->fields->len - 1;
}

/**
 * gst_oxi_info_declare_field:
 * @info: a description of readings
 * @name: a field's name
 * @basis: what it rests on, with spaces between: channels, which must all be sound; other fields,
 *   for what those rest on; and `any`, for any one channel that shows a pulse. It may be empty.
 * @tolerated: the flags of a channel that do the field no harm, such as %OXI_STATUS_MOTION
 *
 * Adds a field like gst_oxi_info_add_field(), and says what it rests on. Each block filter from
 * this element on blanks the value in a row where some stage has found fault with that. A word that
 * names nothing in the stream is passed over. A vital that is missing also takes over the reasons
 * of the ratios and the vitals named here.
 *
 * Returns: the field's index in a row
 *
 * Since: 0.1
 */
guint
gst_oxi_info_declare_field (GstOxiInfo *info, const gchar *name, const gchar *basis,
                            OxiStatus tolerated)
{
  g_auto (GStrv) words = g_strsplit (basis, " ", -1);
  OxiBasis joined = oxi_basis_parse (basis, gst_oxi_info_get_channels (info));
  GstOxiOrigin origin = { .is_declared = TRUE };

  for (gchar **word = words; *word; word++) {
    gint input = gst_oxi_info_find_field (info, *word), vital = oxi_vital_find (*word);

    if (input < 0)
      continue;
    oxi_basis_join (&joined, gst_oxi_info_get_basis (info, input));
    origin.vitals |= vital >= 0 ? 1U << vital : 0;
    origin.has_ratios |= oxi_field_is_extracted (*word);
  }
  joined.tolerated |= tolerated;

  guint field = gst_oxi_info_add_field (info, name);
  g_array_index (info->bases, Declaration, field) = (Declaration){ joined, FALSE, origin };
  return field;
}

const OxiBasis *
gst_oxi_info_get_basis (const GstOxiInfo *info, guint field)
{
  return &g_array_index (info->bases, Declaration, field).basis;
}

const GstOxiOrigin *
gst_oxi_info_get_origin (const GstOxiInfo *info, guint field)
{
  return &g_array_index (info->bases, Declaration, field).origin;
}

void
gst_oxi_info_declare_rest (GstOxiInfo *info, const OxiBasis *basis)
{
  for (guint i = 0; i < info->bases->len; i++)
    if (g_array_index (info->bases, Declaration, i).is_lacking)
      g_array_index (info->bases, Declaration, i) = (Declaration){ .basis = *basis };
}

guint
gst_oxi_info_add_channel (GstOxiInfo *info, const gchar *name)
{
  gint column = oxi_find_name (gst_oxi_info_get_channels (info), name);

  if (column < 0)
    g_ptr_array_add (info->channels, g_strdup (name));
  return column < 0 ? info->channels->len - 1 : (guint) column;
}

void
gst_oxi_info_truncate_channels (GstOxiInfo *info, guint count)
{
  g_ptr_array_remove_range (info->channels, count, info->channels->len - count);
}

/**
 * gst_oxi_info_read_field:
 * @info: a description of readings
 * @buffer: a row
 * @name: a field's name
 *
 * Reads one value from a row.
 *
 * Returns: its value; NaN when that is unknown, or there is no such field
 *
 * Since: 0.1
 */
gdouble
gst_oxi_info_read_field (const GstOxiInfo *info, GstBuffer *buffer, const gchar *name)
{
  gint field = gst_oxi_info_find_field (info, name);
  gdouble value;

  return field >= 0 && gst_buffer_extract (buffer, field * sizeof value, &value, sizeof value) ==
                           sizeof value
             ? value
             : NAN;
}

/**
 * gst_oxi_sample_read_field:
 * @sample: a row with its caps, as an appsink gives it
 * @name: a field's name
 *
 * Reads one value from a row, with no need for a #GstOxiInfo.
 *
 * Returns: its value; NaN when that is unknown, or there is no such field
 *
 * Since: 0.1
 */
gdouble
gst_oxi_sample_read_field (GstSample *sample, const gchar *name)
{
  GstCaps *caps = gst_sample_get_caps (sample);
  g_autoptr (GstOxiInfo) info = caps ? gst_oxi_info_new_from_caps (caps, NULL) : NULL;

  return info && gst_sample_get_buffer (sample)
             ? gst_oxi_info_read_field (info, gst_sample_get_buffer (sample), name)
             : NAN;
}
