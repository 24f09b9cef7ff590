/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxidissociationpage.h"

struct _OxiDissociationPage {
  OxiLivePage parent;
};

G_DEFINE_FINAL_TYPE (OxiDissociationPage, oxi_dissociation_page, OXI_TYPE_LIVE_PAGE);

static void
oxi_dissociation_page_class_init (OxiDissociationPageClass *klass)
{
}

static void
oxi_dissociation_page_init (OxiDissociationPage *self)
{
}
