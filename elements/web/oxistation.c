/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxistation.h"

#include "elements/monitor/gstoxiwardstream.h"
#include "formats/hospital/oxiroll.h"
#include "formats/oxiutc.h"

struct _OxiStation {
  OxiWard *ward;
  gdouble max_age;
  /* Displays by name; NULL for a bed that the ward would not take. */
  GHashTable *beds;
};

OxiStation *
oxi_station_new (OxiWard *ward)
{
  OxiStation *self = g_new (OxiStation, 1);

  *self = (OxiStation){ ward, 0, g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL) };
  return self;
}

static void
remove_bed (gpointer name, gpointer display, gpointer ward)
{
  if (display) {
    oxi_ward_remove (ward, name);
    gst_oxi_display_free (display);
  }
}

void
oxi_station_free (OxiStation *self)
{
  g_hash_table_foreach (self->beds, remove_bed, self->ward);
  g_hash_table_unref (self->beds);
  g_free (self);
}

void
oxi_station_take_caps (OxiStation *self, const GstCaps *caps)
{
  gst_structure_get_double (gst_caps_get_structure (caps, 0), "max-age", &self->max_age);
}

static gboolean
show (OxiStation *self, const OxiBedMessage *message, GError **error)
{
  gpointer display = NULL;
  gboolean is_welcome = TRUE;

  if (!g_hash_table_lookup_extended (self->beds, message->bed, NULL, &display) &&
      g_hash_table_size (self->beds) < OXI_MOST_BEDS) {
    display = gst_oxi_display_new_remote ();
    is_welcome = oxi_ward_add (self->ward, message->bed, display, error);
    if (!is_welcome)
      g_clear_pointer (&display, gst_oxi_display_free);
    g_hash_table_insert (self->beds, g_strdup (message->bed), display);
  }
  if (display)
    gst_oxi_display_take_message (display, message);
  return is_welcome;
}

gboolean
oxi_station_take (OxiStation *self, GstBuffer *buffer, GError **error)
{
  const OxiBedMessage *cached = gst_oxi_ward_buffer_peek (buffer);
  gpointer text = NULL;
  gsize size;

  if (cached)
    return show (self, cached, error);

  gst_buffer_extract_dup (buffer, 0, gst_buffer_get_size (buffer), &text, &size);
  g_autoptr (GBytes) json = g_bytes_new_take (text, size);
  g_autoptr (OxiBedMessage) message = oxi_bed_message_parse (json, GST_OXI_WARD_CAPS, error);
  if (message)
    oxi_bed_message_check_age (message, oxi_utc_now (), self->max_age);
  return message && show (self, message, error);
}
