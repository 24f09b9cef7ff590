/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxireferencedialog.h"

#include "app/live/oxibanner.h"
#include "display/oxichart.h"
#include "models/optics/oxibloodsample.h"
#include "models/vocabulary/oxierror.h"
#include "oxiforms.h"

#include <math.h>

#define OLDEST_MINUTES 30
/* The oxygen content follows from the others. */
#define N_VALUES OXI_BLOOD_CAO2

struct _OxiReferenceDialog {
  AdwWindow parent;
  OxiBanner *notice;
  AdwEntryRow *age, *moment, *values[N_VALUES];
  GtkWidget *withdraw;
  /* A live stream's time when the monotonic clock was at 0, or NaN. */
  gdouble origin;
};

G_DEFINE_FINAL_TYPE (OxiReferenceDialog, oxi_reference_dialog, ADW_TYPE_WINDOW);

static guint applied_signal;

static gboolean
read_age (OxiReferenceDialog *self, gdouble *time, GError **error)
{
  gdouble minutes = 0;

  if (!oxi_form_get_number (self->age, 0, OLDEST_MINUTES, &minutes, error))
    return FALSE;
  *time = self->origin + g_get_monotonic_time () / 1e6 - 60 * minutes;
  return *time >= 0 ||
         oxi_fail (error, OXI_ERROR_INVALID, _ ("The monitoring had not begun by then"));
}

static gboolean
read_moment (OxiReferenceDialog *self, gdouble *time, GError **error)
{
  const gchar *text = oxi_form_get_text (self->moment);

  if (!text || !g_regex_match_simple ("^[0-9]{1,7}(:[0-5][0-9]){0,2}$", text, 0, 0))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("Give the time from the recording's start, as in 1:30 or 2:05:00"));

  g_auto (GStrv) parts = g_strsplit (text, ":", -1);
  *time = 0;
  for (gchar **part = parts; *part; part++)
    *time = 60 * *time + g_ascii_strtod (*part, NULL);
  return TRUE;
}

static gchar *
read_reference (OxiReferenceDialog *self, GError **error)
{
  g_autoptr (GString) text = g_string_new (NULL);
  gchar number[G_ASCII_DTOSTR_BUF_SIZE], separator = ':';
  OxiBloodSample sample;
  gdouble time;

  if (!(isnan (self->origin) ? read_moment : read_age) (self, &time, error))
    return NULL;
  g_string_append (text, g_ascii_formatd (number, sizeof number, "%.0f", time));
  for (guint i = 0; i < N_VALUES; i++) {
    gdouble value = NAN;

    if (!oxi_form_get_number (self->values[i], 0, 100, &value, error))
      return NULL;
    if (isnan (value))
      continue;
    g_string_append_printf (text, "%c%s=%s", separator, oxi_blood_parameter_name (i),
                            g_ascii_formatd (number, sizeof number, "%g", value));
    separator = ',';
  }
  if (separator == ':') {
    g_set_error (error, OXI_ERROR, OXI_ERROR_MISSING, _ ("Enter at least one value"));
    return NULL;
  }
  return oxi_blood_sample_parse (&sample, text->str, error) ? g_strdup (text->str) : NULL;
}

static void
finish (GtkWidget *widget, const gchar *action, GVariant *parameter)
{
  g_autoptr (OxiReferenceDialog) self = g_object_ref (OXI_REFERENCE_DIALOG (widget));
  g_autoptr (GError) error = NULL;
  g_autofree gchar *reference =
      g_str_equal (action, "dialog.apply") ? read_reference (self, &error) : NULL;

  if (error) {
    oxi_banner_set_text (self->notice, error->message);
    return;
  }
  g_signal_emit (self, applied_signal, 0, reference);
  gtk_window_destroy (GTK_WINDOW (self));
}

GtkWindow *
oxi_reference_dialog_new (const gchar *reference, gdouble now)
{
  OxiReferenceDialog *self = g_object_new (OXI_TYPE_REFERENCE_DIALOG, NULL);
  OxiBloodSample sample;

  self->origin = now - g_get_monotonic_time () / 1e6;
  gtk_widget_set_visible (GTK_WIDGET (self->age), !isnan (now));
  gtk_widget_set_visible (GTK_WIDGET (self->moment), isnan (now));
  gtk_widget_set_visible (self->withdraw, reference != NULL);
  /* While live, old values would pass for a new reading. */
  if (isnan (now) && reference && oxi_blood_sample_parse (&sample, reference, NULL)) {
    oxi_form_set_text (self->moment, oxi_format_duration (sample.time).text);
    for (guint i = 0; i < N_VALUES; i++)
      oxi_form_set_number (self->values[i], sample.value[i]);
  }
  gtk_widget_grab_focus (GTK_WIDGET (isnan (now) ? self->moment : self->values[OXI_BLOOD_SPO2]));
  return GTK_WINDOW (self);
}

static void
oxi_reference_dialog_class_init (OxiReferenceDialogClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  applied_signal = g_signal_new ("applied", OXI_TYPE_REFERENCE_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL,
                                 NULL, NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
  gtk_widget_class_install_action (widget_class, "dialog.apply", NULL, finish);
  gtk_widget_class_install_action (widget_class, "dialog.withdraw", NULL, finish);
  gtk_widget_class_add_binding_action (widget_class, GDK_KEY_Escape, 0, "window.close", NULL);

  g_type_ensure (OXI_TYPE_BANNER);
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/oxireferencedialog.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiReferenceDialog, notice);
  gtk_widget_class_bind_template_child (widget_class, OxiReferenceDialog, age);
  gtk_widget_class_bind_template_child (widget_class, OxiReferenceDialog, moment);
  gtk_widget_class_bind_template_child (widget_class, OxiReferenceDialog, withdraw);
  for (guint i = 0; i < N_VALUES; i++)
    gtk_widget_class_bind_template_child_full (widget_class, oxi_blood_parameter_name (i), FALSE,
                                               G_STRUCT_OFFSET (OxiReferenceDialog, values) +
                                                   i * sizeof (AdwEntryRow *));
}

static void
oxi_reference_dialog_init (OxiReferenceDialog *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
