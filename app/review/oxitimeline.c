/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitimeline.h"

#include <adwaita.h>
#include <math.h>

#define SHORTEST_VIEW_S 4.0
/* An event is shown in so much time, unless the view is already as close as the second. */
#define EVENT_VIEW_S 300.0
#define CLOSE_VIEW_S 1800.0
#define WHEEL_FACTOR 1.4
/* How far a touchpad moves for one notch of a wheel, and a pointer before it drags. */
#define NOTCH_PIXELS 40
#define DRAG_PIXELS 6

typedef enum {
  CLICKING,
  PANNING,
  SELECTING,
  IN_STRIP
} Drag;

struct _OxiTimeline {
  GtkWidget parent;
  OxiScene scene;
  gdouble pointer_x;
  /* The gesture that is under way, and the view at its start. */
  Drag drag;
  OxiStretch held;
};

G_DEFINE_FINAL_TYPE (OxiTimeline, oxi_timeline, GTK_TYPE_WIDGET)

static guint changed_signal;

static gdouble
get_duration (OxiTimeline *self)
{
  return self->scene.recording->summary->duration;
}

static gdouble
get_length (OxiStretch stretch)
{
  return stretch.end - stretch.start;
}

/* From 0 at the left end of the lanes to 1 at the right. */
static gdouble
find_share (OxiTimeline *self, gdouble x)
{
  gint width = gtk_widget_get_width (GTK_WIDGET (self)) - OXI_LANES_LEFT - OXI_LANES_RIGHT;

  return (x - OXI_LANES_LEFT) / MAX (width, 1);
}

static gdouble
find_time (OxiTimeline *self, OxiStretch view, gdouble x)
{
  gdouble share = find_share (self, x);

  return view.start + CLAMP (share, 0, 1) * get_length (view);
}

static void
announce (OxiTimeline *self)
{
  gtk_widget_queue_draw (GTK_WIDGET (self));
  g_signal_emit (self, changed_signal, 0);
}

/* Shows @length seconds, with @time at that @share of the width. */
static void
show (OxiTimeline *self, gdouble time, gdouble share, gdouble length)
{
  length = fmin (fmax (length, SHORTEST_VIEW_S), get_duration (self));

  gdouble start = CLAMP (time - share * length, 0, get_duration (self) - length);
  self->scene.view = (OxiStretch){ start, start + length };
  announce (self);
}

static gboolean
sees_cursor (OxiTimeline *self)
{
  return self->scene.cursor >= self->scene.view.start && self->scene.cursor <= self->scene.view.end;
}

void
oxi_timeline_set_recording (OxiTimeline *self, const OxiCase *recording)
{
  self->scene = (OxiScene){ .recording = recording };
  gtk_widget_set_sensitive (GTK_WIDGET (self), recording != NULL);
  gtk_widget_queue_resize (GTK_WIDGET (self));
  if (recording)
    show (self, 0, 0, INFINITY);
}

const OxiScene *
oxi_timeline_get_scene (OxiTimeline *self)
{
  return &self->scene;
}

void
oxi_timeline_set_cursor (OxiTimeline *self, gdouble time)
{
  self->scene.cursor = fmin (fmax (time, 0), get_duration (self));
  self->scene.marked = (OxiStretch){ 0 };
  if (sees_cursor (self))
    announce (self);
  else
    show (self, self->scene.cursor, 0.5, get_length (self->scene.view));
}

void
oxi_timeline_zoom (OxiTimeline *self, gdouble factor)
{
  OxiStretch view = self->scene.view;

  show (self, sees_cursor (self) ? self->scene.cursor : (view.start + view.end) / 2, 0.5,
        factor * get_length (view));
}

void
oxi_timeline_show_event (OxiTimeline *self, const OxiEvent *event)
{
  gdouble length = get_length (self->scene.view), own = event->end - event->start;

  if (length > CLOSE_VIEW_S)
    length = fmax (EVENT_VIEW_S, fmin (2 * own, CLOSE_VIEW_S));
  self->scene.cursor = event->start;
  self->scene.marked = (OxiStretch){ event->start, event->end };
  show (self, event->start, fmax (0.1, (1 - own / length) / 2), length);
}

static void
begin_drag (OxiTimeline *self, gdouble x, gdouble y, GtkGestureDrag *gesture)
{
  self->drag = y < OXI_STRIP_HEIGHT ? IN_STRIP : CLICKING;
  self->held = self->scene.view;
  gtk_widget_grab_focus (GTK_WIDGET (self));
}

/* While all is in view there is nowhere to pan to, so a drag selects. */
static void
update_drag (OxiTimeline *self, gdouble dx, gdouble dy, GtkGestureDrag *gesture)
{
  GdkModifierType keys =
      gtk_event_controller_get_current_event_state (GTK_EVENT_CONTROLLER (gesture));
  gdouble x, length = get_length (self->held);

  if (!self->scene.recording || !gtk_gesture_drag_get_start_point (gesture, &x, NULL))
    return;
  if (self->drag == CLICKING && fabs (dx) > DRAG_PIXELS)
    self->drag = keys & GDK_SHIFT_MASK || length >= get_duration (self) ? SELECTING : PANNING;

  gdouble from = find_time (self, self->held, x), to = find_time (self, self->held, x + dx);
  if (self->drag == IN_STRIP) {
    show (self, find_share (self, x + dx) * get_duration (self), 0.5, length);
  } else if (self->drag == PANNING) {
    show (self, self->held.start, find_share (self, OXI_LANES_LEFT + dx), length);
  } else if (self->drag == SELECTING) {
    self->scene.marked = (OxiStretch){ fmin (from, to), fmax (from, to) };
    gtk_widget_queue_draw (GTK_WIDGET (self));
  }
}

static void
end_drag (OxiTimeline *self, gdouble dx, gdouble dy, GtkGestureDrag *gesture)
{
  gdouble x;

  update_drag (self, dx, dy, gesture);
  if (!self->scene.recording || !gtk_gesture_drag_get_start_point (gesture, &x, NULL))
    return;
  if (self->drag == CLICKING) {
    oxi_timeline_set_cursor (self, find_time (self, self->held, x));
  } else if (self->drag == IN_STRIP) {
    oxi_timeline_set_cursor (self, find_share (self, x + dx) * get_duration (self));
  } else if (self->drag == SELECTING) {
    OxiStretch chosen = self->scene.marked;
    gdouble middle = (chosen.start + chosen.end) / 2;

    show (self, middle, 0.5, get_length (chosen));
    oxi_timeline_set_cursor (self, sees_cursor (self) ? self->scene.cursor : middle);
  }
}

static void
begin_pinch (OxiTimeline *self, GdkEventSequence *sequence, GtkGesture *gesture)
{
  /* The first finger has begun a drag, which must not end as a click. */
  self->drag = PANNING;
  self->held = self->scene.view;
  gtk_gesture_get_bounding_box_center (gesture, &self->pointer_x, &(gdouble){ 0 });
  gtk_gesture_set_state (gesture, GTK_EVENT_SEQUENCE_CLAIMED);
}

static void
zoom_at_pointer (OxiTimeline *self, OxiStretch view, gdouble factor)
{
  gdouble time = find_time (self, view, self->pointer_x);

  show (self, time, (time - view.start) / get_length (view), factor * get_length (view));
}

static void
pinch (OxiTimeline *self, gdouble scale)
{
  if (self->scene.recording && scale > 0)
    zoom_at_pointer (self, self->held, 1 / scale);
}

static void
follow_pointer (OxiTimeline *self, gdouble x, gdouble y)
{
  self->pointer_x = x;
}

static void
pan (OxiTimeline *self, gdouble share)
{
  show (self, self->scene.view.start, -share, get_length (self->scene.view));
}

static gboolean
scroll (OxiTimeline *self, gdouble dx, gdouble dy, GtkEventControllerScroll *controller)
{
  GdkModifierType keys =
      gtk_event_controller_get_current_event_state (GTK_EVENT_CONTROLLER (controller));
  gdouble notch =
      gtk_event_controller_scroll_get_unit (controller) == GDK_SCROLL_UNIT_WHEEL ? 1 : NOTCH_PIXELS;

  if (keys & GDK_SHIFT_MASK || fabs (dx) > fabs (dy))
    pan (self, 0.1 * (dx + dy) / notch);
  else
    zoom_at_pointer (self, self->scene.view, pow (WHEEL_FACTOR, dy / notch));
  return GDK_EVENT_STOP;
}

/* By a share of the view. */
static gboolean
move_cursor (GtkWidget *widget, GVariant *share, gpointer data)
{
  OxiTimeline *self = OXI_TIMELINE (widget);
  OxiStretch view = self->scene.view;
  gdouble from = sees_cursor (self) ? self->scene.cursor : (view.start + view.end) / 2;

  oxi_timeline_set_cursor (self, from + g_variant_get_double (share) * get_length (view));
  return TRUE;
}

static gboolean
query_tooltip (GtkWidget *widget, gint x, gint y, gboolean by_keyboard, GtkTooltip *tooltip)
{
  OxiTimeline *self = OXI_TIMELINE (widget);

  if (!self->scene.recording || by_keyboard || y < OXI_STRIP_HEIGHT || x < OXI_LANES_LEFT)
    return FALSE;

  g_autofree gchar *text =
      oxi_case_describe_time (self->scene.recording, find_time (self, self->scene.view, x), "\n");
  gtk_tooltip_set_text (tooltip, text);
  return TRUE;
}

static void
snapshot (GtkWidget *widget, GtkSnapshot *target)
{
  OxiTimeline *self = OXI_TIMELINE (widget);

  if (!self->scene.recording)
    return;

  cairo_t *cr =
      gtk_snapshot_append_cairo (target, &GRAPHENE_RECT_INIT (0, 0, gtk_widget_get_width (widget),
                                                              gtk_widget_get_height (widget)));
  oxi_lanes_draw (&self->scene, widget, cr);
  cairo_destroy (cr);
}

static void
measure (GtkWidget *widget, GtkOrientation orientation, gint other, gint *least, gint *natural,
         gint *least_baseline, gint *natural_baseline)
{
  const OxiCase *recording = OXI_TIMELINE (widget)->scene.recording;
  gint further =
      recording ? MAX ((gint) oxi_night_layout_count_lanes (&recording->layout) - 2, 0) : 0;

  *least = orientation == GTK_ORIENTATION_VERTICAL
               ? OXI_LANES_LEAST_HEIGHT + further * OXI_LANE_HEIGHT
               : 240;
  *natural = MAX (*least, 520);
}

static void
oxi_timeline_class_init (OxiTimelineClass *klass)
{
  static const struct {
    guint back, forth;
    gdouble share;
  } keys[] = {
    { GDK_KEY_Left, GDK_KEY_Right, 0.01 },
    { GDK_KEY_Page_Up, GDK_KEY_Page_Down, 1 },
    { GDK_KEY_Home, GDK_KEY_End, INFINITY },
  };
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  widget_class->snapshot = snapshot;
  widget_class->measure = measure;
  widget_class->query_tooltip = query_tooltip;
  gtk_widget_class_set_accessible_role (widget_class, GTK_ACCESSIBLE_ROLE_SLIDER);
  for (guint i = 0; i < G_N_ELEMENTS (keys); i++) {
    gtk_widget_class_add_binding (widget_class, keys[i].back, 0, move_cursor, "d", -keys[i].share);
    gtk_widget_class_add_binding (widget_class, keys[i].forth, 0, move_cursor, "d", keys[i].share);
  }
  changed_signal = g_signal_new ("changed", OXI_TYPE_TIMELINE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 0);
}

static void
oxi_timeline_init (OxiTimeline *self)
{
  GtkWidget *widget = GTK_WIDGET (self);
  GtkGesture *drag = gtk_gesture_drag_new (), *zoom = gtk_gesture_zoom_new ();
  GtkEventController *motion = gtk_event_controller_motion_new (),
                     *wheel =
                         gtk_event_controller_scroll_new (GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);

  g_signal_connect_swapped (drag, "drag-begin", G_CALLBACK (begin_drag), self);
  g_signal_connect_swapped (drag, "drag-update", G_CALLBACK (update_drag), self);
  g_signal_connect_swapped (drag, "drag-end", G_CALLBACK (end_drag), self);
  g_signal_connect_swapped (zoom, "begin", G_CALLBACK (begin_pinch), self);
  g_signal_connect_swapped (zoom, "scale-changed", G_CALLBACK (pinch), self);
  g_signal_connect_swapped (motion, "enter", G_CALLBACK (follow_pointer), self);
  g_signal_connect_swapped (motion, "motion", G_CALLBACK (follow_pointer), self);
  g_signal_connect_swapped (wheel, "scroll", G_CALLBACK (scroll), self);
  gtk_widget_add_controller (widget, GTK_EVENT_CONTROLLER (drag));
  gtk_widget_add_controller (widget, GTK_EVENT_CONTROLLER (zoom));
  gtk_widget_add_controller (widget, motion);
  gtk_widget_add_controller (widget, wheel);
  g_signal_connect (self, "state-flags-changed", G_CALLBACK (gtk_widget_queue_draw), NULL);
  gtk_widget_set_focusable (widget, TRUE);
  gtk_widget_set_has_tooltip (widget, TRUE);
  gtk_widget_set_sensitive (widget, FALSE);
  g_signal_connect_object (adw_style_manager_get_default (), "notify::dark",
                           G_CALLBACK (gtk_widget_queue_draw), self, G_CONNECT_SWAPPED);
}
