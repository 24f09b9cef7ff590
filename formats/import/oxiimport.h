/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* A maker's file becomes the text of a plain table, and so takes the way of every other table. */

#define OXI_IMPORT_MOST_ROWS (1 << 25)

typedef struct {
  /* The file, or only its first bytes while it is being recognised. */
  const guint8 *bytes;
  gsize size;
  const gchar *name;
  /* What the user should be told. */
  GPtrArray *notes;
  gboolean is_cut_off;
  /* Readings whose time or value could not be read. */
  guint n_skipped;

  /*< private >*/
  GArray *readings, *samples;
  guint next_reading, next_sample;
  gboolean has_time, has_spo2, has_pulse;
} OxiImport;

typedef struct {
  const gchar *name;
  guint largest_mib;
  gboolean (*recognise) (const OxiImport *import);
  /* Takes only what has been recognised, and adds all that is whole. */
  void (*read) (OxiImport *import);
} OxiImporter;

extern const OxiImporter oxi_viatom_importer, oxi_o2ring_s_importer, oxi_contec_assistant_importer,
    oxi_contec_review_importer, oxi_fit_importer, oxi_garmin_json_importer, oxi_vital_importer,
    oxi_oscar_importer, oxi_siemens_importer;

/* A little-endian number of up to 8 bytes; 0 if it lies beyond the end. */
guint64 oxi_import_get (const OxiImport *self, guint64 at, guint size);
gboolean oxi_import_has_mark (const OxiImport *self, guint64 at, const gchar *mark, gsize size);

/* Times are seconds since 1970, or since the start if that is unknown. Readings may come in any
 * order. In them, NaN is a value that was not stored, and 0 one that the oximeter did not have. */
void oxi_import_add_reading (OxiImport *self, gdouble time, gdouble spo2, gdouble pulse);
/* These come in order. Without a clock, @time is NaN. */
void oxi_import_add_sample (OxiImport *self, gdouble time, gdouble pleth);

/* Checks what was added, and appends the headings. */
gboolean oxi_import_begin_table (OxiImport *self, const OxiImporter *importer, GString *text,
                                 GError **error);
/* FALSE after the last. */
gboolean oxi_import_append_row (OxiImport *self, GString *text);
void oxi_import_clear (OxiImport *self);
