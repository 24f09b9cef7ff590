/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiconsole.h"

#include "formats/text/oxiutc.h"
#include "oxicommand.h"
#include "oxijobs.h"

#include <unistd.h>

#define PROGRESS_ON_TERMINAL_S 0.5
/* A log gets a line now and then. */
#define PROGRESS_IN_LOG_S 5.0

void
oxi_console_clear (OxiConsole *self)
{
  if (self->is_line_open)
    g_printerr ("\r\033[K");
  self->is_line_open = FALSE;
}

static void
show_note (const gchar *text, gpointer data)
{
  oxi_console_clear (data);
  oxi_command_note ("%s", text);
}

static void
show_progress (gdouble share, gpointer data)
{
  OxiConsole *self = data;
  gboolean on_terminal = isatty (STDERR_FILENO);
  gdouble now = oxi_monotonic_now ();

  if (!self->label || oxi_jobs_get_notes () ||
      now - self->shown_at < (on_terminal ? PROGRESS_ON_TERMINAL_S : PROGRESS_IN_LOG_S))
    return;
  g_printerr (on_terminal ? "\r%s: %d %%" : "%s: %d %%\n", self->label, (gint) (100 * share));
  self->is_line_open = on_terminal;
  self->shown_at = now;
}

const OxiWatcher *
oxi_console_watch (OxiConsole *self, const gchar *label)
{
  *self =
      (OxiConsole){ { show_note, show_progress, self, NULL }, label, oxi_monotonic_now (), FALSE };
  return &self->watcher;
}

gboolean
oxi_runner_run (OxiRunner *self, const gchar *label, OxiRowFunc func, gpointer data, GError **error)
{
  g_auto (OxiConsole) console = { 0 };

  return oxi_runner_run_watched (self, oxi_console_watch (&console, label), func, data, error);
}
