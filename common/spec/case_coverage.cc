#include "common/spec/case_coverage.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/text/strings.h"

namespace sextant {
namespace {

std::string the_cases(const std::vector<std::string>& names) {
  return fmt::format("the case{} {}", names.size() > 1 ? "s" : "", listed(names));
}

std::size_t length_of(const v1::Evaluation& design, const std::string& name) {
  const auto list = design.lists().find(name);
  return list != design.lists().end() ? list->second.values_size() : design.outputs().count(name);
}

bool is_meant_to_lack_all(const Cases& cases, CaseIndex index) {
  return !cases.shared_outputs().empty() &&
         std::ranges::all_of(cases.shared_outputs(), [&](const auto& each) {
           return cases.is_meant_to_lack(index, each.second);
         });
}

/// Lists from wholly different cases, as in `hot - cold`, are meant to be paired by position.
std::string mismatch_of(const std::string& first, const std::string& second, const Cases& cases,
                        const v1::Evaluation& design) {
  bool share_a_case = false;
  std::string difference;
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    const std::size_t of_first = length_of(design, qualified_name(cases.name(index), first));
    const std::size_t of_second = length_of(design, qualified_name(cases.name(index), second));
    share_a_case = share_a_case || (of_first > 0 && of_second > 0);
    if (of_first == of_second || !difference.empty()) continue;
    difference = fmt::format("the case {} gives {} of {} and {} of {}", cases.name(index),
                             counted(static_cast<std::int64_t>(of_first), "value"), first,
                             of_second, second);
  }
  if (!share_a_case || difference.empty()) return {};
  return fmt::format(
      "a formula pairs the elements of {} and {}, but {}; let each case give both, or name the "
      "cases in the formula",
      in_quotes(first), in_quotes(second), difference);
}

}  // namespace

std::vector<std::string> notes_on_coverage(const Cases& cases, const GivesOutput& gives) {
  std::vector<CaseIndex> seen;
  std::vector<std::string> unseen;
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    if (!cases.own_outputs(index).empty() ||
        std::ranges::any_of(cases.shared_outputs(),
                            [&](const auto& each) { return gives(index, each.second); })) {
      seen.push_back(index);
    } else if (cases.dependents(index).empty() && !is_meant_to_lack_all(cases, index)) {
      unseen.push_back(cases.name(index));
    }
  }
  std::vector<std::string> notes;
  if (!unseen.empty()) {
    notes.push_back(
        fmt::format("no output that a formula uses comes from {}, so no limit is checked there",
                    the_cases(unseen)));
  }
  std::vector<std::string> gaps;
  for (const auto& [place, output] : cases.shared_outputs()) {
    std::vector<std::string> lacking;
    for (const CaseIndex index : seen) {
      if (!gives(index, output) && !cases.is_meant_to_lack(index, output))
        lacking.push_back(cases.name(index));
    }
    // If no case gives it, the design has failed, and that says more.
    if (!lacking.empty() && lacking.size() < seen.size())
      gaps.push_back(fmt::format("no {} from {}", in_quotes(output), the_cases(lacking)));
  }
  if (!gaps.empty())
    notes.push_back(
        fmt::format("the formulas get {}; make sure that this is meant, and then list such cases "
                    "in the output's `absent_in`",
                    listed(gaps)));
  return notes;
}

std::string mismatch_of_lists(const Cases& cases, const v1::Evaluation& design) {
  for (std::vector<std::string> names : cases.paired_outputs()) {
    // One number goes with every element of a list.
    std::erase_if(names, [&](const std::string& name) { return length_of(design, name) < 2; });
    for (std::size_t i = 0; i < names.size(); ++i) {
      for (std::size_t j = i + 1; j < names.size(); ++j) {
        std::string mismatch = mismatch_of(names[i], names[j], cases, design);
        if (!mismatch.empty()) return mismatch;
      }
    }
  }
  return {};
}

}  // namespace sextant
