/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* What small neural networks are made of. */

/* Outputs are worked out so many at a time, and arrays of them have room for whole tiles. */
#define OXI_TILE 40
/* In bytes. Rows that begin anywhere else take half as long again to weigh. */
#define OXI_ROW_ALIGNMENT 32

/* Each output is its bias plus a weighted sum of the inputs. */
typedef struct {
  guint n_inputs, n_outputs;
  /* A row for each input, and a last one of biases; each is padded to whole tiles. */
  gfloat *weights;
} OxiLayer;

/* Reads a line "NAME INPUTS OUTPUTS" and then the rows, after any lines that begin with #, and
 * moves @text past them. FALSE unless they have the name and the sizes that are given. */
gboolean oxi_layer_read (OxiLayer *self, const gchar *name, guint n_inputs, guint n_outputs,
                         const gchar **text);

void oxi_layer_apply (const OxiLayer *self, const gfloat *inputs, gfloat *outputs);
/* The same, with negative outputs set to 0. */
void oxi_layer_rectify (const OxiLayer *self, const gfloat *inputs, gfloat *outputs);

/* Scores each of @width places, in whole tiles. Each of the layer's rows, of which there are an
 * even number, is a unit here. It weighs the @rows' values at that place and adds its bias; where
 * that is positive, it counts by the unit's gain. */
void oxi_layer_sweep (const OxiLayer *self, const gfloat *rows, gsize width, const gfloat *biases,
                      const gfloat *gains, gfloat *scores);
