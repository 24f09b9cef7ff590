/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "elements/gstoxielements.h"
#include "formats/files/oxioutput.h"
#include "tools/common/oxicommand.h"

#include <fcntl.h>
#include <locale.h>
#include <signal.h>
#include <unistd.h>

static const struct {
  const gchar *name;
  gint (*run) (GStrv arguments);
  const gchar *summary;
} commands[] = {
  { "watch", oxi_watch, N_ ("Show live vitals from a sensor or the simulator") },
  { "analyse", oxi_analyse, N_ ("Sum up the vitals in a recording") },
  { "probe", oxi_probe, N_ ("Tell why a sensor or a recording gives no reading") },
  { "example", oxi_example, N_ ("Simulate a recording and a study to learn on") },
  { "compare", oxi_compare, N_ ("Score chains of elements against a study's references") },
  { "features", oxi_features,
    N_ ("Make a table of features from a study's recordings and references") },
  { "calibrate", oxi_calibrate, N_ ("Fit and validate a model on a table of features") },
  { "score", oxi_score, N_ ("Test a model on a table of features") },
  { "cohort", oxi_cohort, N_ ("Make a table of features from simulated subjects") },
  { "sensor", oxi_sensor, N_ ("Show what a set of wavelengths can tell apart") },
  { "odc", oxi_odc, N_ ("Fit patients' own oxygen dissociation curves") },
  { "ecmo", oxi_ecmo, N_ ("Fit the curves for saturation in a tube") },
  { "tube", oxi_tube, N_ ("Make a table of simulated samples for “oxi ecmo”") },
};

static void
print_usage (void (*print) (const gchar *format, ...))
{
  print ("%s\n\n", _ ("Usage: oxi COMMAND [OPTION…]"));
  for (guint i = 0; i < G_N_ELEMENTS (commands); i++)
    print ("  %-10s %s\n", commands[i].name, _ (commands[i].summary));
  print ("\n%s\n", _ ("“oxi COMMAND --help” lists a command's options.\nThis is research software, "
                      "and not a medical device."));
}

/* The errno of the first print that failed. */
static gint print_failure;

/* GLib's own handler ignores failures. */
static void
print_checked (const gchar *text)
{
  const gchar *charset;
  g_autofree gchar *converted =
      g_get_console_charset (&charset)
          ? NULL
          : g_convert_with_fallback (text, -1, charset, "UTF-8", "?", NULL, NULL, NULL);

  text = converted ? converted : text;
  if (print_failure == 0)
    print_failure = oxi_write_all (STDOUT_FILENO, text, strlen (text));
}

/* At exit, since --help does not return. */
static void
report_print_failure (void)
{
  g_autoptr (GError) error = NULL;

  if (print_failure != 0 && !oxi_output_fail ("-", print_failure, &error))
    _exit (oxi_command_fail (error));
}

static void
watch_writes (void)
{
  /* If one is closed, the next file to be opened would take its place. This one takes no writes. */
  for (gint fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
    if (fcntl (fd, F_GETFD) < 0)
      (void) open ("/dev/null", O_RDONLY);
  /* A limit on the size of files is then an error like a full disk, and leaves no draft behind. */
  (void) signal (SIGXFSZ, SIG_IGN);
  g_set_print_handler (print_checked);
  (void) atexit (report_print_failure);
}

static gint
run_command (guint index, gchar **arguments)
{
  g_autofree gchar *name = g_strconcat ("oxi ", commands[index].name, NULL);

  g_set_prgname (name);
  gst_init (NULL, NULL);
  /* The elements are linked in, so the command works wherever the plugin is. */
  gst_plugin_register_static (GST_VERSION_MAJOR, GST_VERSION_MINOR, "oximetry-static",
                              "Vitals from light measured through blood", gst_oxi_register_elements,
                              VERSION, "LGPL", PACKAGE, PACKAGE, PACKAGE);
  gint status = commands[index].run (arguments);
  gst_deinit ();
  return status;
}

int
main (int argc, char **argv)
{
  const gchar *word = argc > 1 ? argv[1] : "";

  /* Messages are in UTF-8, which the bare C locale of a container would turn into question marks.
   */
  if (!setlocale (LC_ALL, "") || g_str_equal (setlocale (LC_CTYPE, NULL), "C"))
    (void) setlocale (LC_CTYPE, "C.UTF-8");
  oxi_bind_messages ();
  g_set_prgname ("oxi");
  watch_writes ();

  for (guint i = 0; i < G_N_ELEMENTS (commands); i++)
    if (g_str_equal (g_str_equal (word, "analyze") ? "analyse" : word, commands[i].name))
      return run_command (i, argv + 1);

  if (g_str_equal (word, "--version")) {
    g_print ("oxi (%s) %s\n", PACKAGE, VERSION);
    return EXIT_SUCCESS;
  }
  if (g_str_equal (word, "--help") || g_str_equal (word, "-h") || g_str_equal (word, "help")) {
    print_usage (g_print);
    return EXIT_SUCCESS;
  }
  if (*word)
    g_printerr (_ ("oxi: There is no command “%s”\n"), word);
  print_usage (g_printerr);
  return OXI_EXIT_USAGE;
}
