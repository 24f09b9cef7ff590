/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/table/oxichannelmap.h"
#include "oxiboardtalk.h"
#include "oxidecoder.h"

/* What a protocol of binary frames finds at the start of some bytes. */
typedef struct {
  /* The signals' names, ending with NULL; they last until the next frame. */
  const gchar *const *titles;
  /* The mapping to use when the user gave none; NULL to follow the titles. */
  const gchar *mapping;
  gdouble rate;
  /* Counts the frames modulo 65536; negative where the protocol has no counter. */
  gint counter;
  gdouble values[OXI_MAX_CHANNELS];
} OxiRawFrame;

#define OXI_NEEDS_MORE 0
#define OXI_NO_FRAME (-1)

/* Returns the frame's size, or one of those two. */
typedef gssize (*OxiFrameFunc) (OxiDecoder *self, const guint8 *bytes, gsize size,
                                OxiRawFrame *frame);

struct _OxiDecoder {
  OxiBoardProtocol protocol;
  guint baud;
  OxiFrameFunc parse;
  /* For a protocol that is not binary frames, in place of @parse. */
  gboolean (*next) (OxiDecoder *self, OxiBoardFrame *frame, GError **error);
  /* The protocol's own. */
  gpointer state;
  GDestroyNotify free_state;
  /* Our own frame's titles. */
  gchar own_names[OXI_MAX_LIGHT_CHANNELS][8];
  const gchar *own_titles[OXI_MAX_LIGHT_CHANNELS + 2];

  gchar *mapping;
  OxiSensor *sensor;
  gboolean extra_channels;
  GQueue notes;
  GByteArray *bytes;
  /* How many of the bytes are used up, and how many of those since the last frame were no frame. */
  gsize used, garbage;
  /* How many of the last bytes have not been searched for a protocol. */
  gsize unsearched;
  OxiBoardTalk talk;
  gboolean has_frame;
  gint counter;
  GStrv titles;
  OxiChannelMap map;
  gdouble rate, full_scale;
};

OxiDecoder *oxi_decoder_new_bare (const OxiDecoderOptions *options);

gssize oxi_parse_openview (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame);
gssize oxi_parse_bci (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame);
gssize oxi_parse_cms50 (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame);
gssize oxi_parse_cms50_v7 (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame);
gssize oxi_parse_own_frame (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame);
gssize oxi_parse_plx (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame);
gboolean oxi_decode_text (OxiDecoder *self, OxiBoardFrame *frame, GError **error);
