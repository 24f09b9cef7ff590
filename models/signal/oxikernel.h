/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* Marks a function whose loops are worth a second version with wider vectors, chosen when the
 * library is loaded. A sanitized build has only the plain one, so that the tests cover both.
 *
 * A loop that adds up needs "#pragma omp simd", which allows the sum to be taken in another order.
 * No OpenMP library is involved. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define OXI_KERNEL __attribute__ ((target_clones ("avx2", "default")))
#else
#define OXI_KERNEL
#endif
