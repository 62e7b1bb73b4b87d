// For programs that use the library: the problem, its settings, and validate().
#pragma once

#include "sextant/problem_definition.h"
#include "sextant/validate.h"
