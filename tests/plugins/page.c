/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "page.h"

#include "elements/web/gstoximonitorsink.h"

#include <json-glib/json-glib.h>
#include <libsoup/soup.h>
#include <sys/socket.h>

void
page_test_init (int *argc, char ***argv)
{
  test_init (argc, argv);
  /* libsoup warns when a client hangs up early, as some here do. */
  g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_ERROR);
  g_assert_true (gst_oxi_register_web_elements (NULL));
}

Ward
open_ward (const gchar *description)
{
  Ward ward = { gst_object_ref_sink (gst_parse_launch (description, NULL)) };
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (ward.pipeline), "monitor");

  g_assert_cmpint (gst_element_set_state (ward.pipeline, GST_STATE_PLAYING), !=,
                   GST_STATE_CHANGE_FAILURE);
  g_object_get (sink, "url", &ward.url, NULL);
  ward.port = g_ascii_strtoull (strrchr (ward.url, ':') + 1, NULL, 10);
  return ward;
}

void
close_ward (Ward *ward)
{
  gst_element_set_state (ward->pipeline, GST_STATE_NULL);
  gst_object_unref (ward->pipeline);
  g_free (ward->url);
}

static gboolean
accept_certificate (void)
{
  return TRUE;
}

gchar *
request (const gchar *method, const gchar *url, const gchar *path, const gchar *header,
         const gchar *body)
{
  g_autofree gchar *whole = g_strconcat (url, path, NULL);
  g_autoptr (GProxyResolver) direct = g_simple_proxy_resolver_new (NULL, NULL);
  g_autoptr (SoupSession) session =
      soup_session_new_with_options ("proxy-resolver", direct, "timeout", 60, NULL);
  g_autoptr (SoupMessage) message = soup_message_new (method, whole);
  g_auto (GStrv) parts = g_strsplit (header ? header : "Accept: */*", ": ", 2);
  g_autoptr (GBytes) content = body ? g_bytes_new (body, strlen (body)) : NULL;

  soup_message_headers_replace (soup_message_get_request_headers (message), parts[0], parts[1]);
  if (content)
    soup_message_set_request_body_from_bytes (message, "application/json", content);
  g_signal_connect (message, "accept-certificate", G_CALLBACK (accept_certificate), NULL);

  g_autoptr (GBytes) answer = soup_session_send_and_read (session, message, NULL, NULL);
  gsize size = 0;
  const gchar *text = answer ? g_bytes_get_data (answer, &size) : NULL;
  return g_strdup_printf ("%u %.*s", soup_message_get_status (message), (gint) size,
                          text ? text : "");
}

void
await_answer (const gchar *method, const gchar *url, const gchar *path, const gchar *header,
              const gchar *body, const gchar *part)
{
  for (gint64 end = g_get_monotonic_time () + G_TIME_SPAN_MINUTE;; g_usleep (100000)) {
    g_autofree gchar *answer = request (method, url, path, header, body);

    if (strstr (answer, part))
      return;
    if (g_get_monotonic_time () > end)
      g_error ("%s %s gives no “%s”: %.2000s", method, path, part, answer);
  }
}

void
expect (const Ward *ward, const gchar *method, const gchar *path, const gchar *header,
        const gchar *part)
{
  await_answer (method, ward->url, path, header, NULL, part);
}

GSocket *
shake_hands (const Ward *ward, const gchar *query, const gchar *header, const gchar *status)
{
  GSocket *socket = g_socket_new (G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, 0, NULL);
  g_autoptr (GSocketAddress) address =
      g_inet_socket_address_new_from_string ("127.0.0.1", ward->port);
  g_autofree gchar *text =
      g_strdup_printf ("GET /api/live%s HTTP/1.1\r\n%s\r\nConnection: Upgrade\r\nUpgrade: "
                       "websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: "
                       "AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n",
                       query, header);
  gchar answer[16] = { 0 };

  g_socket_set_timeout (socket, 20);
  g_socket_set_option (socket, SOL_SOCKET, SO_RCVBUF, 1, NULL);
  g_assert_true (g_socket_connect (socket, address, NULL, NULL));
  g_socket_send (socket, text, strlen (text), NULL, NULL);
  g_socket_receive (socket, answer, sizeof answer - 1, NULL, NULL);
  assert_contains (answer, status);
  return socket;
}

/* Starts ChromeDriver and a headless Chromium. Returns the session's URL. */
static gchar *
open_browser (GSubprocess *driver)
{
  g_autoptr (GDataInputStream) lines =
      g_data_input_stream_new (g_subprocess_get_stdout_pipe (driver));
  g_autofree gchar *line = NULL;

  g_filter_input_stream_set_close_base_stream (G_FILTER_INPUT_STREAM (lines), FALSE);
  while (!line || !strstr (line, "successfully on port")) {
    g_free (line);
    g_assert_nonnull (line = g_data_input_stream_read_line (lines, NULL, NULL, NULL));
  }

  g_autofree gchar *url = g_strdup_printf (
      "http://127.0.0.1:%u/session", (guint) g_ascii_strtoull (strrchr (line, ' '), NULL, 10));
  g_autofree gchar *wish =
      g_strdup_printf ("{\"capabilities\":{\"alwaysMatch\":{\"goog:chromeOptions\":{\"args\":[%s\"-"
                       "-headless\",\"--disable-gpu\",\"--disable-quic\",\"--no-proxy-server\",\"--"
                       "disable-component-update\",\"--disable-dev-shm-usage\",\"--mute-audio\",\"-"
                       "-autoplay-policy=no-user-gesture-required\"]}}}}",
                       geteuid () == 0 ? "\"--no-sandbox\"," : "");
  g_autofree gchar *answer = request ("POST", url, "", NULL, wish);
  assert_contains (answer, "sessionId");

  g_autoptr (JsonNode) root = json_from_string (answer + 4, NULL);
  return g_strconcat (
      url, "/",
      json_object_get_string_member (
          json_object_get_object_member (json_node_get_object (root), "value"), "sessionId"),
      NULL);
}

static void
start_browser (Browser *self, gconstpointer unused)
{
  self->driver =
      g_subprocess_new (G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE, NULL,
                        "timeout", "400", "chromedriver", "--port=0", NULL);
  self->session = open_browser (self->driver);
}

static void
stop_browser (Browser *self, gconstpointer unused)
{
  await_answer ("DELETE", self->session, "", NULL, NULL, "200 ");
  g_subprocess_send_signal (self->driver, SIGTERM);
  g_subprocess_wait (self->driver, NULL, NULL);
  g_object_unref (self->driver);
  g_free (self->session);
}

void
visit (const Browser *self, const Ward *ward)
{
  g_autofree gchar *body = g_strdup_printf ("{\"url\":\"%s\"}", ward->url);

  await_answer ("POST", self->session, "/url", NULL, body, "200 ");
}

void
resize (const Browser *self, guint width, guint height)
{
  g_autofree gchar *body = g_strdup_printf (
      "{\"cmd\":\"Emulation.setDeviceMetricsOverride\",\"params\":{\"width\":%u,\"height\":%u,"
      "\"deviceScaleFactor\":1,\"mobile\":false}}",
      width, height);

  await_answer ("POST", self->session, "/goog/cdp/execute", NULL, body, "200 ");
}

void
await_script (const Browser *self, const gchar *expression, const gchar *value)
{
  g_autofree gchar *body = g_strdup_printf (
      "{\"args\":[],\"script\":\"const q = s => document.querySelector(s), "
      "all = s => [...document.querySelectorAll(s)], "
      "seen = s => all(s).filter(e => { const r = e.getBoundingClientRect(), "
      "p = (e.closest('main') ?? document.body).getBoundingClientRect(); "
      "return r.height > 0 && r.top >= Math.max(p.top, 0) && r.right <= innerWidth + 1 && "
      "r.bottom <= Math.min(p.bottom, innerHeight) + 1 }).length; "
      "return Promise.resolve(%s).then(v => String(v).replaceAll('<', 'under'))\"}",
      expression);
  g_autofree gchar *part = g_strconcat ("{\"value\":\"", value, NULL);

  await_answer ("POST", self->session, "/execute/sync", NULL, body, part);
}

void
press (const Browser *self, const gchar *selector)
{
  g_autofree gchar *script = g_strdup_printf (
      "all(`%s`).some(e => { const r = e.getBoundingClientRect(), "
      "top = document.elementFromPoint(r.x + r.width / 2, r.y + r.height / 2); "
      "return e.contains(top) ? [top.click()] : void e.scrollIntoView({ block: 'center' }) })",
      selector);

  await_script (self, script, "true");
}

static void
skip_case (void)
{
  g_test_skip ("chromium-driver is not installed");
}

void
add_browser_case (const gchar *path, void (*func) (Browser *browser, gconstpointer unused))
{
  g_autofree gchar *driver = g_find_program_in_path ("chromedriver");

  if (driver)
    g_test_add (path, Browser, NULL, start_browser, func, stop_browser);
  else
    g_test_add_func (path, skip_case);
}
