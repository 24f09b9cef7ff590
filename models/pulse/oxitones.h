/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiupstrokes.h"

/* The rates that are weighed: 12, 15, ... 369 a minute. */
#define OXI_N_RATES 120
#define OXI_RATE_STEP 3
#define OXI_FIRST_RATE 12
/* The rate is that of so many seconds. */
#define OXI_RATE_SPAN_S 8.0

/* The clues that need no memory, by their rows. A strength is the fourth root of the power at some
 * multiple of the rate, against the mean power. "Still" is the light with movement cancelled. */
typedef enum {
  OXI_CLUE_LIGHT,
  OXI_CLUE_LIGHT_TWICE,
  OXI_CLUE_LIGHT_THRICE,
  OXI_CLUE_LIGHT_HALF,
  OXI_CLUE_LIGHT_ONE_AND_A_HALF,
  OXI_CLUE_LIGHT_AROUND,
  OXI_CLUE_NEWEST_LIGHT,
  OXI_CLUE_NEWEST_LIGHT_TWICE,
  OXI_CLUE_STILL,
  OXI_CLUE_STILL_TWICE,
  OXI_CLUE_STILL_HALF,
  OXI_CLUE_STILL_AROUND,
  OXI_CLUE_NEWEST_STILL,
  OXI_CLUE_SHAKING,
  OXI_CLUE_SHAKING_TWICE,
  OXI_CLUE_SHAKING_HALF,
  /* The correlation of the still light with itself, so many periods later. */
  OXI_CLUE_PERIOD,
  OXI_CLUE_HALF_PERIOD,
  OXI_CLUE_TWO_PERIODS,
  /* The phase of the overtone, which makes a wave peaked, or rise faster than it falls. */
  OXI_CLUE_STEEP,
  OXI_CLUE_PEAKED,
  OXI_N_TONE_CLUES
} OxiToneClue;

typedef struct {
  gfloat clues[OXI_N_TONE_CLUES][OXI_N_RATES];
  /* The seconds that they rest on. */
  gdouble seconds;
  /* The light's RMS over those, and over the last few. */
  gdouble size, newest_size;
} OxiTones;

/* For the moment @age seconds before the block's end. It may fill in and return @room. */
const OxiTones *oxi_block_get_tones (OxiBlock *block, gdouble age, gboolean is_patted,
                                     OxiTones *room);
