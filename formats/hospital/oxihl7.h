/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxicodes.h"

/* Who and where a message is about. All but the patient may be NULL. */
typedef struct {
  gchar *patient, *family_name, *given_name, *facility, *unit, *room, *bed;
  /* The sender's EUI-64. */
  gchar *device_id;
  gchar *receiving_application, *receiving_facility;
} OxiHl7Parties;

gboolean oxi_hl7_check_parties (const OxiHl7Parties *parties, GError **error);

/* An ORU^R01 of version 2.6, in the shape of IHE PCD-01. Its control ID is a hash of all that
 * follows the header, so a repeat has the same one. */
gchar *oxi_hl7_write_result (const OxiView *view, gdouble utc, gdouble now,
                             const OxiHl7Parties *parties);

/* Field @number of the first segment with that name, as it stands; "" if there is none. */
gchar *oxi_hl7_dup_field (const gchar *message, const gchar *segment, guint number);
