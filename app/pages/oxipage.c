/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxipage.h"

#include "app/live/oxibanner.h"
#include "app/oxiforms.h"
#include "app/oxioptionsdialog.h"
#include "formats/json/oxisensorjson.h"
#include "models/vocabulary/oxierror.h"

typedef struct {
  OxiBanner *no_sound;
  GtkStack *views;
  AdwStatusPage *failure;

  OxiInput input;
  const gchar *method;
  OxiPageState state;
  GSimpleActionGroup *actions;
  /* Of the failure that is shown. */
  gchar *cause;
} OxiPagePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (OxiPage, oxi_page, ADW_TYPE_BIN);

static guint changed_signal, options_signal;

static OxiPagePrivate *
get_private (OxiPage *self)
{
  return oxi_page_get_instance_private (self);
}

OxiInput *
oxi_page_get_input (OxiPage *self)
{
  return &get_private (self)->input;
}

const gchar *
oxi_page_get_method (OxiPage *self)
{
  return get_private (self)->method;
}

const OxiPageState *
oxi_page_get_state (OxiPage *self)
{
  return &get_private (self)->state;
}

GActionMap *
oxi_page_get_actions (OxiPage *self)
{
  return G_ACTION_MAP (get_private (self)->actions);
}

static GSimpleAction *
find_action (OxiPage *self, const gchar *name)
{
  return G_SIMPLE_ACTION (g_action_map_lookup_action (oxi_page_get_actions (self), name));
}

void
oxi_page_enable (OxiPage *self, const gchar *action, gboolean is_enabled)
{
  g_simple_action_set_enabled (find_action (self, action), is_enabled);
}

static void
keep_method (OxiPage *self, const gchar *method)
{
  get_private (self)->method = g_intern_string (method);
  g_simple_action_set_state (find_action (self, "method"), g_variant_new_string (method));
}

void
oxi_page_start (OxiPage *self, const OxiInput *input, const gchar *method)
{
  get_private (self)->input = *input;
  keep_method (self, method);
  OXI_PAGE_GET_CLASS (self)->start (self);
}

void
oxi_page_stop (OxiPage *self)
{
  oxi_form_close_dialog (GTK_WIDGET (self));
  if (OXI_PAGE_GET_CLASS (self)->stop)
    OXI_PAGE_GET_CLASS (self)->stop (self);
}

gchar *
oxi_page_describe_method (const gchar *method)
{
  return g_strconcat (method, " optional=true", NULL);
}

gboolean
oxi_page_start_monitor (OxiPage *self, GstOxiMonitor *monitor, GstElement *source, GError **error)
{
  OxiPagePrivate *priv = get_private (self);
  g_autofree gchar *ratio = oxi_page_describe_method (priv->method);

  g_object_set (monitor, "source-element", source, NULL);
  g_object_set (gst_oxi_monitor_get_analyser (monitor), "model",
                oxi_sensor_choose_model (priv->input.options.sensor, priv->input.options.model),
                "reference", priv->input.options.reference, NULL);
  return gst_oxi_monitor_replace_stage (monitor, "ratio", ratio, error) &&
         gst_oxi_monitor_start (monitor, error);
}

void
oxi_page_add_view (OxiPage *self, GtkWidget *view)
{
  gtk_stack_add_child (get_private (self)->views, view);
}

void
oxi_page_show (OxiPage *self, GtkWidget *view, const gchar *title, const gchar *subtitle,
               const gchar *style)
{
  OxiPagePrivate *priv = get_private (self);

  gtk_stack_set_visible_child (priv->views, view);
  g_clear_pointer (&priv->cause, g_free);
  g_free (priv->state.title);
  priv->state = (OxiPageState){ g_strdup (title), subtitle, style, priv->state.stake };
  g_signal_emit (self, changed_signal, 0);
}

void
oxi_page_show_failure (OxiPage *self, const gchar *title, const gchar *cause)
{
  OxiPagePrivate *priv = get_private (self);

  oxi_form_close_dialog (GTK_WIDGET (self));
  oxi_page_show (self, GTK_WIDGET (priv->failure), priv->input.name, NULL, NULL);
  priv->cause = g_utf8_make_valid (cause, -1);

  g_autofree gchar *markup = g_markup_escape_text (priv->cause, -1);
  g_object_set (priv->failure, "title", title, "description", markup, NULL);
}

void
oxi_page_set_stake (OxiPage *self, OxiStake stake)
{
  if (get_private (self)->state.stake == stake)
    return;
  get_private (self)->state.stake = stake;
  g_signal_emit (self, changed_signal, 0);
}

void
oxi_page_warn_of_sound (OxiPage *self, GstOxiMonitor *monitor)
{
  gboolean has_sound;

  g_object_get (monitor, "sound-available", &has_sound, NULL);
  oxi_banner_set_text (get_private (self)->no_sound,
                       has_sound ? NULL : _ ("Alarms cannot be heard: there is no sound output"));
}

static void
pass_on_options (OxiPage *self, const OxiInput *input)
{
  g_signal_emit (self, options_signal, 0, input);
}

static void
ask_for_options (GSimpleAction *action, GVariant *parameter, gpointer self)
{
  OxiPagePrivate *priv = get_private (self);
  const gchar *usual = OXI_PAGE_GET_CLASS (self)->options_notice,
              *notice = priv->cause || !usual ? priv->cause : _ (usual);

  oxi_form_show_dialog (self, oxi_options_dialog_new (&priv->input, notice), "applied",
                        G_CALLBACK (pass_on_options));
}

static void
change_method (GSimpleAction *action, GVariant *state, gpointer self)
{
  const gchar *method = g_variant_get_string (state, NULL);
  OxiPageClass *klass = OXI_PAGE_GET_CLASS (self);

  if (!klass->change_method || klass->change_method (self, method))
    keep_method (self, method);
}

static void
finalize (GObject *object)
{
  OxiPagePrivate *priv = get_private (OXI_PAGE (object));

  g_object_unref (priv->actions);
  g_free (priv->state.title);
  g_free (priv->cause);
  G_OBJECT_CLASS (oxi_page_parent_class)->finalize (object);
}

static void
oxi_page_class_init (OxiPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  changed_signal = g_signal_new ("changed", OXI_TYPE_PAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
  options_signal = g_signal_new ("options", OXI_TYPE_PAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 1, G_TYPE_POINTER);

  g_type_ensure (OXI_TYPE_BANNER);
  gtk_widget_class_set_template_from_resource (widget_class, APP_PATH "/pages/oxipage.ui");
  gtk_widget_class_bind_template_child_private (widget_class, OxiPage, no_sound);
  gtk_widget_class_bind_template_child_private (widget_class, OxiPage, views);
  gtk_widget_class_bind_template_child_private (widget_class, OxiPage, failure);
}

static void
oxi_page_init (OxiPage *self)
{
  static const GActionEntry actions[] = {
    { .name = "options", .activate = ask_for_options },
    { .name = "method", .parameter_type = "s", .state = "''", .change_state = change_method },
  };

  gtk_widget_init_template (GTK_WIDGET (self));
  get_private (self)->actions = g_simple_action_group_new ();
  g_action_map_add_action_entries (oxi_page_get_actions (self), actions, G_N_ELEMENTS (actions),
                                   self);
}
