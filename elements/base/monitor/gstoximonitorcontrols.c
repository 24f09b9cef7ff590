/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What can be done to a monitor besides starting and stopping it. */

#include "formats/files/oxioutput.h"
#include "gstoximonitorstate.h"
#include "models/optics/oxibloodsample.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

/**
 * gst_oxi_monitor_dup_limits:
 * @self: a monitor
 *
 * Copies the limits in force, which at first are an adult's.
 *
 * Returns: (transfer full): the limits
 *
 * Since: 0.2
 */
GstOxiLimits *
gst_oxi_monitor_dup_limits (GstOxiMonitor *self)
{
  g_return_val_if_fail (GST_IS_OXI_MONITOR (self), NULL);
  return gst_oxi_limits_copy (&(GstOxiLimits){ self->plan.limits });
}

/**
 * gst_oxi_monitor_set_limits:
 * @self: a monitor
 * @limits: the new limits
 * @error: return location for the reason of a refusal, in words for the user
 *
 * Puts all of @limits in force, or none. It refuses limits that are out of order or out of range.
 * They last across stops and starts, and those of a vital that the stream lacks have no effect.
 *
 * Returns: whether they are in force
 *
 * Since: 0.2
 */
gboolean
gst_oxi_monitor_set_limits (GstOxiMonitor *self, const GstOxiLimits *limits, GError **error)
{
  OxiLimits complete;

  g_return_val_if_fail (GST_IS_OXI_MONITOR (self) && limits != NULL, FALSE);

  if (!gst_oxi_limits_complete (limits, &complete, error))
    return FALSE;
  self->plan.limits = complete;
  if (self->run)
    oxi_run_set_limits (self->run, &complete);
  g_object_notify (G_OBJECT (self), "limits");
  return TRUE;
}

/* The sinks make their file only with the caps, which a sensor may take seconds to give. */
static gboolean
check_writable (const gchar *path, GError **error)
{
  g_autofree gchar *folder = g_path_get_dirname (path);
  gboolean is_folder = g_file_test (path, G_FILE_TEST_IS_DIR);

  if (!is_folder && (access (path, W_OK) == 0 || (errno == ENOENT && access (folder, W_OK) == 0)))
    return TRUE;
  return oxi_output_fail (path, is_folder ? EISDIR : errno, error);
}

/**
 * gst_oxi_monitor_start_recording:
 * @self: a running monitor
 * @path: (type filename): the file to write
 * @error: return location for the reason of a failure
 *
 * Records the source's samples from now on as BDF+, which `oxifilesrc` reads. A @path that ends in
 * `.csv` gets a table, which suits a source of readings. It ends an earlier recording, and
 * overwrites the file.
 *
 * A @path that cannot be written is refused at once, and an earlier recording then goes on. If a
 * write fails later, as on a full disk, [signal@Monitor::recording-failed] tells so, and the
 * monitoring goes on.
 *
 * Returns: whether it is recording
 *
 * Since: 0.2
 */
gboolean
gst_oxi_monitor_start_recording (GstOxiMonitor *self, const gchar *path, GError **error)
{
  g_return_val_if_fail (GST_IS_OXI_MONITOR (self) && path != NULL, FALSE);

  if (!self->run)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("Only a monitor that is running can record"));
  if (!check_writable (path, error))
    return FALSE;
  oxi_run_stop_recording (self->run);

  gboolean is_recording = oxi_run_start_recording (self->run, path, error);
  oxi_publish (self, "recording", is_recording ? path : NULL, NULL);
  return is_recording;
}

/**
 * gst_oxi_monitor_stop_recording:
 * @self: a monitor
 *
 * Completes and closes the recording, if there is one.
 *
 * Since: 0.2
 */
void
gst_oxi_monitor_stop_recording (GstOxiMonitor *self)
{
  g_return_if_fail (GST_IS_OXI_MONITOR (self));

  if (self->run)
    oxi_run_stop_recording (self->run);
  oxi_publish (self, "recording", NULL, NULL);
}

/**
 * gst_oxi_monitor_take_reference:
 * @self: a monitor
 * @values: (nullable): what a reference method found, as in `spo2=94,methb=1.2`; %NULL withdraws
 *   the last reference
 * @age: how many seconds ago the blood was taken
 * @error: return location for the reason of a refusal, in words for the user
 *
 * Adjusts the values to a reference reading, such as a blood gas. It needs
 * [property@Monitor:can-take-reference].
 *
 * The values are marked as adjusted once it is in use. If the readings of that moment speak against
 * it, [property@Monitor:warning] says so instead.
 *
 * Returns: whether it was taken
 *
 * Since: 0.2
 */
gboolean
gst_oxi_monitor_take_reference (GstOxiMonitor *self, const gchar *values, gdouble age,
                                GError **error)
{
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];
  gboolean is_possible;
  OxiBloodSample sample;
  gdouble time;

  g_return_val_if_fail (GST_IS_OXI_MONITOR (self) && age >= 0, FALSE);

  if (!values) {
    if (self->plan.analyser)
      g_object_set (self->plan.analyser, "reference", NULL, NULL);
    return TRUE;
  }
  g_object_get (self, "can-take-reference", &is_possible, "time", &time, NULL);
  if (!is_possible)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("A reference needs readings that the standard chain makes from light"));
  if (age > time)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("The monitoring had not begun by then"));

  g_autofree gchar *reference = g_strconcat (
      g_ascii_formatd (digits, sizeof digits, "%.0f", floor (time - age)), ":", values, NULL);
  if (!oxi_blood_sample_parse (&sample, reference, error))
    return FALSE;
  g_object_set (self->plan.analyser, "reference", reference, NULL);
  return TRUE;
}

/* A property cannot fail, so a spare analyser shows whether it would start. */
static gboolean
try_stage (const gchar *stage, const gchar *description, GError **error)
{
  g_autoptr (GstElement) spare = oxi_part_new ("oxivitals", NULL, NULL);

  g_object_set (spare, stage, description, NULL);

  gboolean starts = oxi_part_start (spare, GST_STATE_PAUSED, error);
  gst_element_set_state (spare, GST_STATE_NULL);
  return starts;
}

typedef struct {
  GThread *thread;
  GError *error;
} Refusal;

static GstBusSyncReply
catch_refusal (GstBus *bus, GstMessage *message, gpointer data)
{
  Refusal *refusal = data;
  const GstStructure *details = NULL;

  if (refusal->thread != g_thread_self () || refusal->error ||
      GST_MESSAGE_TYPE (message) != GST_MESSAGE_WARNING)
    return GST_BUS_PASS;
  gst_message_parse_warning_details (message, &details);
  if (!details || !gst_structure_has_name (details, "oxi-stage-refused"))
    return GST_BUS_PASS;
  gst_message_parse_warning (message, &refusal->error, NULL);
  gst_message_unref (message);
  return GST_BUS_DROP;
}

/* What the running analyser refuses at once, it tells in the thread that asked. */
static gboolean
replace_running_stage (GstOxiMonitor *self, const gchar *stage, const gchar *description,
                       GError **error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (oxi_run_get_pipeline (self->run));
  /* The streaming thread may be in the handler until after this has returned. */
  Refusal *refusal = g_new0 (Refusal, 1);

  refusal->thread = g_thread_self ();
  gst_bus_set_sync_handler (bus, catch_refusal, refusal, g_free);
  g_object_set (self->plan.analyser, stage, description, NULL);

  GError *cause = refusal->error;
  gst_bus_set_sync_handler (bus, NULL, NULL, NULL);
  if (cause)
    g_propagate_error (error, cause);
  return cause == NULL;
}

/**
 * gst_oxi_monitor_replace_stage:
 * @self: a monitor
 * @stage: `pulse`, `ratio`, `gate` or `regression`
 * @description: (nullable): the new stage as for gst-launch, such as `oxiratiopeak beats=4`; %NULL
 *   for the standard one
 * @error: return location for the reason of a refusal
 *
 * Replaces a stage of the standard chain, also while it runs. No alarm lapses meanwhile.
 *
 * The old stage stays if the new one is refused. It also comes back if the new one fails on its
 * first row, and then [property@Monitor:warning] says so.
 *
 * Returns: %FALSE if the new stage was refused
 *
 * Since: 0.2
 */
gboolean
gst_oxi_monitor_replace_stage (GstOxiMonitor *self, const gchar *stage, const gchar *description,
                               GError **error)
{
  static const gchar *const stages[] = { "pulse", "ratio", "gate", "regression", NULL };

  g_return_val_if_fail (GST_IS_OXI_MONITOR (self) && stage != NULL, FALSE);

  if (!g_strv_contains (stages, stage)) {
    g_autofree gchar *names = oxi_list_names (stages);

    return oxi_fail (error, OXI_ERROR_INVALID, _ ("There is no stage “%s”. The stages are: %s"),
                     stage, names);
  }
  if (self->plan.chain && *self->plan.chain)
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("Only the standard chain has stages that can be replaced"));
  if (self->run && GST_OBJECT_PARENT (self->plan.analyser))
    return replace_running_stage (self, stage, description, error);
  if (!gst_oxi_monitor_need_analyser (self, error) || !try_stage (stage, description, error))
    return FALSE;
  g_object_set (self->plan.analyser, stage, description, NULL);
  return TRUE;
}

/**
 * gst_oxi_monitor_add_output:
 * @self: a monitor
 * @output: (transfer floating): a sink, or a bin with the pad `sink`
 *
 * Gives @output the readings with their alarms, from the next start on. If it also has a pad
 * `waveform`, as `oximonitorsink` does, that gets the pleth. One that cannot take readings gets the
 * source's samples.
 *
 * An output that cannot start fails the start. One that fails later only sets
 * [property@Monitor:warning]. It runs in the monitor's streaming thread, so one that may block
 * belongs in a bin behind a leaky `queue`.
 *
 * Since: 0.2
 */
void
gst_oxi_monitor_add_output (GstOxiMonitor *self, GstElement *output)
{
  g_return_if_fail (GST_IS_OXI_MONITOR (self) && GST_IS_ELEMENT (output));
  g_ptr_array_add (self->plan.outputs, gst_object_ref_sink (output));
}

/**
 * gst_oxi_monitor_get_analyser:
 * @self: a monitor
 *
 * Gives the `oxivitals` of the standard chain, to set its `model`, `duration` and so on. It is the
 * same before and across starts. Its `reference` is cleared when a live run ends.
 *
 * Returns: (transfer none) (nullable): the element, or %NULL if the plugin is not installed
 *
 * Since: 0.2
 */
GstElement *
gst_oxi_monitor_get_analyser (GstOxiMonitor *self)
{
  g_return_val_if_fail (GST_IS_OXI_MONITOR (self), NULL);
  return gst_oxi_monitor_need_analyser (self, NULL);
}

/**
 * gst_oxi_monitor_get_pipeline:
 * @self: a monitor
 *
 * Gives the running pipeline, to find the elements that were named in [property@Monitor:source] or
 * [property@Monitor:chain]. Leave its state and its bus to the monitor.
 *
 * Returns: (transfer none) (nullable): the pipeline, or %NULL unless the monitor is running
 *
 * Since: 0.2
 */
GstElement *
gst_oxi_monitor_get_pipeline (GstOxiMonitor *self)
{
  g_return_val_if_fail (GST_IS_OXI_MONITOR (self), NULL);
  return self->run ? oxi_run_get_pipeline (self->run) : NULL;
}
