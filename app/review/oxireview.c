/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxireview.h"

#include "models/vocabulary/oxierror.h"
#include "oxicards.h"
#include "oxicurvecard.h"
#include "oxiexport.h"
#include "oxiloader.h"
#include "oxitimeline.h"

#include <math.h>

#define PROGRESS_MS 100
#define ZOOM_FACTOR 3.0

struct _OxiReview {
  AdwBin parent;
  AdwToastOverlay *toasts;
  GtkStack *pages;
  AdwStatusPage *loading_page;
  GtkProgressBar *progress;
  AdwFlap *flap;
  GtkFlowBox *figures;
  GtkWidget *notes_button, *event_list;
  GtkImage *notes_icon;
  GtkLabel *first_note, *note_count, *notes, *readout, *event_count;
  AdwBin *curve;
  OxiTimeline *timeline;
  GtkDropDown *filter;
  GtkSingleSelection *selection;
  GtkStringList *titles;

  GSimpleActionGroup *actions;
  OxiPreset preset;
  /* At most one of the two is set. */
  OxiCase *pending, *recording;
  /* Once it is cancelled, no task touches the widget. */
  GCancellable *cancellable;
  guint progress_timer;
  /* The recording's events that pass the filter. */
  GPtrArray *listed;
};

G_DEFINE_FINAL_TYPE (OxiReview, oxi_review, ADW_TYPE_BIN)

enum {
  LOADED,
  FAILED,
  REPLAY,
  N_SIGNALS
};

static guint signals[N_SIGNALS];

static void
enable_action (OxiReview *self, const gchar *name, gboolean is_enabled)
{
  g_simple_action_set_enabled (
      G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self->actions), name)),
      is_enabled);
}

static void
update_actions (OxiReview *self)
{
  static const gchar *const rereading[] = { "replay", "export-csv", "export-csv-to", NULL };
  g_auto (GStrv) names = g_action_group_list_actions (G_ACTION_GROUP (self->actions));

  for (gchar **name = names; *name; name++)
    enable_action (
        self, *name,
        self->recording &&
            (self->recording->summary->duration > 0 || g_str_has_prefix (*name, "export-report")) &&
            (self->recording->can_reread || !g_strv_contains (rereading, *name)) &&
            (self->listed->len > 0 || !g_str_has_suffix (*name, "-event")));
  /* A replay has no stages for a tube's light. */
  if (self->recording && self->recording->summary->is_of_tube)
    enable_action (self, "replay", FALSE);
}

static void
show_notes (OxiReview *self)
{
  const GPtrArray *notes = self->recording->notes;
  gboolean warns = self->recording->n_warnings > 0;
  g_autofree gchar *all = g_strjoinv ("\n\n", (GStrv) notes->pdata),
                   *more = g_strdup_printf ("+%u", notes->len - 1);

  gtk_widget_set_visible (self->notes_button, notes->len > 0);
  gtk_image_set_from_icon_name (self->notes_icon,
                                warns ? "dialog-warning-symbolic" : "dialog-information-symbolic");
  gtk_widget_set_css_classes (GTK_WIDGET (self->notes_icon),
                              (const gchar *[]){ warns ? "warning" : NULL, NULL });
  gtk_label_set_text (self->first_note, notes->len ? notes->pdata[0] : "");
  gtk_label_set_text (self->note_count, notes->len > 1 ? more : "");
  gtk_label_set_text (self->notes, all);
}

static void
clear_list (OxiReview *self)
{
  gtk_string_list_splice (self->titles, 0, self->listed->len, NULL);
  g_ptr_array_set_size (self->listed, 0);
}

static void
fill_list (OxiReview *self)
{
  /* In the order of the filter's choices. */
  static const guint kinds[] = { 1 << OXI_EVENT_DESATURATION | 1 << OXI_EVENT_ALARM,
                                 1 << OXI_EVENT_DESATURATION, 1 << OXI_EVENT_ALARM,
                                 1 << OXI_EVENT_BLANK };
  g_autoptr (GPtrArray) titles = g_ptr_array_new_null_terminated (1, g_free, TRUE);

  if (!self->recording)
    return;
  clear_list (self);
  for (guint i = 0; i < self->recording->events->len; i++) {
    OxiEvent *event = &g_array_index (self->recording->events, OxiEvent, i);

    if (kinds[gtk_drop_down_get_selected (self->filter)] >> event->kind & 1 &&
        oxi_case_lists (self->recording, event)) {
      g_ptr_array_add (self->listed, event);
      g_ptr_array_add (titles, oxi_event_describe (event));
    }
  }
  gtk_string_list_splice (self->titles, 0, 0, (const gchar *const *) titles->pdata);

  g_autofree gchar *count =
      g_strdup_printf (self->preset == OXI_PRESET_ADULT
                           ? g_dngettext (GETTEXT_PACKAGE, "%u event; alarms for an adult",
                                          "%u events; alarms for an adult", titles->len)
                           : g_dngettext (GETTEXT_PACKAGE, "%u event; alarms for a newborn",
                                          "%u events; alarms for a newborn", titles->len),
                       titles->len);
  gtk_label_set_text (self->event_count, count);
  update_actions (self);
}

static void
bind_row (OxiReview *self, GtkListItem *item)
{
  gtk_list_item_set_child (
      item,
      oxi_cards_new_event (self->recording, self->listed->pdata[gtk_list_item_get_position (item)],
                           gtk_string_object_get_string (gtk_list_item_get_item (item))));
}

static const OxiEvent *
get_selected (OxiReview *self)
{
  guint index = gtk_single_selection_get_selected (self->selection);

  return index < self->listed->len ? self->listed->pdata[index] : NULL;
}

static void
show_selected (OxiReview *self)
{
  if (get_selected (self))
    oxi_timeline_show_event (self->timeline, get_selected (self));
}

static void
activate_row (OxiReview *self)
{
  show_selected (self);
  if (adw_flap_get_folded (self->flap))
    adw_flap_set_reveal_flap (self->flap, FALSE);
}

static void
follow_timeline (OxiReview *self)
{
  const OxiScene *scene = oxi_timeline_get_scene (self->timeline);
  g_autofree gchar *text = oxi_case_describe_time (self->recording, scene->cursor, "   ");

  gtk_label_set_text (self->readout, text);
  gtk_accessible_update_property (
      GTK_ACCESSIBLE (self->timeline), GTK_ACCESSIBLE_PROPERTY_VALUE_MIN, 0.0,
      GTK_ACCESSIBLE_PROPERTY_VALUE_MAX, self->recording->summary->duration,
      GTK_ACCESSIBLE_PROPERTY_VALUE_NOW, scene->cursor, GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT, text,
      -1);
  if (get_selected (self) && get_selected (self)->start != scene->cursor)
    gtk_single_selection_set_selected (self->selection, GTK_INVALID_LIST_POSITION);
}

/* Events may start together, so a step goes from the selected one if there is any. */
static void
step (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  OxiReview *self = data;
  gboolean goes_on = g_str_equal (g_action_get_name (G_ACTION (action)), "next-event");
  gdouble cursor = oxi_timeline_get_scene (self->timeline)->cursor;
  guint index = 0;

  if (get_selected (self))
    index = gtk_single_selection_get_selected (self->selection) + goes_on;
  else
    while (index < self->listed->len && ((OxiEvent *) self->listed->pdata[index])->start < cursor)
      index++;
  if (goes_on ? index == self->listed->len : index-- == 0) {
    gtk_widget_error_bell (GTK_WIDGET (self));
    return;
  }
  gtk_single_selection_set_selected (self->selection, index);
  gtk_widget_activate_action (self->event_list, "list.scroll-to-item", "u", index);
}

static void
zoom (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  const gchar *name = g_action_get_name (G_ACTION (action));

  oxi_timeline_zoom (OXI_REVIEW (data)->timeline, g_str_equal (name, "zoom-in")    ? 1 / ZOOM_FACTOR
                                                  : g_str_equal (name, "zoom-out") ? ZOOM_FACTOR
                                                                                   : INFINITY);
}

static void
replay (GSimpleAction *action, GVariant *parameter, gpointer data)
{
  OxiReview *self = data;

  g_signal_emit (self, signals[REPLAY], 0, oxi_timeline_get_scene (self->timeline)->cursor,
                 oxi_case_has_waveform (self->recording));
}

static void export(GSimpleAction *action, GVariant *path, gpointer data)
{
  OxiReview *self = data;
  gboolean is_csv = g_str_has_prefix (g_action_get_name (G_ACTION (action)), "export-csv");

  oxi_export (self->recording, is_csv ? OXI_EXPORT_CSV : OXI_EXPORT_REPORT,
              path ? g_variant_get_bytestring (path) : NULL, self->toasts);
}

static void
set_profile (GSimpleAction *action, GVariant *state, gpointer data)
{
  OxiReview *self = data;

  g_simple_action_set_state (action, state);
  self->preset = g_str_equal (g_variant_get_string (state, NULL), "neonatal") ? OXI_PRESET_NEONATAL
                                                                              : OXI_PRESET_ADULT;
  if (!self->recording)
    return;
  clear_list (self);
  oxi_case_set_preset (self->recording, self->preset);
  fill_list (self);
  oxi_review_set_position (self, oxi_timeline_get_scene (self->timeline)->cursor);
}

static void
redraw (gpointer data)
{
  gtk_widget_queue_draw (GTK_WIDGET (OXI_REVIEW (data)->timeline));
}

/* Pairs without times have only their curve. */
static void
show_parts (OxiReview *self)
{
  const OxiSummary *summary = self->recording->summary;
  gboolean is_timed = summary->duration > 0;

  adw_bin_set_child (self->curve, summary->curves ? oxi_curve_card_new (summary->curves) : NULL);
  oxi_timeline_set_recording (self->timeline, is_timed ? self->recording : NULL);
  gtk_widget_set_visible (GTK_WIDGET (self->timeline), is_timed);
  gtk_widget_set_visible (GTK_WIDGET (self->readout), is_timed);
  gtk_widget_set_visible (adw_flap_get_flap (self->flap), is_timed);
}

static void
show_recording (gpointer data, const GError *error)
{
  OxiReview *self = data;

  if (error) {
    oxi_review_open (self, NULL, NULL);
    g_signal_emit (self, signals[FAILED], 0, error);
    return;
  }
  g_clear_handle_id (&self->progress_timer, g_source_remove);
  self->recording = g_steal_pointer (&self->pending);
  if (self->recording->limits.preset != self->preset)
    oxi_case_set_preset (self->recording, self->preset);
  oxi_cards_show_figures (self->figures, self->recording->summary);
  show_notes (self);
  show_parts (self);
  fill_list (self);
  gtk_stack_set_visible_child_name (self->pages, "recording");
  if (gtk_widget_get_mapped (GTK_WIDGET (self)))
    gtk_widget_grab_focus (GTK_WIDGET (self->timeline));
  g_signal_emit (self, signals[LOADED], 0);
}

static gboolean
show_progress (gpointer data)
{
  OxiReview *self = data;
  gint progress = g_atomic_int_get (&self->pending->progress);

  if (progress > 0)
    gtk_progress_bar_set_fraction (self->progress, progress / 1000.0);
  else
    gtk_progress_bar_pulse (self->progress);
  return G_SOURCE_CONTINUE;
}

void
oxi_review_open (OxiReview *self, const gchar *path, const OxiAnalysisOptions *options)
{
  static const OxiLoaderCallbacks callbacks = { show_recording, redraw };

  g_return_if_fail (OXI_IS_REVIEW (self));

  g_cancellable_cancel (self->cancellable);
  g_clear_object (&self->cancellable);
  g_clear_handle_id (&self->progress_timer, g_source_remove);
  /* The window may still call while it is being disposed of. */
  if (!self->pages)
    return;
  clear_list (self);
  oxi_timeline_set_recording (self->timeline, NULL);
  g_clear_pointer (&self->pending, oxi_case_unref);
  g_clear_pointer (&self->recording, oxi_case_unref);
  update_actions (self);
  gtk_stack_set_visible_child_name (self->pages, path ? "loading" : "empty");
  if (!path)
    return;

  g_autofree gchar *name = g_filename_display_basename (path),
                   *markup = g_markup_escape_text (name, -1);
  adw_status_page_set_description (self->loading_page, markup);
  gtk_progress_bar_set_fraction (self->progress, 0);
  self->pending = oxi_case_new (path, options, self->preset);
  self->cancellable = g_cancellable_new ();
  self->progress_timer = g_timeout_add (PROGRESS_MS, show_progress, self);
  oxi_loader_start (self->pending, self->cancellable, &callbacks, self);
}

void
oxi_review_set_position (OxiReview *self, gdouble seconds)
{
  g_return_if_fail (OXI_IS_REVIEW (self));

  if (self->recording && self->recording->summary->duration > 0)
    oxi_timeline_set_cursor (self->timeline, seconds);
}

GActionGroup *
oxi_review_get_actions (OxiReview *self)
{
  g_return_val_if_fail (OXI_IS_REVIEW (self), NULL);

  return G_ACTION_GROUP (self->actions);
}

GtkWidget *
oxi_review_new (void)
{
  return g_object_new (OXI_TYPE_REVIEW, NULL);
}

static void
oxi_review_dispose (GObject *object)
{
  oxi_review_open (OXI_REVIEW (object), NULL, NULL);
  OXI_REVIEW (object)->pages = NULL;
  G_OBJECT_CLASS (oxi_review_parent_class)->dispose (object);
}

static void
oxi_review_finalize (GObject *object)
{
  g_object_unref (OXI_REVIEW (object)->actions);
  g_ptr_array_unref (OXI_REVIEW (object)->listed);
  G_OBJECT_CLASS (oxi_review_parent_class)->finalize (object);
}

static void
add_shortcuts (GtkWidgetClass *widget_class)
{
  static const gchar *const shortcuts[][2] = {
    { "plus|equal|KP_Add", "review.zoom-in" }, { "minus|KP_Subtract", "review.zoom-out" },
    { "0|KP_0", "review.zoom-all" },           { "n", "review.next-event" },
    { "p", "review.previous-event" },          { "r", "review.replay" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (shortcuts); i++) {
    g_autoptr (GtkShortcut) shortcut =
        gtk_shortcut_new (gtk_shortcut_trigger_parse_string (shortcuts[i][0]),
                          gtk_named_action_new (shortcuts[i][1]));

    gtk_widget_class_add_shortcut (widget_class, shortcut);
  }
}

static void
oxi_review_class_init (OxiReviewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->dispose = oxi_review_dispose;
  G_OBJECT_CLASS (klass)->finalize = oxi_review_finalize;
  signals[LOADED] = g_signal_new ("loaded", OXI_TYPE_REVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 0);
  signals[FAILED] = g_signal_new ("failed", OXI_TYPE_REVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 1, G_TYPE_ERROR);
  signals[REPLAY] = g_signal_new ("replay", OXI_TYPE_REVIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 2, G_TYPE_DOUBLE, G_TYPE_BOOLEAN);
  add_shortcuts (widget_class);

  g_type_ensure (OXI_TYPE_TIMELINE);
  gtk_widget_class_set_template_from_resource (widget_class, "/gst-oximetry/review/oxireview.ui");
  gtk_widget_class_bind_template_child (widget_class, OxiReview, toasts);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, pages);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, loading_page);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, progress);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, flap);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, figures);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, notes_button);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, event_list);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, notes_icon);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, first_note);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, note_count);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, notes);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, readout);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, event_count);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, curve);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, timeline);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, filter);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, selection);
  gtk_widget_class_bind_template_child (widget_class, OxiReview, titles);
  gtk_widget_class_bind_template_callback (widget_class, activate_row);
  gtk_widget_class_bind_template_callback (widget_class, bind_row);
  gtk_widget_class_bind_template_callback (widget_class, fill_list);
  gtk_widget_class_bind_template_callback (widget_class, follow_timeline);
  gtk_widget_class_bind_template_callback (widget_class, show_selected);
}

static void
oxi_review_init (OxiReview *self)
{
  static const GActionEntry entries[] = {
    { .name = "next-event", .activate = step },
    { .name = "previous-event", .activate = step },
    { .name = "zoom-in", .activate = zoom },
    { .name = "zoom-out", .activate = zoom },
    { .name = "zoom-all", .activate = zoom },
    { .name = "replay", .activate = replay },
    { .name = "export-report", .activate = export },
    { .name = "export-csv", .activate = export },
    { .name = "export-report-to", .activate = export, .parameter_type = "ay" },
    { .name = "export-csv-to", .activate = export, .parameter_type = "ay" },
    { .name = "profile", .parameter_type = "s", .state = "'adult'", .change_state = set_profile },
  };

  self->preset = OXI_PRESET_ADULT;
  self->listed = g_ptr_array_new ();
  self->actions = g_simple_action_group_new ();
  g_action_map_add_action_entries (G_ACTION_MAP (self->actions), entries, G_N_ELEMENTS (entries),
                                   self);
  update_actions (self);
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_widget_insert_action_group (GTK_WIDGET (self), "review", G_ACTION_GROUP (self->actions));
}
