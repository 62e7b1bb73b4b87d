#include "server/campaign/constant_edits.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "common/spec/conversion.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// By the name of each constant and property, and then by the option's.
std::map<std::string, std::map<std::string, double>> numbers_of(const v1::CampaignSpec& spec) {
  std::map<std::string, std::map<std::string, double>> numbers;
  for (const v1::NamedNumber& each : spec.constants()) numbers[each.name()][""] = each.value();
  for (const v1::ChoiceSpec& choice : spec.choices()) {
    for (const v1::ChoiceSpec::Option& option : choice.options()) {
      for (const v1::NamedNumber& each : option.properties())
        numbers[choice.name() + "." + each.name()][option.name()] = each.value();
    }
  }
  return numbers;
}

std::string have_changed(const std::vector<std::string>& names) {
  return listed(names) + (names.size() == 1 ? " has changed" : " have changed");
}

}  // namespace

std::int64_t results_at_other_constants(const Campaign& campaign) {
  return std::ranges::count_if(campaign.evaluations().history(), [&](const Evaluation& each) {
    return each.outcome == Outcome::kSucceeded && !is_copy(each.provenance.purpose) &&
           !has_present_constants(campaign.definition().problem().variables, each.point);
  });
}

std::vector<std::string> notes_on_constants(const v1::CampaignSpec& before,
                                            std::int64_t others_before, const Campaign& campaign) {
  const std::set<std::string> formula_only = formula_only_of(campaign.spec());
  const std::set<std::string> were_formula_only = formula_only_of(before);
  auto earlier = numbers_of(before);
  std::vector<std::string> read;
  std::vector<std::string> unread;
  for (const auto& [name, values] : numbers_of(campaign.spec())) {
    const std::map<std::string, double>& old = earlier[name];
    const auto differs = [&](const auto& each) {
      return old.contains(each.first) && old.at(each.first) != each.second;
    };
    if (std::ranges::any_of(values, differs))
      (formula_only.contains(name) && were_formula_only.contains(name) ? unread : read)
          .push_back(name);
  }
  const std::int64_t others = results_at_other_constants(campaign);
  std::vector<std::string> notes;
  if (!unread.empty() && campaign.evaluations().size() > 0) {
    notes.push_back(
        fmt::format("{0}, and only formulas name {1}, so the stored results are judged anew; if "
                    "the simulation reads {1} too, list {1} in `reads` under [simulation]",
                    have_changed(unread), unread.size() == 1 ? "it" : "them"));
  }
  if (others > others_before || (others > 0 && !read.empty())) {
    notes.push_back(
        fmt::format("{}of the stored results, {} had other constants or options; those are kept "
                    "and inform the search, but none of them can be the best design",
                    read.empty() ? "" : have_changed(read) + "; ", others));
  }
  return notes;
}

}  // namespace sextant
