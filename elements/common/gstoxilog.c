/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxilog.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

static GQuark
get_category_quark (void)
{
  return g_quark_from_static_string ("gst-oxi-category");
}

gboolean
gst_oxi_register_element (GstPlugin *plugin, const gchar *name, GType type)
{
  GstDebugCategory *category = NULL;

  oxi_bind_messages ();
  GST_DEBUG_CATEGORY_INIT (category, name, 0, "An oximetry element");
  g_type_set_qdata (type, get_category_quark (), category);
  return gst_element_register (plugin, name, GST_RANK_NONE, type);
}

GstDebugCategory *
gst_oxi_element_get_category (gpointer element)
{
  GstDebugCategory *category = g_type_get_qdata (G_OBJECT_TYPE (element), get_category_quark ());

  return category ? category : GST_CAT_DEFAULT;
}

void
gst_oxi_element_log_row (gpointer element, const gchar *verb, const GstOxiInfo *info,
                         const gdouble *row)
{
  if (!gst_oxi_element_logs (element, GST_LEVEL_LOG))
    return;

  const gchar *const *fields = gst_oxi_info_get_fields (info);
  g_autoptr (GString) text = g_string_new (verb);
  gchar number[G_ASCII_DTOSTR_BUF_SIZE];

  for (guint i = 0; fields[i]; i++) {
    g_string_append_printf (text, "%s %s=", i ? "," : "", fields[i]);
    if (oxi_field_is_status (fields[i]))
      oxi_status_append (text, oxi_status_from_value (row[i]));
    else
      g_string_append (text, g_ascii_formatd (number, sizeof number, "%.7g", row[i]));
  }
  GST_OXI_LOG (element, "%s", text->str);
}
