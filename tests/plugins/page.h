/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Uses oximonitorsink from outside, as a program or through a browser. Every server is the test's
 * own, on a free port of loopback. */

#pragma once

#include "tests/support/support.h"

#include <gio/gio.h>

/* A bed that is in alarm within seconds. */
#define QUICK                                                                                      \
  "oxitestsrc is-live=true spo2=84 ! oxivitals duration=3 ! oxialarm limits=\"spo2 below 90 "      \
  "delay 0\" ! oximonitorsink name=monitor "

/* A playing pipeline, and the address of its sink "monitor". */
typedef struct {
  GstElement *pipeline;
  gchar *url;
  guint port;
} Ward;

typedef struct {
  GSubprocess *driver;
  gchar *session;
} Browser;

/* In place of test_init(). */
void page_test_init (int *argc, char ***argv);

Ward open_ward (const gchar *description);
void close_ward (Ward *ward);
/* The status and the body. @header is one more, as in "Origin: null". */
gchar *request (const gchar *method, const gchar *url, const gchar *path, const gchar *header,
                const gchar *body);
/* Asks until the answer has @part. */
void await_answer (const gchar *method, const gchar *url, const gchar *path, const gchar *header,
                   const gchar *body, const gchar *part);
void expect (const Ward *ward, const gchar *method, const gchar *path, const gchar *header,
             const gchar *part);
/* Opens a WebSocket by hand, and checks the status line. */
GSocket *shake_hands (const Ward *ward, const gchar *query, const gchar *header,
                      const gchar *status);
void visit (const Browser *self, const Ward *ward);
void resize (const Browser *self, guint width, guint height);
/* In the @expression, seen() counts the elements that are wholly in view. */
void await_script (const Browser *self, const gchar *expression, const gchar *value);
/* Clicks as a pointer does, once the element is in view and nothing covers it. */
void press (const Browser *self, const gchar *selector);
/* The case is skipped without ChromeDriver. */
void add_browser_case (const gchar *path, void (*func) (Browser *browser, gconstpointer unused));
