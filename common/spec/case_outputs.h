// A design's outputs, put together from those of its cases, and which cases govern its formulas.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/spec/definition.h"

namespace sextant {

/// `results` has an entry for each case: a message with its outputs and lists, or null. The design
/// gets each under a name such as "cruise.drag". It gets "drag" too if a formula uses that name,
/// and `is_complete` holds: the values of all cases that give it, one after another. One number
/// stays a number, unless a formula needs a list of it. The outputs of the case without a name are
/// the design's as they stand, and are not copied. A case's own numbers stand in for outputs that
/// formulas use and no simulation gives.
///
/// Returns the case with which the outputs that formulas use come to more than a design may have.
std::optional<CaseIndex> add_case_outputs(const Cases& cases,
                                          const std::vector<const v1::Evaluation*>& results,
                                          bool is_complete, v1::Evaluation& design);

/// Why a design fails if that function returns a case.
[[nodiscard]] std::string too_many_numbers();

/// "in the case gust, " and the cause, or only the cause if the case has no name.
[[nodiscard]] std::string failure_in_case(const std::string& case_name, const std::string& cause);

[[nodiscard]] bool has_output(const v1::Evaluation& result, const std::string& name);

/// A number counts as a list of one, and an output that is missing as an empty one.
[[nodiscard]] std::span<const double> values_of_output(const v1::Evaluation& result,
                                                       const std::string& name);

/// Finds the case from which an element of a design's output comes, and its place there.
class ElementSources {
 public:
  struct Source {
    CaseOutput output;
    std::size_t index = 0;
  };

  ElementSources(const Cases& cases, const v1::Evaluation& design)
      : cases_(cases), design_(design) {}

  [[nodiscard]] Source of(const OutputElement& element);

 private:
  const Cases& cases_;
  const v1::Evaluation& design_;
  /// For a list over all cases, where the part of each ends.
  std::map<std::string, std::vector<std::size_t>> ends_;
};

/// Fills in `objective_cases` and `constraint_cases` of a design that has succeeded.
void add_governing_cases(const Definition& definition, v1::Evaluation& design);

}  // namespace sextant
