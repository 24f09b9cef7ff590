/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxisignalstate.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "oxibanner.h"
#include "tools/analysis/oxiprobe.h"

#include <math.h>

#define REFRESH_MS 250
#define TICKS_TO_A_CHECKUP 4

struct _OxiSignalState {
  GtkBox parent;
  OxiBanner *findings, *warning;
  GtkProgressBar *progress;

  OxiProbe *probe;
  guint timer, ticks;
  gboolean has_row, has_had_value, has_reading;
  /* The element whose warning is shown. It is only compared. */
  gconstpointer warner;
};

G_DEFINE_FINAL_TYPE (OxiSignalState, oxi_signal_state, GTK_TYPE_BOX);

static void
show_progress (OxiSignalState *self)
{
  gdouble seconds = oxi_probe_get_seconds (self->probe);

  gtk_progress_bar_set_text (self->progress, self->has_row  ? _ ("Searching for a pulse…")
                                             : seconds == 0 ? _ ("Waiting for samples…")
                                                            : _ ("Taking the first reading…"));
  if (self->has_row || seconds == 0)
    gtk_progress_bar_pulse (self->progress);
  else
    gtk_progress_bar_set_fraction (self->progress, MIN (seconds / OXI_USUAL_BLOCK_S, 1));
}

static void
show_findings (OxiSignalState *self)
{
  g_auto (GStrv) findings = self->has_reading ? NULL : oxi_probe_list_findings (self->probe);
  g_autofree gchar *text = findings ? g_strjoinv ("\n", findings) : NULL;

  oxi_banner_set_text (self->findings, text);
}

static gboolean
refresh (gpointer data)
{
  OxiSignalState *self = data;

  gtk_widget_set_visible (GTK_WIDGET (self->progress), !self->has_had_value);
  if (!self->has_had_value)
    show_progress (self);
  if (++self->ticks % TICKS_TO_A_CHECKUP == 0)
    show_findings (self);
  return G_SOURCE_CONTINUE;
}

void
oxi_signal_state_watch (OxiSignalState *self, GstElement *source)
{
  g_clear_handle_id (&self->timer, g_source_remove);
  g_clear_pointer (&self->probe, oxi_probe_free);
  self->has_row = self->has_had_value = self->has_reading = FALSE;
  oxi_banner_set_text (self->findings, NULL);
  oxi_banner_set_text (self->warning, NULL);
  gtk_widget_hide (GTK_WIDGET (self->progress));
  if (!source)
    return;
  self->probe = oxi_probe_new (source);
  self->timer = g_timeout_add (REFRESH_MS, refresh, self);
  refresh (self);
}

static gboolean
has_value (const GstStructure *row, const gchar *field)
{
  gdouble value;

  return gst_structure_get_double (row, field, &value) && !isnan (value);
}

/* Some sensors can only ever give a pulse. */
static void
take_row (OxiSignalState *self, const GstStructure *row)
{
  gboolean has_spo2 = has_value (row, "spo2"), has_pulse = has_value (row, "pulse_rate");

  self->has_row = TRUE;
  self->has_had_value |= has_spo2 || has_pulse;
  self->has_reading =
      has_pulse && (has_spo2 || strstr (gst_structure_get_string (row, "status"), "missing-input"));
}

void
oxi_signal_state_take_message (OxiSignalState *self, GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
    gst_message_parse_warning (message, &error, NULL);
    oxi_banner_set_text (self->warning, error->message);
    self->warner = GST_MESSAGE_SRC (message);
  } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_INFO &&
             GST_MESSAGE_SRC (message) == self->warner) {
    /* Such as that the board is back, or that a new reference is in use. */
    oxi_banner_set_text (self->warning, NULL);
  } else if (gst_message_has_name (message, "oxi-readings")) {
    take_row (self, gst_message_get_structure (message));
  }
}

static void
oxi_signal_state_class_init (OxiSignalStateClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  g_type_ensure (OXI_TYPE_BANNER);
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/oxisignalstate.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiSignalState, findings);
  gtk_widget_class_bind_template_child (widget_class, OxiSignalState, warning);
  gtk_widget_class_bind_template_child (widget_class, OxiSignalState, progress);
}

static void
oxi_signal_state_init (OxiSignalState *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}
