/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/board.h"

#include <gio/gio.h>
#include <glib/gstdio.h>
#include <signal.h>

#define RATE 100
/* At a line a second, whatever a test waits for has come by then. */
#define MOST_LINES 100

/* A running "oxi watch". Its notes come with its lines, through a pipe. */
typedef struct {
  GSubprocess *process;
  GDataInputStream *lines;
} Watcher;

static void
clear_watcher (Watcher *self)
{
  g_object_unref (self->lines);
  g_object_unref (self->process);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Watcher, clear_watcher)

static void
offer_plugin (const gchar *folder, const gchar *from, const gchar *file)
{
  g_autofree gchar *link = g_build_filename (folder, file, NULL),
                   *target = g_build_filename (from, file, NULL);

  g_assert_true (symlink (target, link) == 0 || errno == EEXIST);
}

static Watcher
start_watcher (gboolean has_page, const gchar *option, const gchar *device)
{
  g_autoptr (GSubprocessLauncher) launcher =
      g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE);
  const gchar *plugins = temp_path (has_page ? "web" : "headless");

  g_mkdir (plugins, 0700);
  offer_plugin (plugins, g_getenv ("OXI_TEST_STOCK_PLUGINS"), "libgstcoreelements.so");
  if (has_page)
    offer_plugin (plugins, g_test_get_filename (G_TEST_BUILT, "plugins", NULL),
                  "libgstoximetryweb.so");
  g_subprocess_launcher_setenv (launcher, "GST_PLUGIN_PATH_1_0", plugins, TRUE);
  /* The stock scanner cannot load a sanitized plugin. */
  g_subprocess_launcher_setenv (launcher, "GST_REGISTRY_FORK", "no", TRUE);
  g_subprocess_launcher_setenv (launcher, "LC_ALL", "C.UTF-8", TRUE);
  g_subprocess_launcher_setenv (launcher, "G_DEBUG", "fatal-warnings", TRUE);

  GSubprocess *process = g_subprocess_launcher_spawn (
      launcher, NULL, g_test_get_filename (G_TEST_BUILT, "tools", "oxi", NULL), "watch", option,
      device, NULL);
  g_assert_nonnull (process);
  return (Watcher){ process, g_data_input_stream_new (g_subprocess_get_stdout_pipe (process)) };
}

/* Reads up to a line that matches, and gives the number in the pattern's group, if it has one. */
static guint
await_line (Watcher *self, const gchar *pattern)
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, 0, 0, NULL);

  for (guint i = 0; i < MOST_LINES; i++) {
    g_autofree gchar *line = g_data_input_stream_read_line (self->lines, NULL, NULL, NULL);
    g_autoptr (GMatchInfo) match = NULL;

    if (!line)
      break;
    g_test_message ("%s", line);
    if (g_regex_match (regex, line, 0, &match)) {
      g_autofree gchar *number = g_match_info_fetch (match, 1);

      return number ? g_ascii_strtoull (number, NULL, 10) : 0;
    }
  }
  g_subprocess_force_exit (self->process);
  g_error ("No line matches “%s”", pattern);
}

static gint
await_exit (Watcher *self)
{
  g_assert_true (g_subprocess_wait (self->process, NULL, NULL));
  g_assert_true (g_subprocess_get_if_exited (self->process));
  return g_subprocess_get_exit_status (self->process);
}

static gboolean
lacks_web (void)
{
  if (g_file_test (g_test_get_filename (G_TEST_BUILT, "plugins", "libgstoximetryweb.so", NULL),
                   G_FILE_TEST_EXISTS))
    return FALSE;
  g_test_skip ("it needs the feature web");
  return TRUE;
}

static gchar *
fetch_beds (guint port)
{
  static const gchar request[] = "GET /api/beds HTTP/1.0\r\nHost: 127.0.0.1\r\n\r\n";
  g_autoptr (GSocketClient) client =
      g_object_new (G_TYPE_SOCKET_CLIENT, "enable-proxy", FALSE, NULL);
  g_autoptr (GSocketConnection) connection =
      g_socket_client_connect_to_host (client, "127.0.0.1", port, NULL, NULL);

  g_assert_nonnull (connection);
  g_output_stream_write_all (g_io_stream_get_output_stream (G_IO_STREAM (connection)), request,
                             strlen (request), NULL, NULL, NULL);

  g_autoptr (GDataInputStream) answer =
      g_data_input_stream_new (g_io_stream_get_input_stream (G_IO_STREAM (connection)));
  return g_data_input_stream_read_upto (answer, "", 1, NULL, NULL, NULL);
}

/* The simulator's patient has 97 % and a pulse of 72. */
static void
test_simulator (void)
{
  if (lacks_web ())
    return;

  g_auto (Watcher) watcher = start_watcher (TRUE, "--port=0", NULL);
  guint port = await_line (&watcher, "^The monitor is at http://127\\.0\\.0\\.1:(\\d+)/$");
  g_autofree gchar *taken = g_strdup_printf ("--port=%u", port);
  g_auto (Watcher) rival = start_watcher (TRUE, taken, NULL);

  g_assert_cmpuint (await_line (&rival, "^oxi watch: .*\\b(\\d{4,5})\\b"), ==, port);
  g_assert_cmpint (await_exit (&rival), ==, 1);

  await_line (&watcher, "not a medical device");
  g_assert_cmpuint (await_line (&watcher, "^ +(\\d+) s +SpO2 +9[6-8] % +pulse +7[0-4] /min +PI +\\d"
                                          ".* breath -- /min +breath: .+; Simulated"),
                    <=, 13);

  g_autofree gchar *beds = fetch_beds (port);
  assert_contains (beds, "\"Simulator\"");
  g_subprocess_send_signal (watcher.process, SIGINT);
  g_assert_cmpint (await_exit (&watcher), ==, 0);
}

static void
test_reader_gone (void)
{
  g_auto (Watcher) watcher = start_watcher (FALSE, NULL, NULL);

  await_line (&watcher, "There is no web page");
  await_line (&watcher, "not a medical device");
  g_input_stream_close (G_INPUT_STREAM (watcher.lines), NULL, NULL);
  g_assert_cmpint (await_exit (&watcher), ==, 0);
}

static void
test_lost_device (void)
{
  Board *board = board_new ((BoardPlan){ encode_oximeter, RATE, 2 * MOST_LINES });
  GThread *sender = board_start (board);
  g_auto (Watcher) watcher = start_watcher (FALSE, "--baud=115200", temp_path ("tty"));

  await_line (&watcher, "^Protocol: bci, at 115200 baud");
  await_line (&watcher, "SpO2 +94 % +pulse +66 /min [^!]*$");
  board_stop (board, sender);
  board_free (board);
  await_line (&watcher, "is gone; waiting for it");
  await_line (&watcher, "SpO2 +-- % +pulse +-- /min .*! ");
  g_subprocess_send_signal (watcher.process, SIGINT);
  await_line (&watcher, "^oxi watch: .* sends no samples");
  g_assert_cmpint (await_exit (&watcher), ==, 1);
}

static void
test_refusals (void)
{
  g_autoptr (Outcome) file = run_oxi ("watch %s", write_file ("night.csv", "red,ir\n1,2\n")),
                      empty = run_oxi ("watch ''"), absent = run_oxi ("watch /dev/oxi-absent"),
                      port = run_oxi ("watch --port 65536"), bare = run_oxi ("watch --swap"),
                      two = run_oxi ("watch a b");

  assert_refused (file, "night.csv” is not a device");
  assert_refused (empty, "is not a device");
  assert_refused (absent, "/dev/oxi-absent");
  assert_refused (port, "--port must be a whole number");
  assert_contains (bare->err, "DEVICE is missing");
  g_assert_cmpint (bare->status, ==, 2);
  g_assert_cmpint (two->status, ==, 2);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/watch/refusals", test_refusals);
  g_test_add_func ("/watch/reader-gone", test_reader_gone);
  g_test_add_func ("/watch/simulator", test_simulator);
  g_test_add_func ("/watch/lost-device", test_lost_device);
  return test_run ();
}
