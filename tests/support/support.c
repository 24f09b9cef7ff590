/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support.h"

#include "models/vocabulary/oxinames.h"

#include <ftw.h>
#include <glib/gstdio.h>
#include <json-glib/json-glib.h>
#include <locale.h>
#include <sys/wait.h>

static gchar *folder;
static GPtrArray *kept;

static const gchar *
keep (gchar *text)
{
  g_ptr_array_add (kept, text);
  return text;
}

void
load_built_plugin (const gchar *file)
{
  g_autofree gchar *path = g_test_build_filename (G_TEST_BUILT, "tests", file, NULL);
  g_autoptr (GstPlugin) plugin = gst_plugin_load_file (path, NULL);

  g_assert_nonnull (plugin);
}

void
load_plugins (const gchar *names)
{
  g_auto (GStrv) list = g_strsplit (names, " ", -1);

  for (gchar **name = list; *name; name++) {
    g_autofree gchar *path =
        g_strdup_printf ("%s/libgst%s.so", g_getenv ("OXI_TEST_STOCK_PLUGINS"), *name);
    GstPlugin *plugin = gst_plugin_load_file (path, NULL);

    gst_clear_object (&plugin);
  }
}

void
test_init (int *argc, char ***argv)
{
  g_test_init (argc, argv, NULL);
  /* Also when a program is run by hand, it must not reach the machine's own Bluetooth. */
  g_setenv ("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=/dev/null/no-bus", TRUE);
  (void) setlocale (LC_CTYPE, "C.UTF-8");
  gst_init (NULL, NULL);
  load_plugins ("coreelements app gdp");
  g_assert_true (gst_oxi_register_elements (NULL));
  folder = g_dir_make_tmp ("oxi-test-XXXXXX", NULL);
  kept = g_ptr_array_new_with_free_func (g_free);
}

static int
remove_entry (const gchar *path, const struct stat *status, int type, struct FTW *place)
{
  return g_remove (path);
}

int
test_run (void)
{
  int status = g_test_run ();

  g_assert_no_errno (nftw (folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS));
  g_ptr_array_unref (kept);
  gst_deinit ();
  return status;
}

const gchar *
temp_path (const gchar *name)
{
  return keep (g_build_filename (folder, name, NULL));
}

const gchar *
write_bytes (const gchar *name, gconstpointer bytes, gsize size)
{
  const gchar *path = temp_path (name);

  g_assert_no_errno (g_mkdir_with_parents (keep (g_path_get_dirname (path)), 0700));
  g_assert_true (
      g_file_set_contents_full (path, bytes, size, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
  return path;
}

const gchar *
write_file (const gchar *name, const gchar *text)
{
  return write_bytes (name, text, strlen (text));
}

const gchar *
read_file (const gchar *path)
{
  gchar *text;

  g_assert_true (g_file_get_contents (path, &text, NULL, NULL));
  return keep (text);
}

const gchar *
shared_file (const gchar *name)
{
  const gchar *data = g_getenv ("OXI_DATA");

  if (!data || !*data) {
    g_test_skip ("OXI_DATA names no folder of public data; see docs/develop/data.md");
    return NULL;
  }

  const gchar *path = keep (g_build_filename (data, name, NULL));
  if (g_file_test (path, G_FILE_TEST_EXISTS))
    return path;
  g_test_skip_printf ("the public data %s is absent; see docs/develop/data.md", path);
  return NULL;
}

const gchar *
read_pipeline (const gchar *file, ...)
{
  g_autoptr (GRegex) comment = g_regex_new ("^#.*$", G_REGEX_MULTILINE, 0, NULL);
  g_autoptr (GRegex) sink = g_regex_new ("oxi(csv|json)sink", 0, 0, NULL);
  const gchar *text = read_file (g_test_get_filename (G_TEST_DIST, "pipelines", file, NULL));
  GString *description =
      g_string_new (keep (g_regex_replace_literal (comment, text, -1, 0, "", 0, NULL)));
  va_list pairs;

  va_start (pairs, file);
  for (const gchar *old; (old = va_arg (pairs, const gchar *));)
    if (g_string_replace (description, old, va_arg (pairs, const gchar *), 0) == 0)
      g_error ("“%s” is not in %s", old, file);
  va_end (pairs);
  return keep (g_regex_replace (
      sink, keep (g_string_free (description, FALSE)), -1, 0,
      keep (g_strconcat ("\\0 name=collector location=", temp_path ("out"), NULL)), 0, NULL));
}

gdouble
random_normal (GRand *random)
{
  return sqrt (-2 * log (1 - g_rand_double (random))) * cos (2 * G_PI * g_rand_double (random));
}

static gdouble
beat (gdouble phase, gdouble dicrotic)
{
  gdouble x = fmod (phase, 1), rise = 0.2;
  gdouble main = x < rise ? pow (sin (G_PI / 2 * x / rise), 2)
                          : pow (cos (G_PI / 2 * pow ((x - rise) / (1 - rise), 0.7)), 2);

  return main + dicrotic * exp (-pow ((x - 0.62) / 0.09, 2));
}

Light *
light_new (Finger finger)
{
  Light *light = g_new (Light, 1);
  g_autoptr (GRand) random = g_rand_new_with_seed (7);
  gdouble mean = 0;

  for (guint i = 0; i < 1000; i++)
    mean += beat (i / 1000.0, finger.dicrotic) / 1000;
  light->rate = finger.rate;
  light->n = lround (finger.seconds * finger.rate);
  light->frames = g_malloc (light->n * sizeof *light->frames);
  for (gsize i = 0; i < light->n; i++) {
    gdouble depth =
        finger.perfusion * (beat (i / finger.rate * finger.bpm / 60, finger.dicrotic) - mean);

    light->frames[i][0] = 1e5 * (1 - finger.ratio * depth) + finger.noise * random_normal (random);
    light->frames[i][1] = 2e5 * (1 - depth) + finger.noise * random_normal (random);
  }
  return light;
}

void
light_free (Light *light)
{
  g_free (light->frames);
  g_free (light);
}

const gchar *
light_write (const Light *light)
{
  g_autoptr (GString) text = g_string_new ("660,905\n");

  for (gsize i = 0; i < light->n; i++)
    g_string_append_printf (text, "%.12g,%.12g\n", light->frames[i][0], light->frames[i][1]);
  return write_file ("light.csv", text->str);
}

static GstPadProbeReturn
collect (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  Result *result = data;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  if (!result->info)
    result->info = gst_oxi_info_new_from_caps (caps, NULL);

  guint n_fields = gst_oxi_info_get_n_fields (result->info), start = result->values->len;
  guint count = n_fields ? n_fields : gst_buffer_get_size (probe->data) / sizeof (gdouble);
  result->width = n_fields ? n_fields : gst_oxi_info_get_n_channels (result->info);
  g_array_set_size (result->values, start + count);
  gst_buffer_extract (probe->data, 0, &g_array_index (result->values, gdouble, start),
                      count * sizeof (gdouble));
  result->n_rows = result->values->len / result->width;
  return GST_PAD_PROBE_OK;
}

static gboolean
note_message (Result *result, GstMessage *message)
{
  GstMessageType type = GST_MESSAGE_TYPE (message);
  g_autoptr (GError) error = NULL;

  g_assert_nonnull (message);
  if (type == GST_MESSAGE_ELEMENT)
    g_ptr_array_add (result->messages, gst_message_ref (message));
  if (type == GST_MESSAGE_ERROR || type == GST_MESSAGE_WARNING || type == GST_MESSAGE_INFO)
    gst_structure_get (gst_message_get_structure (message), "gerror", G_TYPE_ERROR, &error, NULL);
  if (error && type == GST_MESSAGE_ERROR)
    result->error = g_strdup (error->message);
  else if (error)
    g_string_append_printf (type == GST_MESSAGE_INFO ? result->infos : result->warnings, "%s\n",
                            error->message);
  return type != GST_MESSAGE_ERROR && type != GST_MESSAGE_EOS;
}

Result *
run_pipeline (GstElement *pipeline)
{
  Result *result = g_new0 (Result, 1);
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "collector");
  g_autoptr (GstPad) pad = sink ? gst_element_get_static_pad (sink, "sink") : NULL;
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  gulong probe =
      pad ? gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, collect, result, NULL) : 0;

  result->values = g_array_new (FALSE, FALSE, sizeof (gdouble));
  result->warnings = g_string_new (NULL);
  result->infos = g_string_new (NULL);
  result->messages = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  for (gboolean goes_on = TRUE; goes_on;) {
    g_autoptr (GstMessage) message = gst_bus_timed_pop (bus, 300 * GST_SECOND);

    goes_on = note_message (result, message);
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
  if (probe)
    gst_pad_remove_probe (pad, probe);
  return result;
}

#define PROPERTY_VALUE "=(?:\"(?:\\\\.|[^\"])*\"|\\S+)\\s+"

gchar *
describe_pipeline (const gchar *format, va_list arguments)
{
  g_autofree gchar *text = g_strdup_vprintf (format, arguments);
  g_autoptr (GRegex) overridden =
      g_regex_new ("(?<=\\s)([\\w-]+)" PROPERTY_VALUE "(?=(?:[\\w-]+" PROPERTY_VALUE ")*\\1=)",
                   G_REGEX_RAW, 0, NULL);

  return g_regex_replace_literal (overridden, text, -1, 0, "", 0, NULL);
}

Result *
run (const gchar *format, ...)
{
  g_autoptr (GError) error = NULL;
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *text = describe_pipeline (format, arguments);
  va_end (arguments);

  g_autoptr (GString) description = g_string_new (text);
  if (g_str_has_suffix (description->str, "!"))
    g_string_append (description, " fakesink name=collector async=false");

  g_autoptr (GstElement) pipeline =
      gst_object_ref_sink (gst_parse_launch (description->str, &error));
  g_assert_no_error (error);
  return run_pipeline (pipeline);
}

Result *
run_light (const Light *light, const gchar *chain)
{
  Result *result =
      run ("oxifilesrc location=%s rate=%g ! %s !", light_write (light), light->rate, chain);

  g_assert_cmpstr (result->error, ==, NULL);
  return result;
}

void
result_free (Result *result)
{
  g_clear_pointer (&result->info, gst_oxi_info_free);
  g_array_unref (result->values);
  g_free (result->error);
  g_string_free (result->warnings, TRUE);
  g_string_free (result->infos, TRUE);
  g_ptr_array_unref (result->messages);
  g_free (result);
}

gdouble
cell (const Result *result, guint row, const gchar *name)
{
  g_assert_cmpstr (result->error, ==, NULL);
  g_assert_cmpuint (row, <, result->n_rows);

  gboolean is_readings = gst_oxi_info_get_n_fields (result->info) > 0;
  gint column = oxi_find_name (
      (is_readings ? gst_oxi_info_get_fields : gst_oxi_info_get_channels) (result->info), name);
  if (column < 0)
    g_error ("There is no “%s”", name);
  return g_array_index (result->values, gdouble, row * result->width + column);
}

OxiStatus
status_at (const Result *result, guint row)
{
  return (OxiStatus) cell (result, row, "status");
}

guint
count_values (const Result *result, const gchar *name)
{
  guint count = 0;

  g_assert_cmpuint (result->n_rows, >, 0);
  for (guint row = 0; row < result->n_rows; row++)
    count += !isnan (cell (result, row, name));
  return count;
}

void
assert_all_near (const Result *result, guint first, const gchar *name, gdouble expected,
                 gdouble tolerance)
{
  g_assert_cmpstr (result->error, ==, NULL);
  g_assert_cmpuint (result->n_rows, >, first);
  for (guint row = first; row < result->n_rows; row++)
    if (!(fabs (cell (result, row, name) - expected) <= tolerance))
      g_error ("%s is %g in row %u, and not within %g of %g", name, cell (result, row, name), row,
               tolerance, expected);
}

void
assert_same_fields (const Result *a, const Result *b)
{
  g_assert_cmpuint (a->n_rows, >, 0);
  g_assert_cmpuint (a->n_rows, ==, b->n_rows);
  g_assert_cmpuint (a->width, ==, b->width);
  for (const gchar *const *name = gst_oxi_info_get_fields (a->info); *name; name++)
    for (guint row = 0; row < a->n_rows; row++)
      if (cell (a, row, *name) != cell (b, row, *name) &&
          !(isnan (cell (a, row, *name)) && isnan (cell (b, row, *name))))
        g_error ("%s differs in row %u: %.17g and %.17g", *name, row, cell (a, row, *name),
                 cell (b, row, *name));
}

static GstHarness *
new_harness (const gchar *chain, GstOxiInfo *info)
{
  GstHarness *harness = gst_harness_new_parse (chain);

  gst_harness_set_src_caps (harness, gst_oxi_info_to_caps (info));
  gst_oxi_info_free (info);
  return harness;
}

GstHarness *
harness_for_waveform (const gchar *chain, gdouble rate)
{
  return new_harness (chain,
                      gst_oxi_info_new_waveform (rate, (const gchar *[]){ "660", "905", NULL }));
}

GstHarness *
harness_for_readings (const gchar *chain, const gchar *fields)
{
  g_auto (GStrv) names = g_strsplit (fields, ",", -1);

  return new_harness (chain, gst_oxi_info_new_readings ((const gchar *const *) names));
}

GstBuffer *
light_buffer (const Light *light, gsize first, gsize count)
{
  GstBuffer *buffer = gst_buffer_new_memdup (light->frames + first, count * sizeof *light->frames);

  gst_oxi_buffer_stamp (buffer, first, count, light->rate);
  return buffer;
}

GstBuffer *
row_buffer (gdouble time, const gdouble *values, guint count)
{
  GstBuffer *buffer = gst_buffer_new_memdup (values, count * sizeof *values);

  GST_BUFFER_PTS (buffer) = llround (time * GST_SECOND);
  return buffer;
}

gdouble
pull_field (GstHarness *harness, const gchar *name)
{
  g_autoptr (GstBuffer) buffer = gst_harness_try_pull (harness);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (harness->sinkpad);

  g_assert_nonnull (buffer);
  g_autoptr (GstSample) sample = gst_sample_new (buffer, caps, NULL, NULL);
  return gst_oxi_sample_read_field (sample, name);
}

Outcome *
run_oxi (const gchar *format, ...)
{
  g_autofree gchar *stock = g_build_filename (folder, "libgstcoreelements.so", NULL);
  g_autofree gchar *target =
      g_build_filename (g_getenv ("OXI_TEST_STOCK_PLUGINS"), "libgstcoreelements.so", NULL);
  g_autoptr (GString) line = g_string_new (NULL);
  Outcome *outcome = g_new0 (Outcome, 1);
  va_list arguments;

  /* The command finds the one stock plugin that it needs, and scans no others. */
  g_assert_true (symlink (target, stock) == 0 || errno == EEXIST);
  g_string_printf (line, "env LC_ALL=C.UTF-8 GST_PLUGIN_PATH_1_0='%s' '%s' ", folder,
                   g_test_get_filename (G_TEST_BUILT, "tools", "oxi", NULL));
  va_start (arguments, format);
  g_string_append_vprintf (line, format, arguments);
  va_end (arguments);

  g_assert_true (
      g_spawn_command_line_sync (line->str, &outcome->out, &outcome->err, &outcome->status, NULL));
  if (!WIFEXITED (outcome->status) || strstr (outcome->err, "Sanitizer") ||
      strstr (outcome->err, "CRITICAL") || strstr (outcome->err, "runtime error"))
    g_error ("%s failed badly: %s", line->str, outcome->err);
  outcome->status = WEXITSTATUS (outcome->status);
  return outcome;
}

gdouble
json_number (const Outcome *outcome, const gchar *path)
{
  g_autoptr (JsonNode) root = json_from_string (outcome->out, NULL);
  g_auto (GStrv) names = g_strsplit (path, ".", -1);
  JsonNode *node = root;

  for (gchar **name = names; node && *name; name++)
    node = JSON_NODE_HOLDS_ARRAY (node)
               ? json_array_get_element (json_node_get_array (node),
                                         g_ascii_strtoull (*name, NULL, 10))
               : json_object_get_member (json_node_get_object (node), *name);
  if (!node)
    g_error ("There is no %s in “%s”: %s", path, outcome->out, outcome->err);
  return JSON_NODE_HOLDS_NULL (node) ? NAN : json_node_get_double (node);
}

void
assert_refused (const Outcome *outcome, const gchar *message)
{
  g_assert_cmpint (outcome->status, !=, 0);
  assert_contains (outcome->err, message);
}

void
outcome_free (Outcome *outcome)
{
  g_free (outcome->out);
  g_free (outcome->err);
  g_free (outcome);
}
