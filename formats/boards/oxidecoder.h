/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/optics/oxisensor.h"

/* Turns the bytes from a board into frames, and finds the next frame again after garbage. */
typedef struct _OxiDecoder OxiDecoder;

typedef enum {
  OXI_BOARD_AUTO,
  OXI_BOARD_IIO,
  OXI_BOARD_OPENVIEW,
  OXI_BOARD_TEXT,
  OXI_BOARD_BCI,
  OXI_BOARD_CMS50,
  OXI_BOARD_OXI,
  OXI_BOARD_CMS50_V7,
  OXI_BOARD_PLX,
} OxiBoardProtocol;

/* As the property "protocol" has it. */
const gchar *oxi_board_protocol_get_name (OxiBoardProtocol protocol);

#define OXI_USUAL_BAUD 115200
#define OXI_CMS50_BAUD 19200

typedef struct {
  /* The board's signals and their channels, as for a recording; NULL to follow their names. */
  const gchar *channels;
  /* Tells what red and infrared are; may be NULL. */
  const OxiSensor *sensor;
} OxiDecoderOptions;

typedef struct {
  /* How many frames were lost just before this one. */
  guint lost;
  gdouble values[OXI_MAX_CHANNELS];
} OxiBoardFrame;

/* For every protocol but IIO, whose decoder comes from the device. AUTO recognises the others
 * from their bytes, but for PLX. */
OxiDecoder *oxi_decoder_new (OxiBoardProtocol protocol, const OxiDecoderOptions *options);
void oxi_decoder_free (OxiDecoder *self);

/* Has lines of text also give an accelerometer, a green channel and a second pleth. */
void oxi_decoder_want_extra_channels (OxiDecoder *self);
/* The next thing that the user should know, or NULL. */
gchar *oxi_decoder_take_note (OxiDecoder *self);

/* The protocol that was given or recognised; AUTO until then. */
OxiBoardProtocol oxi_decoder_get_protocol (const OxiDecoder *self);
/* For AUTO, before its first bytes, where the connection tells the protocol. */
void oxi_decoder_set_protocol (OxiDecoder *self, OxiBoardProtocol protocol);
/* BCI and the older CMS50 have the same framing, so AUTO tells them apart by this. Until it is
 * set, it is the usual one. */
void oxi_decoder_set_baud (OxiDecoder *self, guint baud);

/* The last few different lines that the board printed in words, oldest first, under any protocol.
 * They are printable UTF-8, end with NULL, and last until the next push. */
const gchar *const *oxi_decoder_get_messages (const OxiDecoder *self);
/* The last line of text that was no message, such as a sample; or empty. It lasts as they do. */
const gchar *oxi_decoder_get_last_line (const OxiDecoder *self);
/* Whether the latest bytes are neither frames nor text, as at a wrong baud rate. */
gboolean oxi_decoder_hears_noise (const OxiDecoder *self);

void oxi_decoder_push (OxiDecoder *self, const guint8 *bytes, gsize size);
/* After the connection was lost: drops what is left of a frame. */
void oxi_decoder_restart (OxiDecoder *self);

/* FALSE when it needs more bytes, or with an error if the board's signals cannot be used. */
gboolean oxi_decoder_next (OxiDecoder *self, OxiBoardFrame *frame, GError **error);

/* These hold for the last frame. The rate is the protocol's, or 0 where it has none. */
const gchar *const *oxi_decoder_get_channels (const OxiDecoder *self);
gdouble oxi_decoder_get_rate (const OxiDecoder *self);
/* The largest sample that the board's converter can give, or 0 where that is not known. */
gdouble oxi_decoder_get_full_scale (const OxiDecoder *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (OxiDecoder, oxi_decoder_free)
