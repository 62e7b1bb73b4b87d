#include "client/view/predictions.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "client/view/advice.h"
#include "client/view/figures.h"
#include "client/view/json.h"
#include "client/view/limits.h"
#include "client/view/quantities.h"
#include "client/view/status.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

using Json = nlohmann::ordered_json;

/// `--json` has the rest.
constexpr int kMostPredictionsShown = 20;
constexpr std::size_t kMostPredictedRows = 100;

/// Down to the second digit of its error.
std::string predicted_figure(double value, double error) {
  if (std::isnan(value)) return "no value";
  const double digits = std::floor(std::log10(std::abs(value))) - std::floor(std::log10(error)) + 2;
  return format_rounded(
      value,
      std::isnan(digits) ? 3 : static_cast<int>(std::clamp(digits, 2.0, 1.0 * kDesignDigits)));
}

std::string error_figure(double error) {
  return std::isnan(error) ? "?" : format_rounded(error, 2);
}

/// A limit within two errors of the value may lie on either side of the truth.
std::string prospect_in_words(const Requirement& requirement, double value, double error) {
  const double margin = margin_of({.lower = requirement.lower, .upper = requirement.upper}, value);
  if (!(std::abs(margin) > 2 * error)) return "too close to call";
  return margin > 0 ? "likely holds" : "likely violated";
}

void add_prediction(Page& page, const v1::CampaignSpec& spec, const v1::Prediction& prediction) {
  const Labels labels(spec);
  std::vector<std::string> values;
  int place = 0;
  for (const Variable& each : to_variables(spec)) {
    if (place >= prediction.point_size()) break;
    const double value = prediction.point(place++);
    if (each.is_chosen() || (each.is_constant && value != each.start))
      values.push_back(fmt::format("{}={}", each.name,
                                   labels.of(each.name).with_unit(variable_figure(each, value))));
  }
  page.paragraph("at " + listed(values, kMostPredictedRows));
  std::vector<std::string> numbers;
  for (const v1::PredictedQuantity& each : prediction.quantities()) {
    if (each.of().kind() == v1::Quantity::KIND_OUTPUT && !each.is_list())
      numbers.push_back(each.of().name());
  }
  Table table = {{"", "predicted", "+-", ""}};
  for (const v1::PredictedQuantity& each : prediction.quantities()) {
    const auto constraint =
        std::ranges::find(spec.constraints(), each.of().name(), &v1::ConstraintSpec::name);
    const bool is_constraint =
        each.of().kind() == v1::Quantity::KIND_CONSTRAINT && constraint != spec.constraints().end();
    if (!is_constraint && repeats_an_output(spec, each.of(), numbers)) continue;
    const double error = std::ranges::max(each.errors());
    const auto [least, greatest] = std::ranges::minmax(each.values());
    table.push_back({quantity_title(labels, each.of()),
                     (each.is_list() ? predicted_figure(least, error) + " to " : "") +
                         predicted_figure(greatest, error),
                     error_figure(error),
                     each.is_list() ? counted(each.values_size(), "value")
                     : is_constraint && prediction.warnings().empty()
                         ? prospect_in_words(requirement_of(*constraint, spec), greatest, error)
                         : ""});
  }
  page.table(table, kMostPredictedRows);
  for (const std::string& warning : prediction.warnings())
    page.paragraph("Warning: " + warning, Tone::kWarning);
}

}  // namespace

std::string predictions_page(const CampaignView& campaign, const v1::PredictResponse& response,
                             const Terminal& terminal) {
  Page page(terminal);
  const int count = response.predictions_size();
  for (int k = 0; k < std::min(count, kMostPredictionsShown); ++k) {
    page.heading(fmt::format("{}: a prediction, not a simulation{}", campaign.status.name(),
                             count > 1 ? fmt::format(" ({} of {})", k + 1, count) : ""));
    add_prediction(page, campaign.spec, response.predictions(k));
  }
  add_note_on_earlier_model(page, campaign);
  page.heading("Next");
  if (count > kMostPredictionsShown) page.paragraph("--json has the other designs.");
  page.paragraph(campaign.location.in_commands_of(
      fmt::format("Near the results, 19 in 20 simulations lie within twice the error. To be sure, "
                  "`sextant eval {}` takes the same options.",
                  file_word(campaign.spec))));
  return page.text();
}

std::string predictions_json(const CampaignView& campaign, const v1::PredictResponse& response) {
  const v1::CampaignSpec& spec = campaign.spec;
  Json all = Json::array();
  for (const v1::Prediction& prediction : response.predictions()) {
    Json values = per_quantity();
    Json errors = per_quantity();
    for (const v1::PredictedQuantity& each : prediction.quantities()) {
      const auto figure_of = [&](const auto& numbers) {
        return each.is_list() ? Json(std::vector(numbers.begin(), numbers.end()))
                              : Json(numbers[0]);
      };
      place_of(each.of(), values) = figure_of(each.values());
      place_of(each.of(), errors) = figure_of(each.errors());
    }
    Json object = design_json(spec, as_span(prediction.point()));
    object.update(
        {{"outputs", values["outputs"]},
         {"errors", errors["outputs"]},
         {"objective", values["objective"]},
         {"objective_error", errors["objective"]},
         {"constraints", values["constraints"]},
         {"constraint_errors", errors["constraints"]},
         {"earlier_model", campaign.status.best().earlier_model()},
         {"warnings", std::vector(prediction.warnings().begin(), prediction.warnings().end())}});
    if (has_two_objectives(spec))
      object.update({{"second_objective", values["second_objective"]},
                     {"second_objective_error", errors["second_objective"]}});
    all.push_back(std::move(object));
  }
  return json_line(all);
}

}  // namespace sextant
