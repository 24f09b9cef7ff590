/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxistayjson.h"

#include "formats/hospital/oxiroll.h"
#include "formats/json/oxijson.h"
#include "formats/json/oxijsontext.h"
#include "formats/text/oxinumber.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define VERSION_OF_FORMAT 1
#define LATEST_S 1e12
#define LARGEST_VALUE 1e300
#define WORDS_IN_A_BIN 4
#define N_WORDS (OXI_N_SPANS * OXI_TREND_POINTS * WORDS_IN_A_BIN)

G_STATIC_ASSERT (N_WORDS == 4800);

static const gchar *const kinds[] = { "alarm", "outage", "limit", "rules", "profile", NULL };
static const gchar *const limit_names[OXI_N_LIMIT_LEVELS][OXI_N_SIDES] = {
  { "low", "high" },
  { "urgent_low", "urgent_high" },
};

/* Leaves out what is unknown. */
static void
put (GString *json, const gchar *name, gdouble value)
{
  if (isfinite (value))
    oxi_number_append (oxi_json_put_name (json, name), value, 13);
}

static void
put_bins (GString *json, const OxiTrend *trend)
{
  guint16 words[N_WORDS], *word = words;

  for (guint span = 0; span < OXI_N_SPANS; span++) {
    for (guint i = 0; i < OXI_TREND_POINTS; i++) {
      const OxiTrendBin *bin = &trend->bins[span][i];

      *word++ = GUINT16_TO_LE (bin->lowest);
      *word++ = GUINT16_TO_LE (bin->highest);
      *word++ = GUINT16_TO_LE (bin->last);
      *word++ = GUINT16_TO_LE (bin->has_value | bin->is_below << 1 | bin->is_above << 2);
    }
  }
  g_autofree gchar *text = g_base64_encode ((const guchar *) words, sizeof words);
  g_string_append_printf (oxi_json_put_name (json, "trend"), "\"%s\"", text);
}

static void
put_vital (GString *json, const OxiBedside *bedside, OxiVital vital)
{
  oxi_json_open (json, NULL, '{');
  oxi_json_put_text (json, "field", oxi_vitals[vital].field);
  for (guint level = 0; level < OXI_N_LIMIT_LEVELS; level++)
    for (guint side = 0; side < OXI_N_SIDES; side++)
      put (json, limit_names[level][side], oxi_view_get_limit (&bedside->view, vital, level, side));
  if (oxi_bedside_get_trend (bedside, vital))
    put_bins (json, oxi_bedside_get_trend (bedside, vital));
  g_string_append_c (json, '}');
}

static void
put_episode (GString *json, const OxiEpisode *episode, gdouble epoch)
{
  oxi_json_open (json, NULL, '{');
  oxi_json_put_text (json, "kind", kinds[episode->kind]);
  if (episode->kind != OXI_EPISODE_OUTAGE && episode->kind != OXI_EPISODE_PROFILE)
    oxi_json_put_text (json, "name", oxi_shown_alarm_get_name (episode->alarm));
  if (episode->kind == OXI_EPISODE_LIMIT)
    oxi_json_put_text (json, "which", limit_names[episode->limit_level][episode->side]);
  put (json, "level", episode->level);
  put (json, "start", epoch + episode->start.clock);
  put (json, "end", epoch + episode->end.clock);
  oxi_json_put_flag (json, "active", episode->is_active);
  put (json, "worst", episode->worst.value);
  for (guint side = 0; side < OXI_N_SIDES; side++)
    put (json, oxi_side_names[side], episode->worst.bounds[side]);
  put (json, "limit", episode->limit);
  put (json, "former", episode->former);
  g_string_append_c (json, '}');
}

GString *
oxi_stays_begin (void)
{
  return g_string_new ("{\"format\":\"gst-oximetry-history\",\"version\":" G_STRINGIFY (
      VERSION_OF_FORMAT) ",\"beds\":[");
}

void
oxi_stays_append (GString *json, const gchar *name, const OxiBedside *bedside)
{
  const OxiView *view = &bedside->view;

  g_string_append (oxi_json_put_name (json, NULL), "\n{");
  oxi_json_put_text (json, "name", name);
  oxi_json_put_text (json, "patient", bedside->patient);
  oxi_json_put_flag (json, "simulated", (view->status & OXI_STATUS_SIMULATED) != 0);
  put (json, "since", bedside->epoch + bedside->since.clock);
  put (json, "last_row", bedside->epoch + bedside->arrival);
  put (json, "trend_origin", bedside->epoch + bedside->origin);
  put (json, "trend_end", bedside->trends[0].end);
  put (json, "profile", view->has_alarms ? (gdouble) view->profile : NAN);
  oxi_json_open (json, "alarms", '{');
  for (guint alarm = 0; alarm < OXI_N_ALARMS; alarm++)
    if (view->alarms[alarm])
      put (json, oxi_alarm_get_name (alarm), view->alarms[alarm]);
  g_string_append (json, "},\"vitals\":[");
  for (guint vital = 0; vital < OXI_N_VITALS; vital++)
    if (view->is_present[vital])
      put_vital (json, bedside, vital);
  g_string_append (json, "],\"history\":[");
  for (guint i = 0; i < bedside->history.length; i++)
    put_episode (json, &bedside->history.episodes[i], bedside->epoch);
  g_string_append (json, "]}");
}

void
oxi_stays_end (GString *json)
{
  g_string_append (json, "]}\n");
}

static gboolean
refuse (const gchar *name, GError **error)
{
  return oxi_fail (error, OXI_ERROR_INVALID, _ ("“%s” is damaged"), name);
}

static gboolean
read_value (JsonObject *object, const gchar *name, gdouble *value, GError **error)
{
  return oxi_json_read_optional_number (object, name, -LARGEST_VALUE, LARGEST_VALUE, value, error);
}

static gboolean
read_flag (JsonObject *object, const gchar *name)
{
  JsonNode *node = json_object_get_member (object, name);

  return node && json_node_get_value_type (node) == G_TYPE_BOOLEAN && json_node_get_boolean (node);
}

static gboolean
read_level (JsonObject *object, const gchar *name, OxiAlarmLevel *level, GError **error)
{
  gdouble value = 0;
  gboolean is_read = oxi_json_read_optional_number (object, name, -OXI_PRIORITY_HIGH,
                                                    OXI_PRIORITY_HIGH, &value, error);

  *level = is_read ? (gint) value : 0;
  return is_read;
}

/* The array may be empty. */
static gboolean
read_list (JsonObject *object, const gchar *name, guint most, OxiJsonItemFunc func, gpointer data,
           GError **error)
{
  JsonArray *items = oxi_json_read_array (object, name, 0, most, error);

  return items && (json_array_get_length (items) == 0 ||
                   oxi_json_read_items (object, name, most, func, data, error));
}

static gboolean
read_bins (JsonObject *object, OxiTrend *trend, GError **error)
{
  const gchar *text = oxi_json_read_string (object, "trend", NULL, NULL);
  gsize size;
  g_autofree guint16 *words = (gpointer) g_base64_decode (text ? text : "", &size);
  const guint16 *word = words;

  if (size != N_WORDS * sizeof *words)
    return refuse ("trend", error);
  for (guint span = 0; span < OXI_N_SPANS; span++)
    for (guint i = 0; i < OXI_TREND_POINTS; i++, word += WORDS_IN_A_BIN)
      trend->bins[span][i] = (OxiTrendBin){ .lowest = GINT16_FROM_LE (word[0]),
                                            .highest = GINT16_FROM_LE (word[1]),
                                            .last = GINT16_FROM_LE (word[2]),
                                            .has_value = GUINT16_FROM_LE (word[3]) & 1,
                                            .is_below = GUINT16_FROM_LE (word[3]) >> 1 & 1,
                                            .is_above = GUINT16_FROM_LE (word[3]) >> 2 & 1 };
  return TRUE;
}

static gboolean
read_vital (JsonObject *object, gpointer data, GError **error)
{
  OxiBedside *bedside = data;
  const gchar *field = oxi_json_read_string (object, "field", NULL, NULL);
  gint vital = field ? oxi_vital_find (field) : -1;

  if (vital < 0)
    return refuse ("field", error);
  bedside->view.is_present[vital] = TRUE;
  for (guint side = 0; side < OXI_N_SIDES; side++)
    if (!read_value (object, limit_names[OXI_LIMIT_FIRST][side], &bedside->view.limits[vital][side],
                     error) ||
        !read_value (object, limit_names[OXI_LIMIT_URGENT][side],
                     &bedside->view.urgent_limits[vital][side], error))
      return FALSE;

  /* The haemoglobins have not always had trends. */
  gint place = oxi_trend_find_place (vital);
  return place < 0 || (vital >= OXI_N_LARGE_VITALS && !json_object_has_member (object, "trend")) ||
         read_bins (object, &bedside->trends[place], error);
}

/* OXI_N_SHOWN_ALARMS for none. */
static guint
find_alarm (const gchar *name)
{
  guint alarm = 0;

  while (alarm < OXI_N_SHOWN_ALARMS && g_strcmp0 (name, oxi_shown_alarm_get_name (alarm)) != 0)
    alarm++;
  return alarm;
}

static gboolean
read_subject (JsonObject *object, OxiEpisode *episode, GError **error)
{
  const gchar *which = oxi_json_read_string (object, "which", "", NULL);

  if (episode->kind == OXI_EPISODE_OUTAGE)
    return TRUE;
  if (episode->kind == OXI_EPISODE_PROFILE)
    return oxi_json_read_number (object, "limit", 0, OXI_PRESET_MIXED, &episode->limit, error) &&
           oxi_json_read_number (object, "former", 0, OXI_PRESET_MIXED, &episode->former, error);
  for (guint i = 0; i < OXI_N_LIMIT_LEVELS * OXI_N_SIDES; i++) {
    if (g_strcmp0 (which, limit_names[i / OXI_N_SIDES][i % OXI_N_SIDES]) == 0) {
      episode->limit_level = i / OXI_N_SIDES;
      episode->side = i % OXI_N_SIDES;
    }
  }
  episode->alarm = find_alarm (oxi_json_read_string (object, "name", NULL, NULL));
  if (episode->alarm >= OXI_N_VITALS)
    return (episode->kind == OXI_EPISODE_ALARM && episode->alarm < OXI_N_SHOWN_ALARMS) ||
           refuse ("name", error);
  return read_value (object, "worst", &episode->worst.value, error) &&
         read_value (object, "below", &episode->worst.bounds[OXI_BELOW], error) &&
         read_value (object, "above", &episode->worst.bounds[OXI_ABOVE], error) &&
         read_value (object, "limit", &episode->limit, error) &&
         read_value (object, "former", &episode->former, error);
}

static gboolean
read_episode (JsonObject *object, gpointer data, GError **error)
{
  OxiAlarmLog *history = data;
  const gchar *name = oxi_json_read_string (object, "kind", NULL, NULL);
  gint kind = name ? oxi_find_name (kinds, name) : -1;
  OxiEpisode episode = { .kind = MAX (kind, 0),
                         .start.time = NAN,
                         .end.time = NAN,
                         .worst = { NAN, { NAN, NAN } },
                         .limit = NAN,
                         .former = NAN };

  if (kind < 0)
    return refuse ("kind", error);
  if (!read_subject (object, &episode, error) ||
      !read_level (object, "level", &episode.level, error) ||
      !oxi_json_read_number (object, "start", 0, LATEST_S, &episode.start.clock, error) ||
      !oxi_json_read_number (object, "end", 0, LATEST_S, &episode.end.clock, error))
    return FALSE;
  episode.is_active = read_flag (object, "active") && kind <= OXI_EPISODE_OUTAGE &&
                      !oxi_alarm_log_find_active (history, kind, episode.alarm);
  history->episodes[history->length++] = episode;
  return TRUE;
}

static gboolean
read_alarms (JsonObject *object, OxiView *view, GError **error)
{
  JsonNode *alarms = json_object_get_member (object, "alarms");
  gdouble profile = NAN;

  if (!alarms || !JSON_NODE_HOLDS_OBJECT (alarms))
    return refuse ("alarms", error);
  if (!oxi_json_read_optional_number (object, "profile", 0, OXI_PRESET_MIXED, &profile, error))
    return FALSE;
  view->has_alarms = !isnan (profile);
  view->profile = oxi_preset_join (OXI_PRESET_NONE, profile);
  for (guint alarm = 0; alarm < OXI_N_ALARMS; alarm++) {
    if (!read_level (json_node_get_object (alarms), oxi_alarm_get_name (alarm),
                     &view->alarms[alarm], error))
      return FALSE;
    view->priority = MAX (view->priority, (guint) ABS (view->alarms[alarm]));
  }
  return TRUE;
}

/* The display's clock is UTC for now. */
static gboolean
read_bed (JsonObject *object, gpointer beds, GError **error)
{
  const gchar *name = oxi_json_read_string (object, "name", NULL, error),
              *patient = name ? oxi_json_read_string (object, "patient", "", error) : NULL;
  g_autofree OxiBedside *bedside = g_new (OxiBedside, 1);
  gdouble end = 0;

  oxi_bedside_reset (bedside);
  if (name && !*name)
    return refuse ("name", error);
  if (!patient ||
      !oxi_json_read_number (object, "since", 0, LATEST_S, &bedside->since.clock, error) ||
      !oxi_json_read_number (object, "last_row", 0, LATEST_S, &bedside->arrival, error) ||
      !oxi_json_read_optional_number (object, "trend_origin", -LATEST_S, LATEST_S, &bedside->origin,
                                      error) ||
      !oxi_json_read_number (object, "trend_end", 0, LATEST_S, &end, error) ||
      !read_alarms (object, &bedside->view, error) ||
      !read_list (object, "vitals", OXI_N_VITALS, read_vital, bedside, error) ||
      !read_list (object, "history", OXI_MOST_EPISODES, read_episode, &bedside->history, error))
    return FALSE;
  g_strlcpy (bedside->patient, g_str_is_ascii (patient) ? patient : "", sizeof bedside->patient);
  bedside->view.status = read_flag (object, "simulated") ? OXI_STATUS_SIMULATED : OXI_STATUS_OK;
  for (guint place = 0; place < OXI_N_KEPT_TRENDS; place++)
    bedside->trends[place].end = end;
  g_hash_table_insert (beds, g_utf8_make_valid (name, -1), g_steal_pointer (&bedside));
  return TRUE;
}

static gpointer
read_ward (JsonObject *root, GError **error)
{
  g_autoptr (GHashTable) beds = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);

  return read_list (root, "beds", 2 * OXI_MOST_BEDS, read_bed, beds, error)
             ? g_steal_pointer (&beds)
             : NULL;
}

static void
set_epoch (gpointer name, gpointer data, gpointer epoch)
{
  OxiBedside *bedside = data;

  bedside->epoch = *(const gdouble *) epoch;
  bedside->since.clock -= bedside->epoch;
  bedside->arrival -= bedside->epoch;
  bedside->origin -= bedside->epoch;
  for (guint i = 0; i < bedside->history.length; i++) {
    bedside->history.episodes[i].start.clock -= bedside->epoch;
    bedside->history.episodes[i].end.clock -= bedside->epoch;
  }
}

GHashTable *
oxi_stays_parse (GBytes *json, const gchar *file_name, gdouble epoch, GError **error)
{
  static const OxiJsonFormat format = { "history", VERSION_OF_FORMAT, read_ward };
  GHashTable *beds = oxi_json_parse (&format, json, file_name, error);

  if (beds)
    g_hash_table_foreach (beds, set_epoch, &epoch);
  return beds;
}
