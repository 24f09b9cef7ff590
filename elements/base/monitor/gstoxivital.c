/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "models/vocabulary/oxierror.h"
#include "oxipublish.h"
#include "oxiwrappers.h"

/**
 * GstOxiVital:
 *
 * One vital of a [class@Monitor], such as SpO2, with all that a tile shows of it.
 *
 * It is an item of [property@Monitor:vitals], and follows the readings for as long as the monitor
 * lives, so its properties can be bound.
 *
 * ```python
 * monitor.get_vital("spo2").bind_property("text", label, "label", GObject.BindingFlags.SYNC_CREATE)
 * ```
 *
 * Since: 0.2
 */
struct _GstOxiVital {
  GObject parent;
  OxiVital vital;
};

G_DEFINE_FINAL_TYPE (GstOxiVital, gst_oxi_vital, G_TYPE_OBJECT);

GstOxiVital *
gst_oxi_vital_new (OxiVital vital)
{
  GstOxiVital *self = g_object_new (GST_TYPE_OXI_VITAL, NULL);

  self->vital = vital;
  oxi_publish (self, "field", oxi_vitals[vital].field, "label", _ (oxi_vitals[vital].label), "unit",
               oxi_vitals[vital].unit, NULL);
  return self;
}

void
gst_oxi_vital_update (GstOxiVital *self, const OxiView *view)
{
  OxiVital vital = self->vital;
  OxiReading reading = oxi_view_get_reading (view, vital);
  g_autofree gchar *text = oxi_vital_format_reading (vital, &reading),
                   *note = oxi_view_describe_note (view, vital);

  oxi_publish (self, "value", reading.value, "text", text, "uncertainty",
               view->uncertainties[vital], "note", note, "alarm-priority",
               ABS (view->alarms[vital]), "low-limit", view->limits[vital][OXI_BELOW], "high-limit",
               view->limits[vital][OXI_ABOVE], NULL);
}

static void
gst_oxi_vital_class_init (GstOxiVitalClass *klass)
{
  G_OBJECT_CLASS (klass)->get_property = oxi_get_published;

  /**
   * GstOxiVital:field:
   *
   * Its name in streams and in limits, such as `spo2` or `pulse_rate`.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "field");
  /**
   * GstOxiVital:label:
   *
   * Its name for people, translated.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "label");
  /**
   * GstOxiVital:unit:
   *
   * Its unit, such as `%` or `/min`.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "unit");
  /**
   * GstOxiVital:value:
   *
   * The value. It is NaN while that is unknown, stale, off the scale or too uncertain.
   *
   * Since: 0.2
   */
  oxi_install_number (klass, "value");
  /**
   * GstOxiVital:text:
   *
   * The value as a monitor shows it: rounded, a bound such as `<70`, or dashes.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "text");
  /**
   * GstOxiVital:uncertainty:
   *
   * The value's standard deviation, or NaN.
   *
   * Since: 0.2
   */
  oxi_install_number (klass, "uncertainty");
  /**
   * GstOxiVital:note:
   *
   * Why the value is missing, or that the pulse is irregular, translated. It may be empty.
   *
   * Since: 0.2
   */
  oxi_install_text (klass, "note");
  /**
   * GstOxiVital:alarm-priority:
   *
   * The priority of this vital's own alarm.
   *
   * Since: 0.2
   */
  oxi_install_enum (klass, "alarm-priority", GST_TYPE_OXI_PRIORITY);
  /**
   * GstOxiVital:low-limit:
   *
   * The limit that a falling value passes first, or NaN.
   *
   * Since: 0.2
   */
  oxi_install_number (klass, "low-limit");
  /**
   * GstOxiVital:high-limit:
   *
   * The limit that a rising value passes first, or NaN.
   *
   * Since: 0.2
   */
  oxi_install_number (klass, "high-limit");
}

static void
gst_oxi_vital_init (GstOxiVital *self)
{
}
