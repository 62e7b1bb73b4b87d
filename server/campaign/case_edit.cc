#include "server/campaign/case_edit.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/spec/case_values.h"
#include "common/spec/conversion.h"
#include "common/spec/filled_values.h"
#include "common/text/strings.h"
#include "server/campaign/fingerprint.h"

namespace sextant {
namespace {

/// 2 and 2.0 are the same value, although they are written differently.
bool is_same_value(const CaseValues::Value& one, const CaseValues::Value& other) {
  const auto as_number = [](const CaseValues::Value& value) -> CaseValues::Value {
    const auto* whole = std::get_if<std::int64_t>(&value);
    return whole != nullptr ? static_cast<double>(*whole) : value;
  };
  return one.index() == other.index() ? one == other : as_number(one) == as_number(other);
}

bool has_other_values(const v1::CaseSpec& before, const v1::CaseSpec& after) {
  const CaseValues earlier = values_of_case(before);
  return std::ranges::any_of(values_of_case(after).known, [&](const auto& each) {
    const auto found = earlier.known.find(each.first);
    return found != earlier.known.end() && !is_same_value(found->second, each.second);
  });
}

/// Begins the fingerprint of a case whose values have placeholders. It is part of the store's
/// format: the releases that did not fill those in gave the same digest, without it.
constexpr const char* kFilledMark = "filled ";

bool has_values_to_fill(const v1::CaseSpec& own) {
  return std::ranges::any_of(own.values(), has_placeholders);
}

}  // namespace

std::set<std::string> cases_run_unfilled(Store& store, CampaignId campaign,
                                         const v1::CampaignSpec& spec) {
  std::set<std::string> names;
  for (const v1::CaseSpec& own : spec.cases()) {
    if (has_values_to_fill(own)) names.insert(own.name());
  }
  if (names.empty()) return names;
  for (const std::string& name : store.cases().with_prefix(campaign, kFilledMark))
    names.erase(name);
  return names;
}

CaseEdit::CaseEdit(const v1::CampaignSpec& stored, const v1::CampaignSpec& edited,
                   bool keeps_results, const std::set<std::string>& run_unfilled)
    : cases_(edited), fingerprints_(cases_.size()) {
  const Cases earlier(stored);
  FileDigests digests;
  bool has_unchanged = false;
  std::set<SimulationChange> seen;
  for (const CaseIndex index : cases_.order()) {
    const std::string& name = cases_.name(index);
    const SimulationPrints prints = prints_of(cases_.resolve(index), digests);
    fingerprints_[index] =
        (has_values_to_fill(cases_.spec_of(index)) ? kFilledMark : "") + fingerprint_of(prints);
    const std::optional<CaseIndex> before = earlier.find(name);
    if (!before) {
      replace(name, name.empty() ? "[cases] is gone" : fmt::format("the case {} is new", name));
      continue;
    }
    if (run_unfilled.contains(name)) {
      replace(name,
              fmt::format("an earlier release did not fill in the values of the case {}", name));
      continue;
    }
    const std::vector<SimulationChange> changes =
        differences(prints_of(earlier.resolve(*before), digests), prints);
    judge(earlier.spec_of(*before), cases_.spec_of(index), phrases_of(changes), keeps_results);
    has_unchanged = has_unchanged || changes.empty();
    for (const SimulationChange& change : changes) {
      // No flag could keep the results for another value, so there is nothing to choose.
      const bool is_of_value = change.setting.kind == Setting::Kind::kValue &&
                               change.kind == SimulationChange::Kind::kChanged;
      if (!is_of_value && seen.insert(change).second) changes_to_all_.push_back(change.phrase());
    }
  }
  replace_those_gone_from(earlier);
  if (has_unchanged) changes_to_all_.clear();
  if (changes_to_all_.empty() && chosen_names(stored) != chosen_names(edited))
    changes_to_all_.emplace_back("the variables have changed");
}

void CaseEdit::replace_those_gone_from(const Cases& earlier) {
  for (CaseIndex index = 0; index < earlier.size(); ++index) {
    const std::string& name = earlier.name(index);
    if (cases_.find(name)) continue;
    replace(name, name.empty() ? "[cases] is new" : fmt::format("the case {} is gone", name));
  }
}

void CaseEdit::replace(const std::string& name, const std::string& reason) {
  changed_.insert(name);
  replaced_.insert(name);
  reasons_.push_back(reason);
}

void CaseEdit::judge(const v1::CaseSpec& before, const v1::CaseSpec& after,
                     const std::vector<std::string>& changes, bool keeps_results) {
  const std::string& name = after.name();
  if (!changes.empty()) {
    changed_.insert(name);
    // Without cases, the results stay whenever the edit is not refused.
    if (name.empty()) return;
    const std::string reason = fmt::format("in the case {}, {}", name, listed(changes));
    if (!keeps_results || has_other_values(before, after)) return replace(name, reason);
    kept_changes_.push_back(reason);
  }
  for (const std::string& earlier : before.after()) {
    if (replaced_.contains(earlier) && std::ranges::count(after.after(), earlier) > 0)
      return replace(name, fmt::format("the case {} comes after {}", name, earlier));
  }
}

void CaseEdit::store_versions(Store& store, CampaignId campaign) const {
  const std::map<std::string, CaseVersion> before = store.cases().versions(campaign);
  for (const std::string& name : changed_) store.kept_results().mark(campaign, name);
  store.cases().clear_versions(campaign);
  std::vector<CaseVersion> versions(cases_.size());
  for (const CaseIndex index : cases_.order()) {
    const std::string& name = cases_.name(index);
    std::string fingerprint = fingerprints_[index];
    for (const CaseIndex earlier : cases_.after(index))
      fingerprint += fmt::format(" {}", versions[earlier]);
    versions[index] = replaced_.contains(name) || !before.contains(name)
                          ? store.cases().version_for(campaign, name, fingerprint)
                          : before.at(name);
    store.cases().set_version(campaign, name, fingerprint, versions[index]);
  }
  store.kept_results().unmark_current(campaign);
}

}  // namespace sextant
