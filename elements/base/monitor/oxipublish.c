/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxipublish.h"

#include <gobject/gvaluecollector.h>
#include <math.h>

#define KEY "gst-oxi-published"

static void
free_value (gpointer value)
{
  g_value_unset (value);
  g_free (value);
}

static GValue *
find_value (GObject *object, GParamSpec *pspec)
{
  GHashTable *values = g_object_get_data (object, KEY);

  if (!values) {
    values = g_hash_table_new_full (NULL, NULL, NULL, free_value);
    g_object_set_data_full (object, KEY, values, (GDestroyNotify) g_hash_table_unref);
  }

  GValue *value = g_hash_table_lookup (values, pspec);
  if (!value) {
    value = g_value_init (g_new0 (GValue, 1), pspec->value_type);
    g_param_value_set_default (pspec, value);
    g_hash_table_insert (values, pspec, value);
  }
  return value;
}

static gboolean
is_same (GParamSpec *pspec, const GValue *a, const GValue *b)
{
  if (!G_VALUE_HOLDS_DOUBLE (a))
    return g_param_values_cmp (pspec, a, b) == 0;

  gdouble first = g_value_get_double (a), second = g_value_get_double (b);
  return first == second || (isnan (first) && isnan (second));
}

void
oxi_publish (gpointer object, const gchar *name, ...)
{
  va_list arguments;

  g_object_freeze_notify (object);
  va_start (arguments, name);
  for (; name; name = va_arg (arguments, const gchar *)) {
    GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (object), name);
    GValue *kept = find_value (object, pspec);
    g_auto (GValue) value = G_VALUE_INIT;
    g_autofree gchar *problem = NULL;

    G_VALUE_COLLECT_INIT (&value, pspec->value_type, arguments, 0, &problem);
    if (!is_same (pspec, kept, &value)) {
      g_value_copy (&value, kept);
      g_object_notify_by_pspec (object, pspec);
    }
  }
  va_end (arguments);
  g_object_thaw_notify (object);
}

void
oxi_get_published (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  g_value_copy (find_value (object, pspec), value);
}

void
oxi_install_published (gpointer object_class, GParamSpec *pspec)
{
  g_object_class_install_property (object_class, OXI_PROP_PUBLISHED, pspec);
}

void
oxi_install_text (gpointer object_class, const gchar *name)
{
  oxi_install_published (object_class,
                         g_param_spec_string (name, NULL, NULL, "", OXI_PARAM_PUBLISHED));
}

void
oxi_install_number (gpointer object_class, const gchar *name)
{
  oxi_install_published (object_class, g_param_spec_double (name, NULL, NULL, -G_MAXDOUBLE,
                                                            G_MAXDOUBLE, 0, OXI_PARAM_PUBLISHED));
}

void
oxi_install_flag (gpointer object_class, const gchar *name, gboolean initial)
{
  oxi_install_published (object_class,
                         g_param_spec_boolean (name, NULL, NULL, initial, OXI_PARAM_PUBLISHED));
}

void
oxi_install_enum (gpointer object_class, const gchar *name, GType type)
{
  oxi_install_published (object_class,
                         g_param_spec_enum (name, NULL, NULL, type, 0, OXI_PARAM_PUBLISHED));
}
