/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "display/oxibedside.h"
#include "elements/gstoxielements.h"
#include "formats/text/oxirowtext.h"
#include "oxicourier.h"

#define GST_TYPE_OXI_DELIVERY_SINK (gst_oxi_delivery_sink_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstOxiDeliverySink, gst_oxi_delivery_sink, GST, OXI_DELIVERY_SINK,
                          GstBaseSink)

typedef struct {
  const GstOxiInfo *info;
  const gdouble *values;
  /* Only the vitals among the chosen fields are present. */
  OxiView view;
  gdouble utc;
} GstOxiDeliveryRow;

/* The base of a sink that sends rows to another system. A subclass turns rows into messages, and
 * hands messages over; between the two stand the spool and its courier. */
struct _GstOxiDeliverySinkClass {
  GstBaseSinkClass parent_class;

  /* Its deliver gets the sink. */
  OxiRoute route;
  /* The stream must have a vital. */
  gboolean needs_vitals;

  /* Reads the properties, and names the queue. */
  gboolean (*open) (GstOxiDeliverySink *sink, gchar **destination, gchar **subject, GError **error);
  /* For the rows that are due. */
  void (*report_row) (GstOxiDeliverySink *sink, const GstOxiDeliveryRow *row);
  /* For every row; may be NULL. */
  void (*follow_row) (GstOxiDeliverySink *sink, const GstOxiDeliveryRow *row, GstBuffer *buffer);
  /* After the courier has stopped, and after a failure to open. */
  void (*close) (GstOxiDeliverySink *sink, gboolean has_ended);
};

/* Each subclass has its own default for the property interval. */
void gst_oxi_delivery_sink_class_add_interval (GstOxiDeliverySinkClass *klass, gdouble usual);

/* Has the newest row reported now, unless it was already. */
void gst_oxi_delivery_sink_report_newest (GstOxiDeliverySink *sink);

/* Takes the @body, and never waits. */
void gst_oxi_delivery_sink_enqueue (GstOxiDeliverySink *sink, const gchar *topic, gchar *body);
