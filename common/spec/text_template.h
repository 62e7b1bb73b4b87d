// Text with {{placeholders}}: a template file, the command, or an environment variable.
#pragma once

#include <cstddef>
#include <optional>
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
  /// The same, with what the variables allow: sums and products of integer variables and whole
  /// numbers are written without a point, and no format may round a discrete variable.
  TextTemplate(std::string_view text, std::span<const Variable> variables);

  /// Throws TemplateError for a value that is not finite or does not fit its width, and for one of
  /// a discrete variable that would be rounded.
  [[nodiscard]] std::string fill(const Point& point) const;

  /// Throws TemplateError if fill() would do so for an allowed value of a discrete variable, as far
  /// as its `values` and its bounds show.
  void check_allowed_values() const;

 private:
  struct Placeholder {
    std::string text_before;
    std::string as_written;
    std::string formula_text;
    Formula formula;
    /// Of each of the formula's names in a point.
    std::vector<std::size_t> places;
    NumberFormat format;
    /// Set if the formula is just a discrete variable.
    std::optional<Variable> discrete;

    [[nodiscard]] std::string write(double value) const;
  };

  void add_placeholder(std::string_view inside, std::span<const std::string> variables);

  std::vector<Placeholder> placeholders_;
  std::string text_after_;
};

}  // namespace sextant
