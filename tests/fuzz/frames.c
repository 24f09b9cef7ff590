/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "fuzz.h"

#include "formats/boards/oxidecoder.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  gsize piece = 1 + size % 97;

  for (OxiBoardProtocol protocol = OXI_BOARD_AUTO; protocol <= OXI_BOARD_PLX; protocol++) {
    if (protocol == OXI_BOARD_IIO)
      continue;

    g_autoptr (OxiDecoder) decoder = oxi_decoder_new (protocol, &(OxiDecoderOptions){ NULL, NULL });
    g_autoptr (GError) error = NULL;
    OxiBoardFrame frame;

    for (gsize at = 0; at < size && !error; at += piece) {
      if (data[at] == '!')
        oxi_decoder_restart (decoder);
      oxi_decoder_push (decoder, data + at, MIN (piece, size - at));
      while (oxi_decoder_next (decoder, &frame, &error))
        g_assert_nonnull (oxi_decoder_get_channels (decoder)[0]);
      for (const gchar *const *line = oxi_decoder_get_messages (decoder); *line; line++)
        g_assert_true (g_utf8_validate (*line, -1, NULL));
    }
  }
  return 0;
}
