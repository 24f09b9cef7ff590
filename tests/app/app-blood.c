/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ECMO and CO-oximetry in the app. */

#include "desk.h"

static void
test_start (void)
{
  click ("CO-Oximetry: Start the Simulator");
  await (read_property ("time") > 30);
  g_assert_true (shows ("CO-Oximetry"));
  assert_usable ();
}

int
main (int argc, char **argv)
{
  desk_init (&argc, &argv);
  hurry_clock (20);
  desk_add ("/blood/start", test_start);
  return g_test_run ();
}
