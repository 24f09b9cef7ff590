/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiiioscan.h"

#include "formats/boards/oxidecoderbackend.h"
#include "models/vocabulary/oxierror.h"

/* All four drivers set their chips to this. */
#define NOMINAL_RATE 100.0

typedef struct {
  gboolean is_big_endian, is_signed;
  guint bits, size, shift, offset;
} Element;

typedef struct {
  GStrv titles;
  guint count, size;
  Element elements[OXI_MAX_CHANNELS];
} Scan;

static void
free_scan (gpointer data)
{
  g_strfreev (((Scan *) data)->titles);
  g_free (data);
}

static gboolean
parse_type (const gchar *type, Element *element)
{
  g_auto (GStrv) parts = g_regex_split_simple (
      "^([bl])e:([su])(\\d{1,2})/(8|16|32|64)(?:>>(\\d{1,2}))?$", type, G_REGEX_RAW, 0);

  if (g_strv_length (parts) < 5)
    return FALSE;
  *element = (Element){ parts[1][0] == 'b',
                        parts[2][0] == 's',
                        g_ascii_strtoull (parts[3], NULL, 10),
                        g_ascii_strtoull (parts[4], NULL, 10) / 8,
                        parts[5] ? g_ascii_strtoull (parts[5], NULL, 10) : 0,
                        0 };
  return element->bits > 0 && element->bits < 64 &&
         element->bits + element->shift <= 8 * element->size;
}

static gssize
parse_scan (OxiDecoder *self, const guint8 *bytes, gsize size, OxiRawFrame *frame)
{
  const Scan *scan = self->state;

  if (size < scan->size)
    return OXI_NEEDS_MORE;

  *frame = (OxiRawFrame){ .titles = (const gchar *const *) scan->titles,
                          .rate = NOMINAL_RATE,
                          .counter = -1 };
  for (guint c = 0; c < scan->count; c++) {
    const Element *element = &scan->elements[c];
    guint64 word = 0, span = G_GUINT64_CONSTANT (1) << element->bits;

    for (guint i = 0; i < element->size; i++)
      word =
          word << 8 | bytes[element->offset + (element->is_big_endian ? i : element->size - 1 - i)];
    word = word >> element->shift & (span - 1);
    frame->values[c] = element->is_signed && word >= span / 2 ? -(gdouble) (span - word) : word;
  }
  return scan->size;
}

static guint
round_up (guint size, guint unit)
{
  return (size + unit - 1) / unit * unit;
}

OxiDecoder *
oxi_iio_decoder_new (const gchar *const *titles, const gchar *const *types,
                     const OxiDecoderOptions *options, GError **error)
{
  g_autoptr (OxiDecoder) self = oxi_decoder_new_bare (options);
  Scan *scan = self->state = g_new0 (Scan, 1);
  guint largest = 1;

  self->parse = parse_scan;
  self->free_state = free_scan;
  scan->titles = g_strdupv ((GStrv) titles);
  /* Each element starts at a multiple of its own size, and a scan ends at one of the largest. */
  for (; titles[scan->count]; scan->count++) {
    Element *element = &scan->elements[scan->count];

    if (scan->count == OXI_MAX_CHANNELS || !parse_type (types[scan->count], element)) {
      g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                   _ ("The scan element %s has the type “%s”, which cannot be read"),
                   titles[scan->count], types[scan->count]);
      return NULL;
    }
    element->offset = round_up (scan->size, element->size);
    scan->size = element->offset + element->size;
    largest = MAX (largest, element->size);
    /* The AFEs' signed words are wider than their converters. */
    self->full_scale = element->is_signed ? 0 : (G_GUINT64_CONSTANT (1) << element->bits) - 1;
  }
  scan->size = MAX (round_up (scan->size, largest), 1);
  return g_steal_pointer (&self);
}
