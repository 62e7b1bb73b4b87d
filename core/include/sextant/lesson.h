// The released names for what sextant/warm_start.h declares.
#pragma once

#include <utility>

#include "sextant/warm_start.h"

namespace sextant {

using Lesson = WarmStart;

[[nodiscard]] inline Lesson learn(const Problem& problem, const Settings& settings,
                                  History history) {
  return make_warm_start(problem, settings, history);
}

[[nodiscard]] inline Problem with_lesson(Problem problem, const Lesson& lesson) {
  return with_warm_start(std::move(problem), lesson);
}

}  // namespace sextant
