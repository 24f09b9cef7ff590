/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "peer.h"

/* A stand-in for BlueZ, with one adapter that is on and nothing in the air. It is on a private bus,
 * which from the first call on is the system bus of this process and of its children. Freeing the
 * peer is as if bluetoothd had ended. */
Peer *bluez_start (void);

/* Gives a command, and returns the answer, which lasts.
 *
 *   adapter on|off|away    "on" also brings it back
 *   adapter searchers      answers how many clients are searching the air
 *   ADDRESS plx NAME       switches on a device with the Pulse Oximeter Service: 97 %, a pulse of
 *                          61 and a perfusion index of 3.5, once a second
 *   ADDRESS nordic NAME    our own frame over Nordic's UART: 660 and 905 nm at 100 Hz, a ratio of
 *                          0.5 and a pulse of 72, in packets that cut the frames
 *   ADDRESS berry NAME     BCI over Microchip's UART, which it does not advertise: 94 % and 66
 *   ADDRESS other NAME     a device that is no oximeter
 *   ADDRESS leave|return   the range; the link ends a second later, and BlueZ soon forgets it
 *   ADDRESS keep           BlueZ never forgets it, as if it were paired
 *   ADDRESS lock|unlock    whether it refuses to talk without pairing
 *   ADDRESS mute|unmute    whether its patient's packets are left out
 *   ADDRESS send HEX       one notification, as in "10 61 00"
 *   ADDRESS drop COUNT     loses the next packets
 *   ADDRESS hold SECONDS   keeps packets back, and then sends them in a burst
 *   ADDRESS state          answers unknown, known, connected or notifying
 *   ADDRESS written        answers all that was written to it, in hex */
const gchar *bluez_tell (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
