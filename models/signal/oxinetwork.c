/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxinetwork.h"

#include "oxikernel.h"

#define LANES 8
#define TILE_VECTORS (OXI_TILE / LANES)

typedef gfloat Vector __attribute__ ((vector_size (LANES * sizeof (gfloat)), aligned (4)));

static gsize
pad (guint n_outputs)
{
  return (gsize) (n_outputs + OXI_TILE - 1) / OXI_TILE * OXI_TILE;
}

gboolean
oxi_layer_read (OxiLayer *self, const gchar *name, guint n_inputs, guint n_outputs,
                const gchar **text)
{
  g_autofree gchar *heading = g_strdup_printf ("\n%s %u %u\n", name, n_inputs, n_outputs);
  gsize width = pad (n_outputs);

  *text = strstr (*text, heading);
  if (!*text)
    return FALSE;
  *text += strlen (heading);
  *self =
      (OxiLayer){ n_inputs, n_outputs,
                  g_aligned_alloc0 ((n_inputs + 1) * width, sizeof (gfloat), OXI_ROW_ALIGNMENT) };
  for (guint i = 0; i < (n_inputs + 1) * n_outputs; i++)
    self->weights[i / n_outputs * width + i % n_outputs] = g_ascii_strtod (*text, (gchar **) text);
  return TRUE;
}

/* A tile's sums stay in registers, and each is taken in the same order on every processor. */
OXI_KERNEL void
oxi_layer_apply (const OxiLayer *self, const gfloat *inputs, gfloat *restrict outputs)
{
  gsize width = pad (self->n_outputs);

  for (gsize first = 0; first < width; first += OXI_TILE) {
    const gfloat *row = self->weights + first;
    Vector tile[TILE_VECTORS] = { 0 };

    for (gsize r = 0; r < self->n_inputs; r++, row += width)
      for (guint v = 0; v < TILE_VECTORS; v++)
        tile[v] += inputs[r] * ((const Vector *) row)[v];
    for (guint v = 0; v < TILE_VECTORS; v++)
      ((Vector *) (outputs + first))[v] = tile[v] + ((const Vector *) row)[v];
  }
}

OXI_KERNEL void
oxi_layer_rectify (const OxiLayer *self, const gfloat *inputs, gfloat *restrict outputs)
{
  oxi_layer_apply (self, inputs, outputs);
  for (gsize i = 0, n = self->n_outputs; i < n; i++)
    outputs[i] = MAX (outputs[i], 0);
}

/* Two units at a time, which halves the reading of the rows. */
OXI_KERNEL void
oxi_layer_sweep (const OxiLayer *self, const gfloat *rows, gsize width, const gfloat *biases,
                 const gfloat *gains, gfloat *restrict scores)
{
  gsize stride = pad (self->n_outputs);

  memset (scores, 0, width * sizeof *scores);
  for (gsize first = 0; first < width; first += OXI_TILE) {
    for (gsize unit = 0; unit < self->n_inputs; unit += 2) {
      const gfloat *weights = self->weights + unit * stride;
      Vector even[TILE_VECTORS], odd[TILE_VECTORS];
      gfloat sums[2][OXI_TILE];

      for (guint v = 0; v < TILE_VECTORS; v++)
        even[v] = odd[v] = (Vector){ 0 };
      for (gsize r = 0; r < self->n_outputs; r++) {
        for (guint v = 0; v < TILE_VECTORS; v++) {
          Vector values = ((const Vector *) (rows + r * width + first))[v];

          even[v] += weights[r] * values;
          odd[v] += weights[stride + r] * values;
        }
      }
      for (guint v = 0; v < TILE_VECTORS; v++) {
        ((Vector *) sums[0])[v] = even[v] + biases[unit];
        ((Vector *) sums[1])[v] = odd[v] + biases[unit + 1];
      }
      for (gsize i = 0; i < OXI_TILE; i++)
        scores[first + i] +=
            gains[unit] * MAX (sums[0][i], 0) + gains[unit + 1] * MAX (sums[1][i], 0);
    }
  }
}
