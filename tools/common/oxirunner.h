/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/base/gstoxi.h"

#include <gio/gio.h>

/* Runs a chain of elements to its end, and hands over the rows. */
typedef struct _OxiRunner OxiRunner;

/* Called from the streaming thread. */
typedef void (*OxiRowFunc) (const GstOxiInfo *info, const gdouble *row, gpointer data);

OxiRunner *oxi_runner_new (void);
void oxi_runner_free (OxiRunner *self);

/* Appends an element, with properties as for g_object_set(). A failure shows when it is run. */
void oxi_runner_add (OxiRunner *self, const gchar *factory, ...) G_GNUC_NULL_TERMINATED;

/* How a run is followed and stopped. The functions are called in the thread that runs it. */
typedef struct {
  void (*note) (const gchar *text, gpointer data);
  /* A few times a second, with the share that is done. */
  void (*progress) (gdouble share, gpointer data);
  gpointer data;
  /* May be NULL. A cancelled run fails with G_IO_ERROR_CANCELLED. */
  GCancellable *cancellable;
} OxiWatcher;

/* The last element is a sink. */
gboolean oxi_runner_run_watched (OxiRunner *self, const OxiWatcher *watcher, OxiRowFunc func,
                                 gpointer data, GError **error);
/* The same with an OxiConsole, which shows the progress under the name @label. */
gboolean oxi_runner_run (OxiRunner *self, const gchar *label, OxiRowFunc func, gpointer data,
                         GError **error);
/* After a run: when the stream started, in seconds since 1970, or NaN. */
gdouble oxi_runner_get_start (const OxiRunner *self);

/* The descriptions that replace the stages of oxivitals, or NULL, and the options that set those
 * up to the gate. */
typedef struct {
  gchar *pulse, *ratio, *gate, *regression;
} OxiStages;

#define OXI_STAGE_OPTION(name, place, help)                                                        \
  {                                                                                                \
    name, 0, 0, G_OPTION_ARG_STRING, place, help, N_ ("ELEMENTS")                                  \
  }
#define OXI_STAGE_OPTIONS(stages)                                                                  \
  OXI_STAGE_OPTION ("pulse", &(stages).pulse,                                                      \
                    N_ ("What finds the pulse, as for gst-launch (oxipulserate)")),                \
      OXI_STAGE_OPTION ("ratio", &(stages).ratio,                                                  \
                        N_ ("What finds the ratios, as in 'oxiratiopeak beats=4' (oxiratio)")),    \
      OXI_STAGE_OPTION ("gate", &(stages).gate, N_ ("What judges the channels (oxisnrgate)"))

void oxi_stages_clear (OxiStages *stages);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (OxiStages, oxi_stages_clear)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiRunner, oxi_runner_free)
