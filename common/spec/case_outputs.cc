#include "common/spec/case_outputs.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "common/spec/limits.h"
#include "common/spec/list_outputs.h"

namespace sextant {
namespace {

/// Of all cases together. A design travels as one message, and each case may give thousands of
/// outputs that no formula uses. Those beyond stay stored with their cases.
constexpr std::size_t kMostSpareNumbers = 100'000;

/// Copies the outputs of one case after another into a design, and counts their numbers.
class OutputCopier {
 public:
  OutputCopier(const Cases& cases, v1::Evaluation& design) : cases_(cases), design_(design) {
    for (const auto& [place, name] : cases.shared_outputs()) shared_.insert(name);
  }

  /// False if the outputs that formulas use have become too many.
  bool copy(CaseIndex index, const v1::Evaluation& result) {
    std::set<std::string> names;
    for (const auto& [name, value] : result.outputs()) names.insert(name);
    for (const auto& [name, list] : result.lists()) names.insert(name);
    std::set<std::string_view> own;
    for (const auto& [place, name] : cases_.own_outputs(index)) own.insert(name);
    for (const std::string& name : names) {
      const std::size_t count = values_of_output(result, name).size();
      const bool is_used = own.contains(name) || shared_.contains(name);
      if (is_used && used_ + count > kMaxListNumbers) return false;
      if (!is_used && spare_ + count > kMostSpareNumbers) continue;
      (is_used ? used_ : spare_) += count;
      const std::string qualified = qualified_name(cases_.name(index), name);
      if (result.lists().contains(name)) {
        (*design_.mutable_lists())[qualified] = result.lists().at(name);
      } else {
        (*design_.mutable_outputs())[qualified] = result.outputs().at(name);
      }
    }
    return true;
  }

 private:
  const Cases& cases_;
  v1::Evaluation& design_;
  std::set<std::string_view> shared_;
  std::size_t used_ = 0;
  std::size_t spare_ = 0;
};

/// If no simulation gives an output of that name.
void add_number_of_case(const Cases& cases, CaseIndex index, const std::string& name,
                        v1::Evaluation& design) {
  const std::string qualified = qualified_name(cases.name(index), name);
  if (const std::optional<double> number = cases.number(index, name);
      number && !has_output(design, qualified))
    (*design.mutable_outputs())[qualified] = *number;
}

void add_shared_output(const Cases& cases, const std::string& name,
                       const std::vector<const v1::Evaluation*>& results, v1::Evaluation& design) {
  v1::NumberList all;
  bool has_list = false;
  for (const v1::Evaluation* result : results) {
    if (result == nullptr) continue;
    const std::span<const double> values = values_of_output(*result, name);
    all.mutable_values()->Add(values.begin(), values.end());
    has_list = has_list || result->lists().contains(name);
  }
  const bool is_simulated = has_list || !all.values().empty();
  for (CaseIndex index = 0; index < cases.size() && !is_simulated; ++index) {
    add_number_of_case(cases, index, name, design);
    if (const std::optional<double> number = cases.number(index, name)) all.add_values(*number);
  }
  if (has_list || all.values_size() > 1) {
    (*design.mutable_lists())[name] = std::move(all);
  } else if (all.values_size() == 1) {
    (*design.mutable_outputs())[name] = all.values(0);
  }
}

/// So `max(stress)` works with a single case, and in `max(stress / mass)` one mass goes with all.
void make_lists_where_needed(const Cases& cases, v1::Evaluation& design) {
  for (const std::vector<std::string>& operand : cases.list_operands()) {
    if (std::ranges::any_of(operand,
                            [&](const std::string& name) { return design.lists().contains(name); }))
      continue;
    for (const std::string& name : operand) {
      if (cases.split(name) || !design.outputs().contains(name)) continue;
      (*design.mutable_lists())[name].add_values(design.outputs().at(name));
      design.mutable_outputs()->erase(name);
    }
  }
}

}  // namespace

std::optional<CaseIndex> add_case_outputs(const Cases& cases,
                                          const std::vector<const v1::Evaluation*>& results,
                                          bool is_complete, v1::Evaluation& design) {
  OutputCopier copier(cases, design);
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    if (results[index] == nullptr || cases.name(index).empty()) continue;
    if (!copier.copy(index, *results[index])) return index;
  }
  if (!is_complete) return std::nullopt;
  for (const auto& [place, name] : cases.shared_outputs())
    add_shared_output(cases, name, results, design);
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    for (const auto& [place, name] : cases.own_outputs(index))
      add_number_of_case(cases, index, name, design);
  }
  make_lists_where_needed(cases, design);
  return std::nullopt;
}

std::string too_many_numbers() {
  return fmt::format("the lists of all cases come to more than {} numbers; keep fewer with `last`",
                     kMaxListNumbers);
}

std::string failure_in_case(const std::string& case_name, const std::string& cause) {
  return case_name.empty() ? cause : fmt::format("in the case {}, {}", case_name, cause);
}

bool has_output(const v1::Evaluation& result, const std::string& name) {
  return result.outputs().contains(name) || result.lists().contains(name);
}

std::span<const double> values_of_output(const v1::Evaluation& result, const std::string& name) {
  if (const auto number = result.outputs().find(name); number != result.outputs().end())
    return {&number->second, 1};
  const auto list = result.lists().find(name);
  return list == result.lists().end() ? std::span<const double>() : as_span(list->second.values());
}

ElementSources::Source ElementSources::of(const OutputElement& element) {
  if (const std::optional<CaseOutput> own = cases_.origin_of(element.name))
    return {*own, element.index};
  std::vector<std::size_t>& ends = ends_[element.name];
  for (CaseIndex index = ends.size(); index < cases_.size(); ++index) {
    const std::string name = qualified_name(cases_.name(index), element.name);
    ends.push_back((index == 0 ? 0 : ends.back()) + values_of_output(design_, name).size());
  }
  // A fit counts its measurements, of which there may be more than simulated values.
  const std::size_t position = std::min(element.index, ends.back() - 1);
  const CaseIndex index = std::ranges::upper_bound(ends, position) - ends.begin();
  return {{index, element.name}, position - (index == 0 ? 0 : ends[index - 1])};
}

void add_governing_cases(const Definition& definition, v1::Evaluation& design) {
  const auto [outputs, lists] = definition.needed_outputs_of(design);
  const std::vector<std::vector<OutputElement>> deciding =
      definition.formulation.deciding_outputs(point_of(design), outputs, lists);
  ElementSources sources(definition.cases, design);
  for (std::size_t formula = 0; formula < deciding.size(); ++formula) {
    const bool is_constraint = formula > 0 && formula <= definition.problem().constraints.size();
    v1::GoverningCases& governing =
        *(is_constraint ? design.add_constraint_cases() : design.add_objective_cases());
    std::set<CaseIndex> seen;
    for (const OutputElement& element : deciding[formula]) {
      const CaseIndex index = sources.of(element).output.case_index;
      if (seen.insert(index).second) governing.add_names(definition.cases.name(index));
    }
  }
}

}  // namespace sextant
