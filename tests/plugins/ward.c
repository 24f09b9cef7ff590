/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A nurse at the page, while beds end, go missing and share names. */

#include "page.h"

#include "display/oxilimitedit.h"
#include "elements/web/gstoximonitorsink.h"
#include "formats/text/oxiutc.h"

#define STATION                                                                                    \
  "appsrc name=messages is-live=true caps=application/x-oxi-ward ! oximonitorsink name=monitor "
#define BANNERS                                                                                    \
  "all('.bed').map(e => e.dataset.bed + ':' + [...e.querySelector('.alarm').children].map(i => "   \
  "i.textContent).join('|'))"
#define SOUNDS                                                                                     \
  "import('./sound.js').then(m => { m.Sound.prototype.follow = p => window.sounds = p })"

/* Takes the @members. */
static void
send_message (const Ward *ward, const gchar *bed, const gchar *run, gchar *members)
{
  g_autoptr (GstElement) source = gst_bin_get_by_name (GST_BIN (ward->pipeline), "messages");
  gchar *json = g_strdup_printf (
      "{'format':'gst-oximetry-bed','version':1,'bed':'%s','run':'%s',%s}", bed, run, members);
  g_autoptr (GstBuffer) buffer =
      gst_buffer_new_wrapped (g_strdelimit (json, "'", '"'), strlen (json));
  GstFlowReturn flow;

  g_signal_emit_by_name (source, "push-buffer", buffer, &flow);
  g_free (members);
}

/* It stays fresh for 30 s. A run whose name begins with "p" names its patient after itself. */
static void
send_row (const Ward *ward, const gchar *bed, const gchar *run, guint time, guint spo2)
{
  g_autofree gchar *utc = oxi_utc_to_iso (oxi_utc_now ());
  gint priority = spo2 < 80 ? 3 : spo2 < 90 ? 2 : 0;

  send_message (
      ward, bed, run,
      g_strdup_printf ("'kind':'readings','%s':'%s','sequence':1,'utc':'%s','interval':20,"
                       "'readings':{'time':%u,'spo2':%u,'pulse_rate':70,'snr':99,'alarm':%d,"
                       "'alarm_audible':%d,'alarm_spo2':%d,'limit_low_spo2':90,"
                       "'limit_urgent_low_spo2':80,'limit_profile':1}",
                       *run == 'p' ? "patient" : "note", run, utc, time, spo2, priority, priority,
                       -priority));
}

static void
send_state (const Ward *ward, const gchar *bed, const gchar *run, const gchar *state)
{
  send_message (ward, bed, run, g_strdup_printf ("'kind':'state','state':'%s'", state));
}

/* The bed "b", which stays well however long a busy machine takes. */
typedef struct {
  const Ward *ward;
  GThread *thread;
  gint should_stop;
} Neighbour;

static gpointer
send_well_rows (gpointer data)
{
  Neighbour *self = data;

  for (guint time = 1; !g_atomic_int_get (&self->should_stop); time++, g_usleep (200000))
    send_row (self->ward, "b", "1", time, 98);
  return NULL;
}

static void
start_neighbour (Neighbour *self, const Ward *ward)
{
  *self = (Neighbour){ ward };
  self->thread = g_thread_new ("neighbour", send_well_rows, self);
}

static void
close_with_neighbour (Ward *ward, Neighbour *self)
{
  g_atomic_int_set (&self->should_stop, TRUE);
  g_thread_join (self->thread);
  close_ward (ward);
  ward->pipeline = NULL;
}

static void
restart (Ward *ward, const gchar *description, const gchar *history)
{
  g_autofree gchar *again =
      g_strdup_printf ("%s port=%u history-file=\"%s\"", description, ward->port, history);

  if (ward->pipeline)
    close_ward (ward);
  *ward = open_ward (again);
}

static void
test_same_name (Browser *browser, gconstpointer unused)
{
  Ward ward = open_ward (STATION "port=0");

  visit (browser, &ward);
  send_row (&ward, "7", "ill", 1, 69);
  send_row (&ward, "7", "well", 1, 98);
  await_script (browser, BANNERS, "7:!!! SpO2 69 under 80,7 (2):\"");
  send_row (&ward, "7", "ill", 2, 69);
  await_script (browser, BANNERS,
                "7:!!! SpO2 69 under 80|!! Two beds, one name,7 (2):!! Two beds, one name\"");
  send_state (&ward, "7", "well", "ended");
  await_script (browser, BANNERS, "7:!!! SpO2 69 under 80,7 (2):!! Monitoring ended\"");

  /* Taken for a restart, until the first is heard again. */
  send_row (&ward, "8", "ill", 1, 69);
  send_state (&ward, "8", "ill", "lost");
  send_row (&ward, "8", "well", 1, 98);
  send_row (&ward, "8", "ill", 2, 69);
  await_script (browser, BANNERS ".slice(2)",
                "8:!! Two beds, one name,8 (2):!!! SpO2 69 under 80|!! Two beds, one name\"");

  /* A restart, whose predecessor's last will comes late. */
  send_row (&ward, "9", "old", 1, 98);
  send_row (&ward, "9", "new", 1, 85);
  send_state (&ward, "9", "old", "lost");
  send_row (&ward, "9", "new", 2, 85);
  send_state (&ward, "9", "old", "lost");
  await_script (browser, BANNERS ".slice(4)", "9:!! SpO2 85 under 90\"");
  close_ward (&ward);
}

static void
test_ending (Browser *browser, gconstpointer unused)
{
  Ward ward = open_ward (STATION "port=0");
  g_autofree gchar *local = g_strdup_printf (QUICK "port=%u bed=local", ward.port);
  Ward other = open_ward (local);
  Neighbour neighbour;

  visit (browser, &ward);
  send_row (&ward, "a", "1", 1, 69);
  start_neighbour (&neighbour, &ward);
  send_state (&ward, "a", "1", "ended");
  await_script (browser, "all('.entry').length", "2");
  close_ward (&other);
  visit (browser, &ward);
  await_script (browser, SOUNDS, "undefined");
  await_script (browser, BANNERS,
                "a:!!! SpO2 low|!! Monitoring ended,b:,local:!! SpO2 low|!! Monitoring ended\"");
  press (browser, "[data-bed=a] .silence");
  await_script (browser, "window.sounds", "2");
  press (browser, "[data-bed=local] .silence");
  await_script (browser, "window.sounds", "0");

  press (browser, ".bed[data-bed=a] .name");
  press (browser, ".dismiss");
  press (browser, ".bed[data-bed=local] .name");
  press (browser, "[data-bed=local] .dismiss");
  await_script (browser, BANNERS, "b:\"");

  /* A dismissed bed that comes back is watched again. */
  send_row (&ward, "a", "2", 1, 85);
  await_script (browser, "[window.sounds, " BANNERS "]", "2,a:!! SpO2 85 under 90,b:\"");
  close_with_neighbour (&ward, &neighbour);
}

/* Without a file, only the open page knows what was there before. */
static void
test_missing (Browser *browser, gconstpointer unused)
{
  Ward ward = open_ward (STATION "port=0");
  Neighbour neighbour;

  visit (browser, &ward);
  await_script (browser, SOUNDS, "undefined");
  send_row (&ward, "a", "1", 1, 69);
  start_neighbour (&neighbour, &ward);
  await_script (browser, "[window.sounds, all('.bed').length]", "3,2");
  press (browser, "[data-bed=a] .silence");
  await_script (browser, "[window.sounds, q('.bed .silenced').textContent]", "0,Silenced ");

  close_with_neighbour (&ward, &neighbour);
  await_script (browser, "[q('#lost').hidden, window.sounds]", "false,3");
  press (browser, "[data-bed=a] .silence");
  await_script (browser, "[window.sounds, q('#lost .silenced').textContent]", "0,Silenced here 1:");

  restart (&ward, STATION, "");
  send_state (&ward, "a", "1", "lost");
  start_neighbour (&neighbour, &ward);
  await_script (browser, "[window.sounds, q('#calm').textContent, " BANNERS "]",
                "3,,a:!!! SpO2 low|!! Missing since restart,b:\"");
  press (browser, "[data-bed=a] .silence");
  await_script (browser, "[window.sounds, q('#lost').hidden, q('.bed .silenced').textContent]",
                "0,true,Silenced here");
  press (browser, ".bed[data-bed=a] .name");
  press (browser, ".dismiss");
  await_script (browser, BANNERS, "b:\"");
  close_with_neighbour (&ward, &neighbour);
}

static void
test_silence_says_why_not (Browser *browser, gconstpointer unused)
{
  g_autofree gchar *description = g_strdup_printf (
      "oxitablesrc is-live=true location=%s ! oximonitorsink name=monitor port=0",
      write_file ("alarms.csv", "time,spo2,alarm,alarm_audible,alarm_spo2\n0,70,3,3,-3\n"
                                "25,70,3,3,-3\n50,70,3,3,-3\n75,70,3,3,-3\n100,70,3,3,-3\n"));
  Ward ward = open_ward (description);

  visit (browser, &ward);
  await_script (browser, "[seen('.replay'), q('.replay').textContent]", "1,Replay: not live data");
  press (browser, ".bed .silence");
  await_script (browser, "[seen('#warning'), q('#warning').textContent]",
                "1,monitor: This bed's alarms come from elsewhere");
  close_ward (&ward);
}

static void
enter (Browser *browser, const gchar *name, const gchar *text)
{
  g_autofree gchar *script =
      g_strdup_printf ("seen('#limits input') && (q('[name=%s]').value = '%s')", name, text);

  await_script (browser, script, text);
  press (browser, "[type=submit]");
}

static void
test_limits (Browser *browser, gconstpointer unused)
{
  Ward ward = open_ward (QUICK "port=0");

  resize (browser, 1280, 720);
  visit (browser, &ward);
  await_script (browser, "/^!! SpO2 low .8., limit 90.$/.test(q('.history .what')?.textContent)",
                "true");
  await_script (browser, "all('.spo2 .levels span').map(e => e.textContent)", "90,80\"");
  await_script (browser, "/^Trends and history since .*:..:/.test(q('.since').textContent)",
                "true");
  press (browser, ".edit");
  await_script (browser, "all('#limits input').slice(0, 8).map(e => e.value)",
                "80,90,,,40,50,120,160");
  await_script (browser, "[seen('.bed .silence'), seen('.spo2 .value')]", "1,1");
  enter (browser, "spo2-below-medium", "9");
  await_script (browser, "q('.refusal').textContent", "The limits of SpO2 must rise");
  enter (browser, "spo2-below-medium", "900");
  await_script (browser, "q('.refusal').textContent", "A limit of SpO2 cannot be above 100");
  enter (browser, "spo2-below-medium", "80,5");
  await_script (browser,
                "[q('#limits').hidden, q('.history .what').textContent, q('.alarm').textContent]",
                "true,Lower limit of SpO2: 90 → 80.5,\"");
  expect (&ward, "GET", "api/beds/limits?bed=monitor", NULL, "\"value\":80.5,\"delay\":0,");

  press (browser, ".edit");
  await_script (browser,
                "seen('select') && [q('select').value = 'neonatal', q('select').onchange()]",
                "neonatal");
  enter (browser, "pi-above-high", "70");
  await_script (browser,
                "all('.profile, .pulse_rate .low, .pi .highest').map(e => "
                "e.textContent)",
                "100,70,Newborn");
  close_ward (&ward);

  ward = open_ward (STATION "port=0");
  send_row (&ward, "a", "1", 1, 98);
  visit (browser, &ward);
  await_script (browser, "q('.name bdi')?.textContent", "a\"");
  press (browser, ".edit");
  await_script (browser, "[seen('#limits input'), q('.refusal').textContent]",
                "0,This bed is monitored by another machine");
  close_ward (&ward);
}

/* Each edit writes all the limits back as rules, which must not change those that it leaves. */
static void
test_rules_come_back (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  gboolean all[OXI_N_VITALS];
  guint n_valid = 0;

  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    all[vital] = TRUE;
  for (guint round = 0; round < 3000; round++) {
    g_autoptr (GString) rules = g_string_new (NULL);
    OxiLimits limits, again;

    for (gint count = g_rand_int_range (random, 0, 6); count > 0; count--) {
      const gchar *field = oxi_vitals[g_rand_int_range (random, 0, OXI_N_VITALS)].field;
      const gchar *side = oxi_side_names[g_rand_boolean (random)];
      gint fives = g_rand_int_range (random, -4, 21);
      g_autofree gchar *value = fives < 0 ? g_strdup ("off") : g_strdup_printf ("%d", 5 * fives);

      g_string_append_printf (rules, "%s %s %s %s", field, side, value,
                              oxi_priority_names[g_rand_int_range (random, 1, OXI_N_PRIORITIES)]);
      g_string_append (rules, g_rand_boolean (random) ? " delay 2.5," : ",");
    }
    if (!oxi_limits_init (&limits, round % OXI_PRESET_MIXED, rules->str, NULL))
      continue;

    g_autofree gchar *written = oxi_limits_write_rules (&limits, all);
    n_valid++;
    g_assert_true (oxi_limits_init (&again, limits.preset, written, NULL));
    for (guint vital = 0; vital < OXI_N_VITALS; vital++)
      if (oxi_limits_differ (&limits, &again, vital))
        g_error ("“%s” came back as “%s”", rules->str, written);
  }
  g_assert_cmpuint (n_valid, >, 2000);
}

static void
test_history_file (Browser *browser, gconstpointer unused)
{
  const gchar *path = temp_path ("history.json");
  Ward ward = { 0 };

  restart (&ward, STATION, path);
  for (guint time = 0; time < 60; time += 2)
    send_row (&ward, "a", "1", time, time == 20 ? 84 : 97);
  send_row (&ward, "b", "1", 1, 69);
  send_row (&ward, "c", "p1", 1, 84);
  send_row (&ward, "gone", "1", 1, 98);
  send_state (&ward, "gone", "1", "ended");
  expect (&ward, "POST", "api/beds/dismiss?bed=gone", NULL, "204 ");

  /* Twice, so that a bed that is missing is kept too. */
  restart (&ward, STATION, path);
  restart (&ward, STATION, path);
  visit (browser, &ward);
  send_row (&ward, "c", "p2", 1, 98);
  await_script (browser, BANNERS,
                "a:!! Missing since restart,b:!!! SpO2 low|!! Missing since restart,c:\"");
  expect (&ward, "GET", "api/beds?bed=c", NULL, "\"history\":[]");

  g_usleep (4 * G_TIME_SPAN_SECOND);
  send_row (&ward, "a", "2", 1, 93);
  press (browser, ".bed[data-bed=a] .name");
  await_script (browser, "all('.history .what').map(e => e.textContent)",
                "Not monitored,!! Monitoring ended,!! SpO2 low (84, limit 90)\"");
  await_script (browser, "[q('.outage').textContent, q('.gap').getBBox().width > 100 * 4 / 600]",
                "Not monitored,true");
  expect (&ward, "GET", "api/beds?bed=a", NULL, "97,84,97");
  expect (&ward, "GET", "api/beds?bed=a", NULL, "null,93]");
  close_ward (&ward);
}

static void
test_namesakes_keep_apart (void)
{
  const gchar *path = temp_path ("namesakes.json");
  Ward ward = { 0 };

  restart (&ward, STATION, path);
  send_row (&ward, "7", "ill", 1, 69);
  send_row (&ward, "7", "well", 1, 98);
  send_row (&ward, "7", "ill", 2, 69);
  expect (&ward, "GET", "api/beds?bed=7", NULL, "Two beds");
  restart (&ward, STATION, path);
  send_row (&ward, "7", "well", 9, 98);
  expect (&ward, "GET", "api/beds?bed=7", NULL, "\"history\":[]");
  close_ward (&ward);
}

static void
test_own_bed_goes_on (void)
{
  const gchar *path = write_file ("empty.json", "");
  Ward ward = { 0 };

  restart (&ward, QUICK, path);
  await_answer ("PUT", ward.url, "api/beds/limits?bed=monitor", NULL,
                "{\"limits\":\"spo2 below 88 delay 0\"}", "204 ");
  expect (&ward, "GET", "api/beds", NULL, "88\",\"silence_left");
  /* Before it is closed, as a crash would need it. */
  for (guint tries = 0; !strstr (read_file (path), "\"low\":88"); tries++, g_usleep (100000))
    g_assert_cmpuint (tries, <, 600);
  restart (&ward, QUICK, path);
  expect (&ward, "GET", "api/beds?bed=monitor", NULL, "Lower limit of SpO2: 88 → 90");
  expect (&ward, "GET", "api/beds?bed=monitor", NULL, "Not monitored");
  close_ward (&ward);
}

/* The monitor runs all the same, and overwrites nothing that it cannot read. */
static void
test_bad_history_file (void)
{
  static const gchar *const cases[][2] = {
    { "time,spo2\n1,97\n", "bad.json: Line 1" },
    { "{\"format\":\"gst-oximetry-history\",\"version\":2}", "version 2" },
    { "{\"format\":\"gst-oximetry-history\",\"version\":1,\"beds\":[{\"name\":\"a\",\"since\":1,"
      "\"last_row\":2,\"trend_end\":1,\"alarms\":{},\"vitals\":[{\"field\":\"spo2\",\"trend\":"
      "\"AA\"}]}]}",
      "“trend” is damaged" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    const gchar *path = write_file ("bad.json", cases[i][0]);
    g_autoptr (Result) result =
        run ("oxitestsrc duration=20 ! oxivitals ! oximonitorsink port=0 history-file=%s", path);

    g_assert_null (result->error);
    assert_contains (result->warnings->str, cases[i][1]);
    g_assert_cmpstr (read_file (path), ==, cases[i][0]);
  }

  Ward ward = { 0 };
  restart (&ward, STATION, temp_path ("no/folder.json"));
  expect (&ward, "GET", "api/beds", NULL, "\"warning\":\"The history is not being kept");
  close_ward (&ward);
}

static void
test_phone (Browser *browser, gconstpointer unused)
{
  Ward ward = open_ward (STATION "port=0");

  resize (browser, 360, 740);
  visit (browser, &ward);
  for (guint bed = 1; bed <= 60; bed++) {
    g_autofree gchar *name = g_strdup_printf ("Intensive care, north wing, bed %u", bed);

    send_row (&ward, name, "1", 1, bed == 60 ? 69 : 85);
    send_state (&ward, name, "1", "lost");
  }
  await_script (
      browser,
      "[q('#counts').textContent.replace(/\\\\s/g, ''), q('.entry').dataset.bed.slice(-2)]",
      "1×!!!59×!!,60");
  /* What is in sight of a list, and the end of a name, is there whole. */
  await_script (browser,
                "all('.bed').slice(0, 4).flatMap(b => [...b.querySelectorAll('.items > *, bdi "
                ":last-child')]).filter(e => { "
                "const r = e.getBoundingClientRect(), p = e.closest('.items, "
                ".name').getBoundingClientRect(); "
                "return r.top < p.bottom - 1 && r.right > p.right + 1 }).length",
                "0");
  await_script (browser, "q('.bed .silence').offsetHeight >= 44", "true");
  press (browser, "#counts");
  await_script (browser, "all('.entry').length", "60");
  press (browser, ".entry:last-child .silence");
  await_script (browser, "q('.entry:last-child').textContent.includes('Silenced')", "true");
  press (browser, "#counts");
  press (browser, ".bed:last-child .name");
  await_script (browser, "[seen('.bed .spo2 .value'), q('main').scrollTop, q('main').className]",
                "1,0,single");
  close_ward (&ward);
}

static void
test_full_quality (Browser *browser, gconstpointer unused)
{
  Ward ward = open_ward (STATION "port=0");

  resize (browser, 1240, 400);
  visit (browser, &ward);
  send_row (&ward, "a", "1", 1, 98);
  send_row (&ward, "b", "1", 1, 98);
  await_script (
      browser,
      "seen('.quality') && [q('.notes .items').firstChild.append(' and more'.repeat(20)), "
      "q('.quality').textContent, q('.quality').scrollWidth <= q('.quality').clientWidth, "
      "seen('.quality')]",
      ",Signal ●●●●,true,2");
  close_ward (&ward);
}

static void
test_idle_sockets (Browser *browser, gconstpointer unused)
{
  g_autoptr (GPtrArray) sockets = g_ptr_array_new_with_free_func (g_object_unref);
  Ward ward = open_ward (STATION "port=0");

  visit (browser, &ward);
  await_script (browser, "q('#sound').hidden", "false");
  await_script (browser, "[window.reader = new WebSocket(`ws://${location.host}/api/live`)].length",
                "1");
  await_script (browser, "window.reader.readyState", "1");
  while (sockets->len < 254)
    g_ptr_array_add (sockets, shake_hands (&ward, "", "Host: localhost", "101"));
  await_script (
      browser,
      "new Promise(done => { const s = new WebSocket(`ws://${location.host}/api/screen`); "
      "s.onmessage = s.onerror = e => done([e.type, window.reader.readyState]) })",
      "message,1");
  close_ward (&ward);
}

int
main (int argc, char **argv)
{
  page_test_init (&argc, &argv);
  g_test_add_func ("/ward/rules-come-back", test_rules_come_back);
  g_test_add_func ("/ward/own-bed-goes-on", test_own_bed_goes_on);
  g_test_add_func ("/ward/namesakes-keep-apart", test_namesakes_keep_apart);
  g_test_add_func ("/ward/bad-history-file", test_bad_history_file);
  add_browser_case ("/ward/same-name", test_same_name);
  add_browser_case ("/ward/ending", test_ending);
  add_browser_case ("/ward/missing", test_missing);
  add_browser_case ("/ward/silence-says-why-not", test_silence_says_why_not);
  add_browser_case ("/ward/limits", test_limits);
  add_browser_case ("/ward/history-file", test_history_file);
  add_browser_case ("/ward/phone", test_phone);
  add_browser_case ("/ward/full-quality", test_full_quality);
  add_browser_case ("/ward/idle-sockets", test_idle_sockets);
  return test_run ();
}
