/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "elements/delivery/oxiattempt.h"

/* Sends HL7 v2 messages over MLLP, each until it is acknowledged, on a connection that it keeps. */
typedef struct _OxiMllpClient OxiMllpClient;

/* A @ca_file implies TLS. */
OxiMllpClient *oxi_mllp_client_new (const gchar *host, guint port, gboolean uses_tls,
                                    const gchar *ca_file, GError **error);
void oxi_mllp_client_free (OxiMllpClient *self);

/* The attempt's first message. */
void oxi_mllp_client_send (OxiMllpClient *self, OxiAttempt *attempt);
