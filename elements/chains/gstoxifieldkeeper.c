/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxifieldkeeper.h"

#include "models/vocabulary/oxivital.h"

struct _GstOxiFieldKeeper {
  GstOxiFilter parent;
  /* What it gave last, or NULL. */
  GstOxiInfo *given;
  gboolean lacks_vital;
};

G_DEFINE_FINAL_TYPE (GstOxiFieldKeeper, gst_oxi_field_keeper, GST_TYPE_OXI_FILTER);

static gboolean
setup (GstOxiFilter *filter, GstOxiInfo *info, GError **error)
{
  GstOxiFieldKeeper *self = GST_OXI_FIELD_KEEPER (filter);
  const GstOxiInfo *given = self->given ? self->given : info;

  if (gst_oxi_info_get_block_length (given) > 0 && gst_oxi_info_get_block_length (info) == 0)
    return oxi_fail (error, OXI_ERROR_MISSING, _ ("The rows must keep their samples"));

  self->lacks_vital = FALSE;
  for (const gchar *const *field = gst_oxi_info_get_fields (given); *field; field++) {
    if (gst_oxi_info_find_field (info, *field) >= 0)
      continue;
    gst_oxi_info_declare_field (info, *field, "", OXI_STATUS_OK);
    self->lacks_vital |= oxi_vital_find (*field) >= 0;
  }
  g_clear_pointer (&self->given, gst_oxi_info_free);
  self->given = gst_oxi_info_copy (info);
  return TRUE;
}

static OxiStatus
process (GstOxiFilter *filter, gdouble *row)
{
  return GST_OXI_FIELD_KEEPER (filter)->lacks_vital ? OXI_STATUS_MISSING_INPUT : OXI_STATUS_OK;
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_oxi_field_keeper_parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    g_clear_pointer (&GST_OXI_FIELD_KEEPER (element)->given, gst_oxi_info_free);
  return result;
}

static void
gst_oxi_field_keeper_class_init (GstOxiFieldKeeperClass *klass)
{
  GST_ELEMENT_CLASS (klass)->change_state = change_state;
  GST_OXI_FILTER_CLASS (klass)->setup = setup;
  GST_OXI_FILTER_CLASS (klass)->process = process;
}

static void
gst_oxi_field_keeper_init (GstOxiFieldKeeper *self)
{
}
