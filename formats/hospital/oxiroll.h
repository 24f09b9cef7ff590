/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxibedmessage.h"

#define OXI_MOST_BEDS 10000

/* Which messages have come from which bed, so that repeats and gaps can be told. */
typedef struct _OxiRoll OxiRoll;

typedef enum {
  OXI_ARRIVAL_NEXT,
  /* The bed's pipeline has started anew. */
  OXI_ARRIVAL_NEW_RUN,
  /* Some messages before it have not come. */
  OXI_ARRIVAL_AFTER_GAP,
  /* The rest are not to be used. */
  OXI_ARRIVAL_REPEAT,
  /* It is from an earlier run, while a later one is sending under the same name. */
  OXI_ARRIVAL_RIVAL,
  OXI_ARRIVAL_TOO_MANY_BEDS,
} OxiArrival;

OxiRoll *oxi_roll_new (void);
void oxi_roll_free (OxiRoll *self);

/* @now is by any steady clock, in seconds. */
OxiArrival oxi_roll_take (OxiRoll *self, const OxiBedMessage *message, gdouble now);
