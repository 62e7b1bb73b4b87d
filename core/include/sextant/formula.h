// For programs that use the library: formulas, and the problem that they are part of.
#pragma once

#include "sextant/formula_definition.h"
#include "sextant/problem.h"
