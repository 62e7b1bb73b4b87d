#include "server/campaign/variable_map.h"

#include <fmt/core.h>

#include <algorithm>

#include "spec/conversion.h"
#include "text/numbers.h"
#include "text/strings.h"

namespace sextant {

VariableMap::VariableMap(const v1::CampaignSpec& stored, const v1::CampaignSpec& edited)
    : stored_names_(variable_names(stored)) {
  const std::vector<std::string> names = variable_names(edited);
  for (const v1::VariableSpec& variable : edited.variables()) {
    const std::size_t own_place = sources_.size();
    Source& source = sources_.emplace_back(Source{variable.name(), {}, variable.start()});
    const auto found = std::ranges::find(stored_names_, variable.name());
    if (found != stored_names_.end()) {
      source.place = found - stored_names_.begin();
    } else if (own_place < stored_names_.size() &&
               std::ranges::count(names, stored_names_[own_place]) == 0) {
      source.place = own_place;
    }
  }
}

Point VariableMap::convert(const Point& point) const {
  Point converted;
  for (const Source& source : sources_) {
    converted.push_back(source.place ? point[*source.place] : source.start);
  }
  return converted;
}

std::vector<std::string> VariableMap::effects(History history) const {
  std::vector<std::string> effects;
  for (const Source& source : sources_) {
    if (!source.place) {
      effects.push_back(fmt::format("in kept results {} is at its start, {}",
                                    in_quotes(source.name), format_rounded(source.start)));
    } else if (stored_names_[*source.place] != source.name) {
      effects.push_back(fmt::format("in kept results {} has the values of {}",
                                    in_quotes(source.name),
                                    in_quotes(stored_names_[*source.place])));
    }
  }
  for (std::size_t place = 0; place < stored_names_.size(); ++place) {
    const auto differs = [&](const Evaluation& each) {
      return each.point[place] != history.front().point[place];
    };
    if (std::ranges::count(sources_, place, &Source::place) == 0 &&
        std::ranges::any_of(history, differs)) {
      effects.push_back(
          fmt::format("{} has varied, so they hold only if it has no effect (to hold it still, "
                      "give it min = max instead)",
                      in_quotes(stored_names_[place])));
    }
  }
  return effects;
}

}  // namespace sextant
