/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicolumns.h"

#include "formats/files/oxitext.h"
#include "formats/recording/oxiedfheader.h"
#include "formats/recording/oxirecording.h"
#include "formats/recording/oxiwfdbheader.h"
#include "formats/table/oxichannelmap.h"
#include "formats/table/oxitable.h"

#include <unistd.h>

#define SHOWN_ROWS 4
#define LARGEST_HEADER_MIB 1

typedef struct {
  GStrvBuilder *headings, *previews;
} Lists;

static void
read_table (Lists *lists, GInputStream *stream)
{
  g_autoptr (OxiTable) table =
      oxi_table_new (stream, oxi_layout_find, oxi_channel_map_expects, NULL, NULL, NULL);
  OxiRow row;

  for (guint column = 0; table && column < oxi_table_count_columns (table); column++) {
    g_autoptr (GString) values = g_string_new (NULL);

    for (guint i = 0; i < SHOWN_ROWS && oxi_table_peek (table, i, &row); i++) {
      g_autofree gchar *cell = oxi_cell_dup (&row.cells[column]);

      g_string_append_printf (values, "%s%s", i ? " · " : "", cell);
    }
    g_strv_builder_add (lists->headings, oxi_table_get_headings (table)[column]);
    g_strv_builder_add (lists->previews, values->str);
  }
}

static void
add_signal (Lists *lists, const gchar *label, gdouble rate, const gchar *unit)
{
  g_autofree gchar *preview = g_strdup_printf ("%g Hz%s%s", rate, *unit ? " · " : "", unit);

  g_strv_builder_add (lists->headings, label);
  g_strv_builder_add (lists->previews, preview);
}

static gboolean
read_edf (Lists *lists, GInputStream *stream)
{
  gint fd = oxi_file_open_unpacked (stream, NULL, NULL);
  g_autoptr (OxiEdfHeader) header = fd < 0 ? NULL : oxi_edf_header_read (fd, NULL);

  if (fd >= 0)
    close (fd);
  for (guint i = 0; header && i < header->signals->len; i++) {
    const OxiEdfSignal *signal = &g_array_index (header->signals, OxiEdfSignal, i);

    add_signal (lists, signal->label, signal->length / header->record_duration, signal->unit);
  }
  return header != NULL;
}

static void
read_wfdb (Lists *lists, const gchar *path)
{
  g_autoptr (GBytes) bytes = oxi_file_read (path, LARGEST_HEADER_MIB, NULL);
  g_autoptr (OxiWfdbHeader) header = bytes ? oxi_wfdb_header_parse (bytes, NULL) : NULL;

  for (guint i = 0; header && header->signals && i < header->signals->len; i++) {
    const OxiWfdbSignal *signal = &g_array_index (header->signals, OxiWfdbSignal, i);

    add_signal (lists, signal->label, header->frame_rate * signal->samples_per_frame, signal->unit);
  }
}

OxiColumns
oxi_columns_read (const gchar *path)
{
  g_autoptr (GStrvBuilder) headings = g_strv_builder_new (), previews = g_strv_builder_new ();
  Lists lists = { headings, previews };
  gboolean is_table = oxi_recording_is_table (path);
  /* A look at a pipe would use up its first rows. */
  g_autoptr (GInputStream) stream =
      g_file_test (path, G_FILE_TEST_IS_REGULAR) ? oxi_file_open (path, NULL) : NULL;

  if (stream && is_table)
    read_table (&lists, stream);
  else if (stream && !read_edf (&lists, stream))
    read_wfdb (&lists, path);
  return (OxiColumns){ g_strv_builder_end (headings), g_strv_builder_end (previews), is_table };
}

void
oxi_columns_clear (OxiColumns *self)
{
  g_clear_pointer (&self->headings, g_strfreev);
  g_clear_pointer (&self->previews, g_strfreev);
}
