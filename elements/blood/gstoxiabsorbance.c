/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-oxiabsorbance
 *
 * For each field such as `intensity_in_663`, adds `absorbance_in_663` against a dark and a water
 * reference. Setting `capture` takes one of these from the next rows, and stores it in the file
 * `references`. The rows say which is needed and why, and how far a capture is. A damaged file is
 * an error, unless `optional` is set.
 *
 * |[
 * gst-launch-1.0 oxitubesrc chb=0 duration=5 ! oxiabsorbance references=tube.json capture=water \
 *     ! fakesink
 * ]|
 */

#include "gstoxiabsorbance.h"

#include "formats/files/oxioutput.h"
#include "formats/json/oxitubejson.h"

#include <gio/gio.h>
#include <math.h>

#define INPUT_PREFIX "intensity_"

enum {
  NEEDED,
  FAULT,
  CAPTURING,
  PROGRESS,
  N_FIELDS
};

typedef struct {
  guint input, output, reference;
  gdouble sum;
} Channel;

struct _GstOxiAbsorbance {
  GstOxiFilter parent;
  /* Under the object lock. */
  gchar *location;
  OxiCapture capture;
  guint capture_rows;

  GArray *references, *channels;
  guint fields[N_FIELDS];
  gboolean is_damaged;
  OxiCapture capturing, captured;
  guint n_captured;
};

G_DEFINE_FINAL_TYPE (GstOxiAbsorbance, gst_oxi_absorbance, GST_TYPE_OXI_FILTER);

static gboolean
load_references (GstOxiAbsorbance *self, GError **error)
{
  g_autofree gchar *location = NULL;
  g_autoptr (GError) cause = NULL;
  OxiCapture capture;
  gboolean optional;

  g_object_get (self, "references", &location, "capture", &capture, "optional", &optional, NULL);
  self->references = location ? oxi_references_load (location, &cause) : NULL;
  self->is_damaged = cause && !g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_NOT_FOUND);
  self->captured = OXI_CAPTURE_NONE;
  if (self->is_damaged && !optional) {
    g_propagate_error (error, g_steal_pointer (&cause));
    return FALSE;
  }
  /* A file that is not there yet is where captured references will go. */
  if (!self->references && capture == OXI_CAPTURE_NONE && (self->is_damaged || !optional))
    GST_ELEMENT_WARNING (
        self, RESOURCE, NOT_FOUND,
        (_ ("There are no absorbances until a dark and a water reference are captured. %s"),
         cause ? cause->message : ""),
        (NULL));
  if (!self->references)
    self->references = g_array_new (FALSE, FALSE, sizeof (OxiReference));
  return TRUE;
}

static gboolean
setup (GstOxiFilter *filter, GstOxiInfo *info, GError **error)
{
  static const gchar *const names[N_FIELDS] = { "reference_needed", "reference_fault", "capturing",
                                                "capture_progress" };
  GstOxiAbsorbance *self = GST_OXI_ABSORBANCE (filter);
  g_auto (GStrv) fields = g_strdupv ((GStrv) gst_oxi_info_get_fields (info));

  if (!self->references && !load_references (self, error))
    return FALSE;
  g_array_set_size (self->channels, 0);
  for (guint i = 0; fields[i] && self->channels->len < OXI_MAX_REFERENCES; i++) {
    if (!g_str_has_prefix (fields[i], INPUT_PREFIX))
      continue;

    const gchar *name = fields[i] + strlen (INPUT_PREFIX);
    g_autofree gchar *output = g_strconcat ("absorbance_", name, NULL);
    Channel channel = { i, gst_oxi_info_add_field (info, output),
                        oxi_references_ensure (self->references, name), 0 };
    g_array_append_val (self->channels, channel);
  }
  for (guint i = 0; i < N_FIELDS; i++)
    self->fields[i] = gst_oxi_info_declare_field (info, names[i], "", OXI_STATUS_OK);
  return self->channels->len > 0 ||
         gst_oxi_info_require_field (info, INPUT_PREFIX "in_663", error) >= 0;
}

/* What could not be read may still be worth something, so it is set aside. */
static gboolean
store_references (GstOxiAbsorbance *self, const gchar *location, GError **error)
{
  g_autofree gchar *text = oxi_references_to_json (self->references),
                   *aside = g_strconcat (location, ".damaged", NULL);

  if (self->is_damaged && g_file_test (location, G_FILE_TEST_IS_REGULAR)) {
    g_autoptr (GFile) from = g_file_new_for_path (location), to = g_file_new_for_path (aside);

    if (!g_file_move (from, to, G_FILE_COPY_OVERWRITE, NULL, NULL, NULL, error))
      return FALSE;
  }
  self->is_damaged = FALSE;
  return oxi_file_write (location, text, error);
}

static void
finish_capture (GstOxiAbsorbance *self)
{
  g_autofree gchar *location = NULL;
  g_autoptr (GError) error = NULL;

  for (guint i = 0; i < self->channels->len; i++) {
    const Channel *channel = &g_array_index (self->channels, Channel, i);
    OxiReference *reference = &g_array_index (self->references, OxiReference, channel->reference);

    *(self->capturing == OXI_CAPTURE_DARK ? &reference->dark : &reference->water) =
        channel->sum / self->n_captured;
  }
  self->captured = self->capturing;
  self->capturing = OXI_CAPTURE_NONE;
  g_object_set (self, "capture", OXI_CAPTURE_NONE, NULL);
  g_object_get (self, "references", &location, NULL);
  if (location && !store_references (self, location, &error))
    GST_ELEMENT_WARNING (
        self, RESOURCE, WRITE,
        (_ ("The reference is in use, but was not stored: %s"), error ? error->message : ""),
        (NULL));
  else
    GST_ELEMENT_INFO (self, RESOURCE, WRITE, (_ ("The reference was captured")), (NULL));
}

/* Returns whether this row belongs to a capture. A row that lacks an intensity does not count. */
static gboolean
capture_row (GstOxiAbsorbance *self, gdouble *row)
{
  GST_OBJECT_LOCK (self);
  OxiCapture wanted = self->capture;
  guint capture_rows = self->capture_rows;
  GST_OBJECT_UNLOCK (self);
  gboolean is_whole = wanted != OXI_CAPTURE_NONE;

  self->n_captured = wanted == self->capturing ? self->n_captured : 0;
  self->capturing = wanted;
  for (guint i = 0; i < self->channels->len; i++)
    is_whole &= isfinite (row[g_array_index (self->channels, Channel, i).input]) != 0;
  for (guint i = 0; is_whole && i < self->channels->len; i++) {
    Channel *channel = &g_array_index (self->channels, Channel, i);

    channel->sum = (self->n_captured ? channel->sum : 0) + row[channel->input];
  }
  self->n_captured += is_whole;
  row[self->fields[CAPTURING]] = wanted;
  if (wanted != OXI_CAPTURE_NONE)
    row[self->fields[PROGRESS]] = fmin ((gdouble) self->n_captured / capture_rows, 1);
  if (is_whole && self->n_captured >= capture_rows)
    finish_capture (self);
  return wanted != OXI_CAPTURE_NONE;
}

static OxiStatus
process (GstOxiFilter *filter, gdouble *row)
{
  GstOxiAbsorbance *self = GST_OXI_ABSORBANCE (filter);
  gboolean is_capturing = capture_row (self, row);
  OxiStatus status = is_capturing ? OXI_STATUS_NO_REFERENCE : OXI_STATUS_OK;

  row[self->fields[NEEDED]] = OXI_CAPTURE_NONE;
  row[self->fields[FAULT]] = OXI_REFERENCE_GOOD;
  for (guint i = 0; i < self->channels->len; i++) {
    const Channel *channel = &g_array_index (self->channels, Channel, i);
    const OxiReference *reference =
        &g_array_index (self->references, OxiReference, channel->reference);
    OxiCapture needed;
    OxiReferenceFault fault = oxi_reference_check (
        reference, is_capturing ? NAN : row[channel->input], self->captured, &needed);

    GST_OXI_LOG (self, "intensity %u is %g, with dark at %g and water at %g", i + 1,
                 row[channel->input], reference->dark, reference->water);
    if (fault != OXI_REFERENCE_GOOD && row[self->fields[NEEDED]] != OXI_CAPTURE_DARK) {
      row[self->fields[NEEDED]] = needed;
      row[self->fields[FAULT]] = self->is_damaged ? OXI_REFERENCE_DAMAGED : fault;
    }
    if (fault != OXI_REFERENCE_GOOD)
      status |= OXI_STATUS_NO_REFERENCE;
    else if (!is_capturing)
      row[channel->output] =
          oxi_reference_find_absorbance (reference, row[channel->input], &status);
  }
  return status;
}

static void
reset (GstOxiFilter *filter, gboolean hard)
{
  GST_OXI_ABSORBANCE (filter)->n_captured = 0;
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstOxiAbsorbance *self = GST_OXI_ABSORBANCE (element);

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    g_clear_pointer (&self->references, g_array_unref);
  return GST_ELEMENT_CLASS (gst_oxi_absorbance_parent_class)->change_state (element, transition);
}

static void
finalize (GObject *object)
{
  GstOxiAbsorbance *self = GST_OXI_ABSORBANCE (object);

  g_free (self->location);
  g_clear_pointer (&self->references, g_array_unref);
  g_array_unref (self->channels);
  G_OBJECT_CLASS (gst_oxi_absorbance_parent_class)->finalize (object);
}

static void
gst_oxi_absorbance_class_init (GstOxiAbsorbanceClass *klass)
{
  static const GEnumValue captures[] = { { OXI_CAPTURE_NONE, "Measure", "none" },
                                         { OXI_CAPTURE_DARK, "The lamp is off", "dark" },
                                         { OXI_CAPTURE_WATER, "The tube holds water", "water" },
                                         { 0, NULL, NULL } };

  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_ELEMENT_CLASS (klass)->change_state = change_state;
  GST_OXI_FILTER_CLASS (klass)->setup = setup;
  GST_OXI_FILTER_CLASS (klass)->process = process;
  GST_OXI_FILTER_CLASS (klass)->reset = reset;

  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiAbsorbance, location),
      g_param_spec_string ("references", "References",
                           "The file that holds the references, and gets those captured", NULL,
                           GST_OXI_PARAM_READY));
  gst_oxi_class_add_property (
      klass, G_STRUCT_OFFSET (GstOxiAbsorbance, capture),
      g_param_spec_enum ("capture", "Capture",
                         "Take this reference from the next rows; it then goes back to none",
                         g_enum_register_static ("GstOxiCapture", captures), OXI_CAPTURE_NONE,
                         GST_OXI_PARAM_PLAYING));
  gst_oxi_class_add_property (klass, G_STRUCT_OFFSET (GstOxiAbsorbance, capture_rows),
                              g_param_spec_uint ("capture-rows", "Capture rows",
                                                 "How many rows a capture averages", 1, 100000, 5,
                                                 GST_OXI_PARAM_PLAYING));
  gst_element_class_set_static_metadata (
      GST_ELEMENT_CLASS (klass), "Absorbance", "Filter/Analyzer/Oximetry",
      "Turns intensities into absorbances, against dark and water references", GST_OXI_AUTHOR);
}

static void
gst_oxi_absorbance_init (GstOxiAbsorbance *self)
{
  self->channels = g_array_new (FALSE, FALSE, sizeof (Channel));
}
