/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximllpclient.h"

#include "elements/delivery/oxisecurity.h"
#include "formats/hospital/oxihl7.h"
#include "models/vocabulary/oxierror.h"

#define START_BLOCK "\x0b"
#define END_BLOCK "\x1c"
#define LARGEST_ANSWER 65536

struct _OxiMllpClient {
  GSocketConnectable *address;
  GSocketClient *client;
  GTlsDatabase *authorities;
  GSocketConnection *connection;
  /* What has come, and is not yet a whole frame. */
  GString *input;
};

static void
trust_authorities (GSocketClient *client, GSocketClientEvent event, GSocketConnectable *address,
                   GIOStream *connection, gpointer authorities)
{
  if (event == G_SOCKET_CLIENT_TLS_HANDSHAKING)
    g_tls_connection_set_database (G_TLS_CONNECTION (connection), authorities);
}

OxiMllpClient *
oxi_mllp_client_new (const gchar *host, guint port, gboolean uses_tls, const gchar *ca_file,
                     GError **error)
{
  GTlsDatabase *authorities = ca_file ? oxi_authorities_load (ca_file, error) : NULL;

  if (ca_file && !authorities)
    return NULL;

  OxiMllpClient *self = g_new (OxiMllpClient, 1);
  *self = (OxiMllpClient){ g_network_address_new (host, port), g_socket_client_new (), authorities,
                           NULL, g_string_new (NULL) };
  g_socket_client_set_enable_proxy (self->client, FALSE);
  g_socket_client_set_tls (self->client, uses_tls || authorities);
  if (authorities)
    g_signal_connect (self->client, "event", G_CALLBACK (trust_authorities), authorities);
  return self;
}

/* Shutting the socket first keeps TLS from waiting on a peer that has hung. */
static void
hang_up (gpointer data)
{
  OxiMllpClient *self = data;

  if (self->connection)
    g_socket_shutdown (g_socket_connection_get_socket (self->connection), TRUE, TRUE, NULL);
  g_clear_object (&self->connection);
  g_string_truncate (self->input, 0);
}

void
oxi_mllp_client_free (OxiMllpClient *self)
{
  hang_up (self);
  g_object_unref (self->address);
  g_object_unref (self->client);
  g_clear_object (&self->authorities);
  g_string_free (self->input, TRUE);
  g_free (self);
}

static gchar *
read_frame (OxiMllpClient *self, GCancellable *cancellable, GError **error)
{
  GInputStream *stream = g_io_stream_get_input_stream (G_IO_STREAM (self->connection));
  const gchar *end;

  while (!(end = memchr (self->input->str, *END_BLOCK, self->input->len))) {
    gchar bytes[4096];
    gssize size = g_input_stream_read (stream, bytes, sizeof bytes, cancellable, error);

    if (size == 0)
      g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_CONNECTION_CLOSED,
                           _ ("The connection was closed without an acknowledgement"));
    else if (size > 0 && self->input->len > LARGEST_ANSWER)
      g_set_error_literal (error, OXI_ERROR, OXI_ERROR_LIMIT,
                           _ ("The answer is no HL7 acknowledgement"));
    if (*error)
      return NULL;
    g_string_append_len (self->input, bytes, size);
  }

  gchar *frame = g_strndup (self->input->str, end - self->input->str);
  g_string_erase (self->input, 0, end + 1 - self->input->str);
  return g_strdelimit (frame, START_BLOCK, '\r');
}

/* AE and CR blame the message. AR and CE are also what a system says when it is down. */
static void
judge_answer (const gchar *ack, OxiAttempt *attempt)
{
  g_autofree gchar *code = oxi_hl7_dup_field (ack, "MSA", 1),
                   *text = oxi_hl7_dup_field (ack, "MSA", 3),
                   *cause = oxi_hl7_dup_field (ack, "ERR", 3),
                   *detail = oxi_hl7_dup_field (ack, "ERR", 8);

  if (g_str_equal (code, "AA") || g_str_equal (code, "CA"))
    attempt->accepted = 1;
  else
    oxi_attempt_fail (attempt,
                      g_str_equal (code, "AE") || g_str_equal (code, "CR") ? OXI_ANSWER_REFUSED
                                                                           : OXI_ANSWER_DOUBTFUL,
                      "%s %s %s %s", code, text, cause, detail);
}

static void
exchange (gpointer data, OxiAttempt *attempt, GCancellable *cancellable, GError **error)
{
  OxiMllpClient *self = data;
  g_autofree gchar *frame =
                       g_strconcat (START_BLOCK, attempt->messages->body, END_BLOCK "\r", NULL),
                   *id = oxi_hl7_dup_field (attempt->messages->body, "MSH", 10);

  if (!self->connection)
    self->connection = g_socket_client_connect (self->client, self->address, cancellable, error);
  if (!self->connection ||
      !g_output_stream_write_all (g_io_stream_get_output_stream (G_IO_STREAM (self->connection)),
                                  frame, strlen (frame), NULL, cancellable, error))
    return;

  /* A server that answers twice has left its second answer to an earlier message. */
  while (!g_cancellable_set_error_if_cancelled (cancellable, error)) {
    g_autofree gchar *ack = read_frame (self, cancellable, error);
    g_autofree gchar *answered = ack ? oxi_hl7_dup_field (ack, "MSA", 2) : NULL;

    if (g_strcmp0 (answered, id) == 0)
      judge_answer (ack, attempt);
    if (!ack || g_str_equal (answered, id))
      return;
  }
}

void
oxi_mllp_client_send (OxiMllpClient *self, OxiAttempt *attempt)
{
  oxi_attempt_run (attempt, &(OxiExchange){ exchange, hang_up }, self->connection != NULL, self);
}
