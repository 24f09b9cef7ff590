/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiwebclients.h"

#include "formats/text/oxiutc.h"

#include <math.h>

#define UPDATE_MS 200
#define UPDATES_TO_A_WHOLE 20
#define LARGEST_MESSAGE 1024
#define MOST_CLIENTS 256
/* With so many clients, each is pinged, and must answer in time to keep its place. Only one that
 * reads can. */
#define CROWD 192
#define PING_S 1
#define PATIENCE_S 5.0

typedef struct {
  SoupWebsocketConnection *connection;
  OxiScreen *screen;
  gdouble answered_at;
} Client;

struct _OxiWebClients {
  OxiWard *ward;
  GPtrArray *clients;
  GSource *timer;
  guint n_updates;
};

static void
free_client (gpointer data)
{
  Client *client = data;

  g_signal_handlers_disconnect_by_data (client->connection, client);
  g_object_unref (client->connection);
  g_clear_pointer (&client->screen, oxi_screen_free);
  g_free (client);
}

static void
note_answer (Client *client)
{
  client->answered_at = oxi_monotonic_now ();
}

static gboolean
answers (Client *client, gboolean is_crowded)
{
  if (is_crowded != (soup_websocket_connection_get_keepalive_interval (client->connection) > 0)) {
    soup_websocket_connection_set_keepalive_interval (client->connection, is_crowded ? PING_S : 0);
    note_answer (client);
  }
  return !is_crowded || oxi_monotonic_now () - client->answered_at < PATIENCE_S;
}

/* libsoup would queue without end for a client that does not read, so that one misses messages. */
static gboolean
keeps_up (const Client *client)
{
  return g_pollable_output_stream_is_writable (
      G_POLLABLE_OUTPUT_STREAM (g_io_stream_get_output_stream (
          soup_websocket_connection_get_io_stream (client->connection))));
}

static gboolean
send_update (gpointer data)
{
  OxiWebClients *self = data;
  OxiWardDetail detail = ++self->n_updates % UPDATES_TO_A_WHOLE ? OXI_WARD_UPDATE : OXI_WARD_WHOLE;
  g_autofree gchar *json = NULL;
  gboolean is_refreshed = FALSE, is_crowded = self->clients->len >= CROWD;

  for (guint i = self->clients->len; i-- > 0;) {
    Client *client = self->clients->pdata[i];
    SoupWebsocketState state = soup_websocket_connection_get_state (client->connection);

    if (state == SOUP_WEBSOCKET_STATE_CLOSED ||
        (state == SOUP_WEBSOCKET_STATE_OPEN && !answers (client, is_crowded))) {
      g_ptr_array_remove_index (self->clients, i);
      continue;
    }
    if (state != SOUP_WEBSOCKET_STATE_OPEN)
      continue;
    if (client->screen && !is_refreshed)
      oxi_ward_refresh (self->ward, FALSE);
    is_refreshed |= client->screen != NULL;
    if (!keeps_up (client))
      continue;

    g_autofree gchar *own =
        client->screen ? oxi_ward_update_screen (self->ward, client->screen) : NULL;
    json = own || json ? json : oxi_ward_describe (self->ward, NULL, detail);
    soup_websocket_connection_send_text (client->connection, own ? own : json);
  }
  return G_SOURCE_CONTINUE;
}

OxiWebClients *
oxi_web_clients_new (OxiWard *ward)
{
  OxiWebClients *self = g_new (OxiWebClients, 1);

  *self = (OxiWebClients){ ward, g_ptr_array_new_with_free_func (free_client),
                           g_timeout_source_new (UPDATE_MS), 0 };
  g_source_set_callback (self->timer, send_update, self, NULL);
  g_source_attach (self->timer, g_main_context_get_thread_default ());
  return self;
}

void
oxi_web_clients_free (OxiWebClients *self)
{
  g_source_destroy (self->timer);
  g_source_unref (self->timer);
  g_ptr_array_unref (self->clients);
  g_free (self);
}

gboolean
oxi_web_clients_have_room (const OxiWebClients *self)
{
  return self->clients->len < MOST_CLIENTS;
}

void
oxi_web_clients_add (OxiWebClients *self, SoupWebsocketConnection *connection, OxiScreen *screen)
{
  Client *client = g_new (Client, 1);

  if (screen)
    oxi_ward_refresh (self->ward, TRUE);

  g_autofree gchar *json = screen ? oxi_ward_update_screen (self->ward, screen)
                                  : oxi_ward_describe (self->ward, NULL, OXI_WARD_WHOLE);
  *client = (Client){ g_object_ref (connection), screen, NAN };
  g_ptr_array_add (self->clients, client);
  g_signal_connect_swapped (connection, "pong", G_CALLBACK (note_answer), client);
  soup_websocket_connection_set_max_incoming_payload_size (connection, LARGEST_MESSAGE);
  soup_websocket_connection_send_text (connection, json);
}
