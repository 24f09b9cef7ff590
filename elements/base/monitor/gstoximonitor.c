/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoximonitorstate.h"

#include <math.h>

#define FASTEST 1000
#define SETTING (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS)

/**
 * GstOxiMonitor:
 *
 * A whole bedside monitor without a screen: give it a source, start it, and bind its properties.
 *
 * ```python
 * monitor = GstOxi.Monitor(source="oxitestsrc is-live=true")
 * monitor.connect("notify::spo2", lambda *_: print(monitor.props.spo2))
 * monitor.start()
 * GLib.MainLoop().run()
 * ```
 *
 * It owns the pipeline, and initialises GStreamer if nobody has. Light goes through `oxivitals` and
 * `oxibreathrate`, the channels of a finished oximeter through `oxiaverage`, and readings go on as
 * they are. `oxialarm` watches them all.
 *
 * Use it from the thread that made it. Its notifications and signals come from the main context
 * that was that thread's default then, so that context must be running.
 *
 * A value that is unknown is NaN, and never the last good one. A live source that stalls, fails or
 * ends blanks the values and raises an alarm. After a failure or an end, that lasts until
 * [method@Monitor.stop] or the next start.
 *
 * A regular file is a [property@Monitor:replay]. It plays in real time, can be paused, makes no
 * sound and may end without an alarm. A simulator that is not live plays in the same way, but its
 * alarms sound unless it is paused or has the [property@Monitor:speed] 0.
 *
 * This is research software, and not a medical device.
 *
 * Since: 0.2
 */
G_DEFINE_FINAL_TYPE (GstOxiMonitor, gst_oxi_monitor, G_TYPE_OBJECT);

enum {
  PROP_SOURCE = OXI_PROP_PUBLISHED + 1,
  PROP_SOURCE_ELEMENT,
  PROP_CHAIN,
  PROP_SOUND,
  PROP_START_TIME,
  PROP_SPEED,
  PROP_PAUSED,
  PROP_LIMITS,
};

/**
 * gst_oxi_monitor_new:
 * @source: (nullable): a description as for gst-launch, such as `oxisensorsrc device=/dev/ttyACM0`
 *
 * Makes a monitor that has not started.
 *
 * Returns: (transfer full): the monitor
 *
 * Since: 0.2
 */
GstOxiMonitor *
gst_oxi_monitor_new (const gchar *source)
{
  return g_object_new (GST_TYPE_OXI_MONITOR, "source", source, NULL);
}

/**
 * gst_oxi_monitor_get_vitals:
 * @self: a monitor
 *
 * Lists the vitals that the stream has.
 *
 * Returns: (transfer none): a list of [class@Vital], which stays up to date
 *
 * Since: 0.2
 */
GListModel *
gst_oxi_monitor_get_vitals (GstOxiMonitor *self)
{
  g_return_val_if_fail (GST_IS_OXI_MONITOR (self), NULL);
  return G_LIST_MODEL (self->lists.vitals);
}

/**
 * gst_oxi_monitor_get_alarms:
 * @self: a monitor
 *
 * Lists the active alarms.
 *
 * Returns: (transfer none): a list of [class@Episode], which stays up to date
 *
 * Since: 0.2
 */
GListModel *
gst_oxi_monitor_get_alarms (GstOxiMonitor *self)
{
  g_return_val_if_fail (GST_IS_OXI_MONITOR (self), NULL);
  return G_LIST_MODEL (self->lists.alarms);
}

/**
 * gst_oxi_monitor_get_history:
 * @self: a monitor
 *
 * Lists the alarms and the changes of limits since the start.
 *
 * Returns: (transfer none): a list of [class@Episode], which stays up to date
 *
 * Since: 0.2
 */
GListModel *
gst_oxi_monitor_get_history (GstOxiMonitor *self)
{
  g_return_val_if_fail (GST_IS_OXI_MONITOR (self), NULL);
  return G_LIST_MODEL (self->lists.history);
}

/**
 * gst_oxi_monitor_get_vital:
 * @self: a monitor
 * @field: `spo2`, `pulse_rate`, `svo2`, `pi`, `breath_rate`, `methb`, `cohb`, `chb`, `eto2` or
 * `p50`
 *
 * Finds a vital. It can be bound before the start, and has no value while the stream lacks it.
 *
 * Returns: (transfer none) (nullable): the vital, or %NULL for any other field
 *
 * Since: 0.2
 */
GstOxiVital *
gst_oxi_monitor_get_vital (GstOxiMonitor *self, const gchar *field)
{
  g_return_val_if_fail (GST_IS_OXI_MONITOR (self) && field != NULL, NULL);

  gint vital = oxi_vital_find (field);
  return vital < 0 ? NULL : self->lists.all_vitals[vital];
}

/**
 * gst_oxi_monitor_read_field:
 * @self: a monitor
 * @field: any field of the readings, such as `r_660_905`
 *
 * Reads the newest row as it is, for what is no [class@Vital]. Unlike those, it does not withhold
 * a value that is too uncertain.
 *
 * Returns: the value, or NaN if it is unknown or stale, or there is no such field
 *
 * Since: 0.2
 */
gdouble
gst_oxi_monitor_read_field (GstOxiMonitor *self, const gchar *field)
{
  g_return_val_if_fail (GST_IS_OXI_MONITOR (self) && field != NULL, NAN);

  return self->run && !oxi_bedside_is_stale (self->bedside, self->now)
             ? oxi_bed_sink_read_field (self->bed, field)
             : NAN;
}

static void
set_text (gchar **text, const GValue *value)
{
  g_free (*text);
  *text = g_value_dup_string (value);
}

static void
try_sound (GstOxiMonitor *self)
{
  OxiAlarmSound *sound = oxi_alarm_sound_new ();

  oxi_alarm_sound_check (sound);
  oxi_publish (self, "sound-available", oxi_alarm_sound_follow (sound, OXI_PRIORITY_NONE), NULL);
  oxi_alarm_sound_free (sound);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstOxiMonitor *self = GST_OXI_MONITOR (object);
  OxiPlan *plan = &self->plan;
  GstElement *former = plan->source_element;

  switch (id) {
    case PROP_SOURCE:
      set_text (&plan->source, value);
      break;
    case PROP_SOURCE_ELEMENT:
      plan->source_element = g_value_get_object (value);
      if (plan->source_element)
        gst_object_ref_sink (plan->source_element);
      gst_clear_object (&former);
      break;
    case PROP_CHAIN:
      set_text (&plan->chain, value);
      break;
    case PROP_SOUND:
      self->makes_sound = g_value_get_boolean (value);
      if (self->makes_sound && !self->sound)
        try_sound (self);
      break;
    case PROP_START_TIME:
      plan->pace.start_time = g_value_get_double (value);
      break;
    case PROP_SPEED:
      plan->pace.speed = g_value_get_double (value);
      break;
    case PROP_PAUSED:
      plan->pace.is_paused = g_value_get_boolean (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  if (self->bed)
    oxi_bed_sink_set_pace (self->bed, plan->pace);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstOxiMonitor *self = GST_OXI_MONITOR (object);

  switch (id) {
    case PROP_SOURCE:
      g_value_set_string (value, self->plan.source);
      break;
    case PROP_SOURCE_ELEMENT:
      g_value_set_object (value, self->plan.source_element);
      break;
    case PROP_CHAIN:
      g_value_set_string (value, self->plan.chain);
      break;
    case PROP_SOUND:
      g_value_set_boolean (value, self->makes_sound);
      break;
    case PROP_START_TIME:
      g_value_set_double (value, self->plan.pace.start_time);
      break;
    case PROP_SPEED:
      g_value_set_double (value, self->plan.pace.speed);
      break;
    case PROP_PAUSED:
      g_value_set_boolean (value, self->plan.pace.is_paused);
      break;
    case PROP_LIMITS:
      g_value_set_boxed (value, &(GstOxiLimits){ self->plan.limits });
      break;
    default:
      oxi_get_published (object, id, value, pspec);
  }
}

static void
dispose (GObject *object)
{
  GstOxiMonitor *self = GST_OXI_MONITOR (object);

  /* Whoever still holds a list or a vital must not be left with a value or an alarm. */
  gst_oxi_monitor_shut_down (self);

  OxiView view = oxi_bedside_get_view (self->bedside, self->now);
  oxi_bed_lists_update (&self->lists, self->bedside, &view);
  G_OBJECT_CLASS (gst_oxi_monitor_parent_class)->dispose (object);
}

static void
finalize (GObject *object)
{
  GstOxiMonitor *self = GST_OXI_MONITOR (object);

  oxi_bed_lists_clear (&self->lists);
  g_free (self->bedside);
  g_free (self->plan.source);
  g_free (self->plan.chain);
  gst_clear_object (&self->plan.source_element);
  gst_clear_object (&self->plan.analyser);
  g_ptr_array_unref (self->plan.outputs);
  g_main_context_unref (self->context);
  G_OBJECT_CLASS (gst_oxi_monitor_parent_class)->finalize (object);
}

static void
install_settings (GObjectClass *klass)
{
  /**
   * GstOxiMonitor:source:
   *
   * Where the light or the readings come from, as for gst-launch. It counts from the next
   * start. A path that a user chose belongs in a [property@Monitor:source-element], where it
   * needs no quoting.
   *
   * Since: 0.2
   */
  g_object_class_install_property (klass, PROP_SOURCE,
                                   g_param_spec_string ("source", NULL, NULL, NULL, SETTING));
  /**
   * GstOxiMonitor:source-element:
   *
   * A ready source, which is used instead of [property@Monitor:source] from the next start.
   * The monitor sinks a floating reference. The caller may set the element's properties while
   * it runs.
   *
   * Since: 0.2
   */
  g_object_class_install_property (
      klass, PROP_SOURCE_ELEMENT,
      g_param_spec_object ("source-element", NULL, NULL, GST_TYPE_ELEMENT, SETTING));
  /**
   * GstOxiMonitor:chain:
   *
   * The caller's own way from the source to readings, as for gst-launch, in place of the
   * standard chain. The monitor adds the alarms. It counts from the next start.
   *
   * Since: 0.2
   */
  g_object_class_install_property (klass, PROP_CHAIN,
                                   g_param_spec_string ("chain", NULL, NULL, NULL, SETTING));
  /**
   * GstOxiMonitor:sound:
   *
   * Whether the monitor sounds its alarms on the default audio output.
   *
   * Since: 0.2
   */
  g_object_class_install_property (klass, PROP_SOUND,
                                   g_param_spec_boolean ("sound", NULL, NULL, TRUE, SETTING));
  /**
   * GstOxiMonitor:start-time:
   *
   * The second at which the next replay begins. It winds through at least the ten minutes
   * before that, for the trends and the alarms. A table's time counts from its first row.
   *
   * Since: 0.2
   */
  g_object_class_install_property (
      klass, PROP_START_TIME,
      g_param_spec_double ("start-time", NULL, NULL, 0, G_MAXDOUBLE, 0, SETTING));
  /**
   * GstOxiMonitor:speed:
   *
   * How many times faster than real time a replay goes. With 0 it goes as fast as the main
   * context takes the readings. A replay waits at most five of its seconds for the next
   * reading.
   *
   * Since: 0.2
   */
  g_object_class_install_property (
      klass, PROP_SPEED, g_param_spec_double ("speed", NULL, NULL, 0, FASTEST, 1, SETTING));
  /**
   * GstOxiMonitor:paused:
   *
   * Whether a replay stands still at its present reading. Live monitoring cannot be paused.
   *
   * Since: 0.2
   */
  g_object_class_install_property (klass, PROP_PAUSED,
                                   g_param_spec_boolean ("paused", NULL, NULL, FALSE, SETTING));
}

static void
install_state (GObjectClass *klass)
{
  /**
   * GstOxiMonitor:state:
   *
   * What the monitor is doing.
   *
   * Since: 0.2
   */
  oxi_install_enum (klass, "state", GST_TYPE_OXI_MONITOR_STATE);
  /**
   * GstOxiMonitor:error:
   *
   * Why it has failed; %NULL in any other state.
   *
   * Since: 0.2
   */
  oxi_install_published (
      klass, g_param_spec_boxed ("error", NULL, NULL, G_TYPE_ERROR, OXI_PARAM_PUBLISHED));
  /**
   * GstOxiMonitor:warning:
   *
   * The last trouble that did not end the monitoring, such as an unplugged board. It is empty
   * again once the same element reports that all is well.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "warning");
  /**
   * GstOxiMonitor:replay:
   *
   * Whether the last start found a regular file. A pipe or a socket may have a patient behind it,
   * and counts as live.
   *
   * Since: 0.2
   */
  oxi_install_flag (klass, "replay", FALSE);
  /**
   * GstOxiMonitor:time:
   *
   * The seconds of the stream at the last reading, or where a replay has got to. It is NaN
   * before the first reading.
   *
   * Since: 0.2
   */
  oxi_install_number (klass, "time");
  /**
   * GstOxiMonitor:recording: (type filename)
   *
   * The file that is being recorded, or %NULL.
   *
   * Since: 0.2
   */
  oxi_install_published (klass,
                         g_param_spec_string ("recording", NULL, NULL, NULL, OXI_PARAM_PUBLISHED));
  /**
   * GstOxiMonitor:can-take-reference:
   *
   * Whether the standard chain is making readings from light, so that they can be adjusted.
   *
   * Since: 0.2
   */
  oxi_install_flag (klass, "can-take-reference", FALSE);
}

static void
install_list (GObjectClass *klass, const gchar *name)
{
  oxi_install_published (
      klass, g_param_spec_object (name, NULL, NULL, G_TYPE_LIST_MODEL, OXI_PARAM_PUBLISHED));
}

static void
install_readings (GObjectClass *klass)
{
  /**
   * GstOxiMonitor:spo2:
   *
   * The oxygen saturation in per cent, or NaN. One that is off the scale is NaN too, and its
   * [class@Vital] has the bound.
   *
   * Since: 0.2
   */
  oxi_install_number (klass, "spo2");
  /**
   * GstOxiMonitor:pulse-rate:
   *
   * The beats in a minute, or NaN.
   *
   * Since: 0.2
   */
  oxi_install_number (klass, "pulse-rate");
  /**
   * GstOxiMonitor:vitals:
   *
   * A [class@Vital] for each vital that the stream has, the most important first. Until the
   * stream tells, those are SpO2 and the pulse.
   *
   * Since: 0.2
   */
  install_list (klass, "vitals");
  /**
   * GstOxiMonitor:marks:
   *
   * What must be shown with the values, translated: that they are simulated, uncalibrated or
   * adjusted. It may be empty.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "marks");
  /**
   * GstOxiMonitor:signal-state:
   *
   * How far the monitor has got with its signal.
   *
   * Since: 0.2
   */
  oxi_install_enum (klass, "signal-state", GST_TYPE_OXI_SIGNAL_STATE);
  /**
   * GstOxiMonitor:signal-text:
   *
   * What is wrong with the signal in a few words, translated. It is empty while nothing is.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "signal-text");
  /**
   * GstOxiMonitor:signal-quality:
   *
   * From 0 to 4 bars, or -1 if the stream does not tell.
   *
   * Since: 0.2
   */
  oxi_install_published (klass, g_param_spec_int ("signal-quality", NULL, NULL, -1,
                                                  OXI_QUALITY_BARS, -1, OXI_PARAM_PUBLISHED));
  /**
   * GstOxiMonitor:progress:
   *
   * From 0 to 1: how many of the samples for the first reading have come.
   *
   * Since: 0.2
   */
  oxi_install_number (klass, "progress");
  /**
   * GstOxiMonitor:advice:
   *
   * While a live sensor gives no reading, the likely faults and their remedies as `oxi probe`
   * finds them, a line for each. Otherwise it is empty.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "advice");
}

static void
install_alarms (GObjectClass *klass)
{
  /**
   * GstOxiMonitor:alarm-priority:
   *
   * The priority of the most urgent active alarm, silenced or not.
   *
   * Since: 0.2
   */
  oxi_install_enum (klass, "alarm-priority", GST_TYPE_OXI_PRIORITY);
  /**
   * GstOxiMonitor:alarm-audible:
   *
   * The priority of the most urgent alarm that is not silenced.
   *
   * Since: 0.2
   */
  oxi_install_enum (klass, "alarm-audible", GST_TYPE_OXI_PRIORITY);
  /**
   * GstOxiMonitor:alarm-text:
   *
   * The active alarms, the most urgent first, as in “!! SpO2 84 < 90”. It is plain text,
   * translated, and empty without an alarm.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "alarm-text");
  /**
   * GstOxiMonitor:silence-left:
   *
   * The seconds until silenced alarms sound again, or NaN.
   *
   * Since: 0.2
   */
  oxi_install_number (klass, "silence-left");
  /**
   * GstOxiMonitor:sound-available:
   *
   * %FALSE if the last try to make a sound failed, which the user must be told. A silent try
   * comes with each start, and whenever [property@Monitor:sound] is set to %TRUE.
   *
   * Since: 0.2
   */
  oxi_install_flag (klass, "sound-available", TRUE);
  /**
   * GstOxiMonitor:alarms:
   *
   * A [class@Episode] for each active alarm, the most urgent first.
   *
   * Since: 0.2
   */
  install_list (klass, "alarms");
  /**
   * GstOxiMonitor:history:
   *
   * The last 64 of [class@Episode] since the start, the newest first.
   *
   * Since: 0.2
   */
  install_list (klass, "history");
  /**
   * GstOxiMonitor:limits:
   *
   * The limits in force. They change by [method@Monitor.set_limits], or from an output's web
   * page.
   *
   * Since: 0.2
   */
  g_object_class_install_property (
      klass, PROP_LIMITS,
      g_param_spec_boxed ("limits", NULL, NULL, GST_TYPE_OXI_LIMITS, OXI_PARAM_PUBLISHED));
}

static void
gst_oxi_monitor_class_init (GstOxiMonitorClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  oxi_bind_messages ();
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->dispose = dispose;
  object_class->finalize = finalize;
  install_settings (object_class);
  install_state (object_class);
  install_readings (object_class);
  install_alarms (object_class);

  /**
   * GstOxiMonitor::reading:
   * @self: the monitor
   *
   * A row of readings has come, and the properties and lists show it. Live rows that come while
   * the main context is busy are told as one; a replay waits for each to be told.
   *
   * Since: 0.2
   */
  g_signal_new ("reading", GST_TYPE_OXI_MONITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 0);
  /**
   * GstOxiMonitor::recording-failed:
   * @self: the monitor
   * @error: the reason
   *
   * The recording has ended by itself. What it had written is kept, and the monitoring goes on.
   *
   * Since: 0.2
   */
  g_signal_new ("recording-failed", GST_TYPE_OXI_MONITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 1, G_TYPE_ERROR);
  /**
   * GstOxiMonitor::message:
   * @self: the monitor
   * @message: the message
   *
   * Passes on each message from the pipeline's bus, after the monitor has dealt with it.
   *
   * Since: 0.2
   */
  g_signal_new ("message", GST_TYPE_OXI_MONITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                G_TYPE_NONE, 1, gst_message_get_type ());
}

static void
gst_oxi_monitor_init (GstOxiMonitor *self)
{
  gst_init (NULL, NULL);
  self->context = g_main_context_ref_thread_default ();
  self->makes_sound = TRUE;
  self->plan.pace.speed = 1;
  self->plan.outputs = g_ptr_array_new_with_free_func (gst_object_unref);
  oxi_limits_init (&self->plan.limits, OXI_PRESET_ADULT, NULL, NULL);
  self->bedside = g_new (OxiBedside, 1);
  oxi_bedside_reset (self->bedside);
  oxi_bed_lists_init (&self->lists);
  oxi_publish (self, "vitals", self->lists.vitals, "alarms", self->lists.alarms, "history",
               self->lists.history, NULL);
  gst_oxi_monitor_refresh (self);
}
