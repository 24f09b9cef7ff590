/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/delivery/oxiattempt.h"

/* Posts bundles to a FHIR server's base. */
typedef struct _OxiFhirClient OxiFhirClient;

/* The two files may be NULL. */
OxiFhirClient *oxi_fhir_client_new (const gchar *url, const gchar *token_file, const gchar *ca_file,
                                    GError **error);
void oxi_fhir_client_free (OxiFhirClient *self);

/* The attempt's first message. */
void oxi_fhir_client_post (OxiFhirClient *self, OxiAttempt *attempt);
