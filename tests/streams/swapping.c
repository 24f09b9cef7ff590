/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Replaces each stage with one from a plugin that knows only the public library. */

#include "tests/support/support.h"

#define SOURCE "oxitestsrc duration=90 "
#define BRIEF "oxitestsrc duration=20 "
#define BEAT_STAGES "oxibreathrate ! oxivariability"
#define WRONG_PULSE "outsidepulse value=150"
/* The built-in stages that go by the pulse. The gate has no threshold, so as to withhold less. */
#define FOLLOWERS "oxiratio ! oxisnrgate threshold=0 ! " BEAT_STAGES

static gdouble
last (const Result *result, const gchar *name)
{
  g_assert_null (result->error);
  return cell (result, result->n_rows - 1, name);
}

/* Two rhythms, at 66 and 150 a minute, each with a ratio of its own. */
static void
test_extractor_follows_pulse (void)
{
  g_autoptr (Light) light = light_new (FINGER (.perfusion = 0));

  for (gsize i = 0; i < light->n; i++) {
    gdouble strong = 0.01 * sin (2 * G_PI * 1.1 * i / light->rate);
    gdouble weak = 0.002 * sin (2 * G_PI * 2.5 * i / light->rate);

    light->frames[i][0] *= 1 + 0.6 * strong + 1.2 * weak;
    light->frames[i][1] *= 1 + strong + weak;
  }
  /* In red and infrared, one of them would count as movement. */
  g_autofree gchar *source = g_strdup_printf (
      "oxifilesrc location=%s rate=100 channels=1:530,2:590 ! oxiblocksplit", light_write (light));
  g_autoptr (Result) slow = run ("%s ! outsidepulse value=66 ! oxiratio !", source);
  g_autoptr (Result) fast = run ("%s ! outsidepulse value=150 ! oxiratio !", source);

  assert_all_near (slow, 0, "r_530_590", 0.6, 0.1);
  assert_all_near (fast, 0, "r_530_590", 1.2, 0.1);
}

static void
test_others_follow_pulse (void)
{
  g_autoptr (Result) own = run (SOURCE "! oxivitals ! " BEAT_STAGES " !");
  g_autoptr (Result) gated = run (SOURCE "! oxivitals pulse=\"" WRONG_PULSE "\" !");
  g_autoptr (Result) ungated =
      run (SOURCE "! oxivitals pulse=\"" WRONG_PULSE "\" gate=identity ! " BEAT_STAGES " !");

  assert_all_near (own, 0, "spo2", 97, 2);
  assert_near (last (own, "breath_rate"), 14, 1);
  assert_near (last (own, "beat_interval"), 60000.0 / 72, 10);
  /* The light has nothing at that rate. */
  g_assert_cmpuint (count_values (gated, "spo2") + count_values (gated, "pulse_rate"), ==, 0);
  g_assert_true (status_at (gated, gated->n_rows - 1) & OXI_STATUS_LOW_SNR);
  assert_all_near (ungated, 0, "pulse_rate", 150, 0);
  g_assert_cmpuint (count_values (ungated, "breath_rate") + count_values (ungated, "sdnn"), ==, 0);
}

static void
test_no_pulse_is_followed (void)
{
  g_autoptr (Result) result = run (BRIEF "! oxivitals pulse=outsidepulse !");

  g_assert_cmpuint (count_values (result, "spo2"), ==, 0);
  g_assert_true (status_at (result, 0) & OXI_STATUS_NO_PULSE);
}

/* The light is perfectly even. Intervals that are by turns 10 ms longer and shorter than their mean
 * have a deviation of 10 ms, and change by 20 ms. */
static void
test_beats_drive_variability (void)
{
  g_autoptr (Light) light = light_new (FINGER (.seconds = 80));
  g_autoptr (Result) own = run_light (light, "oxivitals ! oxivariability");
  g_autoptr (Result) told =
      run_light (light, "oxivitals pulse=\"outsidepulse value=72 swing=0.01\" ! oxivariability");

  assert_near (last (own, "sdnn"), 0, 2);
  assert_near (last (told, "sdnn"), 10, 0.2);
  assert_near (last (told, "rmssd"), 20, 0.2);
}

static void
test_each_branch_has_its_pulse (void)
{
  static const gchar *const pulses[] = { WRONG_PULSE, "upstrokepulse", "identity" };

  for (guint i = 0; i < G_N_ELEMENTS (pulses); i++) {
    g_autoptr (Result) alone = run (SOURCE "! oxiblocksplit ! %s ! " FOLLOWERS " !", pulses[i]);
    g_autoptr (Result) branch =
        run (SOURCE "! oxiblocksplit ! tee name=t ! queue ! %s ! " FOLLOWERS " ! fakesink "
                    "t. ! queue ! %s ! " FOLLOWERS " ! fakesink t. ! queue ! %s ! " FOLLOWERS " !",
             pulses[(i + 1) % 3], pulses[(i + 2) % 3], pulses[i]);

    g_assert_cmpint (isnan (last (alone, "sdnn")) != 0, ==, i == 0);
    assert_same_fields (branch, alone);
  }
}

static void
test_serialised (void)
{
  static const gchar *const stages[] = { WRONG_PULSE, "upstrokepulse",
                                         "upstrokepulse ! outsidefields" };
  g_autoptr (GstElementFactory) factory = gst_element_factory_find ("gdppay");

  if (!factory) {
    g_test_skip ("gdppay, from gst-plugins-bad, is absent");
    return;
  }
  for (guint i = 0; i < G_N_ELEMENTS (stages); i++) {
    const gchar *rest = i < 2 ? FOLLOWERS : "outsidegate value=1 flags=motion";
    g_autoptr (Result) direct = run (SOURCE "! oxiblocksplit ! %s ! %s !", stages[i], rest);
    g_autoptr (Result) sent =
        run (SOURCE "! oxiblocksplit ! %s ! gdppay ! gdpdepay ! %s !", stages[i], rest);

    g_assert_cmpuint (sent->n_rows, ==, 77);
    assert_same_fields (sent, direct);
  }
}

static void
test_value_in_motion (void)
{
  /* Our gate passes movement that can be cancelled; the other says motion outright. */
  static const gchar *const gates[] = { "oxisnrgate", "outsidegate value=2 flags=motion" };
  g_autoptr (Result) still = run (BRIEF "! oxivitals ratio=\"outsideratio value=0.7\" !");

  assert_all_near (still, 0, "r_660_905", 0.7, 0);
  for (guint i = 0; i < G_N_ELEMENTS (gates); i++) {
    g_autoptr (Result) plain = run (
        BRIEF "motion=2 ! oxiblocksplit ! outsideratio value=0.7 ! %s ! oxiregression !", gates[i]);
    g_autoptr (Result) cancelling = run (
        BRIEF
        "motion=2 ! oxiblocksplit ! outsideratio value=0.7 flags=motion ! %s ! oxiregression !",
        gates[i]);

    g_assert_true (isnan (last (plain, "spo2")));
    g_assert_true (status_at (plain, plain->n_rows - 1) & OXI_STATUS_MOTION);
    assert_near (last (cancelling, "spo2"), last (still, "spo2"), 1e-9);
  }
}

static void
test_others_follow_gate (void)
{
  g_autoptr (Result) red = run (BRIEF "! oxivitals gate=\"outsidegate value=1 flags=low-snr\" !");
  g_autoptr (Result) both = run (BRIEF "! oxivitals gate=\"outsidegate value=2 flags=no-probe\" !");
  g_autoptr (Result) strict = run (BRIEF "! oxivitals gate=\"oxisnrgate threshold=1000\" !");

  g_assert_cmpuint (count_values (red, "spo2"), ==, 0);
  assert_all_near (red, 0, "pulse_rate", 72, 2);
  assert_all_near (red, 0, "status_660", OXI_STATUS_LOW_SNR, 0);
  g_assert_cmpuint (count_values (both, "pulse_rate") + count_values (both, "pi"), ==, 0);
  g_assert_true (status_at (both, 0) & OXI_STATUS_NO_PROBE);
  g_assert_true (status_at (strict, 0) & OXI_STATUS_LOW_SNR);
}

static void
assert_standing (const gchar *chain, const gchar *expected)
{
  static const gchar *const fields[] = { "on_nothing", "on_red",         "on_field", "on_infrared",
                                         "on_any",     "undeclared_660", "tolerant", "plain" };
  g_autoptr (Result) result = run (BRIEF "! oxiblocksplit ! %s !", chain);
  g_autoptr (GString) standing = g_string_new (NULL);

  g_assert_null (result->error);
  for (guint f = 0; f < G_N_ELEMENTS (fields); f++)
    if (gst_oxi_info_find_field (result->info, fields[f]) >= 0 && last (result, fields[f]) == 1)
      g_string_append_printf (standing, standing->len ? " %s" : "%s", fields[f]);
  g_assert_cmpstr (standing->str, ==, expected);
}

static void
test_withholding (void)
{
  static const gchar *const cases[][2] = {
    { "value=0", "on_nothing on_red on_field on_infrared on_any undeclared_660 tolerant" },
    { "value=1 flags=low-snr", "on_nothing on_infrared on_any undeclared_660" },
    { "value=2 flags=low-snr", "on_nothing" },
    { "value=2 flags=clipped", "on_nothing on_any undeclared_660" },
    { "value=2 flags=motion", "on_nothing tolerant" },
    { "value=2 flags=motion+low-snr", "on_nothing" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree gchar *before = g_strdup_printf ("outsidegate %s ! outsidefields", cases[i][0]);
    g_autofree gchar *after = g_strdup_printf ("outsidefields ! outsidegate %s", cases[i][0]);

    assert_standing (before, cases[i][1]);
    assert_standing (after, cases[i][1]);
  }
  assert_standing ("outsidefilter ! outsidegate", "plain");
  assert_standing ("outsidefilter ! outsidegate value=1 flags=low-snr", "");
  assert_standing ("outsidegate value=1 flags=low-snr ! outsidefilter", "plain");
}

static void
test_alarms_are_never_withheld (void)
{
  g_autoptr (Result) before = run ("oxitestsrc spo2=75 duration=40 ! oxivitals ! oxialarm !");
  g_autoptr (Result) after = run ("oxitestsrc spo2=75 duration=40 ! oxivitals ! oxialarm ! "
                                  "outsidegate value=2 flags=no-probe !");

  g_assert_cmpfloat (last (before, "alarm"), >, 0);
  g_assert_cmpuint (count_values (after, "spo2"), ==, 0);
  for (const gchar *const *field = gst_oxi_info_get_fields (before->info); *field; field++)
    if (g_str_has_prefix (*field, "alarm"))
      assert_near (last (after, *field), last (before, *field), 0);
}

static void
test_optional_pulse_stage (void)
{
  g_autoptr (Result) result =
      run (BRIEF "! oxivitals pulse=\"outsidepulse swing=0.01 flags=flat optional=true\" !");

  g_assert_null (result->error);
  g_assert_true (status_at (result, 0) & OXI_STATUS_MISSING_INPUT);
}

static void
test_example_pulse_finder (void)
{
  static const gdouble rates[] = { 40, 72, 180 };
  g_autoptr (Result) noise = run (SOURCE "pi=0 ! oxiblocksplit ! upstrokepulse !");

  g_assert_cmpuint (count_values (noise, "pulse_rate"), ==, 0);
  for (guint i = 0; i < G_N_ELEMENTS (rates); i++) {
    g_autoptr (Light) light = light_new (FINGER (.bpm = rates[i]));
    g_autoptr (Result) result = run_light (light, "oxivitals pulse=upstrokepulse");

    assert_all_near (result, 0, "pulse_rate", rates[i], 0.1);
    assert_all_near (result, 0, "r_660_905", 0.6, 0.01);
  }
}

static void
test_bad_descriptions (void)
{
  static const gchar *const cases[][2] = {
    { "pulse=oxinothing", "“oxinothing” cannot be the stage “pulse”" },
    { "ratio=\"oxiratio colour=red\"", "colour" },
    { "ratio=\"oxiratio oxiratio\"", "one chain" },
    { "ratio=oxilowpass", "takes and gives readings" },
    { "gate=fakesink", "takes and gives readings" },
    { "pulse=oxiratio", "must add the field pulse_rate" },
    { "gate=outsidegate threshold=2", "threshold has no effect" },
    { "regression=oxinothing", "“oxinothing” cannot be the stage “regression”" },
    { "regression=oxiunmix model=generic", "model has no effect" },
    { "regression=identity reference=20:spo2=96", "reference has no effect" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Result) result = run (BRIEF "! oxivitals %s !", cases[i][0]);

    assert_contains (result->error, cases[i][1]);
    g_assert_cmpuint (result->n_rows, ==, 0);
  }
}

static void
test_replaced_between_runs (void)
{
  static const gchar *const pulses[] = { WRONG_PULSE, "oxinothing", NULL };
  g_autoptr (GstElement) pipeline = gst_parse_launch (
      BRIEF "! oxivitals name=vitals gate=identity ! fakesink name=collector", NULL);
  g_autoptr (GstElement) vitals = gst_bin_get_by_name (GST_BIN (pipeline), "vitals");

  for (guint i = 0; i < G_N_ELEMENTS (pulses); i++) {
    g_autofree gchar *description = NULL;

    g_object_set (vitals, "pulse", pulses[i], NULL);
    g_object_get (vitals, "pulse", &description, NULL);
    g_assert_cmpstr (description, ==, pulses[i]);

    g_autoptr (Result) result = run_pipeline (pipeline);
    if (i == 1)
      assert_contains (result->error, "oxinothing");
    else
      assert_near (last (result, "pulse_rate"), pulses[i] ? 150 : 72, 2);
  }
}

static void
test_regression_replaced (void)
{
  static const gchar options[] = "post-messages=true reference=20:spo2=93";
  g_autoptr (Result) own = run ("oxitestsrc duration=40 ! oxivitals %s !", options);
  g_autoptr (Result) same =
      run ("oxitestsrc duration=40 ! oxivitals regression=oxiregression %s !", options);
  g_autoptr (Result) other = run (BRIEF "! oxivitals regression=\"outsidespo2 value=91\" !");

  assert_near (last (same, "spo2"), 93, 1);
  assert_same_fields (same, own);
  g_assert_cmpuint (own->messages->len, ==, own->n_rows);
  g_assert_cmpuint (same->messages->len, ==, own->n_rows);
  assert_all_near (other, 0, "spo2", 91, 0);
}

static void
test_overwritten_vital (void)
{
  static const gchar *const writers[] = { "value=91", "value=91 flags=flat", "value=0" };
  static const gchar deep[] = BRIEF "! oxivitals ratio=\"outsideratio value=2.5\"";
  g_autoptr (Result) kept = run ("%s ! outsidefilter !", deep);
  g_autoptr (Result) again = run (BRIEF "! oxivitals ! oxiregression !");

  g_assert_cmpfloat (last (kept, "spo2_below"), >, 0);
  g_assert_true (status_at (kept, 0) & OXI_STATUS_OFF_SCALE);
  g_assert_cmpfloat (last (again, "spo2_uncertainty"), >, 0);
  for (guint i = 0; i < G_N_ELEMENTS (writers); i++) {
    g_autoptr (Result) usual = run (BRIEF "! oxivitals ! outsidespo2 %s !", writers[i]);
    g_autoptr (Result) low = run ("%s ! outsidespo2 %s !", deep, writers[i]);

    g_assert_cmpuint (count_values (usual, "spo2"), ==, i < 2 ? usual->n_rows : 0);
    g_assert_cmpuint (count_values (usual, "spo2_uncertainty"), ==, 0);
    g_assert_cmpuint (count_values (low, "spo2_below"), ==, 0);
    g_assert_false (status_at (low, 0) & OXI_STATUS_OFF_SCALE);
  }
}

/* A pipeline whose oxivitals is changed while it runs. */
typedef struct {
  GstElement *pipeline, *vitals;
  /* Written under the object lock of @vitals. */
  GString *warnings;
} Live;

static GstBusSyncReply
note_warning (GstBus *bus, GstMessage *message, gpointer data)
{
  Live *live = data;
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) != GST_MESSAGE_WARNING)
    return GST_BUS_PASS;
  gst_message_parse_warning (message, &error, NULL);

  GST_OXI_LOCK_SCOPE (live->vitals);
  g_string_append_printf (live->warnings, "%s\n", error->message);
  return GST_BUS_PASS;
}

static Live *
live_new (const gchar *source, const gchar *options, const gchar *rest)
{
  g_autofree gchar *text =
      g_strdup_printf ("%s ! oxivitals name=vitals %s ! %s", source, options, rest);
  Live *live = g_new0 (Live, 1);

  live->pipeline = gst_parse_launch (text, NULL);
  live->vitals = gst_bin_get_by_name (GST_BIN (live->pipeline), "vitals");
  live->warnings = g_string_new (NULL);
  gst_bus_set_sync_handler (GST_ELEMENT_BUS (live->pipeline), note_warning, live, NULL);
  return live;
}

static void
live_free (Live *live)
{
  gst_element_set_state (live->pipeline, GST_STATE_NULL);
  gst_object_unref (live->vitals);
  gst_object_unref (live->pipeline);
  g_string_free (live->warnings, TRUE);
  g_free (live);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Live, live_free)

static void
assert_property (const Live *live, const gchar *name, const gchar *expected)
{
  g_autofree gchar *value = NULL;

  g_object_get (live->vitals, name, &value, NULL);
  g_assert_cmpstr (value, ==, expected);
}

/* A property is set once so many rows have come out. */
typedef struct {
  guint row;
  const gchar *name, *value;
} Change;

typedef struct {
  const Change *next;
  /* Of each row. */
  const gchar *field;
  GArray *values;
} Script;

static GstPadProbeReturn
follow_script (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  Script *script = data;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstOxiInfo) info = gst_oxi_info_new_from_caps (caps, NULL);
  g_autoptr (GstElement) vitals =
      gst_bin_get_by_name (GST_BIN (GST_OBJECT_PARENT (GST_PAD_PARENT (pad))), "vitals");
  gdouble value = gst_oxi_info_read_field (info, probe->data, script->field);

  g_array_append_val (script->values, value);
  for (; script->next->name && script->next->row == script->values->len; script->next++)
    g_object_set (vitals, script->next->name, script->next->value, NULL);
  return GST_PAD_PROBE_OK;
}

/* Takes the message, which may be NULL. */
static void
assert_no_error (GstMessage *message)
{
  g_autoptr (GstMessage) taken = message;
  g_autoptr (GError) error = NULL;
  g_autofree gchar *details = NULL;

  if (!taken || GST_MESSAGE_TYPE (taken) != GST_MESSAGE_ERROR)
    return;
  gst_message_parse_error (taken, &error, &details);
  g_error ("%s: %s", error->message, details);
}

/* Plays to the end without an error, and returns @field of each row that reaches "sink". */
static GArray *
play (const Live *live, const Change *changes, const gchar *field)
{
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (live->pipeline), "sink");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (sink, "sink");
  Script script = { changes, .field = field,
                    .values = g_array_new (FALSE, FALSE, sizeof (gdouble)) };
  gulong probe = gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, follow_script, &script, NULL);

  gst_element_set_state (live->pipeline, GST_STATE_PLAYING);
  assert_no_error (gst_bus_timed_pop_filtered (
      GST_ELEMENT_BUS (live->pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR));
  gst_element_set_state (live->pipeline, GST_STATE_NULL);
  gst_pad_remove_probe (pad, probe);
  return script.values;
}

#define AT(values, row) g_array_index (values, gdouble, row)
#define SINK "fakesink name=sink"
#define NO_CHANGE ((const Change[]){ { 0 } })

static void
test_live_each_stage (void)
{
  static const struct {
    const gchar *stage, *description, *field;
    gdouble expected;
  } cases[] = {
    { "pulse", "outsidepulse value=72.5", "pulse_rate", 72.5 },
    { "ratio", "queue ! outsideratio value=0.7", "r_660_905", 0.7 },
    { "gate", "outsidegate value=1 flags=low-snr", "status_660", OXI_STATUS_LOW_SNR },
    { "regression", "outsidespo2 value=91", "spo2", 91 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    const Change changes[] = { { 2, cases[i].stage, cases[i].description },
                               { 3, cases[i].stage, NULL },
                               { 7, cases[i].stage, cases[i].description },
                               { 0 } };
    g_autoptr (Live) live = live_new (BRIEF, "", SINK);
    g_autoptr (GArray) values = play (live, changes, cases[i].field);

    g_assert_cmpuint (values->len, ==, 7);
    for (guint row = 0; row < values->len; row++)
      g_assert_cmpint (AT (values, row) == cases[i].expected, ==, row == 2);
    g_assert_cmpstr (live->warnings->str, ==, "");

    /* The last change met no row. */
    g_autoptr (GArray) next = play (live, NO_CHANGE, cases[i].field);
    assert_near (AT (next, 0), cases[i].expected, 0);
  }
}

static void
test_live_refusals (void)
{
  static const struct {
    const gchar *stage, *description, *cause;
    guint n_lost;
  } cases[] = {
    { "pulse", "oxinothing", "oxinothing", 0 },
    { "pulse", "oxiratio", "must add the field pulse_rate", 0 },
    { "pulse", "outsidepulse flags=flat", "does not suit", 0 },
    { "ratio", "oxiratio colour=red", "colour", 0 },
    /* These suit the stream, but leave nothing for a later stage. */
    { "ratio", "identity", "r_660_905", 0 },
    { "regression", "oxibeats", "keep their samples", 0 },
    { "gate", "fakesink", "takes and gives readings", 0 },
    { "gate", "identity error-after=1", "identity", 1 },
    { "regression", "oxiregression model=absent.json", "absent.json", 0 },
    { "regression", "oxiregression model=five-wavelength", "is needed", 0 },
    { "model", "absent.json", "stays in use", 0 },
    { "model", "five-wavelength", "stays in use", 0 },
    { "reference", "96", "is refused", 0 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Live) live = live_new (BRIEF, "model=generic ratio=oxiratiopeak", SINK);
    g_autofree gchar *old = NULL;

    g_test_message ("%s=%s", cases[i].stage, cases[i].description);
    g_object_get (live->vitals, cases[i].stage, &old, NULL);

    g_autoptr (GArray) values =
        play (live, (const Change[]){ { 2, cases[i].stage, cases[i].description }, { 0 } }, "spo2");
    assert_contains (live->warnings->str, cases[i].cause);
    assert_property (live, cases[i].stage, old);
    g_assert_cmpuint (values->len, ==, 7 - cases[i].n_lost);
    for (guint row = 0; row < values->len; row++)
      assert_near (AT (values, row), 97, 2);

    g_autoptr (GArray) next = play (live, NO_CHANGE, "spo2");
    assert_near (AT (next, 6), 97, 2);
  }
}

static void
test_live_model_on_pleth (void)
{
  g_autoptr (Light) light = light_new (FINGER (.seconds = 20));
  g_autofree gchar *source =
      g_strdup_printf ("oxifilesrc location=%s rate=100 channels=2:pleth", light_write (light));
  g_autoptr (Live) live = live_new (source, "", SINK);
  g_autoptr (GArray) values =
      play (live, (const Change[]){ { 2, "model", "five-wavelength" }, { 0 } }, "pulse_rate");
  g_autoptr (GArray) next = play (live, NO_CHANGE, "pulse_rate");

  assert_contains (live->warnings->str, "stays in use");
  assert_near (AT (values, 6), 72, 1);
  assert_near (AT (next, 6), 72, 1);
}

static void
test_live_fields_stay (void)
{
  g_autofree gchar *sink = g_strdup_printf (
      "oxialarm ! oxicsvsink name=sink fields=time,snr,spo2,alarm_spo2 location=%s",
      temp_path ("kept"));
  g_autoptr (Live) live = live_new ("oxitestsrc spo2=75 duration=50", "", sink);
  g_autoptr (GArray) levels = play (
      live, (const Change[]){ { 30, "gate", "identity" }, { 32, "regression", "identity" }, { 0 } },
      "alarm_spo2");

  for (guint row = 29; row < levels->len; row++)
    assert_near (AT (levels, row), -3, 0);
  assert_contains (read_file (temp_path ("kept")), ",,,-3\n");
  g_assert_null (strstr (read_file (temp_path ("kept")), "\n\n"));
}

static const gchar *const choices[][6] = {
  { "pulse", NULL, "upstrokepulse", "queue ! oxipulserate", "oxinothing", "oxiratio" },
  { "ratio", NULL, "oxiratiopeak", "oxiratioderivative ! queue", "oxiratio", "oxibeats" },
  { "gate", NULL, "identity", "oxisnrgate threshold=0.5", "outsidegate", "oxibeats" },
  { "regression", NULL, "oxiregression", "identity", "oxiregression model=five-wavelength",
    "oxiregression ! outsidefilter" },
};

static Change
choose_change (GRand *random, guint row)
{
  const gchar *const *choice = choices[g_rand_int_range (random, 0, G_N_ELEMENTS (choices))];

  return (Change){ row, choice[0],
                   choice[g_rand_int_range (random, 1, G_N_ELEMENTS (choices[0]))] };
}

/* Whatever is swapped from the row @first on, the alarm comes within @slack rows of when it does
 * without that, and stays. */
static void
assert_alarm_holds (const gchar *source, const gchar *field, guint first, guint slack)
{
  g_autoptr (Live) calm = live_new (source, "", "oxialarm ! " SINK);
  g_autoptr (GArray) expected = play (calm, NO_CHANGE, field);
  guint onset = 0;

  while (onset < expected->len && fabs (AT (expected, onset)) != 3)
    onset++;
  g_assert_cmpuint (onset + slack + 5, <, expected->len);
  for (guint seed = 0; seed < 12; seed++) {
    g_autoptr (GRand) random = g_rand_new_with_seed (seed);
    g_autoptr (Live) live = live_new (source, "", "oxialarm ! " SINK);
    Change changes[25] = { { 0 } };

    for (guint i = 0, row = first; i + 1 < G_N_ELEMENTS (changes); i++)
      changes[i] = choose_change (random, row += g_rand_int_range (random, 0, 4));

    g_autoptr (GArray) levels = play (live, changes, field);
    g_assert_cmpuint (levels->len, ==, expected->len);
    for (guint row = 1; row < levels->len; row++)
      if (row >= onset + slack || fabs (AT (levels, row - 1)) == 3)
        assert_near (AT (levels, row), AT (expected, onset), 0);
  }
}

static void
test_live_low_spo2_holds (void)
{
  assert_alarm_holds ("oxitestsrc spo2=75 duration=50", "alarm_spo2", 1, 0);
}

/* The swaps begin before the pulse stops at 35 s. A new watch would never have seen a pulse. */
static void
test_live_no_pulse_holds (void)
{
  g_autoptr (Light) light = light_new (FINGER (.seconds = 60, .noise = 10));
  g_autoptr (Light) still = light_new (FINGER (.seconds = 60, .noise = 10, .perfusion = 0));
  gsize stop = 35 * light->rate;

  memcpy (light->frames + stop, still->frames + stop, (light->n - stop) * sizeof *light->frames);

  g_autofree gchar *source =
      g_strdup_printf ("oxifilesrc location=%s rate=100", light_write (light));
  assert_alarm_holds (source, "alarm_no_pulse", 18, 1);
}

static void
test_live_prerolled (void)
{
  g_autoptr (Live) live = live_new (BRIEF, "", SINK);

  gst_element_set_state (live->pipeline, GST_STATE_PAUSED);
  gst_element_get_state (live->pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);
  g_object_set (live->vitals, "regression", "outsidespo2 value=91", NULL);
  g_object_set (live->vitals, "regression", "oxiregression model=five-wavelength", NULL);
  /* No row has had to come for that. */
  assert_contains (live->warnings->str, "cannot be the stage “regression”");
  assert_property (live, "regression", "outsidespo2 value=91");

  g_autoptr (GArray) values = play (live, NO_CHANGE, "spo2");
  assert_near (AT (values, 0), 91, 0);
}

static gpointer
swap_at_random (gpointer data)
{
  static gint seed;
  g_autoptr (GRand) random = g_rand_new_with_seed (g_atomic_int_add (&seed, 1));

  for (guint i = 0; i < 150; i++) {
    Change change = choose_change (random, 0);

    /* What is wrong would be kept while the element is stopped, and fail its start. */
    if (!change.value ||
        !g_regex_match_simple ("nothing|beats|five|^oxiratio$", change.value, 0, 0))
      g_object_set (data, change.name, change.value, NULL);
    g_usleep (g_rand_int_range (random, 0, 4000));
  }
  return NULL;
}

static void
test_live_threads (void)
{
  static const GstState states[] = { GST_STATE_READY, GST_STATE_PAUSED, GST_STATE_PLAYING,
                                     GST_STATE_PLAYING };
  g_autoptr (Light) light = light_new (FINGER (.seconds = 120));
  g_autofree gchar *source =
      g_strdup_printf ("oxifilesrc location=%s rate=100", light_write (light));
  g_autoptr (Live) live = live_new (source, "", "oxialarm ! " SINK);
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  GThread *threads[] = { g_thread_new (NULL, swap_at_random, live->vitals),
                         g_thread_new (NULL, swap_at_random, live->vitals) };

  for (guint i = 0; i < 40; i++) {
    gst_element_set_state (live->pipeline,
                           states[g_rand_int_range (random, 0, G_N_ELEMENTS (states))]);
    g_usleep (g_rand_int_range (random, 0, 15000));
    if (i % 3 == 0)
      gst_element_seek_simple (live->pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, 0);
  }
  for (guint i = 0; i < G_N_ELEMENTS (threads); i++)
    g_thread_join (threads[i]);
  gst_element_set_state (live->pipeline, GST_STATE_READY);
  assert_no_error (gst_bus_pop_filtered (GST_ELEMENT_BUS (live->pipeline), GST_MESSAGE_ERROR));

  g_autoptr (GArray) rates = play (live, NO_CHANGE, "pulse_rate");
  assert_near (AT (rates, rates->len - 1), 72, 1);
}

static void
test_status_type (void)
{
  g_autoptr (GFlagsClass) flags = g_type_class_ref (GST_TYPE_OXI_STATUS);
  g_auto (GStrv) names = gst_oxi_status_get_names (OXI_STATUS_NO_PULSE | OXI_STATUS_PULSE_STOPPED);

  g_assert_cmpuint (g_flags_get_value_by_nick (flags, "low-snr")->value, ==, OXI_STATUS_LOW_SNR);
  g_assert_cmpuint (g_flags_get_value_by_name (flags, "OXI_STATUS_PULSE_STOPPED")->value, ==,
                    OXI_STATUS_PULSE_STOPPED);
  g_assert_cmpstrv (names, ((const gchar *[]){ "no-pulse", "pulse-stopped", NULL }));
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  load_built_plugin ("libgstoutsiders.so");
  load_built_plugin ("libgstupstrokepulse.so");
  g_test_add_func ("/pulse/others-follow", test_others_follow_pulse);
  g_test_add_func ("/pulse/extractor-follows", test_extractor_follows_pulse);
  g_test_add_func ("/pulse/none", test_no_pulse_is_followed);
  g_test_add_func ("/pulse/beats", test_beats_drive_variability);
  g_test_add_func ("/pulse/tee", test_each_branch_has_its_pulse);
  g_test_add_func ("/pulse/serialised", test_serialised);
  g_test_add_func ("/pulse/optional", test_optional_pulse_stage);
  g_test_add_func ("/pulse/example", test_example_pulse_finder);
  g_test_add_func ("/ratio/in-motion", test_value_in_motion);
  g_test_add_func ("/gate/others-follow", test_others_follow_gate);
  g_test_add_func ("/gate/withholding", test_withholding);
  g_test_add_func ("/gate/alarms", test_alarms_are_never_withheld);
  g_test_add_func ("/vitals/bad-descriptions", test_bad_descriptions);
  g_test_add_func ("/vitals/replaced-between-runs", test_replaced_between_runs);
  g_test_add_func ("/regression/replaced", test_regression_replaced);
  g_test_add_func ("/regression/overwritten", test_overwritten_vital);
  g_test_add_func ("/live/each-stage", test_live_each_stage);
  g_test_add_func ("/live/refusals", test_live_refusals);
  g_test_add_func ("/live/model-on-pleth", test_live_model_on_pleth);
  g_test_add_func ("/live/fields-stay", test_live_fields_stay);
  g_test_add_func ("/live/low-spo2-holds", test_live_low_spo2_holds);
  g_test_add_func ("/live/no-pulse-holds", test_live_no_pulse_holds);
  g_test_add_func ("/live/prerolled", test_live_prerolled);
  g_test_add_func ("/live/threads", test_live_threads);
  g_test_add_func ("/status/type", test_status_type);
  return test_run ();
}
