/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* A notification of Bluetooth's Pulse Oximeter Service has nothing to find its start by. So the
 * decoder takes each in a frame of one size: its length, its bytes, and zeros. The size divides
 * that of any read. */
#define OXI_PLX_FRAME_SIZE 32
/* So many times a second the decoder is to be given the latest frame. */
#define OXI_PLX_RATE 10

void oxi_plx_frame (guint8 frame[OXI_PLX_FRAME_SIZE], const guint8 *notification, gsize size);
