/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxicolumngroup.h"

#include "formats/table/oxichannelmap.h"
#include "formats/table/oxicolumnhead.h"
#include "formats/table/oxiheadings.h"
#include "models/vocabulary/oxierror.h"
#include "oxicolumns.h"
#include "oxiforms.h"

enum {
  ROLE_UNSET,
  ROLE_OTHER = 6,
  ROLE_TIME,
  N_ROLES
};

static const struct {
  const gchar *label, *channel;
} roles[N_ROLES] = {
  [ROLE_UNSET] = { N_ ("Not Set"), NULL },
  { N_ ("Red"), "red" },
  { N_ ("Infrared"), "infrared" },
  { N_ ("Pleth"), "pleth" },
  { N_ ("SpO2"), "spo2" },
  { N_ ("Pulse"), "pulse_rate" },
  [ROLE_OTHER] = { N_ ("As Typed"), NULL },
  [ROLE_TIME] = { N_ ("Time"), NULL },
};

struct _OxiColumnGroup {
  AdwPreferencesGroup parent;
  OxiColumns columns;
  AdwComboRow *rows[OXI_MOST_EXAMINED_COLUMNS];
  guint n_rows;
  GtkEditable *channels, *time_column;
  /* One view is being brought in line with the other. */
  gboolean is_following;
};

G_DEFINE_FINAL_TYPE (OxiColumnGroup, oxi_column_group, ADW_TYPE_PREFERENCES_GROUP);

static gint
find_column (OxiColumnGroup *self, const gchar *name)
{
  return *name ? oxi_headings_find ((const gchar *const *) self->columns.headings, name, NULL) : -1;
}

/* By its heading where that is plain and means no other, or else by its number. */
static gchar *
name_column (OxiColumnGroup *self, guint column)
{
  const gchar *heading = self->columns.headings[column];

  return !strchr (heading, ',') && find_column (self, heading) == (gint) column
             ? g_strdup (heading)
             : g_strdup_printf ("%u", column + 1);
}

static guint
find_role (const gchar *channel)
{
  for (guint role = 0; role < N_ROLES; role++)
    if (g_strcmp0 (channel, roles[role].channel) == 0)
      return role;
  return ROLE_OTHER;
}

static void
follow_entries (OxiColumnGroup *self)
{
  g_auto (GStrv) columns = NULL, names = NULL;
  gint time = find_column (self, gtk_editable_get_text (self->time_column));

  if (self->is_following ||
      !oxi_mapping_parse (gtk_editable_get_text (self->channels), &columns, &names, NULL))
    return;
  self->is_following = TRUE;
  for (gint column = 0; column < (gint) self->n_rows; column++) {
    guint role = column == time ? ROLE_TIME : ROLE_UNSET;

    for (guint i = 0; columns[i]; i++)
      role = find_column (self, columns[i]) == column ? find_role (names[i]) : role;
    adw_combo_row_set_selected (self->rows[column], role);
  }
  self->is_following = FALSE;
}

/* A channel is one column's, so another that had it loses it. */
static void
write_role (OxiColumnGroup *self, gint column, guint role)
{
  g_auto (GStrv) columns = NULL, names = NULL;
  g_autoptr (GString) mapping = g_string_new (NULL);
  g_autofree gchar *name = name_column (self, column);
  const gchar *channel = roles[role].channel;

  if (oxi_mapping_parse (gtk_editable_get_text (self->channels), &columns, &names, NULL))
    for (guint i = 0; columns[i]; i++)
      if (find_column (self, columns[i]) != column && g_strcmp0 (names[i], channel) != 0)
        g_string_append_printf (mapping, ",%s:%s", columns[i], names[i]);
  if (channel)
    g_string_append_printf (mapping, ",%s:%s", name, channel);
  oxi_form_set_text (self->channels, mapping->len ? mapping->str + strlen (",") : NULL);
  if (role == ROLE_TIME || find_column (self, gtk_editable_get_text (self->time_column)) == column)
    oxi_form_set_text (self->time_column, role == ROLE_TIME ? name : NULL);
}

static void
follow_row (OxiColumnGroup *self, GParamSpec *pspec, AdwComboRow *row)
{
  guint role = adw_combo_row_get_selected (row), column = 0;

  if (self->is_following)
    return;
  while (self->rows[column] != row)
    column++;
  if (role == ROLE_OTHER) {
    gtk_widget_grab_focus (GTK_WIDGET (self->channels));
    return;
  }
  self->is_following = TRUE;
  write_role (self, column, role);
  self->is_following = FALSE;
  follow_entries (self);
}

static AdwComboRow *
add_row (OxiColumnGroup *self, guint column, GtkStringList *labels)
{
  const gchar *heading = self->columns.headings[column];
  g_autofree gchar *numbered = *heading ? g_strdup_printf ("%u: %s", column + 1, heading)
                                        : g_strdup_printf (_ ("Column %u"), column + 1),
                   *title = g_utf8_make_valid (numbered, -1),
                   *preview = g_utf8_make_valid (self->columns.previews[column], -1);
  AdwComboRow *row = g_object_new (ADW_TYPE_COMBO_ROW, "use-markup", FALSE, "title-lines", 1,
                                   "subtitle-lines", 2, "model", labels, NULL);

  g_object_set (row, "title", title, "subtitle", preview, NULL);
  g_signal_connect_swapped (row, "notify::selected", G_CALLBACK (follow_row), self);
  adw_preferences_group_add (ADW_PREFERENCES_GROUP (self), GTK_WIDGET (row));
  return row;
}

gboolean
oxi_column_group_load (OxiColumnGroup *self, const gchar *path, GtkEditable *channels,
                       GtkEditable *time_column)
{
  g_autoptr (GtkStringList) labels = gtk_string_list_new (NULL);

  self->columns = oxi_columns_read (path);
  self->channels = channels;
  self->time_column = time_column;
  for (guint role = 0; role < (self->columns.is_table ? N_ROLES : ROLE_TIME); role++)
    gtk_string_list_append (labels, _ (roles[role].label));
  for (; self->n_rows < G_N_ELEMENTS (self->rows) && self->columns.headings[self->n_rows];
       self->n_rows++)
    self->rows[self->n_rows] = add_row (self, self->n_rows, labels);
  gtk_widget_set_visible (GTK_WIDGET (self), self->n_rows > 0);
  g_signal_connect_object (channels, "changed", G_CALLBACK (follow_entries), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (time_column, "changed", G_CALLBACK (follow_entries), self,
                           G_CONNECT_SWAPPED);
  follow_entries (self);
  return self->columns.is_table;
}

static void
finalize (GObject *object)
{
  oxi_columns_clear (&OXI_COLUMN_GROUP (object)->columns);
  G_OBJECT_CLASS (oxi_column_group_parent_class)->finalize (object);
}

static void
oxi_column_group_class_init (OxiColumnGroupClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
}

static void
oxi_column_group_init (OxiColumnGroup *self)
{
}
