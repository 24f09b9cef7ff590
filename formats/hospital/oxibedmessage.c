/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxibedmessage.h"

#include "formats/json/oxijson.h"
#include "formats/json/oxijsontext.h"
#include "formats/text/oxinumber.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#include <math.h>

#define VERSION_OF_FORMAT 1
#define LONGEST_NAME 200
#define SAMPLE_DIGITS 9
#define LARGEST_SEQUENCE 9e15

const gchar *const oxi_bed_kind_names[] = { "readings", "alarm", "waveform", "state", NULL };
const gchar *const oxi_bed_state_names[] = { "online", "lost", "ended", NULL };

static gboolean
is_topic_level (const gchar *text)
{
  for (const gchar *c = text; *c; c = g_utf8_next_char (c))
    if (g_unichar_iscntrl (g_utf8_get_char (c)))
      return FALSE;
  return *text && !strpbrk (text, "/+#");
}

gboolean
oxi_bed_check_name (const gchar *bed, GError **error)
{
  return (bed && g_utf8_validate (bed, -1, NULL) && g_utf8_strlen (bed, -1) <= LONGEST_NAME &&
          is_topic_level (bed)) ||
         oxi_fail (error, OXI_ERROR_INVALID,
                   _ ("Set bed to a name of 1 to %d characters, without / + or #"), LONGEST_NAME);
}

static void
choose_field (GPtrArray *chosen, const gchar *const *all, const gchar *field)
{
  gint place = oxi_find_name (all, field);

  if (place >= 0 && !g_ptr_array_find (chosen, all[place], NULL))
    g_ptr_array_add (chosen, (gpointer) all[place]);
}

gchar *
oxi_bed_choose_fields (const gchar *const *all, const gchar *asked)
{
  if (!asked || !*asked)
    return NULL;

  g_auto (GStrv) names = g_strsplit_set (asked, ", ", -1);
  g_autoptr (GPtrArray) chosen = g_ptr_array_new_null_terminated (1, NULL, TRUE);
  choose_field (chosen, all, "time");
  choose_field (chosen, all, "status");
  for (gchar **name = names; *name; name++) {
    g_autofree gchar *uncertainty = g_strconcat (*name, OXI_UNCERTAINTY_SUFFIX, NULL),
                     *status = oxi_name_status (*name);

    choose_field (chosen, all, *name);
    choose_field (chosen, all, status);
    choose_field (chosen, all, uncertainty);
    if (oxi_vital_find (*name) == OXI_VITAL_PULSE_RATE)
      choose_field (chosen, all, OXI_IRREGULAR_FIELD);
    for (guint side = 0; side < OXI_N_SIDES; side++) {
      g_autofree gchar *bound = oxi_name_bound (*name, side);

      choose_field (chosen, all, bound);
      for (guint level = 0; level < OXI_N_LIMIT_LEVELS; level++) {
        g_autofree gchar *limit = g_strconcat (oxi_limit_prefixes[level][side], *name, NULL);

        choose_field (chosen, all, limit);
      }
    }
  }
  for (const gchar *const *field = all; *field; field++)
    if (oxi_field_is_alarm (*field))
      choose_field (chosen, all, *field);
  choose_field (chosen, all, OXI_PROFILE_FIELD);
  choose_field (chosen, all, OXI_SILENCE_FIELD);
  return g_strjoinv (",", (GStrv) chosen->pdata);
}

static GString *
begin_message (const OxiBedSender *sender, OxiBedKind kind)
{
  GString *json = g_string_new ("{\"format\":\"gst-oximetry-bed\"");

  oxi_json_put_number (json, "version", VERSION_OF_FORMAT);
  oxi_json_put_text (json, "kind", oxi_bed_kind_names[kind]);
  oxi_json_put_text (json, "bed", sender->bed);
  if (sender->patient)
    oxi_json_put_text (json, "patient", sender->patient);
  oxi_json_put_text (json, "run", sender->run);
  return json;
}

static GString *
begin_numbered (OxiBedSender *sender, OxiBedKind kind, gdouble utc)
{
  GString *json = begin_message (sender, kind);
  g_autofree gchar *time = oxi_utc_to_iso (utc);

  oxi_json_put_number (json, "sequence", ++sender->sent[kind]);
  oxi_json_put_text (json, "utc", time);
  return json;
}

static gchar *
end_message (GString *json)
{
  return g_string_free (g_string_append_c (json, '}'), FALSE);
}

gchar *
oxi_bed_withhold (const gchar *const *fields, const gchar *const *chosen, gdouble *row)
{
  GString *json = NULL;

  for (guint i = 0; fields[i]; i++) {
    if (!g_str_has_suffix (fields[i], OXI_UNCERTAINTY_SUFFIX))
      continue;

    g_autofree gchar *name =
        g_strndup (fields[i], strlen (fields[i]) - strlen (OXI_UNCERTAINTY_SUFFIX));
    gint place = oxi_find_name (fields, name);
    if (place >= 0 && isfinite (row[place]) && oxi_is_imprecise (name, row[place], row[i]) &&
        (!chosen || g_strv_contains (chosen, name))) {
      json = json ? json : g_string_new ("{");
      oxi_json_put_number (json, name, row[place]);
      row[place] = NAN;
    }
  }
  return json ? end_message (json) : NULL;
}

gchar *
oxi_bed_write_readings (OxiBedSender *sender, gdouble utc, gdouble interval, const gchar *row,
                        const gchar *withheld)
{
  GString *json = begin_numbered (sender, OXI_BED_READINGS, utc);

  if (interval > 0)
    oxi_json_put_number (json, "interval", interval);
  if (withheld)
    g_string_append (oxi_json_put_name (json, "imprecise"), withheld);

  return end_message (
      g_string_append_len (oxi_json_put_name (json, "readings"), row, strcspn (row, "\n")));
}

gchar *
oxi_bed_write_alarm (OxiBedSender *sender, gdouble utc, guint alarm, OxiAlarmLevel level,
                     const OxiReading *reading)
{
  GString *json = begin_numbered (sender, OXI_BED_ALARM, utc);
  gint side = oxi_reading_find_side (reading);

  oxi_json_put_text (json, "name", oxi_alarm_get_name (alarm));
  oxi_json_put_text (json, "priority", oxi_priority_names[ABS (level)]);
  oxi_json_put_number (json, "level", level);
  oxi_json_put_number (json, "value", reading->value);
  if (side >= 0)
    oxi_json_put_number (json, oxi_side_names[side], reading->bounds[side]);
  return end_message (json);
}

gchar *
oxi_bed_write_waveform (OxiBedSender *sender, gdouble utc, gdouble time, gdouble rate,
                        const gchar *const *channels, const gdouble *frames, gsize n_frames)
{
  GString *json = begin_numbered (sender, OXI_BED_WAVEFORM, utc);
  guint width = g_strv_length ((GStrv) channels);

  oxi_number_append (oxi_json_put_name (json, "time"), round (time * 1e6) / 1e6, 15);
  oxi_number_append (oxi_json_put_name (json, "rate"), rate, 15);
  oxi_json_open (json, "channels", '{');
  for (guint c = 0; c < width; c++) {
    oxi_json_open (json, channels[c], '[');
    for (gsize i = 0; i < n_frames; i++) {
      if (isfinite (frames[i * width + c]))
        oxi_number_append (oxi_json_put_name (json, NULL), frames[i * width + c], SAMPLE_DIGITS);
      else
        oxi_json_put_number (json, NULL, NAN);
    }
    g_string_append_c (json, ']');
  }
  return end_message (g_string_append_c (json, '}'));
}

gchar *
oxi_bed_write_state (const OxiBedSender *sender, OxiBedState state)
{
  GString *json = begin_message (sender, OXI_BED_STATE);

  oxi_json_put_text (json, "state", oxi_bed_state_names[state]);
  return end_message (json);
}

static gdouble
read_value (JsonNode *node)
{
  GType type = json_node_get_value_type (node);

  return type == G_TYPE_DOUBLE || type == G_TYPE_INT64 ? json_node_get_double (node) : NAN;
}

static gdouble
read_status (JsonNode *node)
{
  JsonArray *flags = JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;
  OxiFlags status = 0;

  for (guint i = 0; flags && i < json_array_get_length (flags); i++) {
    JsonNode *flag = json_array_get_element (flags, i);

    if (json_node_get_value_type (flag) == G_TYPE_STRING)
      status |=
          oxi_status_parse (json_node_get_string (flag), strlen (json_node_get_string (flag)));
  }
  return oxi_flags_to_value (status);
}

static JsonObject *
read_object (JsonObject *root, const gchar *name, guint most, GError **error)
{
  JsonNode *node = json_object_get_member (root, name);
  JsonObject *object = node && JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;

  if (object && json_object_get_size (object) > 0 && json_object_get_size (object) <= most)
    return object;
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
               _ ("“%s” must be an object with 1 to %u members"), name, most);
  return NULL;
}

/* Only beside the uncertainty that can keep it from being shown. */
static void
restore_withheld (JsonObject *withheld, const gchar *name, JsonNode *node, gpointer message)
{
  OxiBedMessage *self = message;
  OxiReadingFields places = oxi_find_reading ((const gchar *const *) self->names, name);

  if (places.value >= 0 && places.uncertainty >= 0 &&
      oxi_is_imprecise (name, NAN, self->values[places.uncertainty]))
    self->values[places.value] = read_value (node);
}

static gboolean
read_readings (OxiBedMessage *self, JsonObject *root, GError **error)
{
  JsonObject *row = read_object (root, "readings", OXI_MAX_FIELDS - 1, error);
  JsonObjectIter members;
  const gchar *name;
  JsonNode *node;

  if (!row)
    return FALSE;
  self->names = g_new0 (gchar *, json_object_get_size (row) + 2);
  self->values = g_new0 (gdouble, json_object_get_size (row) + 1);

  guint count = 0;
  json_object_iter_init_ordered (&members, row);
  for (; json_object_iter_next_ordered (&members, &name, &node); count++) {
    self->names[count] = g_utf8_make_valid (name, -1);
    self->values[count] = oxi_field_is_status (name) ? read_status (node) : read_value (node);
  }
  if (!json_object_has_member (row, "status"))
    self->names[count] = g_strdup ("status");
  if (json_object_has_member (root, "imprecise")) {
    JsonObject *withheld = read_object (root, "imprecise", OXI_MAX_FIELDS, error);

    if (!withheld)
      return FALSE;
    json_object_foreach_member (withheld, restore_withheld, self);
  }
  return oxi_json_read_number (row, "time", -G_MAXINT, G_MAXUINT, &self->time, error) &&
         oxi_json_read_optional_number (root, "interval", 0, G_MAXINT, &self->interval, error);
}

static gboolean
read_waveform (OxiBedMessage *self, JsonObject *root, GError **error)
{
  JsonObject *channels = read_object (root, "channels", OXI_MAX_CHANNELS, error);

  if (!channels || !oxi_json_read_number (root, "time", -G_MAXINT, G_MAXUINT, &self->time, error) ||
      !oxi_json_read_number (root, "rate", OXI_MIN_RATE, OXI_MAX_RATE, &self->rate, error))
    return FALSE;

  g_autoptr (GList) names = json_object_get_members (channels);
  guint width = json_object_get_size (channels), c = 0;
  self->names = g_new0 (gchar *, width + 1);
  for (const GList *name = names; name; name = name->next, c++) {
    JsonArray *samples =
        oxi_json_read_array (channels, name->data, c ? self->n_frames : 1,
                             c ? self->n_frames : OXI_LARGEST_BED_MESSAGE / 2 / width, error);

    if (!samples)
      return FALSE;
    self->names[c] = g_strdup (name->data);
    self->n_frames = json_array_get_length (samples);
    self->values = c ? self->values : g_new (gdouble, self->n_frames * width);
    for (gsize i = 0; i < self->n_frames; i++)
      self->values[i * width + c] = read_value (json_array_get_element (samples, i));
  }
  return oxi_channels_check ((const gchar *const *) self->names, error);
}

static gint
read_choice (JsonObject *root, const gchar *name, const gchar *const *choices, GError **error)
{
  const gchar *text = oxi_json_read_string (root, name, NULL, NULL);
  gint choice = text ? oxi_find_name (choices, text) : -1;
  g_autofree gchar *list = choice < 0 ? oxi_list_names (choices) : NULL;

  if (choice < 0)
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID, _ ("“%s” must be one of: %s"), name, list);
  return choice;
}

static gboolean
read_members (OxiBedMessage *self, JsonObject *root, GError **error)
{
  gint kind = read_choice (root, "kind", oxi_bed_kind_names, error);
  gdouble sequence;

  if (kind < 0 || !(self->bed = g_strdup (oxi_json_read_string (root, "bed", NULL, error))) ||
      !(self->run = g_strndup (oxi_json_read_string (root, "run", NULL, error), LONGEST_NAME)))
    return FALSE;
  self->kind = kind;
  self->patient = g_strdup (oxi_json_read_string (root, "patient", NULL, NULL));
  if (kind == OXI_BED_STATE) {
    gint state = read_choice (root, "state", oxi_bed_state_names, error);

    self->state = MAX (state, 0);
    return state >= 0;
  }

  const gchar *utc = oxi_json_read_string (root, "utc", NULL, error);
  if (!utc || !oxi_json_read_number (root, "sequence", 1, LARGEST_SEQUENCE, &sequence, error))
    return FALSE;
  self->sequence = sequence;
  self->utc = oxi_utc_parse (utc);
  if (isnan (self->utc))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("“%s” must be a time such as 2025-01-02T03:04:05Z"), "utc");
  return kind == OXI_BED_ALARM ||
         (kind == OXI_BED_READINGS ? read_readings : read_waveform) (self, root, error);
}

static gpointer
read_message (JsonObject *root, GError **error)
{
  g_autoptr (OxiBedMessage) self = g_new0 (OxiBedMessage, 1);

  self->utc = NAN;
  return read_members (self, root, error) ? g_steal_pointer (&self) : NULL;
}

OxiBedMessage *
oxi_bed_message_parse (GBytes *json, const gchar *name, GError **error)
{
  static const OxiJsonFormat format = { "bed", VERSION_OF_FORMAT, read_message };

  if (g_bytes_get_size (json) <= OXI_LARGEST_BED_MESSAGE)
    return oxi_json_parse (&format, json, name, error);
  g_set_error (error, OXI_ERROR, OXI_ERROR_LIMIT, _ ("%s: A message has at most 1 MiB"), name);
  return NULL;
}

void
oxi_bed_message_free (OxiBedMessage *self)
{
  g_free (self->bed);
  g_free (self->patient);
  g_free (self->run);
  g_strfreev (self->names);
  g_free (self->values);
  g_free (self);
}

void
oxi_bed_message_check_age (OxiBedMessage *self, gdouble now, gdouble max_age)
{
  gdouble end = self->utc + (self->kind == OXI_BED_WAVEFORM ? self->n_frames / self->rate : 0);

  self->is_late = max_age > 0 && fabs (now - end) > max_age;
  if (self->is_late && self->kind == OXI_BED_READINGS)
    oxi_status_add (&self->values[oxi_find_name ((const gchar *const *) self->names, "status")],
                    OXI_STATUS_LATE);
}
