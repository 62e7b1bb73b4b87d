// For programs that use the library: evaluations and their ranking, with the problem they belong
// to.
#pragma once

#include "sextant/history.h"
#include "sextant/problem.h"
