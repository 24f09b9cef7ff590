/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxifhirclient.h"

#include "elements/delivery/oxisecurity.h"
#include "formats/hospital/oxifhir.h"
#include "formats/hospital/oxifhiranswer.h"
#include "formats/text/oxihost.h"
#include "models/vocabulary/oxierror.h"

#include <libsoup/soup.h>

#define FHIR_JSON "application/fhir+json"
/* The rest of a longer answer is not read. */
#define LARGEST_ANSWER (1 << 20)

struct _OxiFhirClient {
  GUri *uri;
  gchar *token_file;
  GTlsDatabase *authorities;
  SoupSession *session;
};

static gboolean
check_url (GUri *uri, gboolean has_token, GError **error)
{
  gboolean is_secure = uri && g_str_equal (g_uri_get_scheme (uri), "https");

  if (!uri || (!is_secure && !g_str_equal (g_uri_get_scheme (uri), "http")) ||
      !g_uri_get_host (uri) || !*g_uri_get_host (uri))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("Set url to the server's base, such as https://fhir.example.org/r4"));
  if (g_uri_get_userinfo (uri))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("A password in the url would show in messages; use token-file"));
  if (has_token && !is_secure && !oxi_host_is_loopback (g_uri_get_host (uri)))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("A token would cross the network in the clear; use https"));
  return TRUE;
}

static gboolean
check_token (const gchar *token_file, GError **error)
{
  g_autofree gchar *token = oxi_secret_load (token_file, error);

  return token != NULL;
}

OxiFhirClient *
oxi_fhir_client_new (const gchar *url, const gchar *token_file, const gchar *ca_file,
                     GError **error)
{
  OxiFhirClient *self = g_new0 (OxiFhirClient, 1);

  self->uri = url ? g_uri_parse (url, SOUP_HTTP_URI_FLAGS, NULL) : NULL;
  self->token_file = g_strdup (token_file);
  if (!check_url (self->uri, token_file != NULL, error) ||
      (token_file && !check_token (token_file, error)) ||
      (ca_file && !(self->authorities = oxi_authorities_load (ca_file, error))))
    g_clear_pointer (&self, oxi_fhir_client_free);
  return self;
}

void
oxi_fhir_client_free (OxiFhirClient *self)
{
  g_clear_object (&self->session);
  g_clear_object (&self->authorities);
  g_clear_pointer (&self->uri, g_uri_unref);
  g_free (self->token_file);
  g_free (self);
}

static SoupSession *
make_session (const OxiFhirClient *self)
{
  SoupSession *session = soup_session_new_with_options ("user-agent", PACKAGE "/" VERSION,
                                                        "timeout", 0, "idle-timeout", 0, NULL);

  if (self->authorities)
    soup_session_set_tls_database (session, self->authorities);
  if (oxi_host_is_loopback (g_uri_get_host (self->uri))) {
    g_autoptr (GProxyResolver) direct = g_simple_proxy_resolver_new (NULL, NULL);

    soup_session_set_proxy_resolver (session, direct);
  }
  return session;
}

/* It is a count of seconds, or a date by the server's clock. */
static gdouble
read_retry_after (SoupMessageHeaders *headers)
{
  const gchar *text = soup_message_headers_get_one (headers, "Retry-After"),
              *sent = soup_message_headers_get_one (headers, "Date");
  guint64 seconds;

  if (!text || g_ascii_string_to_unsigned (text, 10, 0, G_MAXUINT64, &seconds, NULL))
    return text ? seconds : 0;

  g_autoptr (GDateTime) then = soup_date_time_new_from_http_string (text),
                        servers_now = sent ? soup_date_time_new_from_http_string (sent) : NULL,
                        now = g_date_time_new_now_utc ();
  return then ? (gdouble) g_date_time_difference (then, servers_now ? servers_now : now) /
                    G_TIME_SPAN_SECOND
              : 0;
}

/* NULL if the server has every entry. */
static gchar *
find_fault (SoupMessage *message, const gchar *body, guint n_entries, gboolean *blames_bundle)
{
  const gchar *type =
      soup_message_headers_get_content_type (soup_message_get_response_headers (message), NULL);
  guint status = soup_message_get_status (message);

  *blames_bundle = oxi_fhir_status_blames_content (status);
  if (!SOUP_STATUS_IS_SUCCESSFUL (status))
    return g_strdup_printf ("HTTP %u %s", status,
                            *blames_bundle ? body : soup_status_get_phrase (status));
  if (type && g_ascii_strcasecmp (type, "text/html") == 0)
    return g_strdup (_ ("The answer is a web page, and not from a FHIR server"));
  return oxi_fhir_find_fault (body, n_entries, blames_bundle);
}

static void
judge_answer (SoupMessage *message, const gchar *body, guint n_entries, const gchar *token,
              OxiAttempt *attempt)
{
  gboolean blames_bundle;
  g_autofree gchar *fault = find_fault (message, body, n_entries, &blames_bundle);
  g_autoptr (GString) reason = g_string_new (fault);

  attempt->retry_after = read_retry_after (soup_message_get_response_headers (message));
  if (token)
    g_string_replace (reason, token, "…", 0);
  if (fault)
    oxi_attempt_fail (attempt, blames_bundle ? OXI_ANSWER_REFUSED : OXI_ANSWER_LATER, "%s",
                      reason->str);
  else
    attempt->accepted = 1;
}

static void
exchange (gpointer data, OxiAttempt *attempt, GCancellable *cancellable, GError **error)
{
  OxiFhirClient *self = data;
  g_autofree gchar *token = self->token_file ? oxi_secret_load (self->token_file, error) : NULL;
  g_autofree gchar *authorization = token ? g_strconcat ("Bearer ", token, NULL) : NULL;
  g_autoptr (SoupMessage) message = soup_message_new_from_uri (SOUP_METHOD_POST, self->uri);
  guint n_entries;
  gchar *text = oxi_fhir_prepare_bundle (attempt->messages->body, &n_entries);
  g_autoptr (GBytes) bundle = g_bytes_new_take (text, strlen (text));
  SoupMessageHeaders *headers = soup_message_get_request_headers (message);

  if (*error)
    return;
  self->session = self->session ? self->session : make_session (self);
  /* A redirect would take the token and the vitals somewhere else. */
  soup_message_add_flags (message, SOUP_MESSAGE_NO_REDIRECT);
  soup_message_set_request_body_from_bytes (message, FHIR_JSON, bundle);
  soup_message_headers_replace (headers, "Accept", FHIR_JSON);
  if (authorization)
    soup_message_headers_replace (headers, "Authorization", authorization);

  g_autoptr (GInputStream) stream = soup_session_send (self->session, message, cancellable, error);
  g_autoptr (GString) body = g_string_set_size (g_string_new (NULL), LARGEST_ANSWER);
  gsize size = 0;
  if (!stream)
    return;
  gboolean is_read =
      g_input_stream_read_all (stream, body->str, body->len, &size, cancellable, error);
  /* Closing would read on without end, unless it is cancelled. */
  if (size == body->len)
    g_cancellable_cancel (cancellable);
  g_input_stream_close (stream, cancellable, NULL);
  g_string_truncate (body, size);
  if (is_read)
    judge_answer (message, body->str, n_entries, token, attempt);
}

static void
hang_up (gpointer self)
{
  g_clear_object (&((OxiFhirClient *) self)->session);
}

void
oxi_fhir_client_post (OxiFhirClient *self, OxiAttempt *attempt)
{
  oxi_attempt_run (attempt, &(OxiExchange){ exchange, hang_up }, self->session != NULL, self);
}
