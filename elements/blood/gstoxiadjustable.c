/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxiadjustable.h"

#include "models/optics/oxihistory.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

enum {
  PROP_REFERENCE = 1
};

typedef struct {
  /* Under the object lock: the property, and whether the stream has yet to see it. */
  gchar *text;
  gboolean is_new;

  OxiHistory *history;
  gint time_field;
  /* A sample whose moment has not passed, and the one in use, which has a baseline. */
  gboolean is_waiting;
  OxiBloodSample waiting, in_use;
  gdouble *baseline;
} GstOxiAdjustablePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstOxiAdjustable, gst_oxi_adjustable, GST_TYPE_OXI_FILTER);

static void
withdraw (GstOxiAdjustable *self)
{
  GstOxiAdjustablePrivate *priv = gst_oxi_adjustable_get_instance_private (self);

  g_clear_pointer (&priv->baseline, g_free);
  GST_OXI_ADJUSTABLE_GET_CLASS (self)->adjust (self, NULL, NULL, NULL);
}

static void
lapse (GstOxiAdjustable *self, const gchar *cause)
{
  GstOxiAdjustablePrivate *priv = gst_oxi_adjustable_get_instance_private (self);

  if (!priv->baseline)
    return;
  withdraw (self);
  GST_ELEMENT_WARNING (
      self, STREAM, FAILED,
      (_ ("The reference at %g s has lapsed, and the values are no longer adjusted: %s"),
       priv->in_use.time, cause),
      (NULL));
}

static void
refuse (GstOxiAdjustable *self, const gchar *cause)
{
  GstOxiAdjustablePrivate *priv = gst_oxi_adjustable_get_instance_private (self);

  priv->is_waiting = FALSE;
  GST_ELEMENT_WARNING (self, LIBRARY, SETTINGS,
                       (_ ("The reference at %g s is not used: %s"), priv->waiting.time, cause),
                       (NULL));
}

void
gst_oxi_adjustable_setup (GstOxiAdjustable *self, const GstOxiInfo *info)
{
  GstOxiAdjustablePrivate *priv = gst_oxi_adjustable_get_instance_private (self);
  const gchar *const *fields = gst_oxi_info_get_fields (info);
  guint length = gst_oxi_info_get_block_length (info);
  gdouble block_s = length ? length / gst_oxi_info_get_rate (info) : OXI_USUAL_BLOCK_S;
  g_autoptr (GError) error = NULL;

  priv->time_field = gst_oxi_info_find_field (info, "time");
  if (!priv->history || !oxi_history_suits (priv->history, fields, block_s)) {
    lapse (self, _ ("The stream's format changed"));
    g_clear_pointer (&priv->history, oxi_history_free);
    priv->history = oxi_history_new (fields, block_s);
  }
  if (priv->baseline &&
      !GST_OXI_ADJUSTABLE_GET_CLASS (self)->adjust (self, &priv->in_use, priv->baseline, &error))
    lapse (self, error->message);
}

/* FALSE if the stream has seen it. Otherwise @text is NULL where the property is empty. */
static gboolean
take_property (GstOxiAdjustable *self, gchar **text)
{
  GstOxiAdjustablePrivate *priv = gst_oxi_adjustable_get_instance_private (self);
  GST_OXI_LOCK_SCOPE (self);
  gboolean is_new = priv->is_new;

  *text = is_new && priv->text && *priv->text ? g_strdup (priv->text) : NULL;
  priv->is_new = FALSE;
  return is_new;
}

static gboolean
parse (OxiBloodSample *sample, const gchar *text, GError **error)
{
  if (oxi_blood_sample_parse (sample, text, error))
    return TRUE;
  g_prefix_error (error, _ ("The reference “%s” is refused: "), text);
  return FALSE;
}

static void
notice_property (GstOxiAdjustable *self)
{
  GstOxiAdjustablePrivate *priv = gst_oxi_adjustable_get_instance_private (self);
  g_autoptr (GError) error = NULL;
  g_autofree gchar *text = NULL;

  if (!take_property (self, &text))
    return;
  priv->is_waiting = text && parse (&priv->waiting, text, &error);
  if (!text)
    withdraw (self);
  if (error)
    GST_ELEMENT_WARNING (self, LIBRARY, SETTINGS, ("%s", error->message), (NULL));
}

static void
apply (GstOxiAdjustable *self)
{
  GstOxiAdjustablePrivate *priv = gst_oxi_adjustable_get_instance_private (self);
  g_autoptr (GError) error = NULL;
  g_autofree gdouble *baseline = oxi_history_recall (priv->history, priv->waiting.time, &error);

  if (!baseline ||
      !GST_OXI_ADJUSTABLE_GET_CLASS (self)->adjust (self, &priv->waiting, baseline, &error)) {
    refuse (self, error->message);
    return;
  }
  g_free (priv->baseline);
  priv->baseline = g_steal_pointer (&baseline);
  priv->in_use = priv->waiting;
  priv->is_waiting = FALSE;
  GST_ELEMENT_INFO (self, LIBRARY, SETTINGS,
                    (_ ("The values are now adjusted to the reference at %g s"), priv->in_use.time),
                    (NULL));
}

void
gst_oxi_adjustable_follow (GstOxiAdjustable *self, const gdouble *row)
{
  GstOxiAdjustablePrivate *priv = gst_oxi_adjustable_get_instance_private (self);

  if (!oxi_history_add (priv->history, priv->time_field < 0 ? NAN : row[priv->time_field], row))
    lapse (self, _ ("The probe came off"));
  notice_property (self);
  if (priv->is_waiting && priv->time_field < 0)
    refuse (self, _ ("The rows have no time"));
  if (priv->is_waiting && oxi_history_has_passed (priv->history, priv->waiting.time))
    apply (self);
}

static GstPadProbeReturn
notice_end (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstOxiAdjustablePrivate *priv = gst_oxi_adjustable_get_instance_private (data);

  if (GST_EVENT_TYPE (GST_PAD_PROBE_INFO_EVENT (info)) != GST_EVENT_EOS)
    return GST_PAD_PROBE_OK;
  notice_property (data);
  if (priv->is_waiting)
    refuse (data, _ ("The stream ended without values for that moment"));
  return GST_PAD_PROBE_OK;
}

/* The stream begins anew, so the reference waits for its moment again. */
static void
reset (GstOxiFilter *filter, gboolean hard)
{
  GstOxiAdjustable *self = GST_OXI_ADJUSTABLE (filter);
  GstOxiAdjustablePrivate *priv = gst_oxi_adjustable_get_instance_private (self);

  if (!hard)
    return;
  withdraw (self);
  if (priv->history)
    oxi_history_reset (priv->history);

  GST_OXI_LOCK_SCOPE (self);
  priv->is_new = TRUE;
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *text = NULL;
  OxiBloodSample sample;

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    g_object_get (element, "reference", &text, NULL);
  if (text && *text && !parse (&sample, text, &error)) {
    GST_ELEMENT_ERROR (element, LIBRARY, SETTINGS, ("%s", error->message), (NULL));
    return GST_STATE_CHANGE_FAILURE;
  }
  return GST_ELEMENT_CLASS (gst_oxi_adjustable_parent_class)->change_state (element, transition);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstOxiAdjustablePrivate *priv =
      gst_oxi_adjustable_get_instance_private (GST_OXI_ADJUSTABLE (object));
  const gchar *text = g_value_get_string (value);
  g_autoptr (GError) error = NULL;
  OxiBloodSample sample;

  GST_OBJECT_LOCK (object);
  gboolean is_running = GST_STATE (object) > GST_STATE_READY;
  GST_OBJECT_UNLOCK (object);
  /* If it were kept, it would fail the next start. */
  if (is_running && text && *text && !parse (&sample, text, &error)) {
    GST_ELEMENT_WARNING (object, LIBRARY, SETTINGS, ("%s", error->message), (NULL));
    return;
  }

  GST_OXI_LOCK_SCOPE (object);
  g_free (priv->text);
  priv->text = g_strdup (text);
  priv->is_new = TRUE;
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstOxiAdjustablePrivate *priv =
      gst_oxi_adjustable_get_instance_private (GST_OXI_ADJUSTABLE (object));
  GST_OXI_LOCK_SCOPE (object);

  g_value_set_string (value, priv->text);
}

static void
finalize (GObject *object)
{
  GstOxiAdjustablePrivate *priv =
      gst_oxi_adjustable_get_instance_private (GST_OXI_ADJUSTABLE (object));

  g_free (priv->text);
  g_free (priv->baseline);
  g_clear_pointer (&priv->history, oxi_history_free);
  G_OBJECT_CLASS (gst_oxi_adjustable_parent_class)->finalize (object);
}

static void
gst_oxi_adjustable_class_init (GstOxiAdjustableClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);

  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  GST_ELEMENT_CLASS (klass)->change_state = change_state;
  GST_OXI_FILTER_CLASS (klass)->reset = reset;

  g_object_class_install_property (
      object_class, PROP_REFERENCE,
      g_param_spec_string ("reference", "Reference",
                           "The blood at one second of the stream, up to 30 min ago, as in "
                           "20:spo2=96,methb=0.8,cohb=1.2 (unset: no adjustment)",
                           NULL, GST_OXI_PARAM_PLAYING));
}

static void
gst_oxi_adjustable_init (GstOxiAdjustable *self)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (GST_ELEMENT (self), "sink");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, notice_end, self, NULL);
}
