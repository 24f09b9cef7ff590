/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxichannelmap.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxivital.h"
#include "oxiheadings.h"

#define RED_NM 660
#define INFRARED_NM 905
#define GREEN_NM 530
#define GREEN_SPREAD_NM 40
/* The nominal centres of a camera's filters. */
#define CAMERA_RED_NM 610
#define CAMERA_GREEN_NM 540
#define CAMERA_BLUE_NM 460

gboolean
oxi_mapping_parse (const gchar *mapping, GStrv *columns, GStrv *names, GError **error)
{
  *columns = g_strsplit (mapping, ",", -1);
  *names = g_new0 (gchar *, g_strv_length (*columns) + 1);
  for (guint i = 0; (*columns)[i]; i++) {
    gchar *item = (*columns)[i], *colon = strrchr (item, ':');

    (*names)[i] = g_strstrip (g_strdup (colon ? colon + 1 : item));
    if (colon)
      *colon = '\0';
    if (!*g_strstrip (item) || !*(*names)[i])
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("Item %u of “%s” must have the form COLUMN:NAME"), i + 1, mapping);
  }
  return TRUE;
}

gboolean
oxi_channel_map_expects (const gchar *name, gconstpointer mapping)
{
  g_auto (GStrv) columns = NULL;
  g_auto (GStrv) names = NULL;

  if (mapping && oxi_mapping_parse (mapping, &columns, &names, NULL) &&
      g_strv_contains ((const gchar *const *) columns, name))
    return TRUE;
  return oxi_heading_read (name).kind != OXI_HEADING_OTHER;
}

static gchar *
name_light (const OxiSensor *sensor, guint nm)
{
  return g_strdup_printf ("%u", sensor ? oxi_sensor_find_nearest_led (sensor, nm)->wavelength : nm);
}

gchar *
oxi_channel_name_green (const OxiSensor *sensor)
{
  gint nm = sensor ? (gint) oxi_sensor_find_nearest_led (sensor, GREEN_NM)->wavelength : 0;

  return name_light (ABS (nm - GREEN_NM) <= GREEN_SPREAD_NM ? sensor : NULL, GREEN_NM);
}

void
oxi_channel_map_add (OxiChannelMap *map, guint column, gchar *name)
{
  gboolean fits =
      map->count < OXI_MAX_CHANNELS && !g_strv_contains ((const gchar *const *) map->names, name);

  for (guint c = 0; c < map->count; c++)
    fits &= map->columns[c] != column;
  if (!fits) {
    g_free (name);
    return;
  }
  map->names = g_renew (gchar *, map->names, map->count + 2);
  map->columns[map->count] = column;
  map->names[map->count++] = name;
  map->names[map->count] = NULL;
}

static gboolean
follow_mapping (OxiChannelMap *map, const gchar *const *titles, const gchar *mapping,
                const OxiSensor *sensor, GError **error)
{
  g_auto (GStrv) columns = NULL;

  if (!oxi_mapping_parse (mapping, &columns, &map->names, error))
    return FALSE;
  for (gchar **name = map->names; *name; name++) {
    if (g_str_equal (*name, "pleth_2") &&
        g_strv_contains ((const gchar *const *) map->names, "pleth"))
      continue;

    OxiHeading heading = oxi_heading_read (*name);
    gchar *known = heading.kind == OXI_HEADING_RED        ? name_light (sensor, RED_NM)
                   : heading.kind == OXI_HEADING_INFRARED ? name_light (sensor, INFRARED_NM)
                   : heading.kind == OXI_HEADING_CHANNEL  ? g_strdup (heading.channel)
                                                          : g_strdup (*name);

    g_free (*name);
    *name = known;
  }
  if (!oxi_channels_check ((const gchar *const *) map->names, error))
    return FALSE;
  for (; columns[map->count]; map->count++) {
    gint column = oxi_headings_find (titles, columns[map->count], error);

    if (column < 0)
      return FALSE;
    map->columns[map->count] = column;
  }
  return TRUE;
}

/* NULL for a column that is no channel. @kinds has a bit for each kind of heading in the table. */
static gchar *
name_column (const OxiHeading *heading, guint kinds, const OxiSensor *sensor)
{
  gboolean has_infrared = (kinds & 1U << OXI_HEADING_INFRARED) != 0,
           has_red = (kinds & 1U << OXI_HEADING_RED) != 0;
  gboolean is_camera =
      !has_infrared && kinds & 1U << OXI_HEADING_GREEN && kinds & 1U << OXI_HEADING_BLUE;

  switch (heading->kind) {
    case OXI_HEADING_CHANNEL:
      return g_strdup (heading->channel);
    case OXI_HEADING_INFRARED:
      return name_light (sensor, INFRARED_NM);
    case OXI_HEADING_R:
      if (has_red || !(has_infrared || is_camera))
        return NULL;
      G_GNUC_FALLTHROUGH;
    case OXI_HEADING_RED:
      return is_camera ? name_light (NULL, CAMERA_RED_NM) : name_light (sensor, RED_NM);
    case OXI_HEADING_GREEN:
      return is_camera ? name_light (NULL, CAMERA_GREEN_NM) : NULL;
    case OXI_HEADING_BLUE:
      return is_camera ? name_light (NULL, CAMERA_BLUE_NM) : NULL;
    default:
      return NULL;
  }
}

static gboolean
any_is_light (GPtrArray *names)
{
  for (guint i = 0; i < names->len; i++)
    if (names->pdata[i] && oxi_channel_wavelength (names->pdata[i]))
      return TRUE;
  return FALSE;
}

/* A file with no channel under a usual name may have a pulse wave under another, or else green
 * light. That is often filtered, so it is taken as a pleth, which needs no steady part. */
static void
name_last_resort (OxiChannelMap *map, GPtrArray *names, const OxiHeading *headings, guint kinds)
{
  OxiHeadingKind kind =
      kinds & 1U << OXI_HEADING_PULSE_WAVE ? OXI_HEADING_PULSE_WAVE : OXI_HEADING_GREEN;

  for (guint i = 0; i < names->len; i++)
    if (names->pdata[i] && !g_str_equal (names->pdata[i], "ambient"))
      return;
  for (guint i = 0; i < names->len; i++) {
    if (headings[i].kind == kind && headings[i].role >= OXI_ROLE_PLAIN) {
      names->pdata[i] = g_strdup ("pleth");
      map->is_choice = TRUE;
    }
  }
}

/* Of the columns for one channel, keeps those of the best role. */
static void
drop_lesser (OxiChannelMap *map, GPtrArray *names, const OxiHeading *headings)
{
  for (guint i = 0; i < names->len; i++) {
    for (guint other = 0; names->pdata[i] && other < names->len; other++) {
      if (headings[other].role > headings[i].role &&
          g_strcmp0 (names->pdata[i], names->pdata[other]) == 0) {
        g_clear_pointer (&names->pdata[i], g_free);
        map->is_choice = TRUE;
      }
    }
  }
}

/* Two pleths are of one pulse. More are a device's LEDs and its ambient light, in an order that
 * only the user knows; beside named light they are not needed. */
static gboolean
settle_pleths (OxiChannelMap *map, GPtrArray *names, GError **error)
{
  guint count = 0, last = 0;
  gboolean has_light = any_is_light (names);

  for (guint i = 0; i < names->len; i++) {
    if (g_strcmp0 (names->pdata[i], "pleth") == 0) {
      count++;
      last = i;
    }
  }
  for (guint i = 0; count > 1 && i < names->len; i++)
    if (g_strcmp0 (names->pdata[i], "pleth") == 0 && (has_light || (count == 2 && i == last)))
      g_clear_pointer (&names->pdata[i], g_free);
  map->second_pleth = count == 2 && !has_light ? last + 1 : 0;
  map->is_choice |= count > 1;
  return count <= 2 || has_light ||
         oxi_fail (error, OXI_ERROR_INVALID,
                   _ ("%u columns are pleths, and nothing tells which light each has"), count);
}

static gboolean
follow_header (OxiChannelMap *map, const gchar *const *titles, const OxiSensor *sensor,
               GError **error)
{
  guint n_columns = g_strv_length ((GStrv) titles), kinds = 0;
  g_autofree OxiHeading *headings = g_new0 (OxiHeading, n_columns + 1);
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < n_columns; i++) {
    headings[i] = oxi_heading_read (titles[i]);
    kinds |= 1U << headings[i].kind;
  }
  for (guint i = 0; i < n_columns; i++)
    g_ptr_array_add (names, name_column (&headings[i], kinds, sensor));
  name_last_resort (map, names, headings, kinds);
  drop_lesser (map, names, headings);
  if (!settle_pleths (map, names, error))
    return FALSE;

  map->names = g_new0 (gchar *, n_columns + 1);
  for (guint i = 0; i < n_columns; i++) {
    if (!names->pdata[i])
      continue;
    if (map->count < OXI_MAX_CHANNELS)
      map->columns[map->count] = i;
    map->names[map->count++] = g_steal_pointer (&names->pdata[i]);
  }
  /* One bare column can give a pulse, and nothing that depends on what it is. */
  if (map->count == 0 && n_columns == 1 && headings[0].kind != OXI_HEADING_TIME)
    map->names[map->count++] = g_strdup ("pleth");
  if (map->count > 1 ||
      (map->count == 1 && (n_columns == 1 || g_strcmp0 (map->names[0], "ambient") != 0)))
    return oxi_channels_check ((const gchar *const *) map->names, error);
  return oxi_fail (error, OXI_ERROR_MISSING, "%s",
                   n_columns > 0 && *titles[n_columns - 1]
                       ? _ ("No heading names a wavelength, red, infrared or a pleth")
                       : _ ("There is no header to name the channels"));
}

gboolean
oxi_channel_map_find (OxiChannelMap *map, const gchar *const *titles, const gchar *mapping,
                      const OxiSensor *sensor, GError **error)
{
  return oxi_channel_map_find_by_meaning (map, titles, titles, mapping, sensor, error);
}

gboolean
oxi_channel_map_find_by_meaning (OxiChannelMap *map, const gchar *const *titles,
                                 const gchar *const *meanings, const gchar *mapping,
                                 const OxiSensor *sensor, GError **error)
{
  g_autoptr (GError) cause = NULL;

  *map = (OxiChannelMap){ 0 };
  if (mapping && *mapping)
    return follow_mapping (map, titles, mapping, sensor, error);
  if (follow_header (map, meanings, sensor, &cause))
    return TRUE;

  g_autofree gchar *columns = oxi_headings_list (titles);
  return oxi_fail (error, cause->code,
                   _ ("%s. The columns are: %s. Say which is which with the option channels, as in "
                      "channels=\"1:660,2:905\" or --channels 1:660,2:905; for an oximeter's own "
                      "readings, as in --channels 2:spo2,3:pulse_rate"),
                   cause->message, columns);
}

gchar *
oxi_mapping_select (const gchar *mapping, gboolean wants_vitals)
{
  g_auto (GStrv) columns = NULL, names = NULL;
  GString *part = g_string_new (NULL);

  if (mapping && *mapping && !oxi_mapping_parse (mapping, &columns, &names, NULL))
    return g_string_free (g_string_append (part, mapping), FALSE);
  for (guint i = 0; columns && columns[i]; i++)
    if ((oxi_vital_find (names[i]) >= 0) == wants_vitals)
      g_string_append_printf (part, "%s%s:%s", part->len ? "," : "", columns[i], names[i]);
  return g_string_free (part, part->len == 0);
}
