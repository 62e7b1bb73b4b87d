// What an edit of a campaign means for each of its cases: whose stored results still hold.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "common/spec/cases.h"
#include "server/store/store.h"

namespace sextant {

/// The cases whose results in force date from a release that passed the placeholders in their
/// values on as text.
[[nodiscard]] std::set<std::string> cases_run_unfilled(Store& store, CampaignId campaign,
                                                       const v1::CampaignSpec& spec);

class CaseEdit {
 public:
  /// Both specs have the contents of their files, and `edited` must outlive it. With
  /// `keeps_results`, the user says that results hold although the simulation has changed. They
  /// never hold for another value of a case, any more than for another design. So they do not
  /// for the cases that cases_run_unfilled() gives.
  CaseEdit(const v1::CampaignSpec& stored, const v1::CampaignSpec& edited, bool keeps_results,
           const std::set<std::string>& run_unfilled = {});

  /// If the simulation of every case has changed, how, in phrases. The user must then choose
  /// between --keep-results and --fresh. A campaign without cases counts as one case.
  [[nodiscard]] const std::vector<std::string>& changes_to_all() const { return changes_to_all_; }

  /// The cases whose simulations have changed, whether their results are kept or not.
  [[nodiscard]] const std::set<std::string>& changed() const { return changed_; }
  /// The cases whose results do not carry over: those that are new, changed or gone.
  [[nodiscard]] const std::set<std::string>& replaced() const { return replaced_; }
  /// Why not, in a phrase for each, such as "the case gust is new".
  [[nodiscard]] const std::vector<std::string>& reasons() const { return reasons_; }
  /// The changes to single cases over which `keeps_results` has kept their results.
  [[nodiscard]] const std::vector<std::string>& kept_changes() const { return kept_changes_; }

  /// Puts a version of each case in force, and marks the results from before a change.
  void store_versions(Store& store, CampaignId campaign) const;

 private:
  void replace_those_gone_from(const Cases& earlier);
  void replace(const std::string& name, const std::string& reason);
  /// For a case that both specs have, given how its own simulation has changed.
  void judge(const v1::CaseSpec& before, const v1::CaseSpec& after,
             const std::vector<std::string>& changes, bool keeps_results);

  Cases cases_;
  /// For each case, of all but the cases for which it waits.
  std::vector<std::string> fingerprints_;
  std::vector<std::string> changes_to_all_;
  std::set<std::string> changed_;
  std::set<std::string> replaced_;
  std::vector<std::string> reasons_;
  std::vector<std::string> kept_changes_;
};

}  // namespace sextant
