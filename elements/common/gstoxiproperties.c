/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxiproperties.h"

#include "elements/gstoxielements.h"

/* No member lies at this offset. */
#define IS_LIVE_ID 1

static gboolean
can_be_member (GType type)
{
  return type == G_TYPE_DOUBLE || type == G_TYPE_UINT || type == G_TYPE_BOOLEAN ||
         type == G_TYPE_STRING || G_TYPE_IS_ENUM (type);
}

void
gst_oxi_class_add_property (gpointer object_class, gint offset, GParamSpec *pspec)
{
  GObjectClass *klass = G_OBJECT_CLASS (object_class);

  g_return_if_fail (can_be_member (pspec->value_type));

  if (!klass->set_property) {
    klass->set_property = gst_oxi_object_set_member;
    klass->get_property = gst_oxi_object_get_member;
  }
  pspec->flags |= G_PARAM_CONSTRUCT;
  g_object_class_install_property (klass, offset, pspec);
}

void
gst_oxi_class_add_is_live (gpointer object_class, const gchar *blurb)
{
  gst_oxi_class_add_property (
      object_class, IS_LIVE_ID,
      g_param_spec_boolean ("is-live", "Is live", blurb, FALSE, GST_OXI_PARAM_READY));
}

void
gst_oxi_class_add_numbers (gpointer object_class, gint offset, const GstOxiNumberProperty *numbers,
                           GParamFlags flags)
{
  for (const GstOxiNumberProperty *n = numbers; n->name; n++)
    gst_oxi_class_add_property (
        object_class, offset + n->offset,
        g_param_spec_double (n->name, n->name, n->blurb, n->min, n->max, n->usual, flags));
}

void
gst_oxi_class_add_texts (gpointer object_class, gint offset, const GstOxiTextProperty *texts)
{
  for (; texts->name; texts++)
    gst_oxi_class_add_property (object_class, offset + texts->offset,
                                g_param_spec_string (texts->name, texts->name, texts->blurb,
                                                     texts->usual, GST_OXI_PARAM_READY));
}

void
gst_oxi_texts_copy (const GstOxiTextProperty *texts, gpointer object, gconstpointer from,
                    gpointer to)
{
  GST_OXI_LOCK_SCOPE (object);

  for (; texts->name; texts++)
    G_STRUCT_MEMBER (gchar *, to, texts->offset) =
        g_strdup (G_STRUCT_MEMBER (gchar *, from, texts->offset));
}

void
gst_oxi_texts_clear (const GstOxiTextProperty *texts, gpointer members)
{
  for (; texts->name; texts++)
    g_clear_pointer (&G_STRUCT_MEMBER (gchar *, members, texts->offset), g_free);
}

void
gst_oxi_object_set_member (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id == IS_LIVE_ID) {
    gst_base_src_set_live (GST_BASE_SRC (object), g_value_get_boolean (value));
    return;
  }

  gpointer member = G_STRUCT_MEMBER_P (object, (gint) id);
  GST_OXI_LOCK_SCOPE (object);

  if (G_VALUE_HOLDS_DOUBLE (value)) {
    *(gdouble *) member = g_value_get_double (value);
  } else if (G_VALUE_HOLDS_UINT (value)) {
    *(guint *) member = g_value_get_uint (value);
  } else if (G_VALUE_HOLDS_BOOLEAN (value)) {
    *(gboolean *) member = g_value_get_boolean (value);
  } else if (G_VALUE_HOLDS_ENUM (value)) {
    *(gint *) member = g_value_get_enum (value);
  } else if (G_VALUE_HOLDS_STRING (value)) {
    g_free (*(gchar **) member);
    *(gchar **) member = g_value_dup_string (value);
  } else {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
}

void
gst_oxi_object_get_member (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == IS_LIVE_ID) {
    g_value_set_boolean (value, gst_base_src_is_live (GST_BASE_SRC (object)));
    return;
  }

  gpointer member = G_STRUCT_MEMBER_P (object, (gint) id);
  GST_OXI_LOCK_SCOPE (object);

  if (G_VALUE_HOLDS_DOUBLE (value))
    g_value_set_double (value, *(gdouble *) member);
  else if (G_VALUE_HOLDS_UINT (value))
    g_value_set_uint (value, *(guint *) member);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    g_value_set_boolean (value, *(gboolean *) member);
  else if (G_VALUE_HOLDS_ENUM (value))
    g_value_set_enum (value, *(gint *) member);
  else if (G_VALUE_HOLDS_STRING (value))
    g_value_set_string (value, *(gchar **) member);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

GParamSpec *
gst_oxi_copy_property (GType owner, const gchar *name)
{
  g_autoptr (GTypeClass) klass = g_type_class_ref (owner);
  GParamSpec *spec = g_object_class_find_property (G_OBJECT_CLASS (klass), name);
  const gchar *nick = g_param_spec_get_nick (spec), *blurb = g_param_spec_get_blurb (spec);
  GParamFlags flags = spec->flags & ~G_PARAM_CONSTRUCT;

  if (G_IS_PARAM_SPEC_DOUBLE (spec)) {
    const GParamSpecDouble *number = G_PARAM_SPEC_DOUBLE (spec);

    return g_param_spec_double (spec->name, nick, blurb, number->minimum, number->maximum,
                                number->default_value, flags);
  }
  if (G_IS_PARAM_SPEC_UINT (spec)) {
    const GParamSpecUInt *count = G_PARAM_SPEC_UINT (spec);

    return g_param_spec_uint (spec->name, nick, blurb, count->minimum, count->maximum,
                              count->default_value, flags);
  }
  if (G_IS_PARAM_SPEC_BOOLEAN (spec))
    return g_param_spec_boolean (spec->name, nick, blurb,
                                 G_PARAM_SPEC_BOOLEAN (spec)->default_value, flags);
  return g_param_spec_string (spec->name, nick, blurb, G_PARAM_SPEC_STRING (spec)->default_value,
                              flags);
}
