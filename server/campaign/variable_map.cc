#include "server/campaign/variable_map.h"

#include <fmt/format.h>

#include <algorithm>

#include "common/spec/conversion.h"
#include "common/spec/variable_values.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Otherwise the variable is another one, or in other units.
bool admits_a_value(const Variable& variable, History history, std::size_t place) {
  return history.empty() || std::ranges::any_of(history, [&](const Evaluation& each) {
           const double value = each.point[place];
           return variable.is_choice() || (value >= variable.lower && value <= variable.upper);
         });
}

bool has_varied(History history, std::size_t place) {
  return std::ranges::any_of(history, [&](const Evaluation& each) {
    return each.point[place] != history.front().point[place];
  });
}

/// A number tells nothing of an option, nor the other way round.
std::optional<std::size_t> place_among(const std::vector<Variable>& variables,
                                       const Variable& sought) {
  const auto found = std::ranges::find(variables, sought.name, &Variable::name);
  if (found == variables.end() || found->is_choice() != sought.is_choice()) return std::nullopt;
  return found - variables.begin();
}

double carried_over(double value, const Variable& from, const Variable& to) {
  return to.is_choice() ? option_position(to, exact_text(from, value)) : value;
}

}  // namespace

VariableMap::VariableMap(const Campaign& campaign, const v1::CampaignSpec& edited)
    : stored_(to_variables(campaign.spec())), were_formula_only_(formula_only_of(campaign.spec())) {
  const std::set<std::string> formula_only = formula_only_of(edited);
  std::vector<std::size_t> added;
  for (const Variable& each : to_variables(edited)) {
    const std::optional<std::size_t> place = place_among(stored_, each);
    if (!place && each.is_chosen()) added.push_back(sources_.size());
    sources_.push_back({each, place,
                        !each.is_chosen() && formula_only.contains(each.name) &&
                            (!place || were_formula_only_.contains(each.name))});
  }
  find_former_values(campaign);
  find_renamed(added, *campaign.evaluations().snapshot());
  find_renamed_constants();
}

void VariableMap::find_renamed(const std::vector<std::size_t>& added, History history) {
  std::vector<std::size_t> gone = unused_places();
  std::erase_if(gone, [&](std::size_t place) { return !stored_[place].is_chosen(); });
  for (const std::size_t place : added) {
    Source& source = sources_[place];
    const std::size_t old_place = added.size() == 1 && gone.size() == 1 ? gone.front() : place;
    if (std::ranges::count(gone, old_place) == 1 &&
        stored_[old_place].is_choice() == source.variable.is_choice() &&
        admits_a_value(source.variable, history, old_place)) {
      source.place = old_place;
    }
  }
}

void VariableMap::find_renamed_constants() {
  for (Source& source : sources_) {
    const Variable& own = source.variable;
    if (source.place || own.is_chosen()) continue;
    for (const std::size_t place : unused_places()) {
      const Variable& gone = stored_[place];
      if (source.place || gone.is_chosen() || gone.start != own.start ||
          gone.option_values != own.option_values)
        continue;
      source.place = place;
      source.is_formula_only = source.is_formula_only && were_formula_only_.contains(gone.name);
    }
  }
}

void VariableMap::find_former_values(const Campaign& campaign) {
  campaign.store().evaluations().visit_former_points(
      campaign.id(),
      [&](const v1::CampaignSpec& spec, const std::map<EvaluationId, Point>& points) {
        const std::vector<Variable> former = to_variables(spec);
        for (Source& source : sources_) {
          // Its stored values have followed the edits, so only the first is what the simulation
          // had.
          const bool was_rewritten = were_formula_only_.contains(source.variable.name);
          const std::optional<std::size_t> place = place_among(former, source.variable);
          if (!place || (source.place && !was_rewritten && !source.variable.is_choice())) continue;
          for (const auto& [id, point] : points) {
            if (was_rewritten && source.former_values.contains(id)) continue;
            if (former[*place].is_choice() && point[*place] == kRemovedOption) continue;
            source.former_values[id] = carried_over(point[*place], former[*place], source.variable);
          }
        }
      });
}

std::vector<std::size_t> VariableMap::unused_places() const {
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < stored_.size(); ++place) {
    if (std::ranges::count(sources_, place, &Source::place) == 0) places.push_back(place);
  }
  return places;
}

Point VariableMap::convert(EvaluationId id, const Point& point) const {
  Point converted;
  double option = 0.0;
  for (const Source& source : sources_) {
    const Variable& own = source.variable;
    double value = own.is_property() && option != kRemovedOption
                       ? own.option_values[static_cast<std::size_t>(option)]
                       : own.start;
    const bool follows_edit =
        source.is_formula_only && (own.is_constant || option != kRemovedOption) &&
        (!source.place || point[*source.place] == present_value(stored_, point, *source.place));
    if (!follows_edit) {
      if (source.place) value = carried_over(point[*source.place], stored_[*source.place], own);
      if (source.former_values.contains(id)) value = source.former_values.at(id);
    }
    if (own.is_choice()) option = value;
    converted.push_back(value);
  }
  return converted;
}

std::vector<std::string> VariableMap::effects(History history) const {
  std::vector<std::string> effects;
  for (const auto& [own, place, is_formula_only, former_values] : sources_) {
    if (is_formula_only || (place && stored_[*place].name == own.name)) continue;
    std::string otherwise =
        own.is_property()
            ? "has the values that its options have now"
            : (own.is_constant ? "is " : "is at its start, ") +
                  (own.is_choice() ? in_quotes(own.options.front()) : format_rounded(own.start));
    if (place) otherwise = "has the values of " + in_quotes(stored_[*place].name);
    effects.push_back(fmt::format(
        "in kept results {} {}{}", in_quotes(own.name),
        former_values.empty() ? "" : "has its earlier values again, and in those made since it ",
        otherwise));
  }
  for (const std::size_t place : unused_places()) {
    if (!stored_[place].is_chosen() || !has_varied(history, place)) continue;
    effects.push_back(fmt::format(
        "{} has varied, so they hold only if it has no effect (to hold it still, "
        "give it {} instead)",
        in_quotes(stored_[place].name), stored_[place].is_choice() ? "one option" : "min = max"));
  }
  return effects;
}

std::vector<std::string> VariableMap::new_constants() const {
  std::vector<std::string> names;
  for (const Source& each : sources_) {
    if (!each.variable.is_chosen() && !each.place && !each.is_formula_only)
      names.push_back(each.variable.name);
  }
  return names;
}

std::vector<std::string> VariableMap::lost_constants(History history) const {
  std::vector<std::string> names;
  std::optional<std::size_t> lost_choice_ends;
  for (const std::size_t place : unused_places()) {
    // The properties of a choice that is gone go with it.
    if (stored_[place].is_choice() || (stored_[place].is_property() && lost_choice_ends == place)) {
      lost_choice_ends = place + 1;
      continue;
    }
    const auto differs = [&](const Evaluation& each) {
      return each.point[place] != present_value(stored_, each.point, place);
    };
    if (!stored_[place].is_chosen() && std::ranges::any_of(history, differs))
      names.push_back(stored_[place].name);
  }
  return names;
}

}  // namespace sextant
