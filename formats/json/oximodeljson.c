/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oximodeljson.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"
#include "oxijson.h"

#include <math.h>

/* Version 2 adds adjusted polynomials, and 3 spreads. The oldest that holds a model is written. */
#define VERSION_NUMBER 3
#define MOST_ADJUSTED 32
#define MOST_OUTPUTS 32
#define MOST_TERMS 20000
#define MOST_SPREAD 1e6

typedef struct {
  gdouble version;
  OxiModel *model;
} Reader;

static gboolean
read_feature (JsonObject *object, gpointer data, GError **error)
{
  const gchar *name = oxi_json_read_string (object, "name", NULL, error);
  OxiRange range;

  if (!name ||
      !oxi_json_read_number (object, "min", -G_MAXDOUBLE, G_MAXDOUBLE, &range.min, error) ||
      !oxi_json_read_number (object, "max", range.min, G_MAXDOUBLE, &range.max, error))
    return FALSE;
  oxi_polynomial_add_feature (data, name, range);
  return TRUE;
}

static gboolean
read_term (JsonObject *object, gpointer data, GError **error)
{
  OxiPolynomial *polynomial = data;
  JsonArray *factors = oxi_json_read_array (object, "factors", 0, OXI_MAX_DEGREE, error);
  OxiTerm term = { 0 };

  if (!factors || !oxi_json_read_number (object, "coefficient", -G_MAXDOUBLE, G_MAXDOUBLE,
                                         &term.coefficient, error))
    return FALSE;
  for (; term.degree < json_array_get_length (factors); term.degree++) {
    JsonNode *node = json_array_get_element (factors, term.degree);
    gint feature = json_node_get_value_type (node) == G_TYPE_STRING
                       ? oxi_find_name ((const gchar *const *) polynomial->features->pdata,
                                        json_node_get_string (node))
                       : -1;

    if (feature < 0)
      return oxi_fail (error, OXI_ERROR_INVALID,
                       _ ("Factor %u is not the name of one of the “features”"), term.degree + 1);
    term.factors[term.degree] = feature;
  }
  g_array_append_val (polynomial->terms, term);
  return TRUE;
}

static gboolean
read_coefficients (JsonObject *object, GArray *terms, GError **error)
{
  JsonArray *numbers = oxi_json_read_array (object, "coefficients", terms->len, terms->len, error);

  for (guint t = 0; numbers && t < terms->len; t++) {
    JsonNode *node = json_array_get_element (numbers, t);
    GType type = json_node_get_value_type (node);

    if ((type != G_TYPE_DOUBLE && type != G_TYPE_INT64) || !isfinite (json_node_get_double (node)))
      return oxi_fail (error, OXI_ERROR_INVALID, _ ("Coefficient %u must be a number"), t + 1);
    g_array_index (terms, OxiTerm, t).coefficient = json_node_get_double (node);
  }
  return numbers != NULL;
}

/* The terms of one that is written as a degree and coefficients. */
static gboolean
read_expansion (JsonObject *object, OxiPolynomial *polynomial, GError **error)
{
  gdouble degree;

  if (!oxi_json_read_number (object, "degree", 1, 3, &degree, error))
    return FALSE;
  oxi_polynomial_expand (polynomial, (guint) degree, MOST_TERMS);
  if (polynomial->terms->len > MOST_TERMS)
    return oxi_fail (error, OXI_ERROR_LIMIT, _ ("These features expand to more than %d terms"),
                     MOST_TERMS);
  return read_coefficients (object, polynomial->terms, error);
}

static gboolean
read_spread (JsonNode *node, OxiPolynomial *polynomial, GError **error)
{
  JsonObject *object = JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;
  OxiRange *range = &polynomial->spread_range;

  if (!object || isnan (polynomial->rmse))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("“spread” must be an object, and needs “rmse”"));
  polynomial->spread = oxi_polynomial_new_like (polynomial);
  if (oxi_json_read_number (object, "min", 0, MOST_SPREAD, &range->min, error) &&
      oxi_json_read_number (object, "max", range->min, MOST_SPREAD, &range->max, error) &&
      read_expansion (object, polynomial->spread, error))
    return TRUE;
  g_prefix_error (error, "“spread”: ");
  return FALSE;
}

static gboolean
read_errors (const Reader *reader, JsonObject *object, OxiPolynomial *polynomial, GError **error)
{
  JsonNode *spread = reader->version >= 3 ? json_object_get_member (object, "spread") : NULL;

  return oxi_json_read_optional_number (object, "rmse", 0, G_MAXDOUBLE, &polynomial->rmse, error) &&
         oxi_json_read_optional_number (object, "near_rmse", 0, G_MAXDOUBLE, &polynomial->near_rmse,
                                        error) &&
         oxi_json_read_optional_number (object, "far_rmse", 0, G_MAXDOUBLE, &polynomial->far_rmse,
                                        error) &&
         (!spread || read_spread (spread, polynomial, error));
}

static gboolean
read_adjusted (JsonObject *object, gpointer data, GError **error)
{
  const Reader *reader = data;
  OxiPolynomial *plain = reader->model->outputs->pdata[reader->model->outputs->len - 1];
  OxiPolynomial *polynomial = oxi_polynomial_new (plain->field);

  g_ptr_array_add (plain->adjusted, polynomial);
  if (!oxi_json_read_items (object, "features", OXI_MAX_FEATURES, read_feature, polynomial, error))
    return FALSE;
  if (!oxi_polynomial_list_references (polynomial))
    return oxi_fail (error, OXI_ERROR_INVALID,
                     _ ("No feature is a value of the blood sample, such as baseline_spo2"));
  return read_expansion (object, polynomial, error) &&
         read_errors (reader, object, polynomial, error);
}

static gboolean
read_output (JsonObject *object, gpointer data, GError **error)
{
  const Reader *reader = data;
  const gchar *field = oxi_json_read_string (object, "field", NULL, error);

  if (!field)
    return FALSE;
  if (!oxi_field_is_value (field))
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("A model cannot give the field “%s”"), field);

  OxiPolynomial *polynomial = oxi_polynomial_new (field);
  g_ptr_array_add (reader->model->outputs, polynomial);
  return oxi_json_read_items (object, "features", OXI_MAX_FEATURES, read_feature, polynomial,
                              error) &&
         oxi_json_read_items (object, "terms", MOST_TERMS, read_term, polynomial, error) &&
         read_errors (reader, object, polynomial, error) &&
         (!json_object_has_member (object, "adjusted") ||
          oxi_json_read_items (object, "adjusted", MOST_ADJUSTED, read_adjusted, data, error));
}

static gpointer
read_model (JsonObject *root, GError **error)
{
  const gchar *name = oxi_json_read_string (root, "name", NULL, error);
  const gchar *description = name ? oxi_json_read_string (root, "description", "", error) : NULL;
  OxiOrigin origin;

  if (!description || !oxi_json_read_origin (root, &origin, error))
    return NULL;

  g_autoptr (OxiModel) model = oxi_model_new (name, description, origin);
  Reader reader = { json_object_get_double_member (root, "version"), model };
  return oxi_json_read_items (root, "outputs", MOST_OUTPUTS, read_output, &reader, error)
             ? g_steal_pointer (&model)
             : NULL;
}

static const OxiJsonFormat format = { "model", VERSION_NUMBER, read_model };

OxiModel *
oxi_model_load (const gchar *name_or_path, GError **error)
{
  return oxi_json_load (&format, name_or_path, error);
}

/* Its terms are those of oxi_polynomial_expand(), so the last has the highest degree. */
static void
end_with_expansion (JsonBuilder *builder, const OxiPolynomial *polynomial)
{
  const GArray *terms = polynomial->terms;

  oxi_json_add_number (builder, "degree", g_array_index (terms, OxiTerm, terms->len - 1).degree);
  json_builder_begin_array (json_builder_set_member_name (builder, "coefficients"));
  for (guint t = 0; t < terms->len; t++)
    json_builder_add_double_value (builder, g_array_index (terms, OxiTerm, t).coefficient);
  json_builder_end_object (json_builder_end_array (builder));
}

static void
add_errors_and_features (JsonBuilder *builder, const OxiPolynomial *polynomial)
{
  oxi_json_add_number (builder, "rmse", polynomial->rmse);
  if (!isnan (polynomial->near_rmse))
    oxi_json_add_number (builder, "near_rmse", polynomial->near_rmse);
  if (!isnan (polynomial->far_rmse))
    oxi_json_add_number (builder, "far_rmse", polynomial->far_rmse);
  if (polynomial->spread) {
    json_builder_begin_object (json_builder_set_member_name (builder, "spread"));
    oxi_json_add_number (builder, "min", polynomial->spread_range.min);
    oxi_json_add_number (builder, "max", polynomial->spread_range.max);
    end_with_expansion (builder, polynomial->spread);
  }

  json_builder_begin_array (json_builder_set_member_name (builder, "features"));
  for (guint i = 0; i < polynomial->features->len; i++) {
    oxi_json_add_string (json_builder_begin_object (builder), "name",
                         polynomial->features->pdata[i]);
    oxi_json_add_number (builder, "min", g_array_index (polynomial->ranges, OxiRange, i).min);
    oxi_json_add_number (builder, "max", g_array_index (polynomial->ranges, OxiRange, i).max);
    json_builder_end_object (builder);
  }
  json_builder_end_array (builder);
}

static void
add_output (JsonBuilder *builder, const OxiPolynomial *polynomial)
{
  oxi_json_add_string (json_builder_begin_object (builder), "field", polynomial->field);
  add_errors_and_features (builder, polynomial);

  json_builder_begin_array (json_builder_set_member_name (builder, "terms"));
  for (guint t = 0; t < polynomial->terms->len; t++) {
    const OxiTerm *term = &g_array_index (polynomial->terms, OxiTerm, t);
    const gchar *factors[OXI_MAX_DEGREE + 1] = { NULL };

    for (guint i = 0; i < term->degree; i++)
      factors[i] = polynomial->features->pdata[term->factors[i]];
    oxi_json_add_number (json_builder_begin_object (builder), "coefficient", term->coefficient);
    oxi_json_add_strings (builder, "factors", factors);
    json_builder_end_object (builder);
  }
  json_builder_end_array (builder);

  if (polynomial->adjusted->len) {
    json_builder_begin_array (json_builder_set_member_name (builder, "adjusted"));
    for (guint i = 0; i < polynomial->adjusted->len; i++) {
      add_errors_and_features (json_builder_begin_object (builder), polynomial->adjusted->pdata[i]);
      end_with_expansion (builder, polynomial->adjusted->pdata[i]);
    }
    json_builder_end_array (builder);
  }
  json_builder_end_object (builder);
}

static gint
find_oldest_version (const OxiPolynomial *polynomial)
{
  gboolean has_spread = polynomial->spread != NULL;

  for (guint i = 0; i < polynomial->adjusted->len; i++)
    has_spread |= ((const OxiPolynomial *) polynomial->adjusted->pdata[i])->spread != NULL;
  return has_spread ? 3 : polynomial->adjusted->len ? 2 : 1;
}

gchar *
oxi_model_to_json (const OxiModel *model)
{
  OxiJsonFormat oldest = { format.kind, 1, NULL };

  for (guint i = 0; i < model->outputs->len; i++)
    oldest.version = MAX (oldest.version, find_oldest_version (model->outputs->pdata[i]));

  g_autoptr (JsonBuilder) builder = oxi_json_begin_document (&oldest);
  oxi_json_add_string (builder, "name", model->name);
  oxi_json_add_string (builder, "description", model->description);
  oxi_json_add_string (builder, "origin", oxi_origin_names ()[model->origin]);
  json_builder_begin_array (json_builder_set_member_name (builder, "outputs"));
  for (guint i = 0; i < model->outputs->len; i++)
    add_output (builder, model->outputs->pdata[i]);
  return oxi_json_finish (json_builder_end_array (builder));
}
