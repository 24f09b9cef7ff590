/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiecmopage.h"

struct _OxiEcmoPage {
  OxiLivePage parent;
};

G_DEFINE_FINAL_TYPE (OxiEcmoPage, oxi_ecmo_page, OXI_TYPE_LIVE_PAGE);

static void
oxi_ecmo_page_class_init (OxiEcmoPageClass *klass)
{
}

static void
oxi_ecmo_page_init (OxiEcmoPage *self)
{
}
