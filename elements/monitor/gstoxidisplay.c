/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoxidisplay.h"

#include "display/oxistay.h"
#include "formats/text/oxirowtext.h"
#include "formats/text/oxiutc.h"
#include "gstoxialarm.h"
#include "gstoxiending.h"
#include "gstoxiwardstream.h"

#include <math.h>

#define KEY "gst-oxi-display"
#define POINTS_ON_SCREEN 400

struct _GstOxiDisplay {
  GstElement *element;
  GstPad *sinkpad;
  const GstOxiDisplayHooks *hooks;
  /* Each belongs to its pad's thread. */
  GstOxiInfo *readings, *waveform;
  gboolean is_ward;
  /* For a remote bed: its run, and the fields of its rows. */
  gchar *run;
  GStrv fields;

  GMutex lock;
  OxiBedside bedside;
  OxiRowText *json;
  GString *row;
  gboolean follows_rows, has_waveform, keeps_past;
};

static GstOxiDisplay *
find_display (gpointer element)
{
  return g_object_get_data (element, KEY);
}

static gboolean
take_caps (GstOxiDisplay *self, GstEvent *event, GstOxiInfo **info)
{
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  g_clear_pointer (info, gst_oxi_info_free);
  *info = gst_oxi_element_read_caps (self->element, caps);
  return *info != NULL;
}

/* A copy, since a transport may leave the doubles at any alignment. */
static gdouble *
extract_doubles (GstBuffer *buffer, gsize *count)
{
  gsize size = gst_buffer_get_size (buffer);
  /* Never NULL, even for an empty buffer. */
  gdouble *values = g_new (gdouble, size / sizeof (gdouble) + 1);

  *count = gst_buffer_extract (buffer, 0, values, size) / sizeof (gdouble);
  return values;
}

/* From its first bed on, a station leaves the alarms to the beds' displays. */
static GstFlowReturn
chain_ward (GstOxiDisplay *self, GstBuffer *buffer)
{
  GstFlowReturn flow = self->hooks->take_ward (self->element, buffer);
  OXI_LOCK_SCOPE (&self->lock);

  self->bedside.awaited_since = NAN;
  return flow;
}

/* Under the lock. */
static void
keep_row (GstOxiDisplay *self, const gdouble *row)
{
  oxi_row_text_append (self->json, g_string_truncate (self->row, 0), row);
  g_string_truncate (self->row, self->row->len - strlen ("\n"));
}

/* Under the lock. Returns the time by the display's clock. */
static gdouble
catch_up (GstOxiDisplay *self)
{
  gdouble now = self->follows_rows ? self->bedside.arrival : oxi_monotonic_now ();

  self->bedside.epoch = self->follows_rows || self->bedside.is_replay ? NAN : oxi_utc_now () - now;
  oxi_bedside_note_alarms (&self->bedside, now);
  return now;
}

static GstFlowReturn
chain_readings (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstOxiDisplay *self = find_display (parent);
  g_autoptr (GstBuffer) buffer = input;
  const GstOxiInfo *info = self->readings;
  gsize count;

  if (self->is_ward)
    return chain_ward (self, buffer);

  g_autofree gdouble *row = extract_doubles (buffer, &count);

  if (!info)
    return GST_FLOW_NOT_NEGOTIATED;
  if (!gst_oxi_element_read_row (parent, buffer, info, row))
    return GST_FLOW_ERROR;

  guint n_fields = gst_oxi_info_get_n_fields (info), length = gst_oxi_info_get_block_length (info);
  gdouble time = gst_oxi_info_read_field (info, buffer, "time"),
          rate = gst_oxi_info_get_rate (info);
  g_mutex_lock (&self->lock);
  if (length > 0 && (self->follows_rows || !self->has_waveform) &&
      count >= n_fields + (gsize) length * gst_oxi_info_get_n_channels (info))
    oxi_pleth_add (&self->bedside.pleth, gst_oxi_info_get_channels (info), rate,
                   time - length / rate, row + n_fields, length);
  g_mutex_unlock (&self->lock);

  GstFlowReturn flow =
      self->hooks->before_row ? self->hooks->before_row (self->element, time) : GST_FLOW_OK;
  OXI_LOCK_SCOPE (&self->lock);
  oxi_bedside_take_row (&self->bedside, gst_oxi_info_get_fields (info), row,
                        self->follows_rows ? time : oxi_monotonic_now ());
  keep_row (self, row);
  return flow;
}

/* Under the lock. */
static void
begin_run (GstOxiDisplay *self)
{
  gdouble now = oxi_monotonic_now ();

  if (!self->keeps_past || !oxi_stay_resume (&self->bedside, now))
    oxi_bedside_reset (&self->bedside);
  self->bedside.is_remote = !self->element;
  self->bedside.awaited_since = self->follows_rows ? NAN : now;
  g_string_truncate (self->row, 0);
}

/* Under the lock. */
static void
take_state (GstOxiDisplay *self, OxiBedState state)
{
  OxiBedside *bedside = &self->bedside;
  gdouble now = catch_up (self);

  /* A bed that starts again after its end waits for its first row; it is not lost. */
  if (state == OXI_BED_ONLINE &&
      (bedside->has_ended || bedside->is_missing || bedside->is_dismissed) &&
      !(self->keeps_past && oxi_stay_resume (bedside, now)))
    oxi_stay_await_run (bedside, now);
  bedside->is_lost = state == OXI_BED_LOST;
  bedside->has_ended = state == OXI_BED_ENDED;
  catch_up (self);
}

static void
follow_state (GstOxiDisplay *self, GstEvent *event)
{
  gboolean is_end = GST_EVENT_TYPE (event) == GST_EVENT_EOS,
           has_failed = is_end && gst_oxi_ending_is_failure (self->element);
  OxiBedState state;
  OxiPriority priority;
  OXI_LOCK_SCOPE (&self->lock);

  self->bedside.is_station = self->is_ward;
  if (self->follows_rows)
    return;
  if (is_end) {
    take_state (self, has_failed ? OXI_BED_LOST : OXI_BED_ENDED);
  } else if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START) {
    /* This may be another patient. */
    if (self->keeps_past && self->bedside.has_row && self->bedside.is_remote) {
      begin_run (self);
      self->bedside.is_remote = TRUE;
    }
    self->bedside.silent_until = 0;
    take_state (self, OXI_BED_ONLINE);
  } else if (gst_oxi_bed_event_parse (event, &state, &self->bedside.least_interval)) {
    self->bedside.is_remote = TRUE;
    take_state (self, state);
  } else if (gst_oxi_namesake_event_parse (event, &priority)) {
    self->bedside.namesake_until = oxi_monotonic_now () + OXI_FRESH_S;
    self->bedside.namesake_priority = priority;
  }
}

static gboolean
handle_readings_event (GstPad *pad, GstObject *parent, GstEvent *input)
{
  GstOxiDisplay *self = find_display (parent);
  g_autoptr (GstEvent) event = input;

  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    gst_oxi_display_reset (self);
  if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS)
    self->is_ward = gst_oxi_event_has_ward_caps (event);
  if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS && !self->is_ward) {
    if (!take_caps (self, event, &self->readings))
      return FALSE;

    OXI_LOCK_SCOPE (&self->lock);
    g_clear_pointer (&self->json, oxi_row_text_free);
    self->json = oxi_row_text_new (OXI_ROW_TEXT_JSON_LINES,
                                   gst_oxi_info_get_fields (self->readings), NULL, NULL);
    oxi_bedside_take_row (&self->bedside, gst_oxi_info_get_fields (self->readings), NULL, 0);
  }
  follow_state (self, event);
  return self->hooks->event (self->element, event);
}

static GstFlowReturn
chain_waveform (GstPad *pad, GstObject *parent, GstBuffer *input)
{
  GstOxiDisplay *self = find_display (parent);
  g_autoptr (GstBuffer) buffer = input;
  const GstOxiInfo *info = self->waveform;
  gsize count;
  g_autofree gdouble *frames = extract_doubles (buffer, &count);
  OXI_LOCK_SCOPE (&self->lock);

  if (!info)
    return GST_FLOW_NOT_NEGOTIATED;
  if (!self->follows_rows && GST_BUFFER_PTS_IS_VALID (buffer) &&
      !GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP)) {
    self->has_waveform = TRUE;
    oxi_pleth_add (&self->bedside.pleth, gst_oxi_info_get_channels (info),
                   gst_oxi_info_get_rate (info), (gdouble) GST_BUFFER_PTS (buffer) / GST_SECOND,
                   frames, count / gst_oxi_info_get_n_channels (info));
  }
  return GST_FLOW_OK;
}

static gboolean
handle_waveform_event (GstPad *pad, GstObject *parent, GstEvent *input)
{
  GstOxiDisplay *self = find_display (parent);
  g_autoptr (GstEvent) event = input;

  return GST_EVENT_TYPE (event) != GST_EVENT_CAPS || take_caps (self, event, &self->waveform);
}

static GstPad *
add_pad (GstElement *element, const gchar *name, GstPadChainFunction chain,
         GstPadEventFunction event)
{
  GstPad *pad = gst_pad_new_from_template (gst_element_get_pad_template (element, name), name);

  gst_pad_set_chain_function (pad, chain);
  gst_pad_set_event_function (pad, event);
  GST_PAD_SET_ACCEPT_TEMPLATE (pad);
  gst_element_add_pad (element, pad);
  return pad;
}

static GstPad *
request_pad (GstElement *element, GstPadTemplate *template, const gchar *name, const GstCaps *caps)
{
  g_autoptr (GstPad) taken = gst_element_get_static_pad (element, "waveform");

  return taken ? NULL : add_pad (element, "waveform", chain_waveform, handle_waveform_event);
}

static void
release_pad (GstElement *element, GstPad *pad)
{
  GstOxiDisplay *self = find_display (element);

  gst_pad_set_active (pad, FALSE);
  gst_element_remove_pad (element, pad);
  OXI_LOCK_SCOPE (&self->lock);
  self->has_waveform = FALSE;
}

void
gst_oxi_display_prepare_class (gpointer element_class, gboolean takes_ward)
{
  static GstStaticPadTemplate waveform = GST_STATIC_PAD_TEMPLATE (
      "waveform", GST_PAD_SINK, GST_PAD_REQUEST, GST_STATIC_CAPS (GST_OXI_WAVEFORM_CAPS));

  gst_oxi_class_add_pad (element_class, GST_PAD_SINK,
                         takes_ward ? GST_OXI_READINGS_CAPS "; " GST_OXI_WARD_CAPS
                                    : GST_OXI_READINGS_CAPS);
  gst_element_class_add_static_pad_template (element_class, &waveform);
  GST_ELEMENT_CLASS (element_class)->request_new_pad = request_pad;
  GST_ELEMENT_CLASS (element_class)->release_pad = release_pad;
}

void
gst_oxi_display_free (GstOxiDisplay *self)
{
  g_free (self->run);
  g_strfreev (self->fields);

  g_clear_pointer (&self->readings, gst_oxi_info_free);
  g_clear_pointer (&self->waveform, gst_oxi_info_free);
  g_clear_pointer (&self->json, oxi_row_text_free);
  g_string_free (self->row, TRUE);
  g_mutex_clear (&self->lock);
  g_free (self);
}

static GstOxiDisplay *
new_display (GstElement *element)
{
  GstOxiDisplay *self = g_new0 (GstOxiDisplay, 1);

  g_mutex_init (&self->lock);
  self->element = element;
  self->row = g_string_new (NULL);
  gst_oxi_display_reset (self);
  return self;
}

GstOxiDisplay *
gst_oxi_display_new (gpointer element, const GstOxiDisplayHooks *hooks)
{
  GstOxiDisplay *self = new_display (element);

  self->hooks = hooks;
  self->sinkpad = add_pad (element, "sink", chain_readings, handle_readings_event);
  g_object_set_data_full (element, KEY, self, (GDestroyNotify) gst_oxi_display_free);
  return self;
}

GstOxiDisplay *
gst_oxi_display_new_remote (void)
{
  return new_display (NULL);
}

static void
take_remote_row (GstOxiDisplay *self, const gchar *const *fields, const gdouble *row)
{
  if (!self->fields || !g_strv_equal (fields, (const gchar *const *) self->fields)) {
    g_strfreev (self->fields);
    self->fields = g_strdupv ((GStrv) fields);
    g_clear_pointer (&self->json, oxi_row_text_free);
    self->json = oxi_row_text_new (OXI_ROW_TEXT_JSON_LINES, fields, NULL, NULL);
  }
  oxi_bedside_take_row (&self->bedside, fields, row, oxi_monotonic_now ());
  keep_row (self, row);
}

/* Under the lock. Another run may be another patient, and is if the messages say so. */
static void
follow_run (GstOxiDisplay *self, const OxiBedMessage *message)
{
  OxiBedside *bedside = &self->bedside;
  gboolean is_same = oxi_stay_belongs_to (bedside, message->patient) ||
                     (!message->patient && oxi_stay_belongs_to (bedside, message->run));

  g_free (self->run);
  self->run = g_strdup (message->run);
  bedside->is_discharged |= !is_same;
  begin_run (self);
  if (message->patient)
    oxi_stay_assign (bedside, message->patient);
}

void
gst_oxi_display_take_message (GstOxiDisplay *self, const OxiBedMessage *message)
{
  const gchar *const *names = (const gchar *const *) message->names;
  OXI_LOCK_SCOPE (&self->lock);

  if (message->kind != OXI_BED_STATE && g_strcmp0 (message->run, self->run) != 0)
    follow_run (self, message);
  if (message->kind == OXI_BED_READINGS) {
    /* The first row, and one that an alarm brought early, do not show when the next is due. */
    self->bedside.least_interval = message->interval;
    take_remote_row (self, names, message->values);
  } else if (message->kind == OXI_BED_WAVEFORM && !message->is_late) {
    oxi_pleth_add (&self->bedside.pleth, names, message->rate, message->time, message->values,
                   message->n_frames);
  } else if (message->kind == OXI_BED_STATE) {
    take_state (self, message->state);
  }
}

void
gst_oxi_display_follow_rows (GstOxiDisplay *self, gboolean follows_rows)
{
  OXI_LOCK_SCOPE (&self->lock);

  /* Rows that are their own clock cannot be late. */
  if (follows_rows != self->follows_rows)
    self->bedside.awaited_since = follows_rows ? NAN : oxi_monotonic_now ();
  self->follows_rows = follows_rows;
}

void
gst_oxi_display_reset (GstOxiDisplay *self)
{
  OXI_LOCK_SCOPE (&self->lock);

  begin_run (self);
}

void
gst_oxi_display_keep_past (GstOxiDisplay *self, gboolean keeps_past)
{
  OXI_LOCK_SCOPE (&self->lock);

  self->keeps_past = keeps_past;
}

GstElement *
gst_oxi_display_get_element (GstOxiDisplay *self)
{
  return self->element;
}

OxiBedside *
gst_oxi_display_lock (GstOxiDisplay *self, gdouble *now)
{
  g_mutex_lock (&self->lock);
  gdouble time = catch_up (self);

  if (now)
    *now = time;
  return &self->bedside;
}

void
gst_oxi_display_unlock (GstOxiDisplay *self)
{
  g_mutex_unlock (&self->lock);
}

gdouble
gst_oxi_display_copy (GstOxiDisplay *self, OxiBedside *bedside)
{
  OXI_LOCK_SCOPE (&self->lock);
  gdouble now = catch_up (self);

  *bedside = self->bedside;
  return now;
}

OxiView
gst_oxi_display_get_view (GstOxiDisplay *self)
{
  OXI_LOCK_SCOPE (&self->lock);

  return oxi_bedside_get_view (&self->bedside, catch_up (self));
}

gint64
gst_oxi_display_write (GstOxiDisplay *self, OxiBedWriter write, GString *json, OxiBedSnapshot bed)
{
  OXI_LOCK_SCOPE (&self->lock);
  gint64 end = self->bedside.pleth.end;

  bed.now = catch_up (self);
  bed.bedside = &self->bedside;
  bed.row = self->row->len ? self->row->str : NULL;
  /* A pleth that has begun again is given from its start. */
  bed.first_point = MAX (bed.first_point <= end ? bed.first_point : 0, end - POINTS_ON_SCREEN);
  write (json, &bed);
  return end;
}

gboolean
gst_oxi_display_silence (GstOxiDisplay *self)
{
  gboolean is_heard =
      self->sinkpad &&
      gst_pad_push_event (self->sinkpad,
                          gst_event_new_custom (GST_EVENT_CUSTOM_UPSTREAM,
                                                gst_structure_new_empty (GST_OXI_SILENCE_EVENT)));
  OXI_LOCK_SCOPE (&self->lock);

  return oxi_bedside_silence (&self->bedside, oxi_monotonic_now ()) || is_heard;
}
