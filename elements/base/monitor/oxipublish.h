/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib-object.h>

/* Properties that an object works out and others only read. */

/* Like g_object_set(), but for those. Only one that changes notifies. */
void oxi_publish (gpointer object, const gchar *name, ...) G_GNUC_NULL_TERMINATED;
/* A get_property for them. */
void oxi_get_published (GObject *object, guint id, GValue *value, GParamSpec *pspec);

/* Each installs one. A text is "" until it is published, and a number must be published at once,
 * since NaN cannot be its default. */
void oxi_install_published (gpointer object_class, GParamSpec *pspec);
void oxi_install_text (gpointer object_class, const gchar *name);
void oxi_install_number (gpointer object_class, const gchar *name);
void oxi_install_flag (gpointer object_class, const gchar *name, gboolean initial);
void oxi_install_enum (gpointer object_class, const gchar *name, GType type);

#define OXI_PARAM_PUBLISHED (G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)
/* The id of them all. */
#define OXI_PROP_PUBLISHED 1
