/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "oxibedside.h"

/* A stay is what one set of trends and one history cover. It may outlast a run of the pipeline. */

/* Awaits the first row of another run. The last alarms stay until then. */
void oxi_stay_await_run (OxiBedside *bedside, gdouble now);
/* The same, but that run goes on with the trends and the history, after an outage. FALSE if there
 * is no stay to go on with. */
gboolean oxi_stay_resume (OxiBedside *bedside, gdouble now);
/* Whether it has begun, and is that of a live patient who was not dismissed. */
gboolean oxi_stay_is_open (const OxiBedside *bedside);

/* The @id is the patient's, or where two beds share a name and have none, that of the run. NULL
 * stands for none. */
void oxi_stay_assign (OxiBedside *bedside, const gchar *id);
gboolean oxi_stay_belongs_to (const OxiBedside *bedside, const gchar *id);

/* Only a bed that has ended, or is lost or missing, can be dismissed. */
gboolean oxi_stay_can_dismiss (const OxiBedside *bedside, gdouble now);
gboolean oxi_stay_dismiss (OxiBedside *bedside, gdouble now);

/* Notes the changes from @former to @limits that the rows will not show. */
void oxi_stay_note_rules (OxiBedside *bedside, const OxiLimits *former, const OxiLimits *limits,
                          gdouble now);
