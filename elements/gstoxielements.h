/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "base/gstoxi.h"
#include "common/gstoxicaps.h"
#include "common/gstoxilog.h"
#include "common/gstoxipads.h"
#include "common/gstoxiproperties.h"
#include "common/gstoxistartrace.h"
#include "common/gstoxitimeline.h"
#include "models/vocabulary/oxierror.h"

/* What the project's elements share. */

#define GST_OXI_AUTHOR "The gst-oximetry developers"
#define GST_OXI_PARAM_READY (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY)
#define GST_OXI_PARAM_PLAYING                                                                      \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)

/* These hold a mutex, or an object's lock, to the end of the scope. */
#define OXI_LOCK_SCOPE(mutex)                                                                      \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) scope_locker = g_mutex_locker_new (mutex)
#define GST_OXI_LOCK_SCOPE(object) OXI_LOCK_SCOPE (GST_OBJECT_GET_LOCK (object))

/* Registers the elements that need nothing but the core libraries. */
gboolean gst_oxi_register_elements (GstPlugin *plugin);
