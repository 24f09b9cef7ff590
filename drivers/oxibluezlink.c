/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Follows BlueZ's doc/org.bluez.Adapter.rst, .Device.rst and .GattCharacteristic.rst. */

#include "oxibluezlink.h"

#include "models/vocabulary/oxierror.h"

#define BLUEZ "org.bluez"
#define ADAPTER BLUEZ ".Adapter1"
#define DEVICE BLUEZ ".Device1"
#define CHARACTERISTIC BLUEZ ".GattCharacteristic1"
#define DBUS "org.freedesktop.DBus"

#define CALL_MS 10000
#define CONNECT_MS 30000
#define RESOLVE_STEP_MS 100
/* BlueZ carries a call out even if we do not stay for its answer. */
#define PARTING_MS 500

struct _OxiBluezLink {
  gchar *address;
  OxiBoardProtocol protocol;
  GCancellable *cancellable;
  OxiNotifyFunc notify;
  gpointer data;

  GDBusConnection *bus;
  /* From the last survey, as a{oa{sa{sv}}}. */
  GVariant *objects;
  const OxiBluezService *service;
  /* Object paths. @searcher is the adapter on which we have a discovery. */
  gchar *adapter, *searcher, *device, *notifier, *listener;
  /* A connection that another program made is not ours to end. */
  gboolean is_ours, is_lost;
  GArray *subscriptions;
};

OxiBluezLink *
oxi_bluez_link_new (const gchar *address, OxiBoardProtocol protocol, GCancellable *cancellable,
                    OxiNotifyFunc notify, gpointer data)
{
  OxiBluezLink *self = g_new (OxiBluezLink, 1);

  *self = (OxiBluezLink){ .address = g_strdup (address),
                          .protocol = protocol,
                          .cancellable = g_object_ref (cancellable),
                          .notify = notify,
                          .data = data,
                          .subscriptions = g_array_new (FALSE, FALSE, sizeof (guint)) };
  return self;
}

static gboolean
call (OxiBluezLink *self, const gchar *path, const gchar *interface, const gchar *method,
      GVariant *arguments, gint timeout_ms, GError **error)
{
  g_autoptr (GVariant) reply = g_dbus_connection_call_sync (
      self->bus, BLUEZ, path, interface, method, arguments, NULL, G_DBUS_CALL_FLAGS_NO_AUTO_START,
      timeout_ms, timeout_ms == PARTING_MS ? NULL : self->cancellable, error);

  return reply != NULL;
}

/* The message of an error from the bus starts with its name. */
static gboolean
mentions (const GError *error, const gchar *word)
{
  return strstr (error->message, word) != NULL;
}

static const gchar *
get_reason (GError *error)
{
  g_dbus_error_strip_remote_error (error);
  return error->message;
}

/* BlueZ's objects */

static GVariant *
get_property (GVariant *interfaces, const gchar *interface, const gchar *name,
              const GVariantType *type)
{
  g_autoptr (GVariant) properties =
      interfaces ? g_variant_lookup_value (interfaces, interface, G_VARIANT_TYPE_VARDICT) : NULL;

  return properties ? g_variant_lookup_value (properties, name, type) : NULL;
}

static gboolean
is_set (const OxiBluezLink *self, const gchar *path, const gchar *interface, const gchar *name)
{
  g_autoptr (GVariant) interfaces = g_variant_lookup_value (self->objects, path, NULL),
                       value = get_property (interfaces, interface, name, G_VARIANT_TYPE_BOOLEAN);

  return value && g_variant_get_boolean (value);
}

static gboolean
is_within (const gchar *path, const gchar *parent)
{
  return g_str_has_prefix (path, parent) &&
         (!path[strlen (parent)] || path[strlen (parent)] == '/');
}

/* The paths of the objects below @parent that have the property, with the value @text if that is
 * given. */
static GStrv
list_objects (const OxiBluezLink *self, const gchar *parent, const gchar *interface,
              const gchar *name, const gchar *text)
{
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();
  GVariant *interfaces;
  const gchar *path;
  GVariantIter iter;

  g_variant_iter_init (&iter, self->objects);
  while (g_variant_iter_loop (&iter, "{&o@a{sa{sv}}}", &path, &interfaces)) {
    g_autoptr (GVariant) value =
        get_property (interfaces, interface, name, text ? G_VARIANT_TYPE_STRING : NULL);

    if (value && is_within (path, parent) &&
        (!text || g_ascii_strcasecmp (g_variant_get_string (value, NULL), text) == 0))
      g_strv_builder_add (paths, path);
  }
  return g_strv_builder_end (paths);
}

static gchar *
find_object (const OxiBluezLink *self, const gchar *parent, const gchar *interface,
             const gchar *name, const gchar *text)
{
  g_auto (GStrv) paths = list_objects (self, parent, interface, name, text);

  return g_strdup (paths[0]);
}

static gboolean
read_objects (OxiBluezLink *self, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (GVariant) reply = g_dbus_connection_call_sync (
      self->bus, BLUEZ, "/", DBUS ".ObjectManager", "GetManagedObjects", NULL,
      G_VARIANT_TYPE ("(a{oa{sa{sv}}})"), G_DBUS_CALL_FLAGS_NO_AUTO_START, CALL_MS,
      self->cancellable, &cause);

  if (reply) {
    g_clear_pointer (&self->objects, g_variant_unref);
    self->objects = g_variant_get_child_value (reply, 0);
    return TRUE;
  }
  if (g_error_matches (cause, G_DBUS_ERROR, G_DBUS_ERROR_ACCESS_DENIED))
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("This user may not use Bluetooth. Join its group, as by “sudo usermod -aG "
                        "bluetooth $USER”, and log in again"));
  return oxi_fail (error, OXI_ERROR_MISSING,
                   _ ("BlueZ, the Bluetooth service, does not answer. Install the package bluez, "
                      "plug in an adapter, and run “sudo systemctl start bluetooth”"));
}

static gboolean
open_bus (OxiBluezLink *self, GError **error)
{
  g_autoptr (GError) cause = NULL;

  if (self->bus && !g_dbus_connection_is_closed (self->bus))
    return TRUE;
  g_clear_pointer (&self->searcher, g_free);
  g_clear_object (&self->bus);
  self->bus = oxi_bluez_open_bus (self->cancellable, &cause);
  return self->bus ||
         oxi_fail (error, OXI_ERROR_MISSING,
                   _ ("BlueZ, the Bluetooth service, cannot be reached without the system bus "
                      "(%s). Start D-Bus; in a container, share /run/dbus with it"),
                   cause->message);
}

gboolean
oxi_bluez_link_survey (OxiBluezLink *self, GError **error)
{
  if (!open_bus (self, error) || !read_objects (self, error))
    return FALSE;

  g_auto (GStrv) adapters = list_objects (self, "", ADAPTER, "Powered", NULL);
  g_clear_pointer (&self->adapter, g_free);
  g_clear_pointer (&self->device, g_free);
  /* The one that knows the device, or else the first. */
  for (gchar **adapter = adapters; *adapter && !self->device; adapter++) {
    if (!is_set (self, *adapter, ADAPTER, "Powered"))
      continue;
    self->device = find_object (self, *adapter, DEVICE, "Address", self->address);
    if (self->device || !self->adapter) {
      g_free (self->adapter);
      self->adapter = g_strdup (*adapter);
    }
  }
  if (!adapters[0])
    return oxi_fail (error, OXI_ERROR_MISSING,
                     _ ("There is no Bluetooth adapter. Plug in one that has Bluetooth LE; "
                        "“bluetoothctl list” then shows it"));
  return self->adapter ||
         oxi_fail (error, OXI_ERROR_MISSING,
                   _ ("Bluetooth is off. Switch it on in the system's settings, or by “rfkill "
                      "unblock bluetooth” and “bluetoothctl power on”"));
}

/* Discovery */

static void
stop_searching (OxiBluezLink *self)
{
  if (self->searcher)
    call (self, self->searcher, ADAPTER, "StopDiscovery", NULL, PARTING_MS, NULL);
  g_clear_pointer (&self->searcher, g_free);
}

static gboolean
start_searching (OxiBluezLink *self, GError **error)
{
  g_autoptr (GError) cause = NULL;

  stop_searching (self);
  self->searcher = g_strdup (self->adapter);
  /* With a filter, BlueZ also reports devices that do not call themselves discoverable. */
  call (self, self->adapter, ADAPTER, "SetDiscoveryFilter",
        g_variant_new_parsed ("({'Transport': <'le'>},)"), CALL_MS, NULL);
  return call (self, self->adapter, ADAPTER, "StartDiscovery", NULL, CALL_MS, &cause) ||
         oxi_fail (error, OXI_ERROR_MISSING,
                   _ ("The adapter cannot search for it (%s). Check that it has Bluetooth LE, or "
                      "switch Bluetooth off and on"),
                   get_reason (cause));
}

gboolean
oxi_bluez_link_find (OxiBluezLink *self, GError **error)
{
  if (self->device) {
    stop_searching (self);
    return TRUE;
  }

  /* A restart of BlueZ or of the adapter ends a discovery. */
  gboolean is_searching = g_strcmp0 (self->searcher, self->adapter) == 0 &&
                          is_set (self, self->adapter, ADAPTER, "Discovering");
  if (!is_searching && !start_searching (self, error))
    return FALSE;
  return oxi_fail (error, OXI_ERROR_MISSING,
                   _ ("It is not in range. Switch it on, bring it nearer, disconnect any phone "
                      "from it, and check the address"));
}

/* The connection */

static void
on_properties (GDBusConnection *bus, const gchar *sender, const gchar *path, const gchar *interface,
               const gchar *signal, GVariant *arguments, gpointer data)
{
  static const gchar *const needed[] = { "Powered", "Connected", "ServicesResolved" };
  OxiBluezLink *self = data;

  if (!g_variant_is_of_type (arguments, G_VARIANT_TYPE ("(sa{sv}as)")))
    return;

  g_autoptr (GVariant) changes = g_variant_get_child_value (arguments, 1),
                       value = g_variant_lookup_value (changes, "Value", G_VARIANT_TYPE_BYTESTRING);
  for (guint i = 0; i < G_N_ELEMENTS (needed); i++) {
    gboolean holds = TRUE;

    g_variant_lookup (changes, needed[i], "b", &holds);
    self->is_lost |= !holds;
  }
  if (value && g_variant_get_size (value) > 0)
    self->notify (g_variant_get_data (value), g_variant_get_size (value), self->data);
}

static void
on_removed (GDBusConnection *bus, const gchar *sender, const gchar *path, const gchar *interface,
            const gchar *signal, GVariant *arguments, gpointer data)
{
  OxiBluezLink *self = data;
  g_autofree const gchar **interfaces = NULL;
  const gchar *removed;

  if (!self->notifier || !g_variant_is_of_type (arguments, G_VARIANT_TYPE ("(oas)")))
    return;
  g_variant_get (arguments, "(&o^a&s)", &removed, &interfaces);
  self->is_lost |= is_within (self->notifier, removed) &&
                   (g_strv_contains (interfaces, ADAPTER) || g_strv_contains (interfaces, DEVICE) ||
                    g_str_equal (self->notifier, removed));
}

static void
on_new_owner (GDBusConnection *bus, const gchar *sender, const gchar *path, const gchar *interface,
              const gchar *signal, GVariant *arguments, gpointer data)
{
  ((OxiBluezLink *) data)->is_lost = TRUE;
}

static void
subscribe (OxiBluezLink *self, const gchar *sender, const gchar *path, const gchar *signal,
           const gchar *first_argument, GDBusSignalCallback callback)
{
  guint id =
      g_dbus_connection_signal_subscribe (self->bus, sender, NULL, signal, path, first_argument,
                                          G_DBUS_SIGNAL_FLAGS_NONE, callback, self, NULL);

  g_array_append_val (self->subscriptions, id);
}

static gboolean
explain_refusal (OxiBluezLink *self, GError *cause, GError **error)
{
  /* The Attribute Protocol's errors 5 and 15 ask for authentication and encryption. */
  static const gchar *const signs[] = { "Not paired",  "NotAuthorized",   "Authentication",
                                        "key-missing", "ATT error: 0x05", "ATT error: 0x0f" };

  for (guint i = 0; i < G_N_ELEMENTS (signs); i++)
    if (mentions (cause, signs[i]))
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("It wants to be paired first. Pair it in the system's Bluetooth "
                          "settings, or by “pair %s” in bluetoothctl"),
                       self->address);
  return oxi_fail (error, OXI_ERROR_MISSING,
                   _ ("It does not connect (%s). Switch it on, bring it nearer, and disconnect any "
                      "phone or other program from it"),
                   get_reason (cause));
}

static gboolean
connect_device (OxiBluezLink *self, GError **error)
{
  g_autoptr (GError) cause = NULL;

  if (is_set (self, self->device, DEVICE, "Connected"))
    return TRUE;
  self->is_ours = TRUE;
  if (call (self, self->device, DEVICE, "Connect", NULL, CONNECT_MS, &cause) ||
      mentions (cause, "AlreadyConnected"))
    return TRUE;
  /* To disconnect would cancel another program's attempt, such as a pairing. */
  self->is_ours = !mentions (cause, "InProgress");
  return explain_refusal (self, cause, error);
}

static gboolean
wait_for_services (OxiBluezLink *self, GError **error)
{
  for (guint waited = 0; waited < CONNECT_MS; waited += RESOLVE_STEP_MS) {
    if (!read_objects (self, error))
      return FALSE;
    if (!is_set (self, self->device, DEVICE, "Connected"))
      break;
    if (is_set (self, self->device, DEVICE, "ServicesResolved"))
      return TRUE;
    g_usleep (RESOLVE_STEP_MS * G_TIME_SPAN_MILLISECOND);
  }
  return oxi_fail (error, OXI_ERROR_MISSING,
                   _ ("It connects, but does not list its services. Bring it nearer, or pair it"));
}

static gboolean
suits (const OxiBluezLink *self, const OxiBluezService *service)
{
  if (self->service)
    return service == self->service;
  return self->protocol == OXI_BOARD_AUTO ||
         service->is_stream != (self->protocol == OXI_BOARD_PLX);
}

static const OxiBluezService *
choose_service (OxiBluezLink *self, GError **error)
{
  gboolean has_other = FALSE;

  for (guint i = 0; i < OXI_N_BLUEZ_SERVICES; i++) {
    const OxiBluezService *service = &oxi_bluez_services[i];
    g_autofree gchar *notifier =
        find_object (self, self->device, CHARACTERISTIC, "UUID", service->notifies);

    has_other |= notifier != NULL;
    if (!notifier || !suits (self, service))
      continue;
    self->notifier = g_steal_pointer (&notifier);
    if (service->listens)
      self->listener = find_object (self, self->device, CHARACTERISTIC, "UUID", service->listens);
    return service;
  }
  g_set_error_literal (
      error, OXI_ERROR, OXI_ERROR_INVALID,
      has_other ? _ ("It has no service for this protocol. Leave the protocol unset")
                : _ ("It has none of the services that can be read: the Pulse Oximeter Service "
                     "with continuous measurements, Nordic's UART or Microchip's. Check the "
                     "address; “gst-device-monitor-1.0 Oximetry” lists the sensors"));
  return NULL;
}

const OxiBluezService *
oxi_bluez_link_connect (OxiBluezLink *self, GError **error)
{
  g_autoptr (GError) cause = NULL;

  if (!connect_device (self, error))
    return NULL;
  self->is_lost = FALSE;
  subscribe (self, DBUS, NULL, "NameOwnerChanged", BLUEZ, on_new_owner);
  subscribe (self, BLUEZ, NULL, "InterfacesRemoved", NULL, on_removed);
  subscribe (self, BLUEZ, self->adapter, "PropertiesChanged", ADAPTER, on_properties);
  subscribe (self, BLUEZ, self->device, "PropertiesChanged", DEVICE, on_properties);

  const OxiBluezService *service =
      wait_for_services (self, error) ? choose_service (self, error) : NULL;
  if (!service)
    return NULL;
  subscribe (self, BLUEZ, self->notifier, "PropertiesChanged", CHARACTERISTIC, on_properties);
  if (call (self, self->notifier, CHARACTERISTIC, "StartNotify", NULL, CALL_MS, &cause))
    return self->service = service;
  explain_refusal (self, cause, error);
  return NULL;
}

gboolean
oxi_bluez_link_is_up (const OxiBluezLink *self)
{
  return !self->is_lost && !g_dbus_connection_is_closed (self->bus);
}

void
oxi_bluez_link_write (OxiBluezLink *self, GBytes *bytes)
{
  /* Without a callback nothing waits, so notifications are not held up. */
  if (self->listener)
    g_dbus_connection_call (
        self->bus, BLUEZ, self->listener, CHARACTERISTIC, "WriteValue",
        g_variant_new ("(@aya{sv})",
                       g_variant_new_from_bytes (G_VARIANT_TYPE_BYTESTRING, bytes, TRUE), NULL),
        NULL, G_DBUS_CALL_FLAGS_NO_AUTO_START, CALL_MS, NULL, NULL, NULL);
}

void
oxi_bluez_link_hang_up (OxiBluezLink *self)
{
  for (guint i = 0; i < self->subscriptions->len; i++)
    g_dbus_connection_signal_unsubscribe (self->bus, g_array_index (self->subscriptions, guint, i));
  g_array_set_size (self->subscriptions, 0);
  if (self->notifier)
    call (self, self->notifier, CHARACTERISTIC, "StopNotify", NULL, PARTING_MS, NULL);
  /* This also cancels a Connect that is under way. */
  if (self->is_ours)
    call (self, self->device, DEVICE, "Disconnect", NULL, PARTING_MS, NULL);
  /* If the bus was lost, the connection may still be there when it is back. */
  self->is_ours &= g_dbus_connection_is_closed (self->bus);
  g_clear_pointer (&self->notifier, g_free);
  g_clear_pointer (&self->listener, g_free);
}

void
oxi_bluez_link_free (OxiBluezLink *self)
{
  stop_searching (self);
  if (self->bus)
    g_dbus_connection_close_sync (self->bus, NULL, NULL);
  g_clear_object (&self->bus);
  g_clear_pointer (&self->objects, g_variant_unref);
  g_object_unref (self->cancellable);
  g_array_unref (self->subscriptions);
  g_free (self->address);
  g_free (self->adapter);
  g_free (self->device);
  g_free (self);
}
