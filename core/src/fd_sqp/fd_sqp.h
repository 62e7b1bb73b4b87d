// Jarre and Lieder's min_fc (2017): SQP on central differences, with a curved line search.
#pragma once

#include <memory>

#include "sextant/method.h"

namespace sextant::fd_sqp {

[[nodiscard]] std::unique_ptr<Method> make(const Problem& problem, const Settings& settings);

}  // namespace sextant::fd_sqp
