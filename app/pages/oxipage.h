/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "app/oxiinput.h"

#include <adwaita.h>
#include <gstoxi.h>

/* What leaving a page would end. */
typedef enum {
  OXI_STAKE_NONE,
  /* The alarm of a monitoring that has failed. */
  OXI_STAKE_ALARM,
  OXI_STAKE_PATIENT,
  OXI_STAKE_RECORDING,
} OxiStake;

typedef struct {
  gchar *title;
  /* Static or NULL. The style is a CSS class for the window. */
  const gchar *subtitle, *style;
  OxiStake stake;
} OxiPageState;

/* What a window does with one input: each mode of the app is a subclass. A page is made for an
 * input, and goes with it. Its signals are:
 *
 *   changed ()                        its state has
 *   options (const OxiInput *input)   the user wants these for its input
 *
 * The window has its actions under "page", so one that a page lacks is greyed out. Every page has
 * options, and method, whose state is the name of a ratio extractor. */
#define OXI_TYPE_PAGE (oxi_page_get_type ())
G_DECLARE_DERIVABLE_TYPE (OxiPage, oxi_page, OXI, PAGE, AdwBin)

struct _OxiPageClass {
  AdwBinClass parent_class;

  /* It is called again, after stop, for new options. */
  void (*start) (OxiPage *self);
  void (*stop) (OxiPage *self);
  /* FALSE keeps the old one. */
  gboolean (*change_method) (OxiPage *self, const gchar *method);
  /* Untranslated, for the dialog of the options; or NULL. */
  const gchar *options_notice;
};

/* The page must be in its window. */
void oxi_page_start (OxiPage *self, const OxiInput *input, const gchar *method);
void oxi_page_stop (OxiPage *self);

OxiInput *oxi_page_get_input (OxiPage *self);
const gchar *oxi_page_get_method (OxiPage *self);
const OxiPageState *oxi_page_get_state (OxiPage *self);
GActionMap *oxi_page_get_actions (OxiPage *self);

/* The rest is for subclasses. */

/* A page shows one of its views at a time. */
void oxi_page_add_view (OxiPage *self, GtkWidget *view);
void oxi_page_show (OxiPage *self, GtkWidget *view, const gchar *title, const gchar *subtitle,
                    const gchar *style);
/* Hides the views, since their numbers would pass for fresh ones, and offers the options. */
void oxi_page_show_failure (OxiPage *self, const gchar *title, const gchar *cause);
void oxi_page_set_stake (OxiPage *self, OxiStake stake);
/* Shows a warning if @monitor could not be heard, and else takes it away. */
void oxi_page_warn_of_sound (OxiPage *self, GstOxiMonitor *monitor);
void oxi_page_enable (OxiPage *self, const gchar *action, gboolean is_enabled);

/* The description of a method's ratio stage. */
gchar *oxi_page_describe_method (const gchar *method);
/* Starts @monitor on @source, with the page's method and its input's model and reference. */
gboolean oxi_page_start_monitor (OxiPage *self, GstOxiMonitor *monitor, GstElement *source,
                                 GError **error);
