#include "common/simulator/reading.h"

#include <fmt/format.h>

#include <utility>

#include "common/text/strings.h"

namespace sextant {

std::string ResultFile::place(std::size_t line) const {
  return fmt::format("{}, line {}", name, line);
}

std::string Origin::describe() const {
  if (!file) return {};
  return (line == 0 ? file->name : file->place(line)) + (cell.empty() ? "" : ", " + cell);
}

Reading missing_value(std::string problem, Origin nearest) {
  Reading reading{.origin = std::move(nearest), .is_missing = true, .is_absent = true};
  reading.number.problem = std::move(problem);
  return reading;
}

std::string files_have(const ResultFiles& files) {
  if (files.size() == 1) return files.front()->name + " has";
  return fmt::format("{} and {} have", files.front()->name,
                     counted(std::ssize(files) - 1, "more file"));
}

}  // namespace sextant
