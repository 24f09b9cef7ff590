/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/boards/oxidecoder.h"

/* The connection to a board: a serial port, an IIO device or a Bluetooth device, and its decoder.
 */
typedef struct _OxiBoard OxiBoard;

/* A @baud of 0 is the protocol's, or is searched for. This does not connect. */
OxiBoard *oxi_board_new (const gchar *device, OxiBoardProtocol protocol, guint baud,
                         const OxiDecoderOptions *options);
void oxi_board_free (OxiBoard *self);

/* The error says what to do. */
gboolean oxi_board_connect (OxiBoard *self, GError **error);
/* Fails once a Bluetooth device has turned out to be of no use. */
gboolean oxi_board_check (const OxiBoard *self, GError **error);
/* Whether samples may be held up on their way, and then come in a rush. */
gboolean oxi_board_is_wireless (const OxiBoard *self);
/* To poll; negative while it is not connected. */
gint oxi_board_get_fd (const OxiBoard *self);
/* The rate that a serial port is set to now; 0 for anything else. */
guint oxi_board_get_baud (const OxiBoard *self);
/* Valid until it connects again. */
OxiDecoder *oxi_board_get_decoder (const OxiBoard *self);

/* Hands the decoder all that has come. FALSE, and no longer connected, when the board is gone. */
gboolean oxi_board_receive (OxiBoard *self);

/* For a board that has sent no frame for a while: wakes a sketch that waits for a key, starts
 * a newer CMS50, tries the next baud rate, and opens an IIO sensor anew. FALSE when that is gone.
 */
gboolean oxi_board_nudge (OxiBoard *self);

/* Whether the nudges are still going through the baud rates, for bytes that cannot be read, or
 * a Bluetooth device is being connected for the first time. */
gboolean oxi_board_is_searching (const OxiBoard *self);
/* Why there may be no frames, and what to do, in sentences. */
gchar *oxi_board_explain_silence (const OxiBoard *self);
