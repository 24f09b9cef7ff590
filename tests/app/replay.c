/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Recordings in the app: their options, and their replay. */

#include "desk.h"

#include "app/oxicolumns.h"
#include "app/review/oxireview.h"

static gboolean
is_reviewing (void)
{
  OxiReview *review = find_shown (OXI_TYPE_REVIEW, "");

  return review && g_action_group_get_action_enabled (oxi_review_get_actions (review), "replay");
}

static gdouble
get_position (void)
{
  return read_property ("time");
}

static void
replay_from (gdouble seconds)
{
  await (is_reviewing ());
  oxi_review_set_position (find_shown (OXI_TYPE_REVIEW, ""), seconds);
  g_assert_true (gtk_widget_activate_action (GTK_WIDGET (window), "review.replay", NULL));
  await (!isnan (get_position ()) && !isnan (read_row ("time")));
  assert_near (get_position (), seconds + 2, 2.1);
}

static void
test_waveform (void)
{
  const gchar *path = temp_path ("night.bdf");
  gboolean is_marked;

  result_free (
      run ("oxitestsrc spo2=78 breath-rate=18 duration=1000 ! oxiedfsink location=%s", path));
  open_file (path);
  replay_from (900);
  assert_near (read_row ("spo2"), 78, 4);
  assert_near (read_row ("breath_rate"), 18, 2);
  g_assert_cmpfloat (read_row ("alarm_audible"), >, 0);
  g_object_get (get_monitor (), "replay", &is_marked, NULL);
  g_assert_true (is_marked && shows ("Replay of night.bdf") && shows ("Not live data"));
  await (shows ("Replay: not live data"));
  assert_usable ();

  click ("Pause");
  pass_time (0.5);
  gdouble paused_at = get_position ();
  pass_time (1.5);
  assert_near (get_position (), paused_at, 0.05);

  gint64 resumed = g_get_monotonic_time ();
  click ("Play");
  await (get_position () > paused_at + 2);
  g_assert_cmpint (g_get_monotonic_time () - resumed, >, G_TIME_SPAN_SECOND);
  g_assert_false (can ("silence") || can ("record"));
  g_assert_cmpint (count_bursts (), ==, 0);

  /* The review's cursor has followed. */
  click ("Back to the Review");
  g_assert_true (is_reviewing () && !get_monitor ());
  g_assert_true (gtk_widget_activate_action (GTK_WIDGET (window), "review.replay", NULL));
  await (!isnan (get_position ()));
  g_assert_cmpfloat (get_position (), >, paused_at + 1.9);

  click ("Back to the Review");
  replay_from (996);
  await (is_reviewing ());
  g_assert_false (shows ("Not live data"));
}

/* The times start at 5000 s, and an hour is missing after the first ten minutes. */
static void
test_readings (void)
{
  g_autoptr (GString) table = g_string_new ("time,SpO2,Pulse\n");

  for (guint i = 0; i < 1200; i++)
    g_string_append_printf (table, "%u,%u,60\n", 5000 + i + (i < 600 ? 0 : 3600),
                            i < 300   ? 97
                            : i < 600 ? 87
                                      : 93);
  open_file (write_file ("oximeter.csv", table->str));
  replay_from (400);
  assert_near (read_row ("spo2"), 87, 0);
  g_assert_cmpfloat (read_row ("alarm"), >, 0);

  /* It has the review's limits. */
  click ("Back to the Review");
  gtk_widget_activate_action (GTK_WIDGET (window), "review.profile", "s", "neonatal");
  replay_from (400);
  assert_near (read_row ("limit_low_spo2"), 85, 0);

  click ("Back to the Review");
  replay_from (4195);
  await (get_position () > 4201);
  assert_near (read_row ("spo2"), 93, 0);

  click ("Back to the Review");
  replay_from (596);
  await (get_position () > 4200);
}

static const gchar *
write_nameless_table (void)
{
  g_autoptr (Light) light = light_new (FINGER (.seconds = 700));
  g_autoptr (GString) table = g_string_new ("<b>,x&y,level\n");

  for (gsize i = 0; i < light->n; i++)
    g_string_append_printf (table, "%.0f,%.0f,7\n", light->frames[i][1], light->frames[i][0]);
  return write_file ("nameless.csv", table->str);
}

static void
test_options (void)
{
  const gchar *path = write_nameless_table ();

  open_file (path);
  click ("_Options");
  await (shows ("1: <b>") && shows ("7 · 7 · 7 · 7"));
  assert_usable ();
  choose ("3: level", "Red");
  choose ("1: <b>", "Infrared");
  choose ("2: x&y", "Red");
  g_assert_cmpstr (read_entry ("Channels"), ==, "<b>:infrared,x&y:red");
  choose ("3: level", "Time");
  g_assert_cmpstr (read_entry ("Time Column"), ==, "level");
  type_into ("Time Column", "");
  g_assert_cmpuint (adw_combo_row_get_selected (find_shown (ADW_TYPE_COMBO_ROW, "3: level")), ==,
                    0);
  click ("_Apply");

  await (shows ("The sample rate is unknown"));
  click ("_Options");
  type_into ("Sample Rate", "100");
  click ("_Apply");
  replay_from (680);
  assert_near (read_row ("pulse_rate"), 72, 1);
  g_assert_cmpfloat (read_row ("spo2"), >, 93);

  /* A reference holds for a replay that starts long after it. */
  click ("Back to the Review");
  act ("reference", NULL);
  type_into ("SpO2 in", "90");
  type_into ("Time From the Start", "soon");
  click ("_Apply");
  g_assert_true (shows ("Give the time"));
  type_into ("Time From the Start", "0:20");
  click ("_Apply");
  replay_from (680);
  assert_near (read_row ("spo2"), 90, 0.5);

  /* Nothing of this is kept for the next file. */
  open_file (path);
  click ("_Options");
  g_assert_cmpstr (read_entry ("Channels"), ==, "");
  click ("_Cancel");
  act ("reference", NULL);
  g_assert_cmpstr (read_entry ("SpO2 in"), ==, "");
}

static void
test_table_options (void)
{
  g_autoptr (GString) table = g_string_new ("when,a,b\n");
  g_autofree gchar *order = NULL;

  for (guint i = 0; i < 60; i++)
    g_string_append_printf (table, "01/02/2025 10:00:%02u,91,64\n", i);
  open_file (write_file ("export.csv", table->str));
  click ("_Options");
  choose ("1: when", "Time");
  choose ("2: a", "SpO2");
  choose ("3: b", "Pulse");
  choose ("Order of Dates", "Month First");
  click ("_Apply");
  replay_from (20);
  assert_near (read_row ("spo2"), 91, 0);
  g_object_get (get_source (), "date-order", &order, NULL);
  g_assert_cmpstr (order, ==, "month-first");
}

static void
test_file_is_gone (void)
{
  const gchar *path = write_file ("brief.csv", "time,SpO2\n0,95\n1,95\n2,95\n3,95\n");

  open_file (path);
  await (is_reviewing ());
  g_assert_no_errno (remove (path));
  gtk_widget_activate_action (GTK_WIDGET (window), "review.replay", NULL);
  await (shows ("Cannot Replay the Recording"));
  pass_time (0.3);
  g_assert_false (can ("silence"));
}

static void
assert_columns (const gchar *path, const gchar *expected)
{
  OxiColumns columns = oxi_columns_read (path);
  g_autoptr (GString) found = g_string_new (NULL);

  for (guint i = 0; columns.headings[i]; i++)
    g_string_append_printf (found, "[%s|%s]", columns.headings[i], columns.previews[i]);
  g_assert_cmpstr (found->str, ==, expected);
  oxi_columns_clear (&columns);
}

static void
test_previews (void)
{
  result_free (run ("oxitestsrc rate=50 duration=2 ! oxiedfsink location=%s", temp_path ("a.bdf")));
  assert_columns (temp_path ("a.bdf"), "[660|50 Hz][905|50 Hz]");
  assert_columns (write_file ("b.hea", "b 1 125 10\nb.dat 16 200/mV 16 0 0 0 0 II\n"),
                  "[II|125 Hz · mV]");
  assert_columns (write_file ("c.txt", "1;2,5\n3;4,5\n"), "[|1 · 3][|2,5 · 4,5]");
  assert_columns (write_file ("empty.csv", ""), "");
  assert_columns (temp_path ("none.csv"), "");
}

int
main (int argc, char **argv)
{
  desk_init (&argc, &argv);
  plug_in_speaker ();
  desk_add ("/replay/waveform", test_waveform);
  desk_add ("/replay/readings", test_readings);
  desk_add ("/replay/options", test_options);
  desk_add ("/replay/table-options", test_table_options);
  desk_add ("/replay/file-is-gone", test_file_is_gone);
  g_test_add_func ("/replay/previews", test_previews);
  return test_run ();
}
