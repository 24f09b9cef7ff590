/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtkvitaltile.h"

#include "elements/render/oxicaption.h"
#include "models/vocabulary/oxierror.h"
#include "oxigtklayouts.h"
#include "oxigtknodes.h"
#include "oxigtkwidgetprivate.h"

#include <math.h>

/**
 * OxiGtkVitalTile:
 *
 * Shows one vital as a number, with its alarm limits.
 *
 * A vital without a value has dashes and the reason, and one that is off the scale has a bound, as
 * in “<62”. The haemoglobins, and any vital that is too uncertain to act on, have their
 * uncertainty. The number grows to fill the tile.
 *
 * ```xml
 * <object class="OxiGtkVitalTile">
 *   <property name="monitor">monitor</property>
 *   <property name="vital">pulse_rate</property>
 * </object>
 * ```
 *
 * ## CSS nodes
 *
 * ```
 * oxivitaltile.spo2[.alarm][.low|.medium|.high][.dark]
 * ├── label.name
 * ├── box
 * │   ├── box
 * │   │   ╰── label.value
 * │   ╰── box.limits
 * │       ╰── label[.urgent]
 * ├── label.uncertainty
 * ╰── label.note
 * ```
 *
 * The tile has its vital's name as a class. In an alarm it has `.alarm` and the priority, and
 * `.dark` for half of each flash.
 *
 * ## Accessibility
 *
 * The tile has the role %GTK_ACCESSIBLE_ROLE_GROUP, and takes the focus. Its label has all that it
 * shows in words, as in “SpO2 84 %. Medium priority: SpO2 low”. Its description lists the limits.
 *
 * Since: 0.2
 */

enum {
  PROP_VITAL = 1
};

struct _OxiGtkVitalTile {
  OxiGtkWidget parent;
  OxiVital vital;
  GtkWidget *name, *value, *limits[OXI_N_SHOWN_LIMITS], *uncertainty, *note;
};

G_DEFINE_FINAL_TYPE (OxiGtkVitalTile, oxi_gtk_vital_tile, OXI_GTK_TYPE_WIDGET);

/**
 * oxi_gtk_vital_tile_new:
 * @monitor: (nullable): the monitor to show
 * @vital: one of the names that [property@OxiGtk.VitalTile:vital] lists
 *
 * Makes a tile for one vital.
 *
 * Returns: the new widget
 *
 * Since: 0.2
 */
GtkWidget *
oxi_gtk_vital_tile_new (GstOxiMonitor *monitor, const gchar *vital)
{
  return g_object_new (OXI_GTK_TYPE_VITAL_TILE, "vital", vital, "monitor", monitor, NULL);
}

static void
show_limits (OxiGtkVitalTile *self, const OxiView *view)
{
  g_autoptr (GString) words = g_string_new (NULL);

  for (guint i = 0; i < OXI_N_SHOWN_LIMITS; i++) {
    OxiShownLimit shown = oxi_shown_limits[i];
    g_autofree gchar *limit = oxi_view_describe_limit (view, self->vital, shown.level, shown.side);

    oxi_gtk_show_text (self->limits[i], limit);
    if (*limit)
      g_string_append_printf (words, "%s%s %s", words->len ? ". " : "",
                              oxi_describe_limit_kind (shown.level, shown.side), limit);
  }
  oxi_gtk_tell (self, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, words->str);
}

/* Screen readers pass over dashes and signs. */
static void
tell_value (OxiGtkVitalTile *self, const OxiView *view)
{
  const OxiVitalInfo *info = &oxi_vitals[self->vital];
  OxiReading reading = oxi_view_get_reading (view, self->vital);
  gint side = oxi_reading_find_side (&reading);
  g_autofree gchar *number =
      oxi_vital_format (self->vital, side < 0 ? reading.value : reading.bounds[side]);
  g_autofree gchar *alarm = view->alarms[self->vital]
                                ? oxi_gtk_spell_alarm (self->vital, view->alarms[self->vital])
                                : NULL;
  const gchar *remarks[] = { gtk_label_get_text (GTK_LABEL (self->uncertainty)),
                             gtk_label_get_text (GTK_LABEL (self->note)), alarm ? alarm : "" };
  g_autoptr (GString) words = g_string_new (NULL);

  if (side < 0 && isnan (reading.value))
    g_string_printf (words, _ ("%s: no value"), _ (info->label));
  else
    g_string_printf (words,
                     side == OXI_BELOW   ? _ ("%s below %s %s")
                     : side == OXI_ABOVE ? _ ("%s above %s %s")
                                         : "%s %s %s",
                     _ (info->label), number, info->unit);
  for (guint i = 0; i < G_N_ELEMENTS (remarks); i++)
    if (*remarks[i])
      g_string_append_printf (words, ". %s", remarks[i]);
  oxi_gtk_tell (self, GTK_ACCESSIBLE_PROPERTY_LABEL, words->str);
}

static void
update (OxiGtkWidget *widget)
{
  OxiGtkVitalTile *self = OXI_GTK_VITAL_TILE (widget);
  const OxiGtkBed *bed = oxi_gtk_widget_get_bed (self);
  OxiReading reading = oxi_view_get_reading (&bed->view, self->vital);
  gint priority = ABS (bed->view.alarms[self->vital]);
  g_autofree gchar *name = oxi_caption_vital (&bed->view, self->vital);

  oxi_gtk_show_alarm (self, priority, bed->flash_time);
  oxi_gtk_take_text (self->name,
                     g_strdup_printf ("%s%s%.*s", name, priority ? " " : "", priority, "!!!"));
  oxi_gtk_take_text (self->value, oxi_vital_format_reading (self->vital, &reading));
  oxi_gtk_take_text (self->uncertainty, oxi_view_describe_uncertainty (&bed->view, self->vital));
  oxi_gtk_take_text (self->note, oxi_view_describe_note (&bed->view, self->vital));
  show_limits (self, &bed->view);
  tell_value (self, &bed->view);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_set_string (value, oxi_vitals[OXI_GTK_VITAL_TILE (object)->vital].field);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  OxiGtkVitalTile *self = OXI_GTK_VITAL_TILE (object);

  oxi_gtk_widget_choose_vital (self, g_value_get_string (value), FALSE, &self->vital);
  update (OXI_GTK_WIDGET (self));
}

static void
oxi_gtk_vital_tile_class_init (OxiGtkVitalTileClass *klass)
{
  G_OBJECT_CLASS (klass)->get_property = get_property;
  G_OBJECT_CLASS (klass)->set_property = set_property;
  oxi_gtk_widget_class_set_update (klass, update);
  gtk_widget_class_set_css_name (GTK_WIDGET_CLASS (klass), "oxivitaltile");
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_GROUP);

  /**
   * OxiGtkVitalTile:vital:
   *
   * The vital's field: `spo2`, `pulse_rate`, `svo2`, `pi`, `breath_rate`, `methb`, `cohb`, `chb`,
   * `eto2` or `p50`.
   *
   * Since: 0.2
   */
  g_object_class_install_property (
      G_OBJECT_CLASS (klass), PROP_VITAL,
      g_param_spec_string ("vital", NULL, NULL, "spo2", OXI_GTK_PARAM));
}

static void
oxi_gtk_vital_tile_init (OxiGtkVitalTile *self)
{
  gtk_widget_add_css_class (GTK_WIDGET (self), oxi_vitals[self->vital].field);
  self->name = oxi_gtk_add_label (self, "name");

  GtkWidget *row = oxi_gtk_add_box (self, GTK_ORIENTATION_HORIZONTAL, NULL),
            *zoom = oxi_gtk_add (row, oxi_gtk_zoom_new (), NULL),
            *limits = oxi_gtk_add_box (row, GTK_ORIENTATION_VERTICAL, "limits");

  self->value = oxi_gtk_add (zoom, gtk_label_new (NULL), "value");
  g_object_set (zoom, "hexpand", TRUE, "vexpand", TRUE, NULL);
  for (guint i = 0; i < OXI_N_SHOWN_LIMITS; i++) {
    /* The upper limits stand at the top, and the lower ones at the bottom. */
    if (i == OXI_N_LIMIT_LEVELS)
      gtk_widget_set_vexpand (oxi_gtk_add_box (limits, GTK_ORIENTATION_VERTICAL, NULL), TRUE);
    self->limits[i] = oxi_gtk_add (limits,
                                   g_object_new (GTK_TYPE_LABEL, "xalign", 1.0, "accessible-role",
                                                 GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL),
                                   oxi_shown_limits[i].level == OXI_LIMIT_URGENT ? "urgent" : NULL);
  }
  self->uncertainty = oxi_gtk_add (self, gtk_label_new (NULL), "uncertainty");
  self->note = oxi_gtk_add_label (self, "note");
  g_object_set (self, "hexpand", FALSE, "vexpand", FALSE, "focusable", TRUE, NULL);
}
