/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

/* Plays the alarms' bursts on the default sound card. */
typedef struct _OxiAlarmSound OxiAlarmSound;

OxiAlarmSound *oxi_alarm_sound_new (void);
void oxi_alarm_sound_free (OxiAlarmSound *self);
/* Finds out whether it can play, without a sound. */
void oxi_alarm_sound_check (OxiAlarmSound *self);
/* Call it about once a second, with the highest priority that is not silenced. FALSE if the last
 * burst or check failed. */
gboolean oxi_alarm_sound_follow (OxiAlarmSound *self, guint priority);
