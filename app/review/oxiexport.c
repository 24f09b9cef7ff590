/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiexport.h"

#include "models/vocabulary/oxierror.h"

typedef struct {
  OxiCase *recording;
  OxiExport kind;
  gchar *path;
  GWeakRef overlay;
  AdwToast *busy;
  GApplication *application;
} Job;

static void
free_job (Job *job)
{
  oxi_case_unref (job->recording);
  g_free (job->path);
  g_weak_ref_clear (&job->overlay);
  g_clear_object (&job->busy);
  if (job->application)
    g_application_release (job->application);
  g_clear_object (&job->application);
  g_free (job);
}

static GtkWindow *
find_window (AdwToastOverlay *overlay)
{
  return overlay ? GTK_WINDOW (gtk_widget_get_root (GTK_WIDGET (overlay))) : NULL;
}

static void
write_file (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  const Job *job = data;
  GError *error = NULL;

  if ((job->kind == OXI_EXPORT_CSV ? oxi_case_export_csv
                                   : oxi_case_export_report) (job->recording, job->path, &error))
    g_task_return_boolean (task, TRUE);
  else
    g_task_return_error (task, error);
}

static void
tell_failure (AdwToastOverlay *overlay, const gchar *cause)
{
  if (!find_window (overlay)) {
    g_warning ("%s: %s", _ ("Export Failed"), cause);
    return;
  }

  GtkWidget *dialog = adw_message_dialog_new (find_window (overlay), _ ("Export Failed"), cause);
  adw_message_dialog_add_response (ADW_MESSAGE_DIALOG (dialog), "close", _ ("_Close"));
  gtk_window_present (GTK_WINDOW (dialog));
}

static void
finish (GObject *source, GAsyncResult *result, gpointer data)
{
  Job *job = data;
  g_autoptr (AdwToastOverlay) overlay = g_weak_ref_get (&job->overlay);
  g_autoptr (GError) error = NULL;
  g_autofree gchar *name = g_filename_display_basename (job->path),
                   *title = g_markup_printf_escaped (_ ("Exported “%s”"), name);

  if (overlay && job->busy)
    adw_toast_dismiss (job->busy);
  if (!g_task_propagate_boolean (G_TASK (result), &error))
    tell_failure (overlay, error->message);
  else if (overlay)
    adw_toast_overlay_add_toast (overlay, adw_toast_new (title));
  free_job (job);
}

static void
start (Job *job, AdwToastOverlay *overlay)
{
  g_autoptr (GTask) task = g_task_new (NULL, NULL, finish, job);

  if (g_set_object (&job->application, g_application_get_default ()))
    g_application_hold (job->application);
  if (overlay && job->kind == OXI_EXPORT_CSV) {
    job->busy = adw_toast_new (_ ("Exporting…"));
    adw_toast_set_timeout (job->busy, 0);
    adw_toast_overlay_add_toast (overlay, g_object_ref (job->busy));
  }
  g_task_set_task_data (task, job, NULL);
  g_task_run_in_thread (task, write_file);
}

static void
take_choice (GtkFileChooser *chooser, gint response, Job *job)
{
  g_autoptr (AdwToastOverlay) overlay = g_weak_ref_get (&job->overlay);
  g_autoptr (GFile) file =
      response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file (chooser) : NULL;

  job->path = file ? g_file_get_path (file) : NULL;
  if (file && !job->path)
    tell_failure (overlay, _ ("Choose a folder on this computer."));
  if (job->path)
    start (job, overlay);
  else
    free_job (job);
  g_object_unref (chooser);
}

static void
ask_for_file (Job *job, GtkWindow *window)
{
  gboolean is_csv = job->kind == OXI_EXPORT_CSV;
  GtkFileChooserNative *chooser =
      gtk_file_chooser_native_new (is_csv ? _ ("Export Readings") : _ ("Export Report"), window,
                                   GTK_FILE_CHOOSER_ACTION_SAVE, _ ("_Export"), NULL);
  g_autofree gchar *stem = g_filename_display_basename (job->recording->path);
  gchar *dot = strrchr (stem, '.');

  if (dot && dot > stem)
    *dot = '\0';

  g_autofree gchar *name = g_strconcat (stem, is_csv ? "-readings.csv" : "-report.html", NULL);
  gtk_file_chooser_set_current_name (GTK_FILE_CHOOSER (chooser), name);
  gtk_native_dialog_set_modal (GTK_NATIVE_DIALOG (chooser), TRUE);
  g_signal_connect (chooser, "response", G_CALLBACK (take_choice), job);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

void
oxi_export (OxiCase *recording, OxiExport kind, const gchar *path, AdwToastOverlay *overlay)
{
  Job *job = g_new0 (Job, 1);

  job->recording = oxi_case_ref (recording);
  job->kind = kind;
  job->path = g_strdup (path);
  g_weak_ref_init (&job->overlay, overlay);
  if (path)
    start (job, overlay);
  else
    ask_for_file (job, find_window (overlay));
}
