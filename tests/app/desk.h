/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Uses the app as a person would, by what its windows show. It needs a display, such as Xvfb. */

#pragma once

#include "app/oximonitorwindow.h"
#include "tests/support/support.h"

#include <oxigtk.h>

/* The present case's. */
extern OxiMonitorWindow *window;

void desk_init (int *argc, char ***argv);
/* From the first call on, live simulators run up to @factor times too fast; at most 100. */
void hurry_clock (guint factor);
/* The case gets a new window, and all windows are destroyed after it. */
void desk_add (const gchar *name, GTestFunc func);

void pass_time (gdouble seconds);
#define await(condition)                                                                           \
  G_STMT_START                                                                                     \
  {                                                                                                \
    for (guint tries_ = 0; !(condition); tries_++) {                                               \
      if (tries_ == 1800)                                                                          \
        g_error ("%s: waited in vain for %s", G_STRLOC, #condition);                               \
      pass_time (0.05);                                                                            \
    }                                                                                              \
  }                                                                                                \
  G_STMT_END

/* An action of the window or of its page. */
void act (const gchar *action, GVariant *parameter);
void open_file (const gchar *path);
gboolean can (const gchar *action);

/* The first widget of @type that is on the screen, in any window, and whose label, title or tooltip
 * has @text; or NULL. */
gpointer find_shown (GType type, const gchar *text);
gboolean shows (const gchar *text);
/* These wait for their widget, and a button for its dialog's closing or its handlers. */
void click (const gchar *label);
void type_into (const gchar *title, const gchar *text);
const gchar *read_entry (const gchar *title);
void choose (const gchar *title, const gchar *choice);
void switch_on (const gchar *title);
void open_patient_menu (void);
void slide (const gchar *name, gdouble value);
void check (const gchar *label, gboolean is_on);
/* Every window fits 360 pixels, and every button without a text has a name. */
void assert_usable (void);

/* The one that the window shows, or NULL. */
GstOxiMonitor *get_monitor (void);
GstElement *get_source (void);
/* A field of its last row, and a property of type double. NaN if there is none. */
gdouble read_row (const gchar *field);
gdouble read_property (const gchar *name);

/* There is none before this. */
void plug_in_speaker (void);
/* The bursts that could be heard on it. */
gint count_bursts (void);
