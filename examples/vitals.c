/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Prints the vitals in a recording.
 *
 *   cc vitals.c $(pkg-config --cflags --libs gstoxi-1.0) -o vitals
 *   ./vitals recording.csv
 */

#include <gstoxi.h>

static void
print_row (GstElement *sink, GstBuffer *buffer, GstPad *pad)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstSample) row = gst_sample_new (buffer, caps, NULL, NULL);
  g_autofree gchar *status =
      gst_oxi_status_to_string ((OxiStatus) gst_oxi_sample_read_field (row, "status"));

  /* An unknown value is NaN, and the status says why. */
  g_print ("%.0f s: SpO2 %.0f, pulse %.0f (%s)\n", gst_oxi_sample_read_field (row, "time"),
           gst_oxi_sample_read_field (row, "spo2"), gst_oxi_sample_read_field (row, "pulse_rate"),
           status);
}

static void
play (GstElement *pipeline, const gchar *path, GError **error)
{
  g_autoptr (GstElement) source = gst_bin_get_by_name (GST_BIN (pipeline), "source"),
                         sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  g_object_set (source, "location", path, NULL);
  g_signal_connect (sink, "handoff", G_CALLBACK (print_row), NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
    gst_message_parse_error (end, error, NULL);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  gst_init (&argc, &argv);
  g_autoptr (GstElement) pipeline = gst_parse_launch (
      "oxifilesrc name=source ! oxivitals ! fakesink name=sink signal-handoffs=true", &error);
  if (!error)
    play (pipeline, argv[1], &error);
  if (error)
    g_printerr ("%s\n", error->message);
  return error != NULL;
}
