/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxigtkalarmbanner.h"
#include "oxigtkmonitorview.h"
#include "oxigtkpleth.h"
#include "oxigtktrend.h"
#include "oxigtkvitaltile.h"

G_BEGIN_DECLS

OXI_GTK_API void oxi_gtk_init (void);

G_END_DECLS
