/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gstoxiinfo.h"

G_BEGIN_DECLS

/**
 * GstOxiPriority:
 * @GST_OXI_PRIORITY_NONE: There is no alarm.
 * @GST_OXI_PRIORITY_LOW: Someone should know of it.
 * @GST_OXI_PRIORITY_MEDIUM: Someone should act soon.
 * @GST_OXI_PRIORITY_HIGH: Someone must act at once.
 *
 * How urgent an alarm is, from 0 to 3.
 *
 * Since: 0.2
 */
typedef enum {
  GST_OXI_PRIORITY_NONE,
  GST_OXI_PRIORITY_LOW,
  GST_OXI_PRIORITY_MEDIUM,
  GST_OXI_PRIORITY_HIGH,
} GstOxiPriority;

/**
 * GstOxiSide:
 * @GST_OXI_SIDE_BELOW: A value below the limit alarms.
 * @GST_OXI_SIDE_ABOVE: A value above the limit alarms.
 *
 * Which way a limit faces.
 *
 * Since: 0.2
 */
typedef enum {
  GST_OXI_SIDE_BELOW,
  GST_OXI_SIDE_ABOVE,
} GstOxiSide;

/**
 * GstOxiProfile:
 * @GST_OXI_PROFILE_NONE: No limits but those that are set.
 * @GST_OXI_PROFILE_ADULT: The limits for an adult.
 * @GST_OXI_PROFILE_NEONATAL: The limits for a newborn.
 *
 * The preset that a set of limits starts from.
 *
 * Since: 0.2
 */
typedef enum {
  GST_OXI_PROFILE_NONE,
  GST_OXI_PROFILE_ADULT,
  GST_OXI_PROFILE_NEONATAL,
} GstOxiProfile;

#define GST_TYPE_OXI_PRIORITY (gst_oxi_priority_get_type ())
GST_OXI_API GType gst_oxi_priority_get_type (void);
#define GST_TYPE_OXI_SIDE (gst_oxi_side_get_type ())
GST_OXI_API GType gst_oxi_side_get_type (void);
#define GST_TYPE_OXI_PROFILE (gst_oxi_profile_get_type ())
GST_OXI_API GType gst_oxi_profile_get_type (void);

typedef struct _GstOxiLimits GstOxiLimits;

#define GST_TYPE_OXI_LIMITS (gst_oxi_limits_get_type ())
GST_OXI_API GType gst_oxi_limits_get_type (void);

GST_OXI_API GstOxiLimits *gst_oxi_limits_new (GstOxiProfile profile);
GST_OXI_API GstOxiLimits *gst_oxi_limits_copy (const GstOxiLimits *limits);
GST_OXI_API void gst_oxi_limits_free (GstOxiLimits *limits);

GST_OXI_API GstOxiProfile gst_oxi_limits_get_profile (const GstOxiLimits *limits);
GST_OXI_API gdouble gst_oxi_limits_get (const GstOxiLimits *limits, const gchar *field,
                                        GstOxiSide side, GstOxiPriority priority);
GST_OXI_API gboolean gst_oxi_limits_set (GstOxiLimits *limits, const gchar *field, GstOxiSide side,
                                         GstOxiPriority priority, gdouble threshold);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstOxiLimits, gst_oxi_limits_free)

G_END_DECLS
