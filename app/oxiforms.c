/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiforms.h"

#include "models/vocabulary/oxierror.h"

#include <math.h>

#define CHOOSER_KEY "oxi-file-chooser"
#define DIALOG_KEY "oxi-dialog"

const gchar *
oxi_form_get_text (gpointer editable)
{
  g_autofree gchar *text = g_strstrip (g_strdup (gtk_editable_get_text (editable)));

  return *text ? g_intern_string (text) : NULL;
}

void
oxi_form_set_text (gpointer editable, const gchar *text)
{
  g_autofree gchar *valid = g_utf8_make_valid (text ? text : "", -1);

  gtk_editable_set_text (editable, valid);
}

gboolean
oxi_form_get_number (AdwEntryRow *row, gdouble least, gdouble most, gdouble *value, GError **error)
{
  g_autofree gchar *text = g_strstrip (g_strdup (gtk_editable_get_text (GTK_EDITABLE (row))));
  gchar *end;
  gdouble number = g_ascii_strtod (g_strdelimit (text, ",", '.'), &end);

  gtk_widget_remove_css_class (GTK_WIDGET (row), "error");
  if (!*text)
    return TRUE;
  if (!*end && number >= least && number <= most) {
    *value = number;
    return TRUE;
  }
  gtk_widget_add_css_class (GTK_WIDGET (row), "error");
  gtk_widget_grab_focus (GTK_WIDGET (row));
  return oxi_fail (error, OXI_ERROR_INVALID, _ ("“%s” must be a number from %.10g to %.10g"),
                   adw_preferences_row_get_title (ADW_PREFERENCES_ROW (row)), least, most);
}

void
oxi_form_set_number (AdwEntryRow *row, gdouble value)
{
  g_autofree gchar *text = isnan (value) ? NULL : g_strdup_printf ("%.10g", value);

  oxi_form_set_text (row, text);
}

static void
drop_dialog (gpointer dialog)
{
  /* It may outlive its parent, while it emits the answer that closes that. */
  gtk_window_set_transient_for (dialog, NULL);
  gtk_window_destroy (dialog);
  g_object_unref (dialog);
}

void
oxi_form_close_dialog (GtkWidget *owner)
{
  g_object_set_data (G_OBJECT (gtk_widget_get_root (owner)), DIALOG_KEY, NULL);
}

static gboolean
silence (GtkWidget *dialog, GVariant *arguments, gpointer window)
{
  return gtk_widget_activate_action (window, "page.silence", NULL);
}

void
oxi_form_show_dialog (gpointer owner, GtkWindow *dialog, const gchar *signal, GCallback callback)
{
  GtkRoot *window = gtk_widget_get_root (owner);
  GtkEventController *keys = gtk_shortcut_controller_new ();

  /* A dialog must not stand between the user and an alarm. */
  gtk_shortcut_controller_add_shortcut (
      GTK_SHORTCUT_CONTROLLER (keys),
      gtk_shortcut_new (gtk_keyval_trigger_new (GDK_KEY_m, GDK_CONTROL_MASK),
                        gtk_callback_action_new (silence, window, NULL)));
  gtk_widget_add_controller (GTK_WIDGET (dialog), keys);
  g_object_set_data_full (G_OBJECT (window), DIALOG_KEY, g_object_ref (dialog), drop_dialog);
  g_signal_connect_object (dialog, signal, callback, owner, G_CONNECT_SWAPPED);
  gtk_window_set_transient_for (dialog, GTK_WINDOW (window));
  gtk_window_present (dialog);
}

typedef struct {
  OxiPathFunc func;
  gpointer data;
} Request;

static void
use_chosen_file (GtkFileChooser *chooser, gint response, const Request *request)
{
  g_autoptr (GFile) file =
      response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file (chooser) : NULL;

  if (file && g_file_peek_path (file))
    request->func (request->data, g_file_peek_path (file));
}

static void
add_filter (GtkFileChooser *chooser, const gchar *name, const gchar *suffixes)
{
  g_autoptr (GtkFileFilter) filter = gtk_file_filter_new ();
  g_auto (GStrv) list = suffixes ? g_strsplit (suffixes, " ", -1) : NULL;

  gtk_file_filter_set_name (filter, name);
  for (gchar **suffix = list; suffix && *suffix; suffix++)
    gtk_file_filter_add_suffix (filter, *suffix);
  if (!suffixes)
    gtk_file_filter_add_pattern (filter, "*");
  gtk_file_chooser_add_filter (chooser, filter);
}

static void
drop_chooser (gpointer chooser)
{
  gtk_native_dialog_hide (chooser);
  g_object_unref (chooser);
}

void
oxi_form_choose_file (GtkWidget *owner, const gchar *title, const gchar *new_name,
                      const gchar *kind, const gchar *suffixes, OxiPathFunc func, gpointer data)
{
  GtkFileChooserNative *chooser = gtk_file_chooser_native_new (
      title, GTK_WINDOW (gtk_widget_get_root (owner)),
      new_name ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_OPEN, NULL, NULL);
  Request *request = g_memdup2 (&(Request){ func, data }, sizeof *request);

  /* GTK does not keep a native dialog alive. */
  g_object_set_data_full (G_OBJECT (owner), CHOOSER_KEY, chooser, drop_chooser);
  g_object_set_data_full (G_OBJECT (chooser), CHOOSER_KEY, request, g_free);
  if (new_name)
    gtk_file_chooser_set_current_name (GTK_FILE_CHOOSER (chooser), new_name);
  add_filter (GTK_FILE_CHOOSER (chooser), kind, suffixes);
  add_filter (GTK_FILE_CHOOSER (chooser), _ ("All Files"), NULL);
  g_signal_connect (chooser, "response", G_CALLBACK (use_chosen_file), request);
  g_signal_connect_object (owner, "unmap", G_CALLBACK (gtk_native_dialog_hide), chooser,
                           G_CONNECT_SWAPPED);
  gtk_native_dialog_set_modal (GTK_NATIVE_DIALOG (chooser), TRUE);
  gtk_native_dialog_show (GTK_NATIVE_DIALOG (chooser));
}

void
oxi_form_add_menu_item (GMenu *menu, const gchar *label, const gchar *action, GVariant *target)
{
  g_autoptr (GString) escaped = g_string_new (label);

  /* A menu takes a single underscore for a mnemonic. */
  g_string_replace (escaped, "_", "__", 0);

  g_autoptr (GMenuItem) item = g_menu_item_new (escaped->str, NULL);
  g_menu_item_set_action_and_target_value (item, action, target);
  g_menu_append_item (menu, item);
}
