/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "patient.h"

gboolean
turn_unless (gboolean is_done, gint64 since, const gchar *awaited)
{
  if (is_done)
    return FALSE;
  if (g_get_monotonic_time () > since + G_TIME_SPAN_MINUTE)
    g_error ("%s did not come true", awaited);
  if (!g_main_context_iteration (g_main_context_get_thread_default (), FALSE))
    g_usleep (1000);
  return TRUE;
}

gdouble
number_of (gpointer object, const gchar *property)
{
  gdouble number;

  g_object_get (object, property, &number, NULL);
  return number;
}

gint
code_of (gpointer object, const gchar *property)
{
  gint code;

  g_object_get (object, property, &code, NULL);
  return code;
}

const gchar *
text_of (gpointer object, const gchar *property)
{
  g_autofree gchar *text = NULL;

  g_object_get (object, property, &text, NULL);
  return g_intern_string (text);
}

guint
length_of (GListModel *list)
{
  return g_list_model_get_n_items (list);
}

gpointer
item_of (GListModel *list, guint place)
{
  g_autoptr (GObject) item = g_list_model_get_item (list, place);

  g_assert_nonnull (item);
  return item;
}

void
count_call (guint *count)
{
  (*count)++;
}

void
start (GstOxiMonitor *monitor)
{
  g_autoptr (GError) error = NULL;

  gst_oxi_monitor_start (monitor, &error);
  g_assert_no_error (error);
}

GstOxiMonitor *
replay_new (const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *source = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  return g_object_new (GST_TYPE_OXI_MONITOR, "source", source, "speed", 0.0, "sound", FALSE, NULL);
}

static Patient *
patient_new (GstOxiInfo *description)
{
  g_autoptr (GstOxiInfo) info = description;
  g_autoptr (GstCaps) caps = gst_oxi_info_to_caps (info);
  Patient *self = g_new0 (Patient, 1);

  self->source = gst_element_factory_make_full ("appsrc", "caps", caps, "format", GST_FORMAT_TIME,
                                                "max-bytes", (guint64) 0, NULL);
  self->monitor =
      g_object_new (GST_TYPE_OXI_MONITOR, "source-element", self->source, "sound", FALSE, NULL);
  return self;
}

Patient *
patient_new_with_readings (void)
{
  return patient_new (gst_oxi_info_new_readings (
      (const gchar *[]){ "time", "status", "spo2", "pulse_rate", NULL }));
}

Patient *
patient_new_with_light (void)
{
  Patient *self =
      patient_new (gst_oxi_info_new_waveform (100, (const gchar *[]){ "660", "905", NULL }));

  self->light = light_new (FINGER (.seconds = 120));
  return self;
}

static void
push (Patient *self, GstBuffer *given)
{
  g_autoptr (GstBuffer) buffer = given;
  GstFlowReturn flow;

  g_signal_emit_by_name (self->source, "push-buffer", buffer, &flow);
  g_assert_cmpint (flow, ==, GST_FLOW_OK);
  self->time++;
}

void
patient_give_rows (Patient *self, guint seconds, gdouble spo2)
{
  for (guint i = 0; i < seconds; i++)
    push (self, row_buffer (self->time + 1, (gdouble[]){ self->time + 1, 0, spo2, 70 }, 4));
  wait_until (number_of (self->monitor, "time") == self->time);
}

void
patient_give_light (Patient *self, guint seconds)
{
  for (guint i = 0; i < seconds; i++)
    push (self, light_buffer (self->light, (gsize) 100 * self->time, 100));
  if (self->time > OXI_USUAL_BLOCK_S)
    wait_until (number_of (self->monitor, "time") > self->time - 1);
}

void
patient_end (Patient *self)
{
  GstFlowReturn flow;

  g_signal_emit_by_name (self->source, "end-of-stream", &flow);
  wait_until (code_of (self->monitor, "state") == GST_OXI_MONITOR_STATE_ENDED);
}

void
patient_free (Patient *self)
{
  g_object_unref (self->monitor);
  g_clear_pointer (&self->light, light_free);
  g_free (self);
}
