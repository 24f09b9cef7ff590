/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* No command or sink destroys a file, or hides a write that failed. */

#include "formats/files/oxioutput.h"
#include "formats/files/oxitext.h"
#include "tests/support/support.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>

#define LOST "is also an input, and would be lost"
#define NOBODY 65534

static const gchar *
write_light (const gchar *name)
{
  g_autoptr (Light) light = light_new (FINGER ());

  return write_file (name, read_file (light_write (light)));
}

static const gchar *
write_study (void)
{
  g_autoptr (GString) text = g_string_new ("r_660_905,spo2,po2\n");

  for (guint i = 0; i < 30; i++)
    g_string_append_printf (text, "0.%u,%u,%u\n", 50 + i, 98 - i + i % 2, 100 - 2 * i);
  return write_file ("study.csv", text->str);
}

static guint
count_files (const gchar *folder)
{
  g_auto (GStrv) names = oxi_folder_list (temp_path (folder));

  return g_strv_length (names);
}

static void
test_full_disk (void)
{
  g_assert_no_errno (mkdir (temp_path ("full"), 0700));

  const gchar *old = temp_path ("full/model.json");
  g_autofree gchar *calibrate = g_strdup_printf (
      "calibrate %s --target spo2 --features r_660_905 --append --output", write_study ());
  g_autofree gchar *analyse =
      g_strdup_printf ("analyse %s --rate 100 --output", write_light ("light.csv"));
  g_autoptr (Outcome) first = run_oxi ("%s %s", calibrate, old);
  const gchar *commands[] = { calibrate, analyse, "tube --output" }, *before = read_file (old);
  struct rlimit usual;

  g_assert_cmpint (first->status, ==, 0);
  g_assert_no_errno (getrlimit (RLIMIT_FSIZE, &usual));
  for (guint i = 0; i < G_N_ELEMENTS (commands); i++) {
    g_assert_no_errno (setrlimit (RLIMIT_FSIZE, &(struct rlimit){ 100, usual.rlim_max }));
    g_autoptr (Outcome) outcome = run_oxi ("%s %s", commands[i], old);
    g_assert_no_errno (setrlimit (RLIMIT_FSIZE, &usual));

    assert_refused (outcome, "File too large");
    g_assert_cmpstr (read_file (old), ==, before);
    g_assert_cmpuint (count_files ("full"), ==, 1);
  }

  g_autoptr (Outcome) with_room = run_oxi ("%s %s", analyse, old);
  g_assert_cmpint (with_room->status, ==, 0);
  g_assert_true (g_str_has_prefix (read_file (old), "time,status,"));
  g_assert_cmpuint (count_files ("full"), ==, 1);
}

static void
test_links_and_pipes (void)
{
  const gchar *link = temp_path ("links/link"), *target = temp_path ("links/target"),
              *fifo = temp_path ("links/fifo"), *loop = temp_path ("links/loop");
  gchar text[8] = "";
  struct stat status;

  g_assert_no_errno (mkdir (temp_path ("links"), 0700));
  g_assert_no_errno (symlink ("target", link));
  g_assert_true (oxi_file_write (link, "first", NULL));
  g_assert_no_errno (chmod (target, 0640));
  g_assert_true (oxi_file_write (link, "next", NULL));
  g_assert_true (g_file_test (link, G_FILE_TEST_IS_SYMLINK));
  g_assert_cmpstr (read_file (target), ==, "next");
  g_assert_no_errno (stat (target, &status));
  g_assert_cmpuint (status.st_mode & ALLPERMS, ==, 0640);

  g_assert_no_errno (mkfifo (fifo, 0600));
  gint reader = open (fifo, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  g_assert_true (oxi_file_write (fifo, "piped", NULL));
  g_assert_cmpint (read (reader, text, sizeof text), ==, 5);
  close (reader);

  g_assert_no_errno (symlink ("loop", loop));
  g_assert_false (oxi_file_write (loop, "lost", NULL));
  g_assert_cmpuint (count_files ("links"), ==, 4);
}

static void
test_permissions (void)
{
  const gchar *shared = write_file ("locked/shared", "a long old text"),
              *kept = write_file ("open/kept", "old");
  g_autofree gchar *top = g_path_get_dirname (temp_path ("open"));
  gboolean is_root = geteuid () == 0;

  g_assert_no_errno (chmod (top, 0711));
  g_assert_no_errno (chmod (shared, 0666));
  g_assert_no_errno (chmod (kept, 0444));
  g_assert_no_errno (chmod (temp_path ("open"), 0777));
  g_assert_no_errno (chmod (temp_path ("locked"), 0555));
  /* Nothing is denied to root. */
  if (is_root && seteuid (NOBODY) != 0) {
    g_test_skip ("root cannot become another user here");
    return;
  }
  g_assert_true (oxi_file_write (shared, "new", NULL));
  g_assert_false (oxi_file_write (kept, "new", NULL));
  g_assert_true (!is_root || seteuid (0) == 0);
  g_assert_no_errno (chmod (temp_path ("locked"), 0755));
  g_assert_cmpstr (read_file (shared), ==, "new");
  g_assert_cmpstr (read_file (kept), ==, "old");
}

static void
assert_all_refuse (const gchar *input, const gchar *output)
{
  static const gchar *const sinks[] = { "oxicsvsink", "oxivitals ! oxijsonsink",
                                        "queue ! ( oxiedfsink" };
  static const gchar *const options[] = { "--output", "--report" };
  const gchar *before = read_file (output);

  for (guint i = 0; i < G_N_ELEMENTS (sinks); i++) {
    g_autoptr (Result) result = run ("oxifilesrc location=%s rate=100 ! %s location=%s %s", input,
                                     sinks[i], output, strchr (sinks[i], '(') ? ")" : "");

    assert_contains (result->error, LOST);
  }
  for (guint i = 0; i < G_N_ELEMENTS (options); i++) {
    g_autoptr (Outcome) outcome =
        run_oxi ("analyse %s --rate 100 %s %s", input, options[i], output);

    assert_refused (outcome, LOST);
  }
  g_assert_cmpstr (read_file (output), ==, before);
}

static void
test_own_input (void)
{
  const gchar *input = write_light ("own.csv");

  g_assert_no_errno (symlink ("own.csv", temp_path ("soft.csv")));
  g_assert_no_errno (link (input, temp_path ("hard.csv")));
  assert_all_refuse (input, temp_path ("./own.csv"));
  assert_all_refuse (input, temp_path ("soft.csv"));
  assert_all_refuse (input, temp_path ("hard.csv"));

  g_autoptr (Result) stock = run ("filesrc location=%s blocksize=16 num-buffers=1 ! "
                                  "application/x-oxi-waveform,rate=100/1,channels=<pleth> ! "
                                  "oxicsvsink location=%s",
                                  input, input);
  assert_contains (stock->error, LOST);
}

static void
test_own_record (void)
{
  const gchar *samples = write_file ("samples.bin", "abcdefgh"),
              *beside = write_file ("part.dat", "abcdefgh"),
              *part = write_file ("part.hea", "part 1 100 4\nsamples.bin 16 1 16 0 0 0 0 PLETH\n"),
              *whole = write_file ("whole.hea", "whole/1 1 100 4\npart 4\n");

  assert_all_refuse (part, samples);
  assert_all_refuse (beside, part);
  assert_all_refuse (whole, part);
  assert_all_refuse (whole, samples);
}

static void
test_two_outputs (void)
{
  const gchar *pairs[][2] = { { temp_path ("new"), temp_path ("./new") },
                              { temp_path ("new"), temp_path ("to-new") },
                              { "-", "/dev/stdout" } };

  g_assert_no_errno (symlink ("new", temp_path ("to-new")));
  for (guint i = 0; i < G_N_ELEMENTS (pairs); i++) {
    g_autoptr (Outcome) outcome =
        run_oxi ("analyse a --output %s --report %s", pairs[i][0], pairs[i][1]);

    assert_refused (outcome, "name the same file");
  }
}

static void
test_page_alone (void)
{
  const gchar *study = write_study (), *model = temp_path ("model.json"),
              *tube = temp_path ("tube.csv");
  g_autoptr (Outcome) samples = run_oxi ("tube --output %s", tube);
  Outcome *outcomes[4];

  g_assert_cmpint (samples->status, ==, 0);
  outcomes[0] =
      run_oxi ("calibrate %s --target spo2 --features r_660_905 -o %s --report -", study, model);
  outcomes[1] = run_oxi ("score %s --model %s --report - --json", study, model);
  outcomes[2] = run_oxi ("ecmo %s --wavelengths 663,933 --report -", tube);
  outcomes[3] = run_oxi ("odc %s --report /dev/stdout", study);
  for (guint i = 0; i < G_N_ELEMENTS (outcomes); i++) {
    g_autoptr (Outcome) outcome = outcomes[i];

    g_assert_cmpint (outcome->status, ==, 0);
    g_assert_true (g_str_has_suffix (outcome->out, "</html>\n"));
    g_assert_cmpstr (outcome->err, !=, "");
  }
}

static void
test_full_stdout (void)
{
  g_autofree gchar *analyse = g_strdup_printf ("analyse --rate 100 %s", write_light ("light.csv"));
  g_autofree gchar *rows = g_strconcat (analyse, " -o -", NULL);
  const gchar *commands[] = { "--version", "odc --help", "tube", "sensor 660,940", analyse, rows };

  /* This leaves the one stock plugin that the command needs in the temporary folder. */
  outcome_free (run_oxi ("--version"));
  for (guint i = 0; i < 2 * G_N_ELEMENTS (commands); i++) {
    g_autofree gchar *line =
        g_strdup_printf ("sh -c 'LC_ALL=C.UTF-8 GST_PLUGIN_PATH_1_0=\"$1\" \"$0\" %s %s' '%s' '%s'",
                         commands[i / 2], i % 2 ? ">&-" : ">/dev/full",
                         g_test_get_filename (G_TEST_BUILT, "tools", "oxi", NULL), temp_path ("."));
    g_autofree gchar *err = NULL;
    gint status;

    g_assert_true (g_spawn_command_line_sync (line, NULL, &err, &status, NULL));
    g_assert_cmpint (WEXITSTATUS (status), ==, 1);
    assert_contains (err, "Cannot write to standard output: ");
  }
}

static void
test_sink_without_stdout (void)
{
  gint kept = dup (STDOUT_FILENO), full = open ("/dev/full", O_WRONLY | O_CLOEXEC), pair[2];

  /* A socket of its own is what a program finds there when it was started without one. */
  g_assert_no_errno (socketpair (AF_UNIX, SOCK_STREAM, 0, pair));
  for (guint i = 0; i < 2; i++) {
    g_assert_no_errno (dup2 (i ? pair[0] : full, STDOUT_FILENO));
    g_autoptr (Result) result = run ("oxitestsrc duration=15 ! oxivitals ! oxijsonsink");
    g_assert_no_errno (dup2 (kept, STDOUT_FILENO));
    assert_contains (result->error, "Cannot write to standard output");
  }
  close (kept);
  close (full);
  close (pair[0]);
  close (pair[1]);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/files/full-disk", test_full_disk);
  g_test_add_func ("/files/links-and-pipes", test_links_and_pipes);
  g_test_add_func ("/files/permissions", test_permissions);
  g_test_add_func ("/files/own-input", test_own_input);
  g_test_add_func ("/files/own-record", test_own_record);
  g_test_add_func ("/files/two-outputs", test_two_outputs);
  g_test_add_func ("/files/page-alone", test_page_alone);
  g_test_add_func ("/files/full-stdout", test_full_stdout);
  g_test_add_func ("/files/sink-without-stdout", test_sink_without_stdout);
  return test_run ();
}
