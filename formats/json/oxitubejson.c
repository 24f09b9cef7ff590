/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxitubejson.h"

#include "models/vocabulary/oxierror.h"
#include "models/vocabulary/oxinames.h"

#include "oxijson.h"

#include <math.h>

#define LARGEST 1e30

static gboolean
read_curve (JsonObject *root, const gchar *name, OxiTubeCurve *curve, GError **error)
{
  JsonNode *node = json_object_get_member (root, name);
  JsonObject *object = node && JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;

  if (!object)
    return oxi_fail (error, OXI_ERROR_INVALID, _ ("“%s” must be an object"), name);
  if (oxi_json_read_number (object, "alpha", -LARGEST, LARGEST, &curve->alpha, error) &&
      oxi_json_read_number (object, "beta", -1, 1, &curve->beta, error) &&
      oxi_json_read_number (object, "gamma", -LARGEST, LARGEST, &curve->gamma, error))
    return TRUE;
  g_prefix_error (error, "“%s”: ", name);
  return FALSE;
}

static gpointer
read_model (JsonObject *root, GError **error)
{
  OxiTubeModel model = { .rmse = NAN };
  gdouble red, infrared;

  if (!oxi_json_read_origin (root, &model.origin, error) ||
      !oxi_json_read_number (root, "red", OXI_MIN_WAVELENGTH, OXI_MAX_WAVELENGTH, &red, error) ||
      !oxi_json_read_number (root, "infrared", red + 1, OXI_MAX_WAVELENGTH, &infrared, error) ||
      !oxi_json_read_number (root, "offset", -LARGEST, LARGEST, &model.offset, error) ||
      !read_curve (root, "high", &model.high, error) ||
      !read_curve (root, "low", &model.low, error) ||
      !oxi_json_read_optional_number (root, "rmse", 0, 100, &model.rmse, error))
    return NULL;
  if (!oxi_tube_model_is_invertible (&model)) {
    g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
                 _ ("“high” and “low” must both rise or both fall, and differ at 100 %%"));
    return NULL;
  }
  model.red_nm = lround (red);
  model.infrared_nm = lround (infrared);
  return g_memdup2 (&model, sizeof model);
}

static const OxiJsonFormat model_format = { "tube-model", 1, read_model };

gboolean
oxi_tube_model_load (OxiTubeModel *model, const gchar *name_or_path, GError **error)
{
  g_autofree OxiTubeModel *loaded = oxi_json_load (&model_format, name_or_path, error);

  if (loaded)
    *model = *loaded;
  return loaded != NULL;
}

static void
add_curve (JsonBuilder *builder, const gchar *name, const OxiTubeCurve *curve)
{
  json_builder_begin_object (json_builder_set_member_name (builder, name));
  oxi_json_add_number (builder, "alpha", curve->alpha);
  oxi_json_add_number (builder, "beta", curve->beta);
  oxi_json_add_number (builder, "gamma", curve->gamma);
  json_builder_end_object (builder);
}

gchar *
oxi_tube_model_to_json (const OxiTubeModel *model, const gchar *description)
{
  g_autoptr (JsonBuilder) builder = oxi_json_begin_document (&model_format);

  oxi_json_add_string (builder, "description", description);
  oxi_json_add_string (builder, "origin", oxi_origin_names ()[model->origin]);
  oxi_json_add_number (builder, "red", model->red_nm);
  oxi_json_add_number (builder, "infrared", model->infrared_nm);
  oxi_json_add_number (builder, "offset", model->offset);
  add_curve (builder, "high", &model->high);
  add_curve (builder, "low", &model->low);
  oxi_json_add_number (builder, "rmse", model->rmse);
  return oxi_json_finish (builder);
}

static gboolean
read_reference (JsonObject *object, gpointer references, GError **error)
{
  static const gchar *const members[] = { "name", "dark", "water", NULL };
  const gchar *name = oxi_json_check_members (object, members, error)
                          ? oxi_json_read_string (object, "name", NULL, error)
                          : NULL;

  if (!name)
    return FALSE;

  guint index = oxi_references_ensure (references, name);
  OxiReference *reference = &g_array_index ((GArray *) references, OxiReference, index);
  return oxi_json_read_optional_number (object, "dark", -LARGEST, LARGEST, &reference->dark,
                                        error) &&
         oxi_json_read_optional_number (object, "water", -LARGEST, LARGEST, &reference->water,
                                        error);
}

static gpointer
read_references (JsonObject *root, GError **error)
{
  g_autoptr (GArray) references = g_array_new (FALSE, FALSE, sizeof (OxiReference));

  return oxi_json_read_items (root, "channels", 4 * OXI_MAX_REFERENCES, read_reference, references,
                              error)
             ? g_steal_pointer (&references)
             : NULL;
}

static const OxiJsonFormat references_format = { "reference", 1, read_references };

GArray *
oxi_references_load (const gchar *name_or_path, GError **error)
{
  return oxi_json_load (&references_format, name_or_path, error);
}

gchar *
oxi_references_to_json (const GArray *references)
{
  g_autoptr (JsonBuilder) builder = oxi_json_begin_document (&references_format);

  json_builder_begin_array (json_builder_set_member_name (builder, "channels"));
  for (guint i = 0; i < references->len; i++) {
    const OxiReference *reference = &g_array_index (references, OxiReference, i);

    oxi_json_add_string (json_builder_begin_object (builder), "name", reference->name);
    oxi_json_add_number (builder, "dark", reference->dark);
    oxi_json_add_number (builder, "water", reference->water);
    json_builder_end_object (builder);
  }
  return oxi_json_finish (json_builder_end_array (builder));
}
