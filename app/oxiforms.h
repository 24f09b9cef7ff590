/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <adwaita.h>

/* What the app's dialogs share. */

/* An entry's text without the spaces around it, interned; NULL if there is none. */
const gchar *oxi_form_get_text (gpointer editable);
void oxi_form_set_text (gpointer editable, const gchar *text);

/* Takes a decimal comma as well as a point. An empty entry leaves @value alone. The error names the
 * row, which is marked. */
gboolean oxi_form_get_number (AdwEntryRow *row, gdouble least, gdouble most, gdouble *value,
                              GError **error);
/* NaN leaves it empty. */
void oxi_form_set_number (AdwEntryRow *row, gdouble value);

/* Shows @dialog in place of any other over the window of @owner, a widget, which is the first
 * argument of @callback. */
void oxi_form_show_dialog (gpointer owner, GtkWindow *dialog, const gchar *signal,
                           GCallback callback);
void oxi_form_close_dialog (GtkWidget *owner);

typedef void (*OxiPathFunc) (gpointer data, const gchar *path);

/* Asks for a file to open, or with @new_name for one to write, and calls @func unless the user
 * cancels or @owner leaves the screen. It offers the @suffixes, which have spaces between them, as
 * @kind. */
void oxi_form_choose_file (GtkWidget *owner, const gchar *title, const gchar *new_name,
                           const gchar *kind, const gchar *suffixes, OxiPathFunc func,
                           gpointer data);

/* Appends an item whose @label is plain text. */
void oxi_form_add_menu_item (GMenu *menu, const gchar *label, const gchar *action,
                             GVariant *target);
