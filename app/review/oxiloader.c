/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiloader.h"

#include "models/vocabulary/oxierror.h"

typedef struct {
  OxiCase *recording;
  GCancellable *cancellable;
  const OxiLoaderCallbacks *callbacks;
  gpointer data;
} Loader;

static void
loader_free (Loader *self)
{
  oxi_case_unref (self->recording);
  g_object_unref (self->cancellable);
  g_free (self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Loader, loader_free)

/* @done gets a copy of the loader, and frees it. */
static void
run_task (const Loader *self, GTaskThreadFunc work, GAsyncReadyCallback done)
{
  g_autoptr (GTask) task =
      g_task_new (NULL, g_object_ref (self->cancellable), done, g_memdup2 (self, sizeof *self));

  g_task_set_task_data (task, oxi_case_ref (self->recording), NULL);
  g_task_run_in_thread (task, work);
}

static void
find_beats (GTask *task, gpointer source, gpointer recording, GCancellable *cancellable)
{
  GError *error = NULL;
  GArray *beats = oxi_case_find_beats (recording, cancellable, &error);

  if (beats)
    g_task_return_pointer (task, beats, (GDestroyNotify) g_array_unref);
  else
    g_task_return_error (task, error);
}

static void
take_beats (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (Loader) self = data;
  g_autoptr (GError) error = NULL;

  if (g_cancellable_is_cancelled (self->cancellable))
    return;
  self->recording->beats = g_task_propagate_pointer (G_TASK (result), &error);
  self->recording->wave_failure = error ? g_strdup (error->message) : NULL;
  self->callbacks->refined (self->data);
}

static void
read_wave (GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  const OxiCase *recording = data;
  GError *error = NULL;
  OxiWave *wave = oxi_wave_load (recording->path, recording->options, cancellable, &error);

  if (wave)
    g_task_return_pointer (task, wave, (GDestroyNotify) oxi_wave_free);
  else
    g_task_return_error (task, error);
}

static void
take_wave (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (Loader) self = data;
  g_autoptr (GError) error = NULL;

  if (g_cancellable_is_cancelled (self->cancellable))
    return;
  self->recording->wave = g_task_propagate_pointer (G_TASK (result), &error);
  self->recording->wave_failure = error ? g_strdup (error->message) : NULL;
  if (self->recording->wave)
    run_task (self, find_beats, take_beats);
  self->callbacks->refined (self->data);
}

static void
analyse (GTask *task, gpointer source, gpointer recording, GCancellable *cancellable)
{
  GError *error = NULL;

  if (oxi_case_analyse (recording, cancellable, &error))
    g_task_return_boolean (task, TRUE);
  else
    g_task_return_error (task, error);
}

static void
take_analysis (GObject *source, GAsyncResult *result, gpointer data)
{
  g_autoptr (Loader) self = data;
  g_autoptr (GError) error = NULL;

  if (g_cancellable_is_cancelled (self->cancellable))
    return;
  if (g_task_propagate_boolean (G_TASK (result), &error)) {
    if (!self->recording->can_reread)
      self->recording->wave_failure = g_strdup (_ ("A pipe cannot be read again for its pleth"));
    else if (oxi_case_has_waveform (self->recording))
      run_task (self, read_wave, take_wave);
  }
  self->callbacks->analysed (self->data, error);
}

void
oxi_loader_start (OxiCase *recording, GCancellable *cancellable,
                  const OxiLoaderCallbacks *callbacks, gpointer data)
{
  run_task (&(Loader){ recording, cancellable, callbacks, data }, analyse, take_analysis);
}
