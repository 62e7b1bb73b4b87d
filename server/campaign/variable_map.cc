#include "server/campaign/variable_map.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/spec/conversion.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Otherwise the variable is another one, or in other units.
bool admits_a_value(const v1::VariableSpec& variable, History history, std::size_t place) {
  return history.empty() || std::ranges::any_of(history, [&](const Evaluation& each) {
           const double value = each.point[place];
           return (!variable.has_min() || value >= variable.min()) &&
                  (!variable.has_max() || value <= variable.max());
         });
}

}  // namespace

VariableMap::VariableMap(const Campaign& campaign, const v1::CampaignSpec& edited)
    : stored_names_(variable_names(campaign.spec())) {
  std::vector<std::size_t> added;
  for (const v1::VariableSpec& variable : edited.variables()) {
    Source source{.name = variable.name(), .start = variable.start()};
    const auto found = std::ranges::find(stored_names_, variable.name());
    if (found != stored_names_.end()) {
      source.place = found - stored_names_.begin();
    } else {
      added.push_back(sources_.size());
    }
    sources_.push_back(source);
  }

  const std::vector<std::size_t> gone = unused_places();
  for (const std::size_t place : added) {
    Source& source = sources_[place];
    source.former_values = campaign.store().evaluations().former_values(campaign.id(), source.name);
    const std::size_t old_place = added.size() == 1 && gone.size() == 1 ? gone.front() : place;
    if (std::ranges::count(gone, old_place) == 1 &&
        admits_a_value(edited.variables(static_cast<int>(place)),
                       *campaign.evaluations().snapshot(), old_place)) {
      source.place = old_place;
    }
  }
}

std::vector<std::size_t> VariableMap::unused_places() const {
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < stored_names_.size(); ++place) {
    if (std::ranges::count(sources_, place, &Source::place) == 0) places.push_back(place);
  }
  return places;
}

Point VariableMap::convert(EvaluationId id, const Point& point) const {
  Point converted;
  for (const Source& source : sources_) {
    if (source.former_values.contains(id)) {
      converted.push_back(source.former_values.at(id));
    } else {
      converted.push_back(source.place ? point[*source.place] : source.start);
    }
  }
  return converted;
}

std::vector<std::string> VariableMap::effects(History history) const {
  std::vector<std::string> effects;
  for (const Source& source : sources_) {
    if (source.place && stored_names_[*source.place] == source.name) continue;
    const std::string otherwise =
        source.place ? "has the values of " + in_quotes(stored_names_[*source.place])
                     : "is at its start, " + format_rounded(source.start);
    effects.push_back(fmt::format("in kept results {} {}{}", in_quotes(source.name),
                                  source.former_values.empty()
                                      ? ""
                                      : "has its earlier values again, and in those made since it ",
                                  otherwise));
  }
  for (const std::size_t place : unused_places()) {
    const auto differs = [&](const Evaluation& each) {
      return each.point[place] != history.front().point[place];
    };
    if (std::ranges::any_of(history, differs)) {
      effects.push_back(
          fmt::format("{} has varied, so they hold only if it has no effect (to hold it still, "
                      "give it min = max instead)",
                      in_quotes(stored_names_[place])));
    }
  }
  return effects;
}

}  // namespace sextant
