/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

/* Installs a property that is just a member of the instance, at @offset, under the object lock: a
 * gdouble, a guint, a gboolean, an enum, or a string that finalize must free; any other type is
 * refused. It starts as the default. The offset is the property's id, so a class that has accessors
 * of its own for other properties passes these on to the two functions below. */
void gst_oxi_class_add_property (gpointer object_class, gint offset, GParamSpec *pspec);

typedef struct {
  const gchar *name, *blurb;
  glong offset;
  gdouble min, max, usual;
} GstOxiNumberProperty;

/* The same for the doubles of a struct at @offset. The list ends with a NULL name. */
void gst_oxi_class_add_numbers (gpointer object_class, gint offset,
                                const GstOxiNumberProperty *numbers, GParamFlags flags);

typedef struct {
  const gchar *name, *blurb;
  glong offset;
  const gchar *usual;
} GstOxiTextProperty;

/* The same for the strings of a struct, which can be changed up to the READY state. */
void gst_oxi_class_add_texts (gpointer object_class, gint offset, const GstOxiTextProperty *texts);
/* Copies them from one such struct to another, under the @object's lock. */
void gst_oxi_texts_copy (const GstOxiTextProperty *texts, gpointer object, gconstpointer from,
                         gpointer to);
void gst_oxi_texts_clear (const GstOxiTextProperty *texts, gpointer members);

/* The same for a GstBaseSrc's liveness, as the property is-live. */
void gst_oxi_class_add_is_live (gpointer object_class, const gchar *blurb);

void gst_oxi_object_set_member (GObject *object, guint id, const GValue *value, GParamSpec *pspec);
void gst_oxi_object_get_member (GObject *object, guint id, GValue *value, GParamSpec *pspec);

/* A new spec like that of another type's property: a gdouble, a guint, a gboolean or a string. */
GParamSpec *gst_oxi_copy_property (GType owner, const gchar *name);
