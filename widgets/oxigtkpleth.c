/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtkpleth.h"

#include "models/vocabulary/oxierror.h"
#include "oxigtkcanvas.h"
#include "oxigtknodes.h"
#include "oxigtkwidgetprivate.h"

#include <math.h>

/**
 * OxiGtkPleth:
 *
 * Sweeps the last six seconds of the pulse wave across the screen.
 *
 * Above the wave stand the signal's quality, as up to four bars, and whatever is wrong with the
 * signal, or the error that ended the monitoring. The wave is scaled to fit, so its height says
 * nothing of the perfusion. It is erased when the readings stop.
 *
 * ```xml
 * <object class="OxiGtkPleth">
 *   <property name="monitor">monitor</property>
 * </object>
 * ```
 *
 * ## CSS nodes
 *
 * ```
 * oxipleth
 * ├── box
 * │   ├── label.name[.fault]
 * │   ╰── box.quality
 * │       ├── label
 * │       ╰── plot
 * ╰── plot
 *     ╰── ink.trace
 * ```
 *
 * The wave has the `color` of `ink.trace`, and the width of its line follows the font of `plot`.
 *
 * ## Accessibility
 *
 * The pleth has the role %GTK_ACCESSIBLE_ROLE_IMG. Its description gives the quality, and what is
 * wrong with the signal.
 *
 * Since: 0.2
 */

/* Every other frame at 60 Hz. */
#define SHORTEST_FRAME_S 0.028

struct _OxiGtkPleth {
  OxiGtkWidget parent;
  GtkWidget *name, *quality, *quality_name, *bars, *wave;
  gboolean has_wave;
  guint tick;
  /* The place in the pleth's time, and the frame clock's time when it got there. */
  gdouble sweep, swept_at;
};

G_DEFINE_FINAL_TYPE (OxiGtkPleth, oxi_gtk_pleth, OXI_GTK_TYPE_WIDGET);

/**
 * oxi_gtk_pleth_new:
 * @monitor: (nullable): the monitor to show
 *
 * Makes a view of the pulse wave.
 *
 * Returns: the new widget
 *
 * Since: 0.2
 */
GtkWidget *
oxi_gtk_pleth_new (GstOxiMonitor *monitor)
{
  return g_object_new (OXI_GTK_TYPE_PLETH, "monitor", monitor, NULL);
}

static void
draw_wave (gpointer owner, const OxiPen *pen, OxiBox box)
{
  OxiGtkPleth *self = owner;

  if (self->has_wave)
    oxi_plot_pleth (pen, box, &oxi_gtk_widget_get_bed (self)->bedside.pleth, self->sweep);
}

static void
draw_bars (gpointer owner, const OxiPen *pen, OxiBox box)
{
  oxi_plot_quality (pen, box, oxi_gtk_widget_get_bed (owner)->view.quality);
}

static gboolean
sweep (GtkWidget *widget, GdkFrameClock *clock, gpointer data)
{
  OxiGtkPleth *self = OXI_GTK_PLETH (widget);
  gdouble now = (gdouble) gdk_frame_clock_get_frame_time (clock) / G_USEC_PER_SEC;

  if (now - self->swept_at >= SHORTEST_FRAME_S) {
    const OxiGtkBed *bed = oxi_gtk_widget_read_bed (self);

    self->sweep = !isnan (bed->position)
                      ? fmax (bed->position, 0)
                      : oxi_sweep_advance (self->sweep, now - self->swept_at, &bed->bedside);
    self->swept_at = now;
    oxi_gtk_canvas_show (self->wave, self->sweep * OXI_PLETH_RATE);
  }
  return G_SOURCE_CONTINUE;
}

/* The frame clock runs only for a wave that can be seen. */
static void
follow_frames (OxiGtkPleth *self)
{
  gboolean is_moving = self->has_wave && gtk_widget_get_mapped (GTK_WIDGET (self));

  if (is_moving && !self->tick) {
    self->tick = gtk_widget_add_tick_callback (GTK_WIDGET (self), sweep, NULL, NULL);
  } else if (!is_moving && self->tick) {
    gtk_widget_remove_tick_callback (GTK_WIDGET (self), self->tick);
    self->tick = 0;
  }
}

static gchar *
describe_fault (GstOxiMonitor *monitor, const OxiGtkBed *bed)
{
  GstOxiMonitorState state = GST_OXI_MONITOR_STATE_STOPPED;
  g_autoptr (GError) error = NULL;

  if (monitor)
    g_object_get (monitor, "state", &state, "error", &error, NULL);
  if (state == GST_OXI_MONITOR_STATE_STOPPED)
    return g_strdup (_ ("Not monitored"));
  return error ? g_utf8_make_valid (error->message, -1)
               : oxi_bedside_describe_signal (&bed->bedside, bed->now);
}

static void
update (OxiGtkWidget *widget)
{
  OxiGtkPleth *self = OXI_GTK_PLETH (widget);
  const OxiGtkBed *bed = oxi_gtk_widget_get_bed (self);
  g_autofree gchar *fault = describe_fault (oxi_gtk_widget_get_monitor (widget), bed);
  g_autoptr (GString) words = g_string_new (fault);

  oxi_gtk_show_text (self->name, *fault || !bed->view.shows_pleth ? fault : _ ("Pleth"));
  gtk_widget_set_visible (self->wave, bed->view.shows_pleth);
  oxi_gtk_set_style (self->name, "fault", *fault);
  gtk_widget_set_visible (self->quality, bed->view.quality >= 0);
  oxi_gtk_show_text (self->quality_name, *fault ? "" : _ ("Signal"));
  oxi_gtk_canvas_show (self->bars, bed->view.quality);
  if (bed->view.quality >= 0) {
    g_string_append (words, *fault ? ". " : "");
    g_string_append_printf (words, _ ("Signal quality %d of %d"), bed->view.quality,
                            OXI_QUALITY_BARS);
  }
  oxi_gtk_tell (self, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, words->str);

  self->has_wave = bed->bedside.pleth.end > 0 && oxi_sweep_is_shown (&bed->bedside, bed->now);
  if (!self->has_wave)
    oxi_gtk_canvas_show (self->wave, -1);
  follow_frames (self);
}

static void
oxi_gtk_pleth_class_init (OxiGtkPlethClass *klass)
{
  oxi_gtk_widget_class_set_update (klass, update);
  gtk_widget_class_set_css_name (GTK_WIDGET_CLASS (klass), "oxipleth");
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_IMG);
}

static void
oxi_gtk_pleth_init (OxiGtkPleth *self)
{
  GtkWidget *row = oxi_gtk_add_box (self, GTK_ORIENTATION_HORIZONTAL, NULL);

  self->name = oxi_gtk_add_label (row, "name");
  self->quality = oxi_gtk_add_box (row, GTK_ORIENTATION_HORIZONTAL, "quality");
  self->quality_name = oxi_gtk_add (self->quality, gtk_label_new (NULL), NULL);
  self->bars = oxi_gtk_add (self->quality, oxi_gtk_canvas_new (draw_bars, self), NULL);
  self->wave = oxi_gtk_add (self, oxi_gtk_canvas_new (draw_wave, self), NULL);
  gtk_widget_set_hexpand (self->name, TRUE);
  gtk_widget_set_valign (self->quality, GTK_ALIGN_START);
  gtk_widget_set_vexpand (self->wave, TRUE);
  g_object_set (self, "hexpand", FALSE, "vexpand", FALSE, NULL);
  oxi_gtk_tell (self, GTK_ACCESSIBLE_PROPERTY_LABEL, _ ("Pulse wave"));
  g_signal_connect_after (self, "map", G_CALLBACK (follow_frames), NULL);
  g_signal_connect_after (self, "unmap", G_CALLBACK (follow_frames), NULL);
}
