/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define OXI_MAX_COLUMNS 1024

/* Besides these, a line's cells may be parted by any one character. */
#define OXI_SEPARATOR_SPACES ' '
/* As in "red=123, ir=456" and "R[123] IR[456]". */
#define OXI_SEPARATOR_LABELS '='

/* Part of a line, without its quotes and the spaces around it. */
typedef struct {
  const gchar *text;
  gsize length;
} OxiCell;

typedef struct {
  guint count;
  /* The first cell is the time that a serial monitor or a logger put before the line. */
  gboolean has_prefix;
  OxiCell cells[OXI_MAX_COLUMNS + 1];
  /* Only with OXI_SEPARATOR_LABELS. */
  OxiCell labels[OXI_MAX_COLUMNS + 1];
} OxiCells;

/* A count above OXI_MAX_COLUMNS means that there were too many. */
void oxi_cells_split (OxiCells *self, const gchar *text, gsize length, gchar separator);
/* The count without empty cells at the end. */
guint oxi_cells_count_filled (const OxiCells *self);

/* In UTF-8, with doubled quotes undone. */
gchar *oxi_cell_dup (const OxiCell *cell);
