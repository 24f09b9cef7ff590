/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiwebaccess.h"

#include "formats/files/oxitext.h"
#include "formats/text/oxihost.h"
#include "models/vocabulary/oxierror.h"

#define SHORTEST_TOKEN 16

gchar *
oxi_web_load_token (const gchar *path, GError **error)
{
  g_autoptr (GBytes) bytes = oxi_file_read (path, 1, error);
  g_autofree gchar *token = bytes ? g_strstrip (oxi_text_decode (bytes)) : NULL,
                   *name = oxi_file_display_name (path);

  if (!token ||
      (strlen (token) >= SHORTEST_TOKEN && g_regex_match_simple ("^[!-~]{1,1024}$", token, 0, 0)))
    return g_steal_pointer (&token);
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
               _ ("%s: A token is one word of %d to 1024 ASCII characters, such as “openssl rand "
                  "-hex 16” prints"),
               name, SHORTEST_TOKEN);
  return NULL;
}

/* Digests are compared, so that the time taken tells nothing about the token. */
static gboolean
is_token (const gchar *given, const gchar *token)
{
  g_autofree gchar *first =
                       g_compute_checksum_for_string (G_CHECKSUM_SHA256, given ? given : "", -1),
                   *second = g_compute_checksum_for_string (G_CHECKSUM_SHA256, token, -1);

  return g_str_equal (first, second);
}

/* A browser cannot give a WebSocket a header, so the query may have the token too. */
static gboolean
has_token (SoupServerMessage *message, const gchar *token)
{
  const gchar *header = soup_message_headers_get_one (
      soup_server_message_get_request_headers (message), "Authorization");
  const gchar *query = g_uri_get_query (soup_server_message_get_uri (message));
  g_autoptr (GHashTable) form = soup_form_decode (query ? query : "");

  if (header && g_ascii_strncasecmp (header, "Bearer ", strlen ("Bearer ")) == 0)
    return is_token (header + strlen ("Bearer "), token);
  return is_token (g_hash_table_lookup (form, "token"), token);
}

static gboolean
is_loopback (const gchar *host)
{
  g_autoptr (GSocketConnectable) parsed = g_network_address_parse (host, 0, NULL);

  return parsed &&
         oxi_host_is_loopback (g_network_address_get_hostname (G_NETWORK_ADDRESS (parsed)));
}

guint
oxi_web_check_access (SoupServerMessage *message, const gchar *token, gboolean is_public,
                      gboolean is_secure)
{
  SoupMessageHeaders *headers = soup_server_message_get_request_headers (message);
  const gchar *host = soup_message_headers_get_one (headers, "Host"),
              *origin = soup_message_headers_get_one (headers, "Origin");

  if (!host || (!token && !is_loopback (host)))
    return SOUP_STATUS_FORBIDDEN;

  /* A proxy in front may be the one that speaks TLS. */
  g_autofree gchar *secure = g_strconcat ("https://", host, NULL),
                   *plain = g_strconcat ("http://", host, NULL);
  if (origin && g_ascii_strcasecmp (origin, secure) != 0 &&
      (is_secure || g_ascii_strcasecmp (origin, plain) != 0))
    return SOUP_STATUS_FORBIDDEN;
  return !token || is_public || has_token (message, token) ? 0 : SOUP_STATUS_UNAUTHORIZED;
}
