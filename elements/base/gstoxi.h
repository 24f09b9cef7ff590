/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* The one header of the gstoxi-1.0 library. */

#include "gstoxiblockfilter.h"
#include "gstoxifilter.h"
#include "gstoxiinfo.h"
#include "gstoximonitor.h"
#include "gstoxiratioextractor.h"
