// The default method: trust-region SQP on models that are fitted to the stored evaluations.
#pragma once

#include <memory>

#include "sextant/lesson.h"
#include "sextant/method.h"

namespace sextant::sqpdfo {

[[nodiscard]] std::unique_ptr<Method> make(const Problem& problem, const Settings& settings);

/// Expects the lesson's curvature and multipliers. Its start and scales are the problem's already.
[[nodiscard]] std::unique_ptr<Method> make_taught(const Problem& problem, const Settings& settings,
                                                  const Lesson& lesson);

}  // namespace sextant::sqpdfo
