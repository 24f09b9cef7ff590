/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiiioscan.h"

/* A light sensor behind Linux's IIO buffer ABI. The environment variable OXI_SYSROOT, if set, goes
 * before /sys and /dev. */
typedef struct _OxiIio OxiIio;

/* The path in the file system that boards are looked for in. */
gchar *oxi_system_path (const gchar *path);

/* The supported devices' names, such as "iio:device0", in order. */
GStrv oxi_iio_list_devices (void);
/* Such as "max30102"; NULL when there is no such device. */
gchar *oxi_iio_read_driver (const gchar *device);

/* Sets up the buffer and starts it. @device is a name, a node, a driver's name, or NULL for the
 * first. Gives the descriptor to read, and a decoder for its scans. @places, NULL at first, keeps
 * where the sensors are on their buses, so that this one is found again under another number. */
OxiIio *oxi_iio_open (const gchar *device, GStrv *places, const OxiDecoderOptions *options,
                      gint *fd, OxiDecoder **decoder, GError **error);
/* Stops the buffer, which turns the LEDs off. The descriptor is the caller's. */
void oxi_iio_close (OxiIio *self);
