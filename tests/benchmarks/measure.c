/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "measure.h"

#include "models/signal/oxiselect.h"

#include <sys/resource.h>

static GMutex lock;
static GArray *delays;

gdouble
measure_cpu_seconds (void)
{
  struct timespec time;

  g_assert_no_errno (clock_gettime (CLOCK_PROCESS_CPUTIME_ID, &time));
  return time.tv_sec + time.tv_nsec / 1e9;
}

gdouble
measure_peak_megabytes (void)
{
  struct rusage usage;

  g_assert_no_errno (getrusage (RUSAGE_SELF, &usage));
  return usage.ru_maxrss * 1024 / 1e6;
}

void
allow_many_files (void)
{
  struct rlimit limit;

  g_assert_no_errno (getrlimit (RLIMIT_NOFILE, &limit));
  limit.rlim_cur = limit.rlim_max;
  g_assert_no_errno (setrlimit (RLIMIT_NOFILE, &limit));
}

void
note_delay (gdouble seconds)
{
  OXI_LOCK_SCOPE (&lock);

  delays = delays ? delays : g_array_new (FALSE, FALSE, sizeof (gdouble));
  g_array_append_val (delays, seconds);
}

guint
count_delays (void)
{
  OXI_LOCK_SCOPE (&lock);

  return delays ? delays->len : 0;
}

gdouble
find_delay (gdouble share)
{
  OXI_LOCK_SCOPE (&lock);

  return delays ? 1000 * oxi_quantile ((gpointer) delays->data, delays->len, share) : NAN;
}

void
start_pipelines (GPtrArray *pipelines)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  for (guint i = 0; i < pipelines->len; i++) {
    g_usleep (g_rand_int_range (random, 0, 4000));
    g_assert_cmpint (gst_element_set_state (pipelines->pdata[i], GST_STATE_PLAYING), !=,
                     GST_STATE_CHANGE_FAILURE);
  }
}

void
stop_pipelines (GPtrArray *pipelines)
{
  for (guint i = 0; i < pipelines->len; i++)
    gst_element_set_state (pipelines->pdata[i], GST_STATE_NULL);
}
