#include "client/view/quantities.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "common/spec/conversion.h"

namespace sextant {

std::string quantity_label(const v1::Quantity& quantity) {
  if (quantity.kind() == v1::Quantity::KIND_OBJECTIVE) return "objective";
  if (quantity.kind() == v1::Quantity::KIND_SECOND_OBJECTIVE) return "second objective";
  return (quantity.kind() == v1::Quantity::KIND_CONSTRAINT ? "constraint " : "") + quantity.name();
}

Caption caption_of(const Labels& labels, const v1::Quantity& quantity) {
  if (quantity.kind() == v1::Quantity::KIND_OUTPUT) return labels.of(quantity.name());
  if (quantity.kind() == v1::Quantity::KIND_CONSTRAINT)
    return labels.of_constraint(quantity.name());
  return labels.of_objective(quantity.kind() == v1::Quantity::KIND_OBJECTIVE ? 0 : 1);
}

std::string quantity_title(const Labels& labels, const v1::Quantity& quantity) {
  return caption_of(labels, quantity).in_full(quantity_label(quantity));
}

bool repeats_an_output(const v1::CampaignSpec& spec, const v1::Quantity& quantity,
                       const std::vector<std::string>& numbers) {
  std::optional<Formula> formula;
  if (quantity.kind() == v1::Quantity::KIND_CONSTRAINT) {
    const auto found =
        std::ranges::find(spec.constraints(), quantity.name(), &v1::ConstraintSpec::name);
    if (found != spec.constraints().end()) formula = requirement_of(*found, spec).formula;
  } else if (quantity.kind() != v1::Quantity::KIND_OUTPUT) {
    const std::vector<StatedObjective> objectives = stated_objectives(spec);
    const std::size_t place = quantity.kind() == v1::Quantity::KIND_OBJECTIVE ? 0 : 1;
    if (place < objectives.size()) formula = Formula::parse(objectives[place].formula);
  }
  if (!formula || formula->names().size() != 1 ||
      std::ranges::count(numbers, formula->names()[0]) == 0)
    return false;
  const std::optional<LinearForm> form = formula->linear_form();
  return form && form->constant == 0.0 && form->coefficients[0] == 1.0;
}

nlohmann::ordered_json per_quantity() {
  const auto empty = nlohmann::ordered_json::object();
  return {{"objective", nullptr}, {"constraints", empty}, {"outputs", empty}};
}

nlohmann::ordered_json& place_of(const v1::Quantity& quantity, nlohmann::ordered_json& figures) {
  if (quantity.kind() == v1::Quantity::KIND_OBJECTIVE) return figures["objective"];
  if (quantity.kind() == v1::Quantity::KIND_SECOND_OBJECTIVE) return figures["second_objective"];
  return figures[quantity.kind() == v1::Quantity::KIND_OUTPUT ? "outputs" : "constraints"]
                [quantity.name()];
}

}  // namespace sextant
