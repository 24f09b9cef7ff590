/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The GTK widgets, through their public API, as the eye and a screen reader find them. */

#include "screen.h"

#include <oxigtk.h>

#define LABEL GTK_ACCESSIBLE_PROPERTY_LABEL
#define DESCRIPTION GTK_ACCESSIBLE_PROPERTY_DESCRIPTION
#define MAGENTA 0xff00ff

typedef struct {
  gdouble time, status, spo2, spo2_below, pulse_rate, pi, breath_rate, methb, methb_uncertainty,
      cohb, cohb_uncertainty, chb, p50, hill_n, hill_k;
} Row;

static const gchar *const fields[] = { "time",
                                       "status",
                                       "spo2",
                                       "spo2_below",
                                       "pulse_rate",
                                       "pi",
                                       "breath_rate",
                                       "methb",
                                       "methb_uncertainty",
                                       "cohb",
                                       "cohb_uncertainty",
                                       "chb",
                                       "p50",
                                       "hill_n",
                                       "hill_k",
                                       NULL };
static const Row healthy = {
  0, OXI_STATUS_SIMULATED, 97, NAN, 72, 1.5, 14, 1.2, 0.8, 2, 1, 13.9, 26.8, 2.7, 1
};

static GstOxiMonitor *monitor;
static GstElement *source;
/* The patient's present state. */
static Row row;
static guint heartbeat;

static gboolean
push_row (gpointer data)
{
  GstFlowReturn flow;

  row.time++;
  g_autoptr (GstBuffer) buffer = gst_buffer_new_memdup (&row, sizeof row);
  GST_BUFFER_PTS (buffer) = (row.time - 1) * GST_SECOND;
  GST_BUFFER_DURATION (buffer) = GST_SECOND;
  g_signal_emit_by_name (source, "push-buffer", buffer, &flow);
  return G_SOURCE_CONTINUE;
}

static void
start (GstOxiMonitor *new_monitor)
{
  g_autoptr (GError) error = NULL;

  monitor = new_monitor;
  g_object_set (monitor, "sound", FALSE, NULL);
  gst_oxi_monitor_start (monitor, &error);
  g_assert_no_error (error);
}

/* Eight vitals, as they stand in the row. Their time runs fast, to pass the alarms' delays. */
static void
start_patient (void)
{
  GstOxiInfo *info = gst_oxi_info_new_readings (fields);
  g_autoptr (GstCaps) caps = gst_oxi_info_to_caps (info);

  gst_oxi_info_free (info);
  row = healthy;
  source = gst_element_factory_make_full ("appsrc", "is-live", TRUE, "format", GST_FORMAT_TIME,
                                          "caps", caps, NULL);
  start (g_object_new (GST_TYPE_OXI_MONITOR, "source-element", source, NULL));
  heartbeat = g_timeout_add (40, push_row, NULL);
}

static GtkWidget *
show_patient (gint width, gint height)
{
  start_patient ();

  GtkWidget *view = oxi_gtk_monitor_view_new (monitor);
  show (view, width, height);
  await (shows (view, "26.8"));
  await_frame ();
  return view;
}

static gpointer
find_tile (const gchar *vital)
{
  return find_shown (window, OXI_GTK_TYPE_VITAL_TILE, vital);
}

static GtkCssProvider *
add_theme (const gchar *css)
{
  GtkCssProvider *provider = gtk_css_provider_new ();

  gtk_css_provider_load_from_path (provider, write_file ("theme.css", css));
  gtk_style_context_add_provider_for_display (
      gdk_display_get_default (), GTK_STYLE_PROVIDER (provider), GTK_STYLE_PROVIDER_PRIORITY_THEME);
  return provider;
}

static void
remove_theme (GtkCssProvider *provider)
{
  gtk_style_context_remove_provider_for_display (gdk_display_get_default (),
                                                 GTK_STYLE_PROVIDER (provider));
  g_object_unref (provider);
}

static void
test_builder (void)
{
  static const gchar ui[] =
      "<interface><object class='GstOxiMonitor' id='monitor'>"
      "<property name='source'>oxitestsrc is-live=false pulse-rate=66</property>"
      "<property name='start-time'>25</property></object>"
      "<object class='GtkBox' id='box'>"
      "<child><object class='OxiGtkVitalTile'><property name='monitor'>monitor</property>"
      "<property name='vital'>pulse_rate</property></object></child>"
      "<child><object class='OxiGtkTrend'><property name='monitor'>monitor</property>"
      "<property name='span'>3000</property></object></child>"
      "<child><object class='OxiGtkPleth'><property "
      "name='monitor'>monitor</property></object></child>"
      "<child><object class='OxiGtkAlarmBanner'><property "
      "name='monitor'>monitor</property></object></child>"
      "<child><object class='OxiGtkMonitorView' id='view'><property "
      "name='monitor'>monitor</property>"
      "<property name='title'>&lt;b&gt;Bed_1</property></object></child>"
      "</object></interface>";

  oxi_gtk_init ();
  g_autoptr (GtkBuilder) builder = gtk_builder_new_from_string (ui, -1);
  show (GTK_WIDGET (gtk_builder_get_object (builder, "box")), 1200, 600);
  g_assert_true (shows (window, "Not monitored"));
  start (GST_OXI_MONITOR (g_object_ref (gtk_builder_get_object (builder, "monitor"))));
  await (tells (find_tile ("pulse_rate"), LABEL, "Pulse 66 /min"));
  await (
      tells (find_shown (window, OXI_GTK_TYPE_PLETH, NULL), DESCRIPTION, "Signal quality 4 of 4"));
  g_assert_true (shows (window, "SpO2, 1 h"));
  g_assert_true (shows (window, "<b>Bed_1"));
  g_assert_false (shows (window, "Replay: not live data"));
  g_assert_true (shows (window, "Simulated"));
}

static void
test_values (void)
{
  GtkWidget *view = show_patient (1000, 600);
  gpointer trend = find_shown (view, OXI_GTK_TYPE_TREND, "spo2");

  gtk_test_accessible_assert_role (find_tile ("spo2"), GTK_ACCESSIBLE_ROLE_GROUP);
  gtk_test_accessible_assert_role (trend, GTK_ACCESSIBLE_ROLE_IMG);
  g_assert_true (tells (find_tile ("spo2"), LABEL, "SpO2 97 %"));
  g_assert_true (tells (find_tile ("spo2"), DESCRIPTION, "Lower limit 90. Urgent lower limit 80"));
  g_assert_true (shows (find_tile ("spo2"), "90"));
  g_assert_true (tells (find_tile ("methb"), LABEL, "MetHb 1.2 %. ±0.8"));
  g_assert_null (find_tile ("svo2"));
  g_assert_true (shows (view, "P50: 26.8 mmHg"));
  g_assert_true (shows (view, "MetHb, 10 min") && shows (view, "Gewiß"));
  g_assert_true (shows (view, "Adult"));
  g_assert_false (shows (view, "Replay"));

  row.cohb_uncertainty = 6;
  row.spo2 = 93;
  await (tells (find_tile ("cohb"), LABEL,
                "COHb: no value. ±6.0. Too uncertain: enter a blood sample"));
  g_assert_true (shows (find_tile ("cohb"), "--"));
  g_assert_true (tells (trend, DESCRIPTION, "Lowest 93, highest 97"));

  row.spo2 = NAN;
  row.spo2_below = 62;
  await (tells (find_tile ("spo2"), LABEL, "SpO2 below 62 %. High priority: SpO2 low"));
  g_assert_true (shows (find_tile ("spo2"), "<62"));
  g_assert_true (shows (trend, "Off the scale"));

  row.pulse_rate = NAN;
  row.status = OXI_STATUS_NO_PROBE;
  await (tells (find_tile ("pulse_rate"), LABEL, "Pulse: no value. Probe off"));
  g_assert_true (shows (find_shown (view, OXI_GTK_TYPE_PLETH, NULL), "Probe off"));
}

static void
test_alarms (void)
{
  GtkWidget *view = show_patient (1000, 600),
            *banner = find_shown (view, OXI_GTK_TYPE_ALARM_BANNER, NULL),
            *tile = find_tile ("spo2");

  gtk_test_accessible_assert_role (banner, GTK_ACCESSIBLE_ROLE_ALERT);
  g_assert_true (tells (banner, LABEL, "No alarms"));
  g_assert_null (find_shown (banner, GTK_TYPE_BUTTON, NULL));

  row.spo2 = 85;
  await (tells (banner, LABEL, "Medium priority: SpO2 low"));
  g_assert_true (shows (banner, "!! SpO2 85 < 90"));
  g_assert_true (shows (tile, "▼ !!") && !shows (tile, "!!!"));
  g_assert_true (shows (view, "!! SpO2 low (85, limit 90)"));

  row.spo2 = 70;
  row.pulse_rate = 130;
  await (tells (banner, LABEL, "High priority: SpO2 low. Medium priority: Pulse high"));
  g_assert_true (shows (tile, "▼ !!!"));
  await (gtk_widget_has_css_class (banner, "dark"));
  g_assert_true (gtk_widget_has_css_class (tile, "dark"));
  await (!gtk_widget_has_css_class (banner, "dark"));

  g_object_set (view, "show-silence-button", FALSE, NULL);
  g_assert_null (find_shown (banner, GTK_TYPE_BUTTON, NULL));
  g_object_set (view, "show-silence-button", TRUE, NULL);
  g_signal_emit_by_name (find_shown (banner, GTK_TYPE_BUTTON, NULL), "clicked");
  await (tells (banner, LABEL, "High priority: SpO2 low. Medium priority: Pulse high. Silenced"));
  g_assert_true (shows (banner, "Silenced "));
}

static void
test_old_values (void)
{
  GtkWidget *view = show_patient (1000, 600);

  oxi_gtk_widget_set_monitor (OXI_GTK_WIDGET (view), NULL);
  g_assert_true (tells (find_tile ("spo2"), LABEL, "SpO2: no value"));
  g_assert_true (tells (find_shown (view, OXI_GTK_TYPE_TREND, NULL), DESCRIPTION, "No data"));
  g_assert_true (shows (view, "Alarms off") && !shows (view, "97") && !shows (view, "Simulated"));
  oxi_gtk_widget_set_monitor (OXI_GTK_WIDGET (view), monitor);
  g_assert_true (shows (find_tile ("spo2"), "97"));

  /* One row would not show when the next is due. */
  await (row.time > 2);
  g_clear_handle_id (&heartbeat, g_source_remove);
  await (tells (find_shown (view, OXI_GTK_TYPE_ALARM_BANNER, NULL), LABEL,
                "Medium priority: Source stalled"));
  g_assert_true (tells (find_tile ("spo2"), LABEL, "SpO2: no value"));
}

static void
test_failure (void)
{
  monitor = gst_oxi_monitor_new ("nosuchelement");
  show (oxi_gtk_monitor_view_new (monitor), 360, 640);
  g_assert_false (gst_oxi_monitor_start (monitor, NULL));
  await (shows (window, "nosuchelement"));
}

static void
test_curve (void)
{
  g_autofree gchar *description = g_strdup_printf (
      "oxitablesrc location=%s",
      write_file ("curve.csv", "time,spo2,po2,pairs,pair1_po2,pair1_spo2,pair2_po2,pair2_spo2,p50,"
                               "hill_n,hill_k\n1,97,100,2,40,75,217,100,26.8,2.7,1\n"
                               "2,97,100,2,40,75,217,100,26.8,2.7,1\n"
                               "900,97,100,2,40,75,217,100,26.8,2.7,1\n"));
  GtkCssProvider *theme = add_theme ("oxifindings ink.point { color: #f0f; }");

  start (g_object_new (GST_TYPE_OXI_MONITOR, "source", description, "paused", TRUE, NULL));
  show (oxi_gtk_monitor_view_new (monitor), 1000, 700);
  await (shows (window, "P50: 26.8"));

  gpointer findings = find_shown (window, g_type_from_name ("OxiGtkFindings"), NULL);
  await (tells (findings, DESCRIPTION,
                "Now: 97 % at 100 mmHg. Pairs: 75 % at 40 mmHg. Pairs: 100 % at 217 mmHg"));
  await (count_pixels (findings, MAGENTA) > 20);
  remove_theme (theme);
}

static void
test_tube (void)
{
  start (g_object_new (GST_TYPE_OXI_MONITOR, "source", "oxitubesrc svo2=68", "chain",
                       "oxiabsorbance references=simulated-tube ! oxiecmo model=simulated-tube",
                       NULL));
  show (oxi_gtk_monitor_view_new (monitor), 1000, 600);
  await (shows (window, "Concentration: "));
  await_frame ();
  g_assert_true (shows (window, "SvO2, 10 min"));
  g_assert_false (shows (window, "Pleth") || shows (window, "SpO2"));
  g_assert_cmpfloat (get_bounds (find_shown (window, OXI_GTK_TYPE_TREND, NULL)).size.height, >,
                     250);
  g_assert_cmpfloat (get_bounds (find_tile ("svo2")).size.height, >, 250);
}

static void
test_keyboard (void)
{
  GtkWidget *view = show_patient (360, 640);
  gpointer order[] = { find_shown (view, OXI_GTK_TYPE_ALARM_BANNER, NULL), find_tile ("spo2"),
                       find_tile ("pulse_rate"), find_tile ("pi") };
  guint seconds;

  gtk_root_set_focus (GTK_ROOT (window), NULL);
  for (guint i = 0; i < G_N_ELEMENTS (order); i++) {
    gtk_widget_child_focus (window, GTK_DIR_TAB_FORWARD);
    g_assert_true (gtk_root_get_focus (GTK_ROOT (window)) == order[i]);
  }
  row.spo2 = 70;
  await (find_shown (order[0], GTK_TYPE_BUTTON, NULL));
  await_frame ();
  gtk_widget_grab_focus (order[0]);
  gtk_widget_child_focus (window, GTK_DIR_TAB_FORWARD);
  g_assert_true (gtk_root_get_focus (GTK_ROOT (window)) ==
                 find_shown (order[0], GTK_TYPE_BUTTON, NULL));

  gtk_drop_down_set_selected (find_shown (view, GTK_TYPE_DROP_DOWN, NULL), 2);
  g_object_get (view, "trend-span", &seconds, NULL);
  g_assert_cmpuint (seconds, ==, 4 * 3600);
  g_assert_true (shows (view, "Pulse, 4 h"));
}

static gdouble
find_lowest_label (GtkWidget *view)
{
  g_autoptr (GPtrArray) labels = list_shown (view, GTK_TYPE_LABEL);
  gdouble lowest = INFINITY;

  for (guint i = 0; i < labels->len; i++)
    lowest = fmin (lowest, get_bounds (labels->pdata[i]).size.height);
  return lowest;
}

static void
test_phone (void)
{
  GtkWidget *view = show_patient (360, 640);
  g_autoptr (GPtrArray) tiles = list_shown (view, OXI_GTK_TYPE_VITAL_TILE);
  graphene_rect_t sight = get_bounds (find_shown (view, GTK_TYPE_VIEWPORT, NULL));
  gdouble lowest = find_lowest_label (view);

  g_assert_cmpint (gtk_widget_get_width (view), ==, 360);
  g_assert_cmpuint (tiles->len, ==, 8);
  g_ptr_array_add (tiles, find_shown (view, OXI_GTK_TYPE_PLETH, NULL));
  for (guint i = 0; i < tiles->len; i++) {
    graphene_rect_t bounds = get_bounds (tiles->pdata[i]);

    g_assert_true (graphene_rect_contains_rect (&sight, &bounds));
  }
  g_assert_cmpfloat (lowest, >=, 12);

  g_object_set (gtk_settings_get_default (), "gtk-xft-dpi", 2 * 96 * 1024, NULL);
  row.spo2 = 70;
  await (shows (view, "!!! SpO2"));
  await_frame ();
  g_assert_cmpfloat (find_lowest_label (view), >=, 1.8 * lowest);
  g_assert_cmpint (gtk_widget_get_width (view), ==, 360);
}

/* At any size the parts stay within the window's width, and none covers another. */
static void
test_sizes (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  start_patient ();
  row.cohb_uncertainty = 6;
  for (guint trial = 0; trial < 12; trial++) {
    GtkWidget *view = oxi_gtk_monitor_view_new (monitor);
    gint width = g_rand_int_range (random, 300, 1900),
         height = g_rand_int_range (random, 240, 1000);

    gtk_widget_set_default_direction (trial % 3 ? GTK_TEXT_DIR_LTR : GTK_TEXT_DIR_RTL);
    show (view, width, height);
    await (shows (view, "26.8"));
    await_frame ();
    g_assert_cmpint (gtk_widget_get_width (view), ==, width);
    g_assert_cmpint (gtk_widget_get_height (view), ==, height);

    g_autoptr (GPtrArray) parts = list_shown (view, OXI_GTK_TYPE_VITAL_TILE);
    g_ptr_array_extend_and_steal (parts, list_shown (view, OXI_GTK_TYPE_PLETH));
    g_ptr_array_extend_and_steal (parts, list_shown (view, OXI_GTK_TYPE_TREND));
    for (guint i = 0; i < parts->len; i++) {
      graphene_rect_t one = get_bounds (parts->pdata[i]);

      g_assert_true (one.origin.x >= 0 && one.origin.x + one.size.width <= width);
      for (guint j = 0; j < i; j++) {
        graphene_rect_t other = get_bounds (parts->pdata[j]);

        g_assert_false (graphene_rect_intersection (&one, &other, NULL));
      }
    }
  }
}

/* WCAG 2 asks for 4.5 to 1. */
static void
test_contrast (void)
{
  g_object_set (gtk_settings_get_default (), "gtk-enable-animations", FALSE, NULL);

  GtkWidget *view = show_patient (1100, 800);
  row.cohb_uncertainty = 6;
  for (guint trial = 0; trial < 4; trial++) {
    if (trial == 2) {
      row.spo2 = 70;
      row.pulse_rate = 130;
    }
    g_object_set (gtk_settings_get_default (), "gtk-application-prefer-dark-theme", trial % 2,
                  NULL);
    await (shows (view, trial < 2 ? "Too uncertain" : "!! Pulse high"));

    cairo_surface_t *picture = take_picture ();
    g_autoptr (GPtrArray) labels = list_shown (view, GTK_TYPE_LABEL);
    for (guint i = 0; i < labels->len; i++)
      if (measure_contrast (labels->pdata[i], picture) < 4.5)
        g_error ("In trial %u, “%s” has a contrast of %.2f", trial,
                 gtk_label_get_text (labels->pdata[i]),
                 measure_contrast (labels->pdata[i], picture));
    cairo_surface_destroy (picture);
  }
}

static void
test_theme (void)
{
  GtkWidget *view = show_patient (1000, 600), *trend = find_shown (view, OXI_GTK_TYPE_TREND, NULL);

  g_assert_cmpuint (count_pixels (view, MAGENTA), ==, 0);

  GtkCssProvider *theme =
      add_theme ("oxivitaltile .value, oxitrend ink.grid-line { color: #f0f; }");
  g_assert_cmpuint (count_pixels (find_tile ("spo2"), MAGENTA), >, 500);
  g_assert_cmpuint (count_pixels (trend, MAGENTA), >, 50);
  remove_theme (theme);
}

static gint64
count_frames (gdouble seconds)
{
  GdkFrameClock *clock = gtk_widget_get_frame_clock (window);
  gint64 before = gdk_frame_clock_get_frame_counter (clock);

  pass_time (seconds);
  return gdk_frame_clock_get_frame_counter (clock) - before;
}

static void
test_sweep (void)
{
  GtkCssProvider *theme = add_theme ("oxipleth > plot > ink.trace { color: #f0f; }");

  start (gst_oxi_monitor_new ("oxitestsrc is-live=true"));

  GtkWidget *view = oxi_gtk_monitor_view_new (monitor);
  show (view, 600, 400);
  await (count_pixels (view, MAGENTA) > 100);

  await (count_frames (0.5) > 5);
  gtk_widget_set_visible (view, FALSE);
  await (count_frames (0.5) == 0);
  gtk_widget_set_visible (view, TRUE);
  await (count_frames (0.5) > 5);

  gst_oxi_monitor_stop (monitor);
  await (count_pixels (view, MAGENTA) == 0);
  remove_theme (theme);
}

static void
test_unknown_vital (void)
{
  if (g_test_subprocess ())
    oxi_gtk_trend_new (NULL, "pi");
  g_test_trap_subprocess (NULL, 0, 0);
  g_test_trap_assert_stderr ("*OxiGtkTrend cannot show*pi*spo2, pulse_rate, svo2*");
}

/* The widgets must let go of the monitor. */
static void
run_case (gconstpointer func)
{
  GtkSettings *settings = gtk_settings_get_default ();

  gtk_widget_set_default_direction (GTK_TEXT_DIR_LTR);
  g_object_set (settings, "gtk-font-name", "Sans 11", "gtk-xft-dpi", 96 * 1024,
                "gtk-enable-animations", TRUE, "gtk-application-prefer-dark-theme", FALSE, NULL);
  ((GTestFunc) func) ();
  g_clear_handle_id (&heartbeat, g_source_remove);
  show (NULL, 0, 0);
  if (monitor) {
    g_object_add_weak_pointer (G_OBJECT (monitor), (gpointer *) &monitor);
    g_object_unref (monitor);
    await (!monitor);
  }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  gtk_disable_setlocale ();
  gtk_init ();
  g_test_add_data_func ("/widgets/builder", test_builder, run_case);
  g_test_add_data_func ("/widgets/values", test_values, run_case);
  g_test_add_data_func ("/widgets/alarms", test_alarms, run_case);
  g_test_add_data_func ("/widgets/old-values", test_old_values, run_case);
  g_test_add_data_func ("/widgets/failure", test_failure, run_case);
  g_test_add_data_func ("/widgets/curve", test_curve, run_case);
  g_test_add_data_func ("/widgets/tube", test_tube, run_case);
  g_test_add_data_func ("/widgets/keyboard", test_keyboard, run_case);
  g_test_add_data_func ("/widgets/phone", test_phone, run_case);
  g_test_add_data_func ("/widgets/sizes", test_sizes, run_case);
  g_test_add_data_func ("/widgets/contrast", test_contrast, run_case);
  g_test_add_data_func ("/widgets/theme", test_theme, run_case);
  g_test_add_data_func ("/widgets/sweep", test_sweep, run_case);
  g_test_add_data_func ("/widgets/unknown-vital", test_unknown_vital, run_case);
  return test_run ();
}
