// A campaign's cases: their order, and what each runs and reads. A campaign without [cases] has one
// case, whose name is empty.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "sextant/v1/campaign.pb.h"

namespace sextant {

/// A case's place in the spec.
using CaseIndex = std::size_t;

/// All that applies to one case, whether it is the case's own or the campaign's. Its outputs have
/// the names that the simulation gives them, such as "drag" for "cruise.drag".
struct Case {
  const v1::CampaignSpec& campaign;
  const v1::CaseSpec& own;
  const v1::SimulationSpec& simulation;
  std::vector<const v1::InputFile*> files;
  std::vector<v1::OutputSpec> outputs;
  /// The outputs that formulas and fits use, in the order in which they do.
  std::vector<std::string> used_outputs;
  /// Those of them that it must give. The others are taken from whichever cases give them.
  std::set<std::string, std::less<>> needed_outputs;
  std::set<std::string> used_as_lists;
};

/// The parts of "cruise.drag".
struct CaseOutput {
  CaseIndex case_index = 0;
  std::string name;
};

/// "cruise.drag", or just the output's name if the case has none.
[[nodiscard]] std::string qualified_name(std::string_view case_name, std::string_view output);

class Cases {
 public:
  /// The spec must outlive it, and each Case that it gives. Throws FormulaError.
  explicit Cases(const v1::CampaignSpec& spec);

  /// False without [cases].
  [[nodiscard]] bool are_named() const { return !spec_.cases().empty(); }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::optional<CaseIndex> find(std::string_view name) const;
  [[nodiscard]] const v1::CaseSpec& spec_of(CaseIndex index) const;
  [[nodiscard]] const std::string& name(CaseIndex index) const { return spec_of(index).name(); }
  [[nodiscard]] const v1::SimulationSpec& simulation(CaseIndex index) const;
  /// Its value of that name, if it has one that is a number.
  [[nodiscard]] std::optional<double> number(CaseIndex index, std::string_view name) const;
  [[nodiscard]] bool is_number_of_a_case(std::string_view name) const;
  /// Its cost does not depend on the number of cases.
  [[nodiscard]] Case resolve(CaseIndex index) const;

  /// The cases for which it waits, and those that wait for it.
  [[nodiscard]] const std::vector<CaseIndex>& after(CaseIndex index) const {
    return entries_[index].after;
  }
  [[nodiscard]] const std::vector<CaseIndex>& dependents(CaseIndex index) const {
    return entries_[index].dependents;
  }
  /// Each comes after those for which it waits. Cases in or behind a cycle are left out.
  [[nodiscard]] const std::vector<CaseIndex>& order() const { return order_; }
  /// How many cases of one design run side by side, if all take equally long.
  [[nodiscard]] std::size_t width() const { return width_; }
  /// The time of a design none of whose cases waits for a slot, given that of each case.
  [[nodiscard]] double critical_path(const std::vector<double>& seconds) const;

  /// Nothing unless the part before the first dot is a case's name.
  [[nodiscard]] std::optional<CaseOutput> split(std::string_view name) const;
  /// Undoes qualified_name(), also for the case without a name.
  [[nodiscard]] std::optional<CaseOutput> origin_of(std::string_view name) const;
  /// The outputs that formulas name together with this case.
  [[nodiscard]] const std::map<std::size_t, std::string>& own_outputs(CaseIndex index) const {
    return entries_[index].own_outputs;
  }
  /// Those that formulas take from all named cases. Both are kept under their places among all the
  /// outputs that formulas name.
  [[nodiscard]] const std::map<std::size_t, std::string>& shared_outputs() const {
    return shared_outputs_;
  }
  /// Whether the output's `absent_in` names the case.
  [[nodiscard]] bool is_meant_to_lack(CaseIndex index, const std::string& output) const {
    return entries_[index].absent_outputs.contains(output);
  }

  /// What list_operands_of() gives.
  [[nodiscard]] const std::vector<std::vector<std::string>>& list_operands() const {
    return list_operands_;
  }
  /// Each group of two or more shared outputs whose elements a formula pairs.
  [[nodiscard]] const std::set<std::vector<std::string>>& paired_outputs() const {
    return paired_outputs_;
  }

 private:
  struct Entry {
    std::vector<CaseIndex> after;
    std::vector<CaseIndex> dependents;
    std::map<std::size_t, std::string> own_outputs;
    std::vector<v1::OutputSpec> output_specs;
    std::set<std::string> absent_outputs;
  };

  void sort_topologically();
  void assign_outputs();
  void find_paired_outputs();

  const v1::CampaignSpec& spec_;
  std::vector<Entry> entries_;
  std::map<std::string, CaseIndex, std::less<>> by_name_;
  std::vector<CaseIndex> order_;
  std::size_t width_ = 1;
  std::map<std::size_t, std::string> shared_outputs_;
  /// With no case to blame for one that is missing, the formulas alone judge these.
  std::map<std::size_t, std::string> outputs_without_cases_;
  std::vector<const v1::OutputSpec*> shared_output_specs_;
  std::vector<std::vector<std::string>> list_operands_;
  std::set<std::string> used_as_lists_;
  std::set<std::vector<std::string>> paired_outputs_;
};

/// For a spec without [cases], its only one.
[[nodiscard]] inline Case first_case(const v1::CampaignSpec& spec) {
  return Cases(spec).resolve(0);
}

}  // namespace sextant
