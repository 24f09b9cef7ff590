/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each poll reads BlueZ's whole state, so that a restart of it or of an adapter needs no care. */

#include "oxibluezsearch.h"

#include "oxibluez.h"

#define ADAPTER "org.bluez.Adapter1"
#define ANSWER_TIMEOUT_MS 2000
/* BlueZ keeps the last signal strength of a device that has gone. That of a live one wavers. */
#define LONGEST_SILENCE (20 * G_TIME_SPAN_SECOND)
#define LONGEST_NAME 40
#define MOST_SENSORS 64

typedef struct {
  gint16 strength;
  gint64 time;
} Hearing;

struct _OxiBluezSearch {
  GDBusConnection *bus;
  /* The paths of the adapters that were asked to search. */
  GHashTable *adapters;
  /* A Hearing by each sensor's path. */
  GHashTable *hearings;
};

static GHashTable *
new_table (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
}

OxiBluezSearch *
oxi_bluez_search_new (void)
{
  OxiBluezSearch *self = g_new (OxiBluezSearch, 1);

  *self = (OxiBluezSearch){ NULL, new_table (), new_table () };
  return self;
}

void
oxi_bluez_search_free (OxiBluezSearch *self)
{
  /* BlueZ ends a client's search when it leaves the bus. */
  if (self->bus)
    g_dbus_connection_close_sync (self->bus, NULL, NULL);
  g_clear_object (&self->bus);
  g_hash_table_unref (self->adapters);
  g_hash_table_unref (self->hearings);
  g_free (self);
}

static GVariant *
call (OxiBluezSearch *self, const gchar *path, const gchar *interface, const gchar *method,
      GVariant *arguments, GCancellable *cancellable)
{
  return g_dbus_connection_call_sync (self->bus, "org.bluez", path, interface, method, arguments,
                                      NULL, G_DBUS_CALL_FLAGS_NO_AUTO_START, ANSWER_TIMEOUT_MS,
                                      cancellable, NULL);
}

static gboolean
is_set (GVariant *properties, const gchar *name)
{
  gboolean value = FALSE;

  return g_variant_lookup (properties, name, "b", &value) && value;
}

static void
keep_searching (OxiBluezSearch *self, const gchar *path, GVariant *adapter,
                GCancellable *cancellable)
{
  if (!is_set (adapter, "Powered") ||
      (is_set (adapter, "Discovering") && g_hash_table_contains (self->adapters, path)))
    return;

  g_autoptr (GVariant) filtered =
      call (self, path, ADAPTER, "SetDiscoveryFilter",
            g_variant_new_parsed ("({'Transport': <'le'>},)"), cancellable);
  g_autoptr (GVariant) started = call (self, path, ADAPTER, "StartDiscovery", NULL, cancellable);

  if (filtered && started)
    g_hash_table_insert (self->adapters, g_strdup (path), NULL);
}

static gboolean
is_sensor (GVariant *device)
{
  g_autofree const gchar **uuids = NULL;
  const gchar *name;

  g_variant_lookup (device, "UUIDs", "^a&s", &uuids);
  for (const gchar **uuid = uuids; uuid && *uuid; uuid++)
    if (oxi_bluez_find_service (*uuid))
      return TRUE;
  /* An advertisement need not name a service, and other readers find these by their name. */
  return g_variant_lookup (device, "Name", "&s", &name) && g_str_has_prefix (name, "BerryMed");
}

static gboolean
is_in_range (OxiBluezSearch *self, const gchar *path, GVariant *device, GHashTable *earlier)
{
  Hearing hearing = { .time = g_get_monotonic_time () };
  const Hearing *last = g_hash_table_lookup (earlier, path);

  if (is_set (device, "Connected"))
    return TRUE;
  if (!g_variant_lookup (device, "RSSI", "n", &hearing.strength))
    return FALSE;
  if (!last || last->strength != hearing.strength)
    last = &hearing;
  g_hash_table_insert (self->hearings, g_strdup (path), g_memdup2 (last, sizeof *last));
  return hearing.time - last->time < LONGEST_SILENCE;
}

/* Without line ends, terminal codes, or marks that turn the text around. */
static gchar *
read_name (GVariant *device)
{
  GString *name = g_string_new (NULL);
  const gchar *text = "";

  /* The alias is the name, unless the user has given another. */
  if (g_variant_lookup (device, "Name", "&s", &text))
    g_variant_lookup (device, "Alias", "&s", &text);
  for (guint i = 0; *text && i < LONGEST_NAME; i++, text = g_utf8_next_char (text)) {
    gunichar letter = g_utf8_get_char (text);

    g_string_append_unichar (
        name, g_unichar_isprint (letter) && !g_unichar_isspace (letter) ? letter : ' ');
  }
  return g_strstrip (g_string_free (name, FALSE));
}

static GVariant *
list_objects (OxiBluezSearch *self, GCancellable *cancellable)
{
  if (self->bus && g_dbus_connection_is_closed (self->bus))
    g_clear_object (&self->bus);
  if (!self->bus && !(self->bus = oxi_bluez_open_bus (cancellable, NULL)))
    return NULL;

  g_autoptr (GVariant) reply = call (self, "/", "org.freedesktop.DBus.ObjectManager",
                                     "GetManagedObjects", NULL, cancellable);
  return reply && g_variant_is_of_type (reply, G_VARIANT_TYPE ("(a{oa{sa{sv}}})"))
             ? g_variant_get_child_value (reply, 0)
             : NULL;
}

void
oxi_bluez_search_poll (OxiBluezSearch *self, OxiBluezFoundFunc func, gpointer data,
                       GCancellable *cancellable)
{
  g_autoptr (GVariant) objects = list_objects (self, cancellable);
  g_autoptr (GHashTable) earlier = self->hearings;
  guint count = 0;

  self->hearings = new_table ();
  for (gsize i = 0; objects && i < g_variant_n_children (objects); i++) {
    g_autoptr (GVariant) interfaces = NULL, adapter = NULL, device = NULL;
    const gchar *path, *address;

    g_variant_get_child (objects, i, "{&o@a{sa{sv}}}", &path, &interfaces);
    if (g_variant_lookup (interfaces, ADAPTER, "@a{sv}", &adapter))
      keep_searching (self, path, adapter, cancellable);
    if (g_variant_lookup (interfaces, "org.bluez.Device1", "@a{sv}", &device) &&
        g_variant_lookup (device, "Address", "&s", &address) && is_sensor (device) &&
        is_in_range (self, path, device, earlier) && count++ < MOST_SENSORS) {
      g_autofree gchar *name = read_name (device);

      func (address, name, data);
    }
  }
}
