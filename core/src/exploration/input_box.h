// The box over which a problem is explored, and the positions of designs in it.
#pragma once

#include <string>
#include <vector>

#include "core/src/problem/search_space.h"
#include "sextant/history.h"

namespace sextant {

/// Throws InvalidProblem unless the design has a finite value for each variable.
void check_size(const Problem& problem, const Point& design);

/// The value below which this share of a variable's range lies: evenly, in its logarithm, or among
/// its allowed values. The variable has two bounds, and is as with_allowed_bounds() gives it.
[[nodiscard]] double value_at_share(const Variable& variable, double share);

/// An *input* is a variable that varies within its bounds or among the results, unless it follows
/// from the others by linear equalities. A *position* has a coordinate for each input, from -1 to 1
/// over its bounds and the results near them. A choice is one input with all its OptionAxes.
class InputBox {
 public:
  InputBox(const Problem& problem, History history);

  [[nodiscard]] Index input_count() const { return std::ssize(inputs_); }
  [[nodiscard]] Index dimension() const { return dimension_; }
  [[nodiscard]] Index first_coordinate(Index input) const { return inputs_[input].first; }
  [[nodiscard]] std::size_t variable_of(Index input) const { return inputs_[input].index; }
  /// With the range of the results in place of a missing bound.
  [[nodiscard]] const Variable& variable(Index input) const { return inputs_[input].variable; }
  [[nodiscard]] bool varies(Index input) const {
    return variable(input).lower < variable(input).upper;
  }
  /// One, unless the input is a choice.
  [[nodiscard]] Vector coordinates(Index input, double value) const;
  /// False for a design whose option is gone, or whose properties are not what its axes can show.
  [[nodiscard]] bool has_position(const Point& design) const;
  [[nodiscard]] Vector position(const Point& design) const;
  /// `shares` has one as for value_at_share() for each input, in each column.
  [[nodiscard]] Matrix positions_at(const Matrix& shares) const;
  /// At most so many values that stand for equal shares of the input's range, or all options.
  [[nodiscard]] std::vector<double> levels(Index input, Index most) const;
  /// The options of a choice that no result has, and that no properties tell of.
  [[nodiscard]] std::vector<std::string> unknown_options(Index input) const;
  /// As BoxData::growths.
  [[nodiscard]] Vector growths() const;

  /// The indices of the successes that are near enough to the box to say something of it.
  [[nodiscard]] const Indices& results() const { return results_; }
  /// A sentence for each value of the design that lies beyond the results.
  [[nodiscard]] std::vector<std::string> extrapolations(const Point& design) const;
  /// Whether the design differs from the results in an input in which they are all alike.
  [[nodiscard]] bool has_unknown_effect(const Point& design) const;
  /// Sentences on how the box differs from the bounds and the linear constraints.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

 private:
  struct Input {
    std::size_t index = 0;
    Variable variable;
    /// Of the results.
    double least = kInfinity;
    double greatest = -kInfinity;
    Index first = 0;
    /// For a choice, with whether any result has each option. Its `values` are the options in the
    /// box.
    std::optional<OptionAxes> options = std::nullopt;
    std::vector<bool> is_seen = {};

    [[nodiscard]] Vector scaled(const Vector& of_options) const;
    [[nodiscard]] double low() const { return std::min(least, variable.lower); }
    [[nodiscard]] double high() const { return std::max(greatest, variable.upper); }
  };

  void add_choice(const OptionAxes& axes, const Variable& choice, History history);
  void add_notes(const Problem& problem, const std::vector<std::string>& unbounded,
                 const std::vector<std::string>& dependent);

  std::vector<Input> inputs_;
  Index dimension_ = 0;
  /// Those that have one value, in the bounds and in all results.
  std::vector<Input> constants_;
  Indices results_;
  std::vector<std::string> notes_;
};

}  // namespace sextant
