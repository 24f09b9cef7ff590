/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxidecoderbackend.h"

#include "models/vocabulary/oxierror.h"

/* A counter that leaps further than this was reset, and the arrival times must tell what was lost.
 */
#define MOST_COUNTED_LOSS 4096
/* No protocol's proof has more bytes. */
#define LONGEST_PROOF 256
/* So many bytes without a frame or a line of text are noise, or so many unreadable ones. */
#define NOISE_BYTES 1024
#define NOISE_UNREADABLE 32
/* The OpenView boards' front ends have 22 bits with a sign. */
#define OPENVIEW_FULL_SCALE 2097151

static const struct {
  const gchar *name;
  OxiFrameFunc parse;
  /* So many frames in a row do not come by chance; 0 where the bytes prove nothing. */
  guint proof;
  /* Noise from a wrong baud rate can have so weak a framing, which thus counts only at this rate.
   */
  guint baud;
} protocols[] = {
  [OXI_BOARD_AUTO] = { "auto", NULL, 0, 0 },
  [OXI_BOARD_IIO] = { "iio", NULL, 0, 0 },
  [OXI_BOARD_OPENVIEW] = { "openview", oxi_parse_openview, 2, 0 },
  [OXI_BOARD_TEXT] = { "text", NULL, 0, 0 },
  [OXI_BOARD_BCI] = { "bci", oxi_parse_bci, 24, OXI_USUAL_BAUD },
  [OXI_BOARD_CMS50] = { "cms50", oxi_parse_cms50, 24, OXI_CMS50_BAUD },
  [OXI_BOARD_OXI] = { "oxi", oxi_parse_own_frame, 1, 0 },
  [OXI_BOARD_CMS50_V7] = { "cms50v7", oxi_parse_cms50_v7, 12, OXI_USUAL_BAUD },
  [OXI_BOARD_PLX] = { "plx", oxi_parse_plx, 0, 0 },
};

const gchar *
oxi_board_protocol_get_name (OxiBoardProtocol protocol)
{
  return protocols[protocol].name;
}

OxiDecoder *
oxi_decoder_new_bare (const OxiDecoderOptions *options)
{
  OxiDecoder *self = g_new0 (OxiDecoder, 1);

  self->protocol = OXI_BOARD_IIO;
  self->mapping = options->channels && *options->channels ? g_strdup (options->channels) : NULL;
  self->sensor = options->sensor ? g_memdup2 (options->sensor, sizeof *options->sensor) : NULL;
  self->bytes = g_byte_array_new ();
  self->free_state = g_free;
  return self;
}

static void
forget_state (OxiDecoder *self)
{
  if (self->state)
    self->free_state (g_steal_pointer (&self->state));
}

void
oxi_decoder_set_protocol (OxiDecoder *self, OxiBoardProtocol protocol)
{
  forget_state (self);
  self->protocol = protocol;
  self->parse = protocols[protocol].parse;
  self->next = self->parse ? NULL : oxi_decode_text;
  self->full_scale = protocol == OXI_BOARD_OPENVIEW ? OPENVIEW_FULL_SCALE : 0;
}

OxiDecoder *
oxi_decoder_new (OxiBoardProtocol protocol, const OxiDecoderOptions *options)
{
  OxiDecoder *self = oxi_decoder_new_bare (options);

  oxi_decoder_set_protocol (self, protocol);
  return self;
}

void
oxi_decoder_free (OxiDecoder *self)
{
  forget_state (self);
  oxi_board_talk_clear (&self->talk);
  g_free (self->mapping);
  g_free (self->sensor);
  g_queue_clear_full (&self->notes, g_free);
  g_byte_array_unref (self->bytes);
  g_strfreev (self->titles);
  g_strfreev (self->map.names);
  g_free (self);
}

void
oxi_decoder_want_extra_channels (OxiDecoder *self)
{
  self->extra_channels = TRUE;
}

gchar *
oxi_decoder_take_note (OxiDecoder *self)
{
  return g_queue_pop_head (&self->notes);
}

OxiBoardProtocol
oxi_decoder_get_protocol (const OxiDecoder *self)
{
  return self->protocol;
}

void
oxi_decoder_set_baud (OxiDecoder *self, guint baud)
{
  self->baud = baud;
}

const gchar *const *
oxi_decoder_get_messages (const OxiDecoder *self)
{
  return (const gchar *const *) self->talk.messages;
}

const gchar *
oxi_decoder_get_last_line (const OxiDecoder *self)
{
  return self->talk.figures;
}

gboolean
oxi_decoder_hears_noise (const OxiDecoder *self)
{
  return (self->talk.n_unreadable >= NOISE_UNREADABLE || self->talk.n_bytes >= NOISE_BYTES) &&
         (!self->parse || self->garbage >= NOISE_UNREADABLE);
}

void
oxi_decoder_push (OxiDecoder *self, const guint8 *bytes, gsize size)
{
  g_byte_array_remove_range (self->bytes, 0, self->used);
  self->used = 0;
  g_byte_array_append (self->bytes, bytes, size);
  self->unsearched += size;
  if (self->protocol != OXI_BOARD_IIO && self->protocol != OXI_BOARD_PLX)
    oxi_board_talk_listen (&self->talk, bytes, size);
}

void
oxi_decoder_restart (OxiDecoder *self)
{
  g_byte_array_set_size (self->bytes, 0);
  self->used = self->garbage = 0;
  self->has_frame = FALSE;
  oxi_board_talk_restart (&self->talk);
  /* The search for a layout of text starts anew. */
  if (self->next == oxi_decode_text && !self->map.names)
    forget_state (self);
}

static gboolean
is_proven (OxiDecoder *self, OxiBoardProtocol protocol, gsize at)
{
  guint baud = protocols[protocol].baud;
  OxiRawFrame raw;

  if (!protocols[protocol].proof || (baud && baud != (self->baud ? self->baud : OXI_USUAL_BAUD)))
    return FALSE;
  for (guint i = 0; i < protocols[protocol].proof; i++) {
    gssize size =
        protocols[protocol].parse (self, self->bytes->data + at, self->bytes->len - at, &raw);

    if (size <= 0)
      return FALSE;
    at += size;
  }
  return TRUE;
}

/* Looks for binary frames among the new bytes. */
static void
recognise (OxiDecoder *self)
{
  gsize size = self->bytes->len, first = size - MIN (size, self->unsearched + LONGEST_PROOF);

  self->unsearched = 0;
  for (gsize at = first; at < size; at++)
    for (OxiBoardProtocol protocol = 0; protocol < G_N_ELEMENTS (protocols); protocol++)
      if (is_proven (self, protocol, at)) {
        oxi_decoder_set_protocol (self, protocol);
        self->used = at;
        g_queue_push_tail (&self->notes, g_strdup_printf (_ ("It speaks the protocol “%s”"),
                                                          protocols[self->protocol].name));
        return;
      }
}

static gboolean
map_signals (OxiDecoder *self, const OxiRawFrame *raw, GError **error)
{
  self->rate = raw->rate;
  if (self->titles && g_strv_equal ((const gchar *const *) self->titles, raw->titles))
    return TRUE;
  g_clear_pointer (&self->titles, g_strfreev);
  g_clear_pointer (&self->map.names, g_strfreev);
  if (!oxi_channel_map_find (&self->map, raw->titles, self->mapping ? self->mapping : raw->mapping,
                             self->sensor, error))
    return FALSE;
  self->titles = g_strdupv ((GStrv) raw->titles);
  return TRUE;
}

static guint
count_lost (const OxiDecoder *self, const OxiRawFrame *raw, gsize frame_size)
{
  guint skipped = (guint16) (raw->counter - self->counter - 1);

  if (!self->has_frame)
    return 0;
  if (raw->counter >= 0)
    return skipped <= MOST_COUNTED_LOSS ? skipped : 0;
  /* Bytes between frames are a damaged frame if they could be most of one. */
  return MIN ((self->garbage + frame_size / 2) / frame_size, MOST_COUNTED_LOSS);
}

gboolean
oxi_decoder_next (OxiDecoder *self, OxiBoardFrame *frame, GError **error)
{
  OxiRawFrame raw;
  gssize size = OXI_NO_FRAME;

  if (self->protocol == OXI_BOARD_AUTO)
    recognise (self);
  if (self->next)
    return self->next (self, frame, error);
  for (; self->used < self->bytes->len; self->used++, self->garbage++)
    if ((size = self->parse (self, self->bytes->data + self->used, self->bytes->len - self->used,
                             &raw)) != OXI_NO_FRAME)
      break;
  if (size <= 0 || !map_signals (self, &raw, error))
    return FALSE;

  frame->lost = count_lost (self, &raw, size);
  for (guint c = 0; c < self->map.count; c++)
    frame->values[c] = raw.values[self->map.columns[c]];
  self->used += size;
  self->garbage = 0;
  self->has_frame = TRUE;
  self->counter = raw.counter;
  return TRUE;
}

const gchar *const *
oxi_decoder_get_channels (const OxiDecoder *self)
{
  return (const gchar *const *) self->map.names;
}

gdouble
oxi_decoder_get_rate (const OxiDecoder *self)
{
  return self->rate;
}

gdouble
oxi_decoder_get_full_scale (const OxiDecoder *self)
{
  return self->full_scale;
}
