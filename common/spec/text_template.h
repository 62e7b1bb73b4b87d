// Text with {{placeholders}}: a template file, the command, or an environment variable.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/spec/number_format.h"
#include "sextant/formula.h"
#include "sextant/problem.h"

namespace sextant {

/// A placeholder is {{formula}} or {{formula:format}}, over the variables. {{"{{"}} writes the
/// braces themselves. Every other byte stays as it is.
class TextTemplate {
 public:
  /// Throws TemplateError, which names the line if there are several.
  TextTemplate(std::string_view text, std::span<const std::string> variables);

  /// Throws TemplateError for a value that is not finite or does not fit its width.
  [[nodiscard]] std::string fill(const Point& point) const;

 private:
  struct Placeholder {
    std::string text_before;
    std::string as_written;
    Formula formula;
    /// Of each of the formula's names in a point.
    std::vector<std::size_t> places;
    NumberFormat format;
  };

  void add_placeholder(std::string_view inside, std::span<const std::string> variables);

  std::vector<Placeholder> placeholders_;
  std::string text_after_;
};

}  // namespace sextant
