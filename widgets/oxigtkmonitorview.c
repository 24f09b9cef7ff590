/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxigtkmonitorview.h"

#include "display/oxichart.h"
#include "models/vocabulary/oxierror.h"
#include "oxigtkalarmbanner.h"
#include "oxigtkfindings.h"
#include "oxigtklayouts.h"
#include "oxigtknodes.h"
#include "oxigtkpast.h"
#include "oxigtkpleth.h"
#include "oxigtkvitaltile.h"
#include "oxigtkwidgetprivate.h"

/**
 * OxiGtkMonitorView:
 *
 * A whole bedside monitor, ready to put in a window.
 *
 * It has an [class@OxiGtk.AlarmBanner], an [class@OxiGtk.VitalTile] for each vital that the monitor
 * gives, an [class@OxiGtk.Pleth], and an [class@OxiGtk.Trend] for each vital that has one. It adds
 * the history of the alarms, and marks for data that are simulated, uncalibrated, adjusted or
 * replayed. For the oxygen steps or an ECMO tube, it shows the present step and the findings, with
 * a plot of the dissociation curve.
 *
 * ```c
 * gtk_window_set_child (window, oxi_gtk_monitor_view_new (monitor));
 * ```
 *
 * In a narrow window the vitals stand above the rest, and in a wide one beside it. The text is
 * never made smaller to fit: the middle scrolls instead, while the alarms and the marks stay in
 * sight. So do not put the view in a [class@Gtk.ScrolledWindow].
 *
 * ## CSS nodes
 *
 * ```
 * oximonitorview[.large][.huge]
 * ├── oxialarmbanner
 * ├── box.header
 * │   ├── label.bed-name
 * │   ├── label.profile
 * │   ╰── label.clock
 * ├── label.step
 * ├── scrolledwindow
 * │   ┊
 * │   ├── box.main-vitals
 * │   │   ╰── oxivitaltile
 * │   ├── box.lesser-vitals
 * │   │   ╰── oxivitaltile
 * │   ├── oxipleth
 * │   ├── oxifindings
 * │   │   ╰── box
 * │   │       ├── plot
 * │   │       ╰── box.lines
 * │   ╰── past
 * │       ├── box
 * │       │   ╰── oxitrend
 * │       ├── box.since
 * │       ╰── scrolledwindow.history
 * ├── label.caution
 * ├── label.marks
 * ├── label.notice
 * ╰── label.replay
 * ```
 *
 * With much room for its font, the view has `.large` and then also `.huge`, which enlarge the text.
 *
 * ## Accessibility
 *
 * The view has the role %GTK_ACCESSIBLE_ROLE_GROUP, and its title as its label. The Tab key goes
 * through the alarms and then the vitals, the most important first. The findings come
 * after the vitals; their label has all their text, and their description lists the pairs.
 *
 * Since: 0.2
 */

/* In em: the least width and height that make a view large. */
#define LARGE_WIDTH 76
#define LARGE_HEIGHT 44
#define HUGE_FACTOR 1.4

enum {
  PROP_TITLE = 1,
  PROP_TREND_SPAN,
  PROP_SHOW_SILENCE_BUTTON
};

struct _OxiGtkMonitorView {
  OxiGtkWidget parent;
  gchar *title;
  gint visible_height;
  GtkWidget *banner, *bed, *profile, *clock, *step, *page, *tiles[OXI_N_VITALS], *findings, *pleth,
      *past, *caution, *marks, *replay;
};

G_DEFINE_FINAL_TYPE (OxiGtkMonitorView, oxi_gtk_monitor_view, OXI_GTK_TYPE_WIDGET);

/**
 * oxi_gtk_monitor_view_new:
 * @monitor: (nullable): the monitor to show
 *
 * Makes a view of a whole monitor.
 *
 * Returns: the new widget
 *
 * Since: 0.2
 */
GtkWidget *
oxi_gtk_monitor_view_new (GstOxiMonitor *monitor)
{
  return g_object_new (OXI_GTK_TYPE_MONITOR_VIEW, "monitor", monitor, NULL);
}

/* Neither of these may change while sizes are allocated, so they wait for the next update. */
static void
follow_size (OxiGtkMonitorView *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  gint visible_height = gtk_widget_get_height (gtk_widget_get_parent (self->page));
  gdouble room = MIN ((gdouble) gtk_widget_get_width (widget) / LARGE_WIDTH,
                      (gdouble) gtk_widget_get_height (widget) / LARGE_HEIGHT) /
                 oxi_gtk_get_em (self);

  oxi_gtk_set_style (self, "large", room >= 1);
  oxi_gtk_set_style (self, "huge", room >= HUGE_FACTOR);
  if (visible_height != self->visible_height)
    gtk_widget_queue_allocate (self->page);
  self->visible_height = visible_height;
}

static void
show_header (OxiGtkMonitorView *self, const OxiGtkBed *bed)
{
  g_autofree gchar *title = g_utf8_make_valid (self->title ? self->title : "", -1);
  OxiInstant now = { bed->now, bed->view.time };

  oxi_gtk_show_text (self->bed, title);
  oxi_gtk_tell (self, GTK_ACCESSIBLE_PROPERTY_LABEL, *title ? title : _ ("Oximetry Monitor"));
  oxi_gtk_show_text (self->profile, oxi_view_describe_profile (&bed->view));
  oxi_gtk_show_text (self->clock, oxi_bedside_format_moment (&bed->bedside, now).text);
}

static void
update (OxiGtkWidget *widget)
{
  OxiGtkMonitorView *self = OXI_GTK_MONITOR_VIEW (widget);
  GstOxiMonitor *monitor = oxi_gtk_widget_get_monitor (widget);
  const OxiGtkBed *bed = oxi_gtk_widget_get_bed (self);

  oxi_gtk_widget_set_monitor (OXI_GTK_WIDGET (self->banner), monitor);
  oxi_gtk_widget_set_monitor (OXI_GTK_WIDGET (self->findings), monitor);
  oxi_gtk_widget_set_monitor (OXI_GTK_WIDGET (self->pleth), monitor);
  gtk_widget_set_vexpand (self->pleth, bed->view.shows_pleth);
  oxi_gtk_widget_set_monitor (OXI_GTK_WIDGET (self->past), monitor);
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    gboolean is_shown = oxi_gtk_bed_shows (bed, vital);

    oxi_gtk_widget_set_monitor (OXI_GTK_WIDGET (self->tiles[vital]), is_shown ? monitor : NULL);
    gtk_widget_set_visible (self->tiles[vital], is_shown);
  }
  show_header (self, bed);
  oxi_gtk_take_text (self->step, oxi_view_describe_step (&bed->view));
  oxi_gtk_show_text (self->caution, oxi_view_describe_caution (&bed->view));
  oxi_gtk_take_text (self->marks, oxi_view_describe_marks (&bed->view));
  oxi_gtk_show_text (self->replay, bed->bedside.is_replay ? _ ("Replay: not live data") : "");
  follow_size (self);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  OxiGtkMonitorView *self = OXI_GTK_MONITOR_VIEW (object);

  if (id == PROP_TITLE)
    g_value_set_string (value, self->title);
  else if (id == PROP_TREND_SPAN)
    g_object_get_property (G_OBJECT (self->past), "span", value);
  else
    g_object_get_property (G_OBJECT (self->banner), pspec->name, value);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  OxiGtkMonitorView *self = OXI_GTK_MONITOR_VIEW (object);

  if (id == PROP_TITLE) {
    g_free (self->title);
    self->title = g_value_dup_string (value);
    show_header (self, oxi_gtk_widget_get_bed (self));
  } else if (id == PROP_TREND_SPAN) {
    g_object_set_property (G_OBJECT (self->past), "span", value);
  } else {
    g_object_set_property (G_OBJECT (self->banner), pspec->name, value);
  }
}

static void
notify_span (GObject *self)
{
  g_object_notify (self, "trend-span");
}

static void
finalize (GObject *object)
{
  g_free (OXI_GTK_MONITOR_VIEW (object)->title);
  G_OBJECT_CLASS (oxi_gtk_monitor_view_parent_class)->finalize (object);
}

static void
oxi_gtk_monitor_view_class_init (OxiGtkMonitorViewClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->get_property = get_property;
  object_class->set_property = set_property;
  object_class->finalize = finalize;
  oxi_gtk_widget_class_set_update (klass, update);
  gtk_widget_class_set_css_name (GTK_WIDGET_CLASS (klass), "oximonitorview");
  gtk_widget_class_set_accessible_role (GTK_WIDGET_CLASS (klass), GTK_ACCESSIBLE_ROLE_GROUP);

  /**
   * OxiGtkMonitorView:title:
   *
   * A name to show, such as the bed's. It is plain text.
   *
   * Since: 0.2
   */
  g_object_class_install_property (object_class, PROP_TITLE,
                                   g_param_spec_string ("title", NULL, NULL, NULL, OXI_GTK_PARAM));
  /**
   * OxiGtkMonitorView:trend-span:
   *
   * The seconds that the trends cover, as for [property@OxiGtk.Trend:span]. The user can choose
   * another span in the view.
   *
   * Since: 0.2
   */
  g_object_class_install_property (object_class, PROP_TREND_SPAN,
                                   oxi_gtk_make_span_property ("trend-span"));
  /**
   * OxiGtkMonitorView:show-silence-button:
   *
   * Whether the banner has a button Silence while an alarm sounds.
   *
   * Since: 0.2
   */
  g_object_class_install_property (
      object_class, PROP_SHOW_SILENCE_BUTTON,
      g_param_spec_boolean ("show-silence-button", NULL, NULL, TRUE, OXI_GTK_PARAM));
}

static void
add_header (OxiGtkMonitorView *self)
{
  GtkWidget *row = oxi_gtk_add_box (self, GTK_ORIENTATION_HORIZONTAL, "header");

  self->bed = oxi_gtk_add_label (row, "bed-name");
  g_object_set (self->bed, "wrap", FALSE, "single-line-mode", TRUE, "ellipsize",
                PANGO_ELLIPSIZE_END, NULL);
  gtk_widget_set_hexpand (oxi_gtk_add_box (row, GTK_ORIENTATION_HORIZONTAL, NULL), TRUE);
  self->profile = oxi_gtk_add (row, gtk_label_new (NULL), "profile");
  self->clock = oxi_gtk_add (row, gtk_label_new (NULL), "clock");
}

static void
add_page (OxiGtkMonitorView *self)
{
  GtkWidget *page = self->page = oxi_gtk_page_new (),
            *main_vitals = oxi_gtk_add (page, oxi_gtk_cells_new (), "main-vitals"),
            *lesser_vitals = oxi_gtk_add (page, oxi_gtk_cells_new (), "lesser-vitals"),
            *viewport =
                g_object_new (GTK_TYPE_VIEWPORT, "child", page, "scroll-to-focus", TRUE, NULL);

  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    self->tiles[vital] = oxi_gtk_add (vital < OXI_N_LARGE_VITALS ? main_vitals : lesser_vitals,
                                      oxi_gtk_vital_tile_new (NULL, oxi_vitals[vital].field), NULL);
  self->pleth = oxi_gtk_add (page, oxi_gtk_pleth_new (NULL), NULL);
  self->findings = oxi_gtk_add (page, g_object_new (oxi_gtk_findings_get_type (), NULL), NULL);
  self->past = oxi_gtk_add (page, g_object_new (oxi_gtk_past_get_type (), NULL), NULL);
  gtk_widget_set_vexpand (self->past, TRUE);
  g_signal_connect_swapped (self->past, "notify::span", G_CALLBACK (notify_span), self);
  oxi_gtk_add (self,
               g_object_new (GTK_TYPE_SCROLLED_WINDOW, "child", viewport, "hscrollbar-policy",
                             GTK_POLICY_NEVER, "propagate-natural-width", TRUE,
                             "propagate-natural-height", TRUE, "vexpand", TRUE, NULL),
               NULL);
}

static void
oxi_gtk_monitor_view_init (OxiGtkMonitorView *self)
{
  self->banner = oxi_gtk_add (self, oxi_gtk_alarm_banner_new (NULL), NULL);
  add_header (self);
  self->step = oxi_gtk_add_label (self, "step");
  add_page (self);
  self->caution = oxi_gtk_add_label (self, "caution");
  self->marks = oxi_gtk_add_label (self, "marks");
  oxi_gtk_show_text (oxi_gtk_add_label (self, "notice"),
                     _ ("For research only: this is not a medical device."));
  self->replay = oxi_gtk_add_label (self, "replay");
  gtk_label_set_xalign (GTK_LABEL (self->replay), 0.5);
}
