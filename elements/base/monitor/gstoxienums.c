/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstoximonitor.h"

#define VALUE(name, nick)                                                                          \
  {                                                                                                \
    name, #name, nick                                                                              \
  }
#define DEFINE_ENUM(Name, name, ...)                                                               \
  GType name##_get_type (void)                                                                     \
  {                                                                                                \
    static const GEnumValue values[] = { __VA_ARGS__, { 0, NULL, NULL } };                         \
    static gsize type;                                                                             \
                                                                                                   \
    if (g_once_init_enter (&type))                                                                 \
      g_once_init_leave (&type, g_enum_register_static (#Name, values));                           \
    return type;                                                                                   \
  }

DEFINE_ENUM (GstOxiPriority, gst_oxi_priority, VALUE (GST_OXI_PRIORITY_NONE, "none"),
             VALUE (GST_OXI_PRIORITY_LOW, "low"), VALUE (GST_OXI_PRIORITY_MEDIUM, "medium"),
             VALUE (GST_OXI_PRIORITY_HIGH, "high"))

DEFINE_ENUM (GstOxiSide, gst_oxi_side, VALUE (GST_OXI_SIDE_BELOW, "below"),
             VALUE (GST_OXI_SIDE_ABOVE, "above"))

DEFINE_ENUM (GstOxiProfile, gst_oxi_profile, VALUE (GST_OXI_PROFILE_NONE, "none"),
             VALUE (GST_OXI_PROFILE_ADULT, "adult"), VALUE (GST_OXI_PROFILE_NEONATAL, "neonatal"))

DEFINE_ENUM (GstOxiMonitorState, gst_oxi_monitor_state,
             VALUE (GST_OXI_MONITOR_STATE_STOPPED, "stopped"),
             VALUE (GST_OXI_MONITOR_STATE_RUNNING, "running"),
             VALUE (GST_OXI_MONITOR_STATE_ENDED, "ended"),
             VALUE (GST_OXI_MONITOR_STATE_FAILED, "failed"))

DEFINE_ENUM (GstOxiSignalState, gst_oxi_signal_state, VALUE (GST_OXI_SIGNAL_STATE_NONE, "none"),
             VALUE (GST_OXI_SIGNAL_STATE_FILLING, "filling"),
             VALUE (GST_OXI_SIGNAL_STATE_SEARCHING, "searching"),
             VALUE (GST_OXI_SIGNAL_STATE_FOUND, "found"), VALUE (GST_OXI_SIGNAL_STATE_LOST, "lost"))
