/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibasis.h"

#define STILL_SHOWS_PULSE (OXI_STATUS_CLIPPED | OXI_STATUS_NO_DC | OXI_FLAG_IMPLAUSIBLE)

static gboolean
is_nothing (const OxiBasis *self)
{
  return !self->columns && !self->needs_pulse;
}

void
oxi_basis_join (OxiBasis *self, const OxiBasis *other)
{
  if (is_nothing (other))
    return;
  self->tolerated = is_nothing (self) ? other->tolerated : self->tolerated & other->tolerated;
  self->columns |= other->columns;
  self->needs_pulse |= other->needs_pulse;
}

gchar *
oxi_basis_to_string (const OxiBasis *self, const gchar *const *channels)
{
  GString *text = g_string_new (self->needs_pulse ? "any" : "");

  for (guint c = 0; channels[c]; c++)
    if (self->columns & 1U << c)
      g_string_append_printf (text, text->len ? " %s" : "%s", channels[c]);
  if (self->tolerated)
    oxi_status_append (g_string_append_c (text, '/'), self->tolerated);
  return g_string_free (text, FALSE);
}

OxiBasis
oxi_basis_parse (const gchar *text, const gchar *const *channels)
{
  const gchar *slash = strchr (text, '/');
  g_autofree gchar *needs = g_strndup (text, strcspn (text, "/"));
  g_auto (GStrv) words = g_strsplit (needs, " ", -1);
  OxiBasis self = { .needs_pulse = g_strv_contains ((const gchar *const *) words, "any"),
                    .tolerated =
                        slash ? (guint32) oxi_status_parse (slash + 1, strlen (slash + 1)) : 0 };

  for (guint c = 0; channels[c]; c++)
    self.columns |= g_strv_contains ((const gchar *const *) words, channels[c]) ? 1U << c : 0;
  return self;
}

OxiFlags
oxi_basis_find_harm (const OxiBasis *self, const guint *columns, const OxiFlags *status,
                     guint n_channels)
{
  gboolean shows_pulse = !self->needs_pulse;
  OxiFlags to_columns = 0, to_pulse = 0;

  for (guint c = 0; c < n_channels; c++) {
    /* A finer flag harms even where its OxiStatus is tolerated. */
    OxiFlags harm = status[c] & ~(OxiFlags) self->tolerated;

    to_columns |= self->columns & 1U << columns[c] ? harm : 0;
    to_pulse |= harm & ~STILL_SHOWS_PULSE;
    shows_pulse |= !(harm & ~STILL_SHOWS_PULSE);
  }
  return to_columns | (shows_pulse ? 0 : to_pulse);
}
