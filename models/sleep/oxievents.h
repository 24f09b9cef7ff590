/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "models/alarms/oxialarmlog.h"
#include "oxisummary.h"

/* What happened in a recording. The summary must have kept its events and its timeline. */

typedef enum {
  OXI_EVENT_DESATURATION,
  OXI_EVENT_ALARM,
  /* A stretch in which a vital has neither a value nor a bound. */
  OXI_EVENT_BLANK,
  OXI_N_EVENT_KINDS
} OxiEventKind;

/* Why a vital has no value: OxiFlags, and these. */
typedef guint64 OxiReasons;
#define OXI_REASON(number) ((OxiReasons) 1 << (OXI_N_STATUS_BITS + OXI_N_FINE_BITS + (number)))
#define OXI_REASON_FIRST_BLOCK OXI_REASON (0)
#define OXI_REASON_NO_ROWS OXI_REASON (1)
#define OXI_REASON_ARTEFACT OXI_REASON (2)
#define OXI_REASON_NONE_GIVEN OXI_REASON (3)

typedef struct {
  OxiEventKind kind;
  OxiVital vital;
  gdouble start, end;
  union {
    /* The nadir may be a bound, and the fall is then larger than it says. */
    struct {
      gdouble fall, nadir_time;
      OxiReading nadir;
    };
    OxiEpisode episode;
    OxiReasons reasons;
  };
} OxiEvent;

/* SpO2, or the first of the other vitals if there is none. */
OxiVital oxi_summary_get_lead (const OxiSummary *self);
/* OxiEvent, by their starts. The alarms are those that @limits raise on the kept readings, and the
 * blanks are those of the leading vital and of the pulse. */
GArray *oxi_summary_list_events (const OxiSummary *self, const OxiLimits *limits);

/* The index of the first moment that ends after @time; the timeline's length if none does. */
guint oxi_night_find_moment (const OxiNight *self, gdouble time);
/* A vital at a time. @reasons is 0 if it has a value or a bound. */
OxiReading oxi_summary_read (const OxiSummary *self, OxiVital vital, gdouble time,
                             OxiReasons *reasons);
/* NULL at a time without rows. */
const OxiMoment *oxi_summary_peek (const OxiSummary *self, OxiSource source, gdouble time);
gboolean oxi_summary_is_irregular (const OxiSummary *self, gdouble time);

/* As in "Probe off · Motion". */
gchar *oxi_reasons_describe (OxiReasons reasons);
gchar *oxi_event_describe (const OxiEvent *event);
