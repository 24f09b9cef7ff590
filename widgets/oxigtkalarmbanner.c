/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtkalarmbanner.h"

#include "models/vocabulary/oxierror.h"
#include "oxigtknodes.h"
#include "oxigtkwidgetprivate.h"

/**
 * OxiGtkAlarmBanner:
 *
 * Shows the active alarms, the most urgent first, with a button that silences them.
 *
 * Each alarm has one to three exclamation marks for its priority, as in “!! SpO2 84 < 90”. While
 * the alarms are silenced, the banner counts the time that is left. It stays in its place when
 * there is no alarm, and then says whether alarms are on.
 *
 * ```xml
 * <object class="OxiGtkAlarmBanner">
 *   <property name="monitor">monitor</property>
 * </object>
 * ```
 *
 * ## CSS nodes
 *
 * ```
 * oxialarmbanner[.alarm][.low|.medium|.high][.dark]
 * ╰── box
 *     ├── box
 *     │   ├── label.alarms
 *     │   ╰── label.silenced
 *     ╰── button
 * ```
 *
 * In an alarm the banner has `.alarm` and the highest priority, and `.dark` for half of each flash.
 *
 * ## Accessibility
 *
 * The banner has the role %GTK_ACCESSIBLE_ROLE_ALERT, and takes the focus. Its label names each
 * alarm with its priority, as in “Medium priority: SpO2 low”, and changes only when the alarms do.
 * Built with GTK 4.14 or later, it also asks the screen reader to announce each change.
 *
 * Since: 0.2
 */

#define MOST_LINES 3

enum {
  PROP_SHOW_SILENCE_BUTTON = 1
};

struct _OxiGtkAlarmBanner {
  OxiGtkWidget parent;
  gboolean shows_button;
  GtkWidget *alarms, *silenced, *button;
};

G_DEFINE_FINAL_TYPE (OxiGtkAlarmBanner, oxi_gtk_alarm_banner, OXI_GTK_TYPE_WIDGET);

/**
 * oxi_gtk_alarm_banner_new:
 * @monitor: (nullable): the monitor to show
 *
 * Makes a banner for a monitor's alarms.
 *
 * Returns: the new widget
 *
 * Since: 0.2
 */
GtkWidget *
oxi_gtk_alarm_banner_new (GstOxiMonitor *monitor)
{
  return g_object_new (OXI_GTK_TYPE_ALARM_BANNER, "monitor", monitor, NULL);
}

static void
tell_alarms (OxiGtkAlarmBanner *self, const OxiView *view, const gchar *calm)
{
  g_autoptr (GString) words = g_string_new (NULL);

  for (gint priority = OXI_PRIORITY_HIGH; priority > OXI_PRIORITY_NONE; priority--) {
    for (guint alarm = 0; alarm < OXI_N_SHOWN_ALARMS; alarm++) {
      if (ABS (view->alarms[alarm]) == priority) {
        g_autofree gchar *text = oxi_gtk_spell_alarm (alarm, view->alarms[alarm]);

        g_string_append_printf (words, "%s%s", words->len ? ". " : "", text);
      }
    }
  }
  if (view->priority && !view->audible)
    g_string_append_printf (words, ". %s", _ ("Silenced"));
  if (oxi_gtk_tell (self, GTK_ACCESSIBLE_PROPERTY_LABEL, view->priority ? words->str : calm) &&
      view->priority) {
#if GTK_CHECK_VERSION(4, 14, 0)
    gtk_accessible_announce (GTK_ACCESSIBLE (self), words->str,
                             GTK_ACCESSIBLE_ANNOUNCEMENT_PRIORITY_HIGH);
#endif
  }
}

/* Marks at the end of a line would seem to belong to the alarm before them. */
static void
show_alarms (OxiGtkAlarmBanner *self, const gchar *text)
{
  if (g_str_equal (gtk_label_get_text (GTK_LABEL (self->alarms)), text))
    return;

  g_autoptr (PangoAttrList) attributes = pango_attr_list_new ();

  for (const gchar *mark = text; (mark = strstr (mark, "! ")); mark++) {
    PangoAttribute *unbroken = pango_attr_allow_breaks_new (FALSE);

    unbroken->start_index = mark - text;
    unbroken->end_index = g_utf8_offset_to_pointer (mark, 3) - text;
    pango_attr_list_insert (attributes, unbroken);
  }
  gtk_label_set_text (GTK_LABEL (self->alarms), text);
  gtk_label_set_attributes (GTK_LABEL (self->alarms), attributes);
}

static void
update (OxiGtkWidget *widget)
{
  OxiGtkAlarmBanner *self = OXI_GTK_ALARM_BANNER (widget);
  const OxiGtkBed *bed = oxi_gtk_widget_get_bed (self);
  const gchar *calm = bed->view.has_alarms ? _ ("No alarms") : _ ("Alarms off");
  g_autofree gchar *alarms = oxi_view_describe_banner (&bed->view);

  oxi_gtk_show_alarm (self, bed->view.priority, bed->flash_time);
  show_alarms (self, bed->view.priority ? alarms : calm);
  oxi_gtk_take_text (self->silenced, oxi_view_describe_silence (&bed->view));
  gtk_widget_set_visible (self->button, self->shows_button && bed->view.audible);
  tell_alarms (self, &bed->view, calm);
}

static void
silence (OxiGtkWidget *self)
{
  if (oxi_gtk_widget_get_monitor (self))
    gst_oxi_monitor_silence (oxi_gtk_widget_get_monitor (self));
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_set_boolean (value, OXI_GTK_ALARM_BANNER (object)->shows_button);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  OXI_GTK_ALARM_BANNER (object)->shows_button = g_value_get_boolean (value);
  update (OXI_GTK_WIDGET (object));
}

static void
oxi_gtk_alarm_banner_class_init (OxiGtkAlarmBannerClass *klass)
{
  G_OBJECT_CLASS (klass)->get_property = get_property;
  G_OBJECT_CLASS (klass)->set_property = set_property;
  oxi_gtk_widget_class_set_update (klass, update);
  gtk_widget_class_set_css_name (GTK_WIDGET_CLASS (klass), "oxialarmbanner");
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_ALERT);

  /**
   * OxiGtkAlarmBanner:show-silence-button:
   *
   * Whether the banner has a button Silence while an alarm sounds. Turn it off if your window has
   * its own.
   *
   * Since: 0.2
   */
  g_object_class_install_property (
      G_OBJECT_CLASS (klass), PROP_SHOW_SILENCE_BUTTON,
      g_param_spec_boolean ("show-silence-button", NULL, NULL, TRUE, OXI_GTK_PARAM));
}

static void
oxi_gtk_alarm_banner_init (OxiGtkAlarmBanner *self)
{
  GtkWidget *row = oxi_gtk_add_box (self, GTK_ORIENTATION_HORIZONTAL, NULL),
            *texts = oxi_gtk_add_box (row, GTK_ORIENTATION_VERTICAL, NULL);

  self->shows_button = TRUE;
  self->alarms = oxi_gtk_add_label (texts, "alarms");
  self->silenced = oxi_gtk_add_label (texts, "silenced");
  self->button = oxi_gtk_add (row, gtk_button_new_with_label (_ ("Silence")), NULL);
  g_signal_connect_swapped (self->button, "clicked", G_CALLBACK (silence), self);
  gtk_widget_set_valign (self->button, GTK_ALIGN_CENTER);
  /* Many alarms must not push the vitals off the screen. */
  g_object_set (self->alarms, "lines", MOST_LINES, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
  g_object_set (texts, "hexpand", TRUE, "vexpand", TRUE, "valign", GTK_ALIGN_CENTER, NULL);
  g_object_set (self, "hexpand", FALSE, "vexpand", FALSE, "focusable", TRUE, NULL);
}
