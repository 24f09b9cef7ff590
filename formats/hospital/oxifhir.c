/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxifhir.h"

#include "formats/json/oxijsontext.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define LOINC "http://loinc.org"
#define MDC "urn:iso:std:iso:11073:10101"
#define UCUM "http://unitsofmeasure.org"
#define HL7_CODES "http://terminology.hl7.org/CodeSystem/"
/* The project's own codes, for vitals and for tags. */
#define LOCAL_CODES "urn:uuid:5d0c7a3e-8f41-4b6a-9c27-e13b60f4a8d9"
/* The system of an identifier that is a URI. */
#define URI_SYSTEM "urn:ietf:rfc:3986"
#define PATIENT "Patient/"
/* Medplum refuses a transaction with more conditional entries. */
#define LARGEST_TRANSACTION 8

gchar *
oxi_fhir_refer_to_patient (const gchar *patient, GError **error)
{
  const gchar *id = g_str_has_prefix (patient, PATIENT) ? patient + strlen (PATIENT) : patient;

  if (g_regex_match_simple ("^[A-Za-z0-9][A-Za-z0-9.-]{0,63}\\z", id, G_REGEX_RAW, 0))
    return g_strconcat (PATIENT, id, NULL);
  g_set_error (error, OXI_ERROR, OXI_ERROR_INVALID,
               _ ("Set patient to the server's id for the patient: up to 64 letters, digits, "
                  "hyphens and points"));
  return NULL;
}

static void
put_coding (GString *json, const gchar *system, const gchar *code)
{
  if (!code)
    return;
  oxi_json_open (json, NULL, '{');
  oxi_json_put_text (json, "system", system);
  oxi_json_put_text (json, "code", code);
  g_string_append_c (json, '}');
}

/* A CodeableConcept; @text may be empty. */
static void
put_concept (GString *json, const gchar *name, const gchar *system, const gchar *code,
             const gchar *text)
{
  oxi_json_open (json, name, '{');
  oxi_json_open (json, "coding", '[');
  put_coding (json, system, code);
  g_string_append_c (json, ']');
  if (*text)
    oxi_json_put_text (json, "text", text);
  g_string_append_c (json, '}');
}

static void
put_meta (GString *json, const OxiCodes *codes, OxiStatus status)
{
  g_autofree gchar *profile = g_strconcat ("http://hl7.org/fhir/StructureDefinition/",
                                           codes->profile ? codes->profile : "vitalsigns", NULL);

  oxi_json_open (json, "meta", '{');
  oxi_json_open (json, "profile", '[');
  oxi_json_put_text (json, NULL, profile);
  g_string_append_c (json, ']');
  if (status & (OXI_STATUS_SIMULATED | OXI_STATUS_UNCALIBRATED | OXI_STATUS_ADJUSTED)) {
    oxi_json_open (json, "tag", '[');
    put_coding (json, LOCAL_CODES, status & OXI_STATUS_SIMULATED ? "simulated" : NULL);
    put_coding (json, LOCAL_CODES, status & OXI_STATUS_UNCALIBRATED ? "uncalibrated" : NULL);
    put_coding (json, LOCAL_CODES, status & OXI_STATUS_ADJUSTED ? "adjusted" : NULL);
    g_string_append_c (json, ']');
  }
  g_string_append_c (json, '}');
}

static void
put_code (GString *json, OxiVital vital)
{
  const OxiCodes *codes = &oxi_codes[vital];

  oxi_json_open (json, "code", '{');
  oxi_json_open (json, "coding", '[');
  put_coding (json, LOINC, codes->loinc);
  put_coding (json, LOINC, codes->finer_loinc);
  put_coding (json, MDC, codes->mdc);
  put_coding (json, LOCAL_CODES, codes->loinc || codes->mdc ? NULL : oxi_vitals[vital].field);
  g_string_append_c (json, ']');
  oxi_json_put_text (json, "text", codes->name);
  g_string_append_c (json, '}');
}

static void
put_value (GString *json, const OxiView *view, OxiVital vital)
{
  const gchar *comparator;
  gdouble number = oxi_codes_get_number (view, vital, &comparator);

  if (isnan (number)) {
    g_autofree gchar *reasons = oxi_codes_explain_absence (view, vital);

    put_concept (json, "dataAbsentReason", HL7_CODES "data-absent-reason",
                 oxi_codes_is_unavailable (view, vital) ? "not-performed" : "error", reasons);
    return;
  }
  oxi_json_open (json, "valueQuantity", '{');
  oxi_codes_append_value (oxi_json_put_name (json, "value"), vital, number);
  if (comparator)
    oxi_json_put_text (json, "comparator", comparator);
  oxi_json_put_text (json, "unit", oxi_codes[vital].ucum);
  oxi_json_put_text (json, "system", UCUM);
  oxi_json_put_text (json, "code", oxi_codes[vital].ucum);
  g_string_append_c (json, '}');
}

/* Leaves the object open, for the identifier. */
static GString *
begin_observation (const OxiView *view, OxiVital vital, const gchar *time, const gchar *patient)
{
  GString *json = g_string_new ("{\"resourceType\":\"Observation\"");

  put_meta (json, &oxi_codes[vital], view->status);
  /* Nobody has reviewed the value. */
  oxi_json_put_text (json, "status", "preliminary");
  oxi_json_open (json, "category", '[');
  put_concept (json, NULL, HL7_CODES "observation-category", "vital-signs", "");
  g_string_append_c (json, ']');
  put_code (json, vital);
  oxi_json_open (json, "subject", '{');
  oxi_json_put_text (json, "reference", patient);
  g_string_append_c (json, '}');
  oxi_json_put_text (json, "effectiveDateTime", time);
  put_value (json, view, vital);
  return json;
}

/* A UUID of version 8, which RFC 9562 leaves for such hashes. */
static gchar *
name_content (const gchar *content)
{
  g_autofree gchar *hex = g_compute_checksum_for_string (G_CHECKSUM_SHA256, content, -1);

  return g_strdup_printf ("urn:uuid:%.8s-%.4s-8%.3s-a%.3s-%.12s", hex, hex + 8, hex + 12, hex + 15,
                          hex + 18);
}

static void
put_entry (GString *json, const gchar *open_observation)
{
  g_autofree gchar *uuid = name_content (open_observation);

  g_string_append_printf (
      oxi_json_put_name (json, NULL),
      "{\"resource\":%s,\"identifier\":[{\"system\":\"" URI_SYSTEM "\",\"value\":\"%s\"}]},"
      "\"request\":{\"method\":\"POST\",\"url\":\"Observation\",\"ifNoneExist\":"
      "\"identifier=" URI_SYSTEM "|%s\"}}",
      open_observation, uuid, uuid);
}

gchar *
oxi_fhir_write_bundle (const OxiView *view, gdouble utc, const gchar *patient_reference)
{
  GString *json =
      g_string_new ("{\"resourceType\":\"Bundle\",\"type\":\"transaction\",\"entry\":[");
  g_autofree gchar *time = oxi_utc_to_iso (utc);

  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    g_autoptr (GString) observation =
        view->is_present[vital] ? begin_observation (view, vital, time, patient_reference) : NULL;

    if (observation)
      put_entry (json, observation->str);
  }
  return g_string_free (g_string_append (json, "]}"), FALSE);
}

gchar *
oxi_fhir_prepare_bundle (const gchar *stored, guint *n_entries)
{
  GString *json = g_string_new (stored);

  /* A stored entry may have its identifier as its fullUrl. A server can take that for a link and
   * rewrite it, and then does not recognise a repeat. */
  for (const gchar *at, *end;
       (at = strstr (json->str, "\"fullUrl\":")) && (end = strchr (at, ','));)
    g_string_erase (json, at - json->str, end + 1 - at);
  *n_entries = 0;
  for (const gchar *at = json->str; (at = strstr (at, "\"request\":")); at++)
    ++*n_entries;
  if (*n_entries > LARGEST_TRANSACTION)
    g_string_replace (json, "\"type\":\"transaction\"", "\"type\":\"batch\"", 1);
  return g_string_free (json, FALSE);
}
