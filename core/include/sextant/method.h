// For programs that use the library: the interface of a method, and the methods by name.
#pragma once

#include "sextant/evaluation.h"
#include "sextant/method_interface.h"
#include "sextant/registry.h"
