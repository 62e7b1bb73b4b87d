// Text with {{placeholders}}: a template file, the command, or an environment variable.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/spec/case_values.h"
#include "common/spec/number_format.h"
#include "sextant/formula.h"
#include "sextant/problem.h"

namespace sextant {

/// A placeholder is {{formula}} or {{formula:format}}, over the variables and a case's values. A
/// choice, or a value that is text, stands alone in its placeholder. {{"{{"}} writes the braces
/// themselves. Every other byte stays as it is.
class TextTemplate {
 public:
  /// Throws TemplateError, which names the line if there are several.
  TextTemplate(std::string_view text, std::span<const std::string> variables,
               const CaseValues& values = {});
  /// The same, with what the variables allow: sums and products of integer variables and whole
  /// numbers are written without a point, and no format may round a discrete variable.
  TextTemplate(std::string_view text, std::span<const Variable> variables,
               const CaseValues& values = {});

  struct Piece {
    std::string text;
    /// As it was written, if the piece is a value that is text.
    std::string placeholder = {};
  };

  /// Throws TemplateError for a value that is not finite or does not fit its width, and for one of
  /// a discrete variable that would be rounded.
  [[nodiscard]] std::string fill(const Point& point) const;

  /// The same, with the texts apart from the rest. Without a point, each number is 0, and each
  /// choice is at its start.
  [[nodiscard]] std::vector<Piece> pieces(const Point* point) const;
  /// The same, but a number if it is just one placeholder of a number, without a format.
  [[nodiscard]] CaseValues::Value value(const Point* point) const;
  /// If that number is just a variable, its place in a point.
  [[nodiscard]] std::optional<std::size_t> lone_variable() const;

  /// Throws TemplateError if fill() would do so for an allowed value of a discrete variable, as far
  /// as its `values` and its bounds show.
  void check_allowed_values() const;

 private:
  /// What one of a formula's names stands for: a variable by its place in a point, or a number.
  struct Argument {
    std::optional<std::size_t> place;
    double number = 0.0;
    bool is_whole = false;
  };

  struct Placeholder {
    std::string text_before;
    std::string as_written;
    std::string formula_text;
    Formula formula;
    std::vector<Argument> arguments;
    NumberFormat format;
    bool has_format = false;
    bool is_whole = false;
    /// Set if the formula is just a discrete variable or a choice.
    std::optional<Variable> discrete;
    /// Set if it is just a value that is text, or a whole number without a format.
    std::optional<CaseValues::Value> constant;

    /// Set if it is `constant` or a choice.
    [[nodiscard]] std::optional<CaseValues::Value> plain_value(const Point* point) const;
    [[nodiscard]] double number_at(const Point& point) const;
    [[nodiscard]] std::string write(double value) const;
  };

  void add_placeholder(std::string_view inside, std::span<const std::string> variables,
                       const CaseValues& values);
  [[nodiscard]] bool is_lone_placeholder() const;

  std::vector<Placeholder> placeholders_;
  std::string text_after_;
};

}  // namespace sextant
