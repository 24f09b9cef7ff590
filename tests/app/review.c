/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Drives the review of recordings by its actions. It needs a display, such as Xvfb. */

#include "tests/support/support.h"

#include "app/review/oxireview.h"
#include "app/review/oxitimeline.h"

#include <glib/gstdio.h>

#define PATIENCE_S 240
#define AWAIT(condition)                                                                           \
  for (gint64 end_ = g_get_monotonic_time () + PATIENCE_S * G_TIME_SPAN_SECOND; !(condition);      \
       turn ())                                                                                    \
  g_assert_cmpint (g_get_monotonic_time (), <, end_)

typedef struct {
  GtkWindow *window;
  OxiReview *review;
  guint n_loaded, n_frames;
  GError *failure;
  gdouble replayed;
  gboolean has_waveform;
} Fixture;

static void
turn (void)
{
  if (!g_main_context_iteration (NULL, FALSE))
    g_usleep (1000);
}

static void
count_load (Fixture *f)
{
  f->n_loaded++;
}

static void
keep_failure (Fixture *f, const GError *error)
{
  g_assert_no_error (f->failure);
  f->failure = g_error_copy (error);
}

static void
keep_replay (Fixture *f, gdouble seconds, gboolean has_waveform)
{
  f->replayed = seconds;
  f->has_waveform = has_waveform;
}

static void
set_up (Fixture *f, gconstpointer data)
{
  f->review = OXI_REVIEW (oxi_review_new ());
  f->window = g_object_new (GTK_TYPE_WINDOW, "default-width", 1000, "default-height", 700, "child",
                            f->review, NULL);
  g_signal_connect_swapped (f->review, "loaded", G_CALLBACK (count_load), f);
  g_signal_connect_swapped (f->review, "failed", G_CALLBACK (keep_failure), f);
  g_signal_connect_swapped (f->review, "replay", G_CALLBACK (keep_replay), f);
  gtk_window_present (f->window);
}

static void
tear_down (Fixture *f, gconstpointer data)
{
  g_clear_pointer (&f->window, gtk_window_destroy);
  g_clear_error (&f->failure);
}

static GPtrArray *
list_widgets (gpointer top)
{
  GPtrArray *widgets = g_ptr_array_new ();

  g_ptr_array_add (widgets, top);
  for (guint i = 0; i < widgets->len; i++)
    for (GtkWidget *child = gtk_widget_get_first_child (widgets->pdata[i]); child;
         child = gtk_widget_get_next_sibling (child))
      g_ptr_array_add (widgets, child);
  return widgets;
}

static gboolean
says (gpointer top, const gchar *text)
{
  g_autoptr (GPtrArray) widgets = list_widgets (top);

  for (guint i = 0; i < widgets->len; i++)
    if (GTK_IS_LABEL (widgets->pdata[i]) && strstr (gtk_label_get_text (widgets->pdata[i]), text))
      return TRUE;
  return FALSE;
}

static gpointer
get_child (const Fixture *f, const gchar *name)
{
  return gtk_widget_get_template_child (GTK_WIDGET (f->review), OXI_TYPE_REVIEW, name);
}

static const OxiScene *
get_scene (const Fixture *f)
{
  return oxi_timeline_get_scene (get_child (f, "timeline"));
}

static const gchar *
get_readout (const Fixture *f)
{
  return gtk_label_get_text (get_child (f, "readout"));
}

static guint
count_listed (const Fixture *f)
{
  return g_list_model_get_n_items (get_child (f, "titles"));
}

static gboolean
can (const Fixture *f, const gchar *action)
{
  return g_action_group_get_action_enabled (oxi_review_get_actions (f->review), action);
}

static void
act (const Fixture *f, const gchar *action, GVariant *parameter)
{
  g_assert_true (can (f, action));
  g_action_group_activate_action (oxi_review_get_actions (f->review), action, parameter);
}

static void
count_frame (Fixture *f)
{
  f->n_frames++;
}

static void
await_frame (Fixture *f)
{
  GtkWidget *shown = get_child (f, get_scene (f)->recording ? "timeline" : "curve");

  f->n_frames = 0;
  AWAIT (gtk_widget_get_width (shown) > 0);

  GdkFrameClock *clock = gtk_widget_get_frame_clock (GTK_WIDGET (f->window));
  gulong handler = g_signal_connect_swapped (clock, "after-paint", G_CALLBACK (count_frame), f);
  gtk_widget_queue_draw (shown);
  AWAIT (f->n_frames > 0);
  g_signal_handler_disconnect (clock, handler);
}

static void
load (Fixture *f, const gchar *path, const OxiAnalysisOptions *options)
{
  guint before = f->n_loaded;

  oxi_review_open (f->review, path, options);
  AWAIT (f->n_loaded > before || f->failure);
  g_assert_no_error (f->failure);
  await_frame (f);
}

static const gchar *
simulate (const gchar *name, const gchar *properties)
{
  const gchar *path = temp_path (name);

  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    result_free (run ("oxitestsrc %s ! oxiedfsink location=%s", properties, path));
  return path;
}

static const gchar *
simulate_night (void)
{
  return simulate ("night.bdf", "duration=28800 samples-per-buffer=7500");
}

/* Falls to 91.5 % and to 75 % with their nadirs at 130 and 330 s; then the probe is off. */
static const gchar *
simulate_events (void)
{
  g_autofree gchar *properties = g_strdup_printf (
      "pulse-rate=60 duration=700 scenario=%s",
      write_file ("events.json",
                  "{\"format\": \"gst-oximetry-scenario\", \"version\": 1, \"steps\": ["
                  "{\"time\": 100, \"spo2\": 97, \"probe-off\": false},"
                  "{\"time\": 125, \"spo2\": 91.5}, {\"time\": 135, \"spo2\": 91.5},"
                  "{\"time\": 160, \"spo2\": 97}, {\"time\": 290, \"spo2\": 97},"
                  "{\"time\": 320, \"spo2\": 75}, {\"time\": 340, \"spo2\": 75},"
                  "{\"time\": 370, \"spo2\": 97}, {\"time\": 500, \"probe-off\": true},"
                  "{\"time\": 580, \"probe-off\": false}]}"));

  return simulate ("events.bdf", properties);
}

/* An hour from 23:30. In each 10 min SpO2 is 88 % from 200 to 230 s, and else 96 %. The rows from
 * 1000 to 1100 s are missing, those from 2200 to 2210 s are empty, and that at 2900 s is a stray.
 */
static const gchar *
write_readings (void)
{
  g_autoptr (GString) text = g_string_new ("time,spo2,pulse_rate\n");

  for (guint t = 0; t < 3600; t++) {
    guint clock = 23 * 3600 + 1800 + t;

    if (t >= 1000 && t < 1100)
      continue;
    g_string_append_printf (text, "2025-03-%02u %02u:%02u:%02u,%s,60\n", 14 + clock / 86400,
                            clock / 3600 % 24, clock / 60 % 60, clock % 60,
                            t >= 2200 && t < 2210             ? ""
                            : t == 2900                       ? "70"
                            : t % 600 >= 200 && t % 600 < 230 ? "88"
                                                              : "96");
  }
  return write_file ("<b>readings.csv", text->str);
}

static void
assert_idle (const Fixture *f)
{
  GActionGroup *actions = oxi_review_get_actions (f->review);
  g_auto (GStrv) names = g_action_group_list_actions (actions);

  for (gchar **name = names; *name; name++)
    g_assert_false (can (f, *name));
  g_assert_null (get_scene (f)->recording);
}

static void
test_readings (Fixture *f, gconstpointer data)
{
  assert_idle (f);
  load (f, write_readings (), NULL);
  g_assert_true (says (f->review, "1:00:00"));
  g_assert_true (says (f->review, "3.0 min"));
  /* Six falls in the 3489 s that have a value. */
  g_assert_true (says (f->review, "6.2 /h"));
  g_assert_true (says (f->review, "values left out as artefacts: 1"));

  oxi_review_set_position (f->review, 2010);
  assert_contains (get_readout (f), "00:03:30   SpO2 88 %   Pulse 60 /min");
  assert_contains (get_readout (f), "!! SpO2 low (88, limit 90)");
  act (f, "replay", NULL);
  assert_near (f->replayed, 2010, 0);
  g_assert_false (f->has_waveform);

  oxi_review_set_position (f->review, 1e9);
  assert_near (get_scene (f)->cursor, 3600, 0);
  assert_contains (get_readout (f), "SpO2 96 %");
  oxi_review_open (f->review, NULL, NULL);
  assert_idle (f);
}

static void
test_stepping (Fixture *f, gconstpointer data)
{
  load (f, write_readings (), NULL);
  /* Each fall with its alarm, and for the missing rows a stall and the lack of a value. */
  g_assert_cmpuint (count_listed (f), ==, 14);
  gtk_drop_down_set_selected (get_child (f, "filter"), 1);
  for (guint i = 0; i < 7; i++) {
    act (f, "next-event", NULL);
    assert_near (get_scene (f)->cursor, 600 * MIN (i, 5) + 199, 1);
    assert_contains (get_readout (f), "Fall of 8 points to 88 %");
    assert_near (get_scene (f)->view.end - get_scene (f)->view.start, 300, 1e-6);
    g_assert_cmpfloat (get_scene (f)->view.start, <, get_scene (f)->cursor);
    g_assert_cmpfloat (get_scene (f)->view.end, >, get_scene (f)->cursor + 30);
  }
  act (f, "previous-event", NULL);
  assert_near (get_scene (f)->cursor, 2599, 1);
  oxi_review_set_position (f->review, 1000);
  act (f, "previous-event", NULL);
  assert_near (get_scene (f)->cursor, 799, 1);

  /* For a newborn, 88 % is well, and a pulse of 60 is not. */
  gtk_drop_down_set_selected (get_child (f, "filter"), 2);
  act (f, "profile", g_variant_new_string ("neonatal"));
  g_assert_cmpuint (count_listed (f), ==, 3);
  assert_contains (get_readout (f), "!!! Pulse low (60, limit 80)");
  await_frame (f);
}

static void
test_reasons (Fixture *f, gconstpointer data)
{
  static const struct {
    gdouble start, end;
    const gchar *text;
  } blanks[] = {
    { 1000, 1100, "SpO2: Nothing was recorded" },
    { 2200, 2210, "SpO2: Samples lost   Pulse 60 /min" },
    { 2900, 2901, "SpO2: Left out as an artefact" },
  };

  load (f, write_readings (), NULL);
  gtk_drop_down_set_selected (get_child (f, "filter"), 3);
  g_assert_cmpuint (count_listed (f), ==, G_N_ELEMENTS (blanks));
  for (guint i = 0; i < G_N_ELEMENTS (blanks); i++) {
    act (f, "next-event", NULL);
    assert_near (get_scene (f)->marked.start, blanks[i].start, 1e-3);
    assert_near (get_scene (f)->marked.end, blanks[i].end, 1e-3);
    oxi_review_set_position (f->review, (blanks[i].start + blanks[i].end) / 2);
    assert_contains (get_readout (f), blanks[i].text);
    await_frame (f);
  }

  load (f, simulate_events (), NULL);
  assert_contains (get_readout (f), "SpO2: Too little signal so far");
  oxi_review_set_position (f->review, 550);
  assert_contains (get_readout (f), "SpO2: Probe off");
}

static void
test_waveform (Fixture *f, gconstpointer data)
{
  load (f, simulate_events (), NULL);
  g_assert_true (says (f->review, "comes from simulation"));
  gtk_drop_down_set_selected (get_child (f, "filter"), 1);
  g_assert_cmpuint (count_listed (f), ==, 2);
  for (guint i = 0; i < 2; i++) {
    act (f, "next-event", NULL);
    g_assert_cmpfloat (get_scene (f)->marked.start, >, i ? 290 : 100);
    g_assert_cmpfloat (get_scene (f)->marked.start, <, i ? 320 : 125);
  }
  act (f, "replay", NULL);
  assert_near (f->replayed, get_scene (f)->marked.start, 0);
  g_assert_true (f->has_waveform);
}

/* Each second has the alarms that the live monitor would have had. */
static void
test_alarms (Fixture *f, gconstpointer data)
{
  g_autoptr (Result) live =
      run ("oxifilesrc location=%s ! oxivitals ! oxialarm stall-time=0 !", simulate_events ());
  guint seen = 0;

  load (f, simulate_events (), NULL);
  for (guint row = 0; row + 1 < live->n_rows; row++) {
    const GArray *events = get_scene (f)->recording->events;
    gdouble time = cell (live, row, "time") + 0.5;
    gint highest = 0;

    for (guint i = 0; i < events->len; i++) {
      const OxiEvent *event = &g_array_index (events, OxiEvent, i);

      if (event->kind == OXI_EVENT_ALARM && event->start < time && time < event->end)
        highest = MAX (highest, ABS (event->episode.level));
    }
    g_assert_cmpint (highest, ==, cell (live, row, "alarm"));
    seen |= 1U << highest;
  }
  g_assert_true (seen >> OXI_PRIORITY_MEDIUM & 1 && seen >> OXI_PRIORITY_HIGH & 1);
}

static void
test_off_scale (Fixture *f, gconstpointer data)
{
  load (f, simulate ("low.bdf", "spo2=30 duration=60"), NULL);
  oxi_review_set_position (f->review, 40);
  assert_contains (get_readout (f), "SpO2 <");
  assert_contains (get_readout (f), "!!! SpO2 low (<");
  g_assert_true (says (f->review, "was off the scale"));
}

static void
test_night (Fixture *f, gconstpointer data)
{
  const gchar *path = simulate_night ();
  const OxiScene *scene = get_scene (f);
  guint n_beats = 0;

  /* A busy machine slows both alike. */
  g_test_timer_start ();
  oxi_summary_free (
      oxi_analyse_recording (path, &(OxiAnalysisOptions){ 0 }, &(OxiWatcher){ 0 }, NULL));
  gdouble bare = g_test_timer_elapsed ();
  g_test_timer_start ();
  load (f, path, NULL);
  g_test_message ("8 h are drawn after %.2f s; the analysis alone takes %.2f s",
                  g_test_timer_elapsed (), bare);
  g_assert_cmpfloat (g_test_timer_elapsed (), <, 2 + 4 * bare);
  assert_near (scene->view.end - scene->view.start, 28800, 1);

  oxi_review_set_position (f->review, 25000);
  AWAIT (scene->recording->wave);
  for (guint i = 0; i < 7; i++) {
    act (f, "zoom-in", NULL);
    await_frame (f);
  }
  assert_near ((scene->view.start + scene->view.end) / 2, 25000, 1e-6);
  assert_near (scene->view.end - scene->view.start, 13.2, 0.1);
  for (gint64 i = scene->view.start * OXI_PLETH_RATE; i < scene->view.end * OXI_PLETH_RATE; i++)
    n_beats += oxi_wave_get (scene->recording->wave, i) < 0.3 &&
               oxi_wave_get (scene->recording->wave, i + 1) >= 0.3;
  assert_near (n_beats, 13.2 * 72 / 60, 1.5);

  act (f, "zoom-out", NULL);
  assert_near (scene->view.end - scene->view.start, 39.5, 0.1);
  act (f, "zoom-all", NULL);
  assert_near (scene->view.end - scene->view.start, 28800, 1);
}

static void
test_options (Fixture *f, gconstpointer data)
{
  g_autoptr (Light) light = light_new (FINGER (.seconds = 40));
  const gchar *path = light_write (light);
  g_autofree gchar *channels = g_strdup ("2:pleth");

  oxi_review_open (f->review, path, &(OxiAnalysisOptions){ .channels = channels, .rate = 100 });
  memset (channels, '?', strlen (channels));
  AWAIT (f->n_loaded || f->failure);
  g_assert_no_error (f->failure);
  oxi_review_set_position (f->review, 30);
  g_assert_cmpstr (get_readout (f), ==, "0:00:30   Pulse 72 /min");
  AWAIT (get_scene (f)->recording->beats);

  const OxiCase *recording = get_scene (f)->recording;
  assert_near (recording->beats->len, 40 * 72 / 60.0, 2);
  for (guint b = 5; b + 1 < recording->beats->len; b++) {
    const OxiBeatMark *mark = &g_array_index (recording->beats, OxiBeatMark, b);

    g_assert_true (mark->is_clear);
    assert_near (mark->time - mark[-1].time, 60 / 72.0, 0.02);
  }

  path = write_file ("dates.csv", "time,spo2\n01/02/2025 10:00:00,96\n01/02/2025 10:00:01,96\n");
  load (f, path, &(OxiAnalysisOptions){ .date_order = "month-first" });
  gdouble january = get_scene (f)->recording->summary->start;
  load (f, path, &(OxiAnalysisOptions){ .date_order = "day-first" });
  assert_near (get_scene (f)->recording->summary->start - january, 30 * 86400, 0);
}

static void
test_exports (Fixture *f, gconstpointer data)
{
  const gchar *report = temp_path ("<report>.html"), *table = write_file ("table.csv", "old");

  load (f, simulate_events (), NULL);
  act (f, "export-report-to", g_variant_new_bytestring (report));
  AWAIT (says (f->review, "Exported “<report>.html”"));
  assert_contains (read_file (report), "Desaturations of 3 points");

  /* An export outlasts the review of its recording. */
  act (f, "export-csv-to", g_variant_new_bytestring (table));
  g_clear_pointer (&f->window, gtk_window_destroy);
  AWAIT (!g_str_equal (read_file (table), "old"));

  g_autoptr (Result) rows = run ("oxitablesrc location=%s !", table);
  assert_near (rows->n_rows, 700 - 13, 1);
  assert_near (cell (rows, 50, "spo2"), 97, 2);
}

static GtkWindow *
find_dialog (void)
{
  g_autoptr (GList) windows = gtk_window_list_toplevels ();

  for (GList *window = windows; window; window = window->next)
    if (ADW_IS_MESSAGE_DIALOG (window->data))
      return window->data;
  return NULL;
}

static void
assert_export_fails (const Fixture *f, const gchar *action, const gchar *path, const gchar *cause)
{
  act (f, action, g_variant_new_bytestring (path));
  AWAIT (find_dialog ());
  g_assert_true (says (find_dialog (), cause));
  gtk_window_destroy (find_dialog ());
}

static void
test_failed_exports (Fixture *f, gconstpointer data)
{
  const gchar *path = write_readings (), *before = read_file (path), *alias = temp_path ("alias"),
              *old = write_file ("old.csv", "old");

  g_assert_no_errno (symlink (path, alias));
  load (f, path, NULL);
  assert_export_fails (f, "export-csv-to", path, "<b>readings.csv is also an input");
  assert_export_fails (f, "export-report-to", alias, "is also an input");
  g_assert_cmpstr (read_file (path), ==, before);
  assert_export_fails (f, "export-report-to", temp_path ("no/folder.html"), "folder.html");
  assert_export_fails (f, "export-csv-to", temp_path ("no/folder.csv"), "folder.csv");

  g_assert_no_errno (g_remove (path));
  assert_export_fails (f, "export-csv-to", old, "readings.csv");
  g_assert_cmpstr (read_file (old), ==, "old");
}

static void
test_bad_files (Fixture *f, gconstpointer data)
{
  const gchar *paths[] = { temp_path ("lost.csv"), write_file ("prose.txt", "Dear reader,\n"),
                           write_file ("header.csv", "time,spo2\n") };

  for (guint i = 0; i < G_N_ELEMENTS (paths); i++) {
    load (f, write_readings (), NULL);
    oxi_review_open (f->review, paths[i], NULL);
    AWAIT (f->failure);
    assert_contains (f->failure->message, paths[i]);
    assert_idle (f);
    g_clear_error (&f->failure);
  }
  g_assert_cmpuint (f->n_loaded, ==, G_N_ELEMENTS (paths));
}

static gboolean
is_open (const gchar *path)
{
  g_autoptr (GDir) folder = g_dir_open ("/proc/self/fd", 0, NULL);

  for (const gchar *name; (name = g_dir_read_name (folder));) {
    g_autofree gchar *link = g_build_filename ("/proc/self/fd", name, NULL),
                     *target = g_file_read_link (link, NULL);

    if (g_strcmp0 (target, path) == 0)
      return TRUE;
  }
  return FALSE;
}

static void
test_cancel (Fixture *f, gconstpointer data)
{
  const gchar *night = simulate_night ();

  oxi_review_open (f->review, night, NULL);
  AWAIT (is_open (night));
  assert_idle (f);
  load (f, write_readings (), NULL);
  AWAIT (!is_open (night));
  await_frame (f);
  assert_near (get_scene (f)->view.end, 3600, 0);

  oxi_review_open (f->review, night, NULL);
  AWAIT (is_open (night));
  g_object_add_weak_pointer (G_OBJECT (f->review), (gpointer *) &f->review);
  g_clear_pointer (&f->window, gtk_window_destroy);
  AWAIT (!f->review && !is_open (night) && !g_main_context_pending (NULL));
  g_assert_cmpuint (f->n_loaded, ==, 1);
  g_assert_no_error (f->failure);
}

static void
test_narrow (Fixture *f, gconstpointer data)
{
  gint least;

  load (f, simulate_events (), NULL);
  gtk_widget_measure (GTK_WIDGET (f->review), GTK_ORIENTATION_HORIZONTAL, -1, &least, NULL, NULL,
                      NULL);
  g_assert_cmpint (least, <=, 360);
}

static void
test_real_night (Fixture *f, gconstpointer data)
{
  const gchar *path = shared_file ("nights/ucddb027.csv");

  if (!path)
    return;
  load (f, path, NULL);
  gtk_drop_down_set_selected (get_child (f, "filter"), 1);
  g_assert_true (says (f->review, "7:26:23"));
  g_assert_cmpuint (count_listed (f), ==,
                    get_scene (f)->recording->summary->nights[OXI_FROM_DEVICE]->n_falls[0]);
}

static void
test_both_sources (Fixture *f, gconstpointer data)
{
  g_autoptr (Light) light = light_new (FINGER ());
  g_autoptr (GString) table = g_string_new ("time (ms),red,ir,spo2\n");

  for (guint i = 0; i < light->n; i++)
    g_string_append_printf (table, "%u,%.0f,%.0f,83\n", 10 * i, light->frames[i][0],
                            light->frames[i][1]);
  load (f, write_file ("both.csv", table->str), NULL);

  const OxiCase *recording = get_scene (f)->recording;
  const OxiLane *lane = &recording->layout.lanes[OXI_VITAL_SPO2];
  g_assert_true (lane->night == recording->summary->nights[OXI_FROM_DEVICE]);
  g_assert_true (lane->other == recording->summary->nights[OXI_FROM_WAVEFORM]);
  g_assert_true (says (get_child (f, "figures"), "83.0 %") &&
                 says (get_child (f, "figures"), "from the device"));
  for (guint i = 0; i < recording->notes->len; i++)
    if (strstr (recording->notes->pdata[i], "generic"))
      assert_contains (recording->notes->pdata[i], "from the waveform");
  g_assert_true (says (f->review, "generic"));
}

static void
test_procedures (Fixture *f, gconstpointer data)
{
  load (f, write_file ("pairs.csv", "po2,spo2\n16,20\n32,50\n64,80\n96,90\n224,98\n"), NULL);
  g_assert_true (says (f->review, "P50 is 32.0 mmHg"));
  g_assert_true (can (f, "export-report") && !can (f, "replay"));

  load (f, write_file ("tube.csv", "time,svo2\n0,64\n1,66\n"), NULL);
  g_assert_true (says (f->review, "Mean SvO2") && says (f->review, "65.0 %"));
  g_assert_false (says (f->review, "P50") || says (f->review, "ODI"));
  assert_contains (get_readout (f), "SvO2 64 %");

  load (f, write_file ("blood.csv", "time,cohb,cohb_uncertainty\n0,9,6\n1,11,6\n"), NULL);
  g_assert_true (says (f->review, "10 ±6.0 %") && says (f->review, "enter a blood sample"));
}

int
main (int argc, char **argv)
{
  static const struct {
    const gchar *path;
    void (*test) (Fixture *f, gconstpointer data);
  } cases[] = {
    { "/review/readings", test_readings },
    { "/review/stepping", test_stepping },
    { "/review/reasons", test_reasons },
    { "/review/waveform", test_waveform },
    { "/review/alarms", test_alarms },
    { "/review/off-scale", test_off_scale },
    { "/review/night", test_night },
    { "/review/options", test_options },
    { "/review/exports", test_exports },
    { "/review/failed-exports", test_failed_exports },
    { "/review/bad-files", test_bad_files },
    { "/review/cancel", test_cancel },
    { "/review/both-sources", test_both_sources },
    { "/review/procedures", test_procedures },
    { "/review/narrow", test_narrow },
    { "/review/real-night", test_real_night },
  };

  test_init (&argc, &argv);
  /* GTK warns of what a bare X server lacks. */
  g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_ERROR);
  adw_init ();
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    g_test_add (cases[i].path, Fixture, NULL, set_up, cases[i].test, tear_down);
  return test_run ();
}
