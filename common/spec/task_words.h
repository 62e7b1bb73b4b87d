// How logs and messages name a task.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <string>

namespace sextant {

/// "evaluation 17", or "case gust of evaluation 17".
[[nodiscard]] inline std::string task_in_words(std::int64_t evaluation,
                                               const std::string& case_name) {
  return case_name.empty() ? fmt::format("evaluation {}", evaluation)
                           : fmt::format("case {} of evaluation {}", case_name, evaluation);
}

}  // namespace sextant
