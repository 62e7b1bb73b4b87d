// The formulas of a problem, and the raw outputs of a design, as a method gets them from a
// Formulation. Each name in the formulas is replaced by its *place*: its index in `names`.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "core/src/formula/lists.h"

namespace sextant {

/// The variables and the outputs of one design.
struct RawOutputs {
  /// All that is asked of the lists of every design.
  struct ListSummary {
    std::size_t length = 0;
    /// 0 if it is empty.
    double largest = 0.0;

    bool operator==(const ListSummary&) const = default;
  };

  /// This, or a copy that has its lists again.
  [[nodiscard]] std::shared_ptr<const RawOutputs> with_lists() const;

  /// By place. Those of lists are not used.
  std::vector<double> numbers;
  std::map<std::size_t, ListSummary> summaries;
  /// It is empty after release_lists(), which sets `read_again`.
  std::map<std::size_t, std::vector<double>> lists;
  std::function<std::shared_ptr<const RawOutputs>()> read_again;
  /// The values that were computed from these outputs, in the order of the formulas, and the
  /// fingerprint of the formulas. They show whether a program has since changed its Responses.
  std::vector<double> responses;
  std::uint64_t fingerprint = 0;
};

struct KnownFormulas {
  struct Inequality {
    std::vector<Instruction> instructions;
    double lower = 0.0;
    double upper = 0.0;
  };

  struct Entry {
    std::vector<Instruction> instructions;
    /// It is a multiple of one output plus a constant, and so has nothing that a model could use,
    /// unless that output is a list.
    bool is_one_output = false;
    /// The index of its value in RawOutputs::responses.
    std::size_t response = 0;
    /// If a constraint's limit is a constant that scatters: the constraint with it in the formula.
    std::optional<Inequality> with_scattered_limit = std::nullopt;
  };

  [[nodiscard]] bool is_output(std::size_t place) const {
    return place >= variable_count && !data.contains(place);
  }
  [[nodiscard]] bool has_stated_errors() const { return relative_noise || !noise.empty(); }
  /// Whether it pays to model the outputs of this formula rather than its value.
  [[nodiscard]] bool has_structure(std::size_t formula, const RawOutputs& outputs) const;

  /// These two need outputs with their lists. Throws ListError.
  [[nodiscard]] NumberOrList evaluate(Instructions instructions, const RawOutputs& outputs) const;
  /// The standard deviation of each element of that value, if the user has stated the error of each
  /// output in it. Throws ListError.
  [[nodiscard]] std::optional<std::vector<double>> stated_errors(Instructions instructions,
                                                                 const RawOutputs& outputs) const;

  /// The variables, and then the outputs and the data.
  std::vector<std::string> names;
  std::size_t variable_count = 0;
  /// By place: lists that are the same for all designs, such as measurements.
  std::map<std::size_t, std::vector<double>> data;
  /// The objective, as the user stated it, and then each constraint. A second objective comes last,
  /// with the sign that is minimized.
  std::vector<Entry> formulas;
  bool is_maximized = false;
  bool is_second_maximized = false;
  /// By place, the absolute errors that the user gave. The relative one is for all other outputs.
  std::map<std::size_t, double> noise;
  std::optional<double> relative_noise;
  /// Whether the objective is the chi-square of a fit, and whether each of its terms has a sigma.
  bool is_fit = false;
  bool has_sigmas = false;
  std::uint64_t fingerprint = 0;
};

}  // namespace sextant
