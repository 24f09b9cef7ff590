/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxiward.h"

#include <libsoup/soup.h>

/* The page, the API and the WebSocket of a ward. It lives in its server's thread. */
typedef struct _OxiWebRoutes OxiWebRoutes;

/* @token may be NULL, and must outlast the result. */
OxiWebRoutes *oxi_web_routes_new (SoupServer *server, OxiWard *ward, const gchar *token);
void oxi_web_routes_free (OxiWebRoutes *self);
