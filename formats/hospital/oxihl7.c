/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxihl7.h"

#include "formats/text/oxinumber.h"
#include "formats/text/oxiutc.h"
#include "models/vocabulary/oxierror.h"

#include <math.h>

#define APPLICATION "GST-OXIMETRY"
#define LOCAL_CODES "99OXI"
#define PROFILE "IHE_PCD_001^IHE PCD^1.3.6.1.4.1.19376.1.6.1.1.1^ISO"
#define ID_LENGTH 20
#define LONGEST_TEXT 199

gboolean
oxi_hl7_check_parties (const OxiHl7Parties *parties, GError **error)
{
  const gchar *texts[] = { parties->patient,
                           parties->family_name,
                           parties->given_name,
                           parties->facility,
                           parties->unit,
                           parties->room,
                           parties->bed,
                           parties->receiving_application,
                           parties->receiving_facility };

  if (!parties->patient || !*parties->patient)
    return oxi_fail (error, OXI_ERROR_MISSING, _ ("Set patient to the patient's identifier"));
  for (guint i = 0; i < G_N_ELEMENTS (texts); i++)
    if (texts[i] &&
        (!g_utf8_validate (texts[i], -1, NULL) || g_utf8_strlen (texts[i], -1) > LONGEST_TEXT))
      return oxi_fail (error, OXI_ERROR_LIMIT,
                       _ ("A name or an identifier is at most %d characters of UTF-8"),
                       LONGEST_TEXT);
  return !parties->device_id ||
         g_regex_match_simple ("^[0-9A-Fa-f]{16}\\z", parties->device_id, G_REGEX_RAW, 0) ||
         oxi_fail (error, OXI_ERROR_INVALID, _ ("device-id is an EUI-64: 16 hexadecimal digits"));
}

/* Appends @markup as it is, and then @text so that it stays one value. */
static void
put (GString *out, const gchar *markup, const gchar *text)
{
  static const gchar delimiters[] = "|^&~\\", letters[] = "FSTRE";

  g_string_append (out, markup);
  for (; text && *text; text++) {
    if (strchr (delimiters, *text))
      g_string_append_printf (out, "\\%c\\", letters[strchr (delimiters, *text) - delimiters]);
    else if (g_ascii_iscntrl (*text))
      g_string_append_printf (out, "\\X%02X\\", *text);
    else
      g_string_append_c (out, *text);
  }
}

static void
put_patient (GString *out, const OxiHl7Parties *parties)
{
  put (out, "PID|||", parties->patient);
  put (out, "^^^", parties->facility);
  put (out, "^PI||", parties->family_name);
  put (out, "^", parties->given_name);
  g_string_append (out, parties->family_name ? "^^^^^L\r" : "^^^^^U\r");
  if (parties->unit || parties->room || parties->bed) {
    put (out, "PV1||I|", parties->unit);
    put (out, "^", parties->room);
    put (out, "^", parties->bed);
    g_string_append_c (out, '\r');
  }
}

static void
put_code (GString *out, OxiVital vital)
{
  const OxiCodes *codes = &oxi_codes[vital];

  if (codes->mdc)
    g_string_append_printf (out, "%s^%s^MDC", codes->mdc, codes->mdc_name);
  else if (codes->loinc)
    g_string_append_printf (out, "%s^%s^LN", codes->loinc, codes->name);
  else
    g_string_append_printf (out, "%s^%s^" LOCAL_CODES, oxi_vitals[vital].field, codes->name);
}

static void
put_limits (GString *out, const gdouble *limits)
{
  gboolean has_low = !isnan (limits[OXI_BELOW]), has_high = !isnan (limits[OXI_ABOVE]);

  if (has_low)
    oxi_number_append (g_string_append (out, has_high ? "" : ">"), limits[OXI_BELOW], 5);
  if (has_high)
    oxi_number_append (g_string_append (out, has_low ? "-" : "<"), limits[OXI_ABOVE], 5);
}

static void
put_flags (GString *out, const OxiView *view, OxiVital vital, gboolean is_missing)
{
  OxiAlarmLevel alarm = view->alarms[vital];
  const gchar *separator = "";
  const gchar *flags[] = {
    !is_missing                              ? NULL
    : oxi_codes_is_unavailable (view, vital) ? "NAV"
                                             : "INV",
    is_missing || !alarm ? NULL
    : alarm < 0          ? "L"
                         : "H",
    alarm ? "ALACT" : NULL,
    !is_missing && view->status & OXI_STATUS_UNCALIBRATED ? "QUES" : NULL,
    view->status & OXI_STATUS_SIMULATED ? "DEMO" : NULL,
  };

  for (guint i = 0; i < G_N_ELEMENTS (flags); i++) {
    if (flags[i]) {
      put (out, separator, flags[i]);
      separator = "~";
    }
  }
}

static void
put_observations (GString *out, const OxiView *view)
{
  guint count = 3;

  if (view->status & OXI_STATUS_ADJUSTED)
    g_string_append (out, "NTE|1||adjusted: to a reference sample of this patient\r");
  g_string_append (out, "OBX|1||69965^MDC_DEV_MON_PHYSIO_MULTI_PARAM_MDS^MDC|1.0.0.0|||||||X\r"
                        "OBX|2||69642^MDC_DEV_ANALY_SAT_O2_VMD^MDC|1.1.0.0|||||||X\r"
                        "OBX|3||69643^MDC_DEV_ANALY_SAT_O2_CHAN^MDC|1.1.1.0|||||||X\r");
  for (guint vital = 0; vital < OXI_N_VITALS; vital++) {
    if (!view->is_present[vital])
      continue;

    const gchar *comparator;
    gdouble number = oxi_codes_get_number (view, vital, &comparator);
    g_string_append_printf (out, "OBX|%u|%s|", ++count, comparator ? "SN" : "NM");
    put_code (out, vital);
    g_string_append_printf (out, "|1.1.1.%u|", vital + 1);
    if (comparator)
      g_string_append_printf (out, "%s^", comparator);
    if (!isnan (number))
      oxi_codes_append_value (out, vital, number);
    g_string_append_printf (out, "|%s|", oxi_codes[vital].mdc_unit);
    put_limits (out, view->limits[vital]);
    put_flags (g_string_append_c (out, '|'), view, vital, isnan (number));
    g_string_append (out, isnan (number) ? "|||X\r" : "|||R\r");
    if (view->is_imprecise[vital])
      g_string_append (out, "NTE|1||imprecise: too uncertain to act on\r");
  }
}

gchar *
oxi_hl7_write_result (const OxiView *view, gdouble utc, gdouble now, const OxiHl7Parties *parties)
{
  g_autoptr (GString) patient = g_string_new (NULL), observations = g_string_new (NULL);
  g_autofree gchar *time = oxi_utc_to_hl7 (utc), *sent = oxi_utc_to_hl7 (now);
  g_autofree gchar *sender = parties->device_id
                                 ? g_strdup_printf (APPLICATION "^%s^EUI-64", parties->device_id)
                                 : g_strdup (APPLICATION);

  put_patient (patient, parties);
  put_observations (observations, view);

  g_autofree gchar *content = g_strjoin ("|", sender, patient->str, time, observations->str, NULL);
  g_autofree gchar *id = g_compute_checksum_for_string (G_CHECKSUM_SHA256, content, -1);
  GString *out = g_string_new ("MSH|^~\\&|");
  id[ID_LENGTH] = '\0';
  put (g_string_append (out, sender), "|", parties->facility);
  put (out, "|", parties->receiving_application);
  put (out, "|", parties->receiving_facility);
  g_string_append_printf (out,
                          "|%s||ORU^R01^ORU_R01|%s|%c|2.6|||AL|NE||UNICODE UTF-8|||" PROFILE "\r%s",
                          sent, id, view->status & OXI_STATUS_SIMULATED ? 'D' : 'P', patient->str);
  g_string_append_printf (out, "OBR|1|%s^%s|%s^%s|182777000^monitoring of patient^SCT|||%s\r%s", id,
                          sender, id, sender, time, observations->str);
  return g_string_free (out, FALSE);
}

gchar *
oxi_hl7_dup_field (const gchar *message, const gchar *segment, guint number)
{
  const gchar *header = strstr (message, "MSH");
  const gchar separator[] = { header && header[3] ? header[3] : '|', '\0' };
  g_auto (GStrv) lines = g_strsplit_set (message, "\r\n", -1);

  /* The separator itself counts as the header's first field. */
  number -= g_str_equal (segment, "MSH");
  for (gchar **line = lines; *line; line++) {
    g_auto (GStrv) fields = g_strsplit (*line, separator, number + 2);

    if (g_strcmp0 (fields[0], segment) == 0)
      return g_strdup (g_strv_length (fields) > number ? fields[number] : "");
  }
  return g_strdup ("");
}
