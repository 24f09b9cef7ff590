/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tests/support/support.h"

/* Turns the thread's main context until the condition holds. */
#define wait_until(condition)                                                                      \
  for (gint64 since_ = g_get_monotonic_time ();                                                    \
       turn_unless ((condition), since_, G_STRLOC ": " #condition);)                               \
  continue
gboolean turn_unless (gboolean is_done, gint64 since, const gchar *awaited);

gdouble number_of (gpointer object, const gchar *property);
/* For an integer, an enumeration or a flag. */
gint code_of (gpointer object, const gchar *property);
/* It lasts until the program ends. */
const gchar *text_of (gpointer object, const gchar *property);
guint length_of (GListModel *list);
/* The list keeps it alive. */
gpointer item_of (GListModel *list, guint place);
void count_call (guint *count);

void start (GstOxiMonitor *monitor);
/* A silent monitor that replays a description as fast as it can, once it is started. */
GstOxiMonitor *replay_new (const gchar *format, ...) G_GNUC_PRINTF (1, 2);

/* A silent monitor of a live source whose data the test gives, faster than real time. */
typedef struct {
  GstOxiMonitor *monitor;
  GstElement *source;
  Light *light;
  /* The seconds that have been given. */
  guint time;
} Patient;

/* Neither has started. The first gives rows of spo2 and pulse_rate, the second a finger's light. */
Patient *patient_new_with_readings (void);
Patient *patient_new_with_light (void);
/* Both wait until the monitor shows the last row that comes of it. */
void patient_give_rows (Patient *self, guint seconds, gdouble spo2);
void patient_give_light (Patient *self, guint seconds);
void patient_end (Patient *self);
void patient_free (Patient *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Patient, patient_free)
