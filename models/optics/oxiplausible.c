/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "oxiplausible.h"

#define MOST_PERFUSION 0.30
/* The top of oximeters' scale for the perfusion index. */
#define MOST_INDEX 0.20
/* Blood without any oxygen absorbs so many times more at 660 nm than at 905 nm. */
#define MOST_RATIO 4.2
#define SHORTEST_RED_NM 600

gboolean
oxi_perfusion_is_implausible (gdouble perfusion, guint nm, gdouble index)
{
  /* A strong pulse in deep hypoxia does pass the limit in red, and that is an emergency. */
  gboolean may_be_hypoxia = nm >= SHORTEST_RED_NM && nm <= OXI_LONGEST_RED_NM &&
                            index <= MOST_INDEX && perfusion <= MOST_RATIO * index;

  return perfusion > MOST_PERFUSION && !may_be_hypoxia;
}
