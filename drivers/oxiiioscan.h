/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "formats/boards/oxidecoder.h"

/* A decoder for scans of these elements, which come by rising index. A type is as in sysfs:
 * "be:u18/32>>8". Both arrays end with NULL. */
OxiDecoder *oxi_iio_decoder_new (const gchar *const *titles, const gchar *const *types,
                                 const OxiDecoderOptions *options, GError **error);
