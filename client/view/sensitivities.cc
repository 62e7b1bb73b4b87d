#include "client/view/sensitivities.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <ranges>
#include "client/view/elements.h"
#include "client/view/figures.h"
#include "client/view/quantities.h"
#include "common/spec/list_outputs.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// An older coordinator gives none.
double slope_error(const v1::Sensitivity& sensitivity, int variable) {
  return variable < sensitivity.slope_errors_size() ? sensitivity.slope_errors(variable) : 0.0;
}

/// The objective needs no column of its own where it is just an output, nor do the constraints,
/// whose outputs have theirs.
bool is_worth_showing(const CampaignView& campaign, const v1::Quantity& quantity) {
  if (quantity.kind() != v1::Quantity::KIND_OBJECTIVE) {
    return quantity.kind() == v1::Quantity::KIND_OUTPUT;
  }
  // At the end of a fit, the slopes of chi-square are 0, and the standard errors say more.
  return !campaign.spec.objective().formula().empty() &&
         !campaign.status.best().outputs().contains(
             std::string(trim(campaign.spec.objective().formula())));
}

/// Whether an output, used by a formula or not, has a slope by this variable.
bool has_a_slope(const CampaignView& campaign, const v1::Insight& insight,
                 const std::string& name) {
  const auto& variables = campaign.spec.variables();
  const auto index = static_cast<int>(std::ranges::find(variables, name, &v1::VariableSpec::name) -
                                      variables.begin());
  return std::ranges::any_of(insight.sensitivities(), [&](const v1::Sensitivity& each) {
    return each.of().kind() == v1::Quantity::KIND_OUTPUT && index < each.slopes_size() &&
           !std::isnan(each.slopes(index)) &&
           !is_about_zero(each.slopes(index), slope_error(each, index));
  });
}

std::string remark_on_no_effect(const CampaignView& campaign, const v1::Insight& insight) {
  const std::vector<std::string> names = without_effect(insight);
  const bool moves_other_outputs = std::ranges::any_of(
      names, [&](const std::string& name) { return has_a_slope(campaign, insight, name); });
  return fmt::format(
      "{} had no effect on {}, over the changes that were tried. Check that the simulation reads "
      "{}, and with enough digits.",
      listed(names), moves_other_outputs ? "the objective or a constraint" : "any output",
      names.size() == 1 ? "it" : "them");
}

std::string label_of(const CampaignView& campaign, const v1::Quantity& quantity) {
  if (quantity.kind() != v1::Quantity::KIND_OBJECTIVE) return quantity.name();
  return has_two_objectives(campaign.spec) ? objective_labels(campaign.spec).front() : "objective";
}

std::string limit_in_words(const v1::ActiveLimit& active) {
  const std::string limit = format_rounded(active.limit());
  if (active.side() == v1::ActiveLimit::SIDE_EQUAL) return "== " + limit;
  const bool is_lower = active.side() == v1::ActiveLimit::SIDE_LOWER;
  if (active.is_bound()) return (is_lower ? "min " : "max ") + limit;
  return (is_lower ? ">= " : "<= ") + limit;
}

struct SlopeColumn {
  std::string heading;
  Caption caption;
  std::span<const double> slopes;
  std::span<const double> errors;
  double value = 0.0;
};

std::vector<SlopeColumn> slope_columns(const CampaignView& campaign, const v1::Insight& insight,
                                       std::size_t most_elements) {
  std::vector<SlopeColumn> columns;
  for (const v1::Sensitivity& each : insight.sensitivities()) {
    const bool is_constant =
        std::ranges::all_of(std::views::take(each.slopes(), campaign.spec.variables_size()),
                            [](double slope) { return slope == 0; });
    if (is_constant || !is_worth_showing(campaign, each.of())) continue;
    columns.push_back({label_of(campaign, each.of()), caption_of(campaign.labels, each.of()),
                       as_span(each.slopes()), as_span(each.slope_errors()),
                       value_of(campaign, each.of())});
  }
  const std::size_t most = columns.size() + most_elements;
  for (const v1::GoverningList& list : insight.lists()) {
    for (const v1::GoverningElement& each : list.elements()) {
      if (each.slopes().empty() || columns.size() == most) continue;
      columns.push_back({label_of(campaign, list.of()) + ": " + element_name(each),
                         caption_of(campaign.labels, list.of()), as_span(each.slopes()),
                         as_span(each.slope_errors()), each.value()});
    }
  }
  return columns;
}

}  // namespace

std::vector<double> elasticities(std::span<const double> slopes, const v1::Evaluation& design,
                                 double value) {
  // As at a limit of 0: a change of 1% would move it by more than its own size.
  constexpr double kLargestElasticity = 100.0;
  std::vector<double> all(std::min<std::size_t>(slopes.size(), design.point_size()));
  for (std::size_t i = 0; i < all.size(); ++i)
    all[i] = slopes[i] * std::abs(design.point(static_cast<int>(i)) / value);
  if (value == 0 ||
      std::ranges::any_of(all, [](double each) { return std::abs(each) > kLargestElasticity; }))
    std::ranges::fill(all, std::nan(""));
  return all;
}

double value_of(const CampaignView& campaign, const v1::Quantity& quantity) {
  const v1::Evaluation& design = campaign.status.best();
  if (quantity.kind() == v1::Quantity::KIND_OBJECTIVE) return design.objective();
  if (quantity.kind() == v1::Quantity::KIND_OUTPUT)
    return design.outputs().contains(quantity.name()) ? design.outputs().at(quantity.name())
                                                      : std::nan("");
  const auto& constraints = campaign.spec.constraints();
  const auto index =
      static_cast<int>(std::ranges::find(constraints, quantity.name(), &v1::ConstraintSpec::name) -
                       constraints.begin());
  return index < design.constraints_size() ? design.constraints(index) : std::nan("");
}

Gain gain_of(const CampaignView& campaign, double limit, double multiplier, double error) {
  const double size = std::abs(multiplier);
  Gain gain{(multiplier > 0) == campaign.spec.objective().maximize() ? "raising it" : "lowering it",
            estimate_figure(size, error)};
  if (is_about_zero(size, error)) gain.direction = "neither way";
  if (limit == 0) return gain;
  gain.per_percent = estimate_figure(size * std::abs(limit) / 100, error * std::abs(limit) / 100);
  const double to_percent = std::abs(limit / campaign.status.best().objective());
  if (!share_figure(size * std::abs(limit) / 100, campaign.status.best().objective()).empty() &&
      !is_about_zero(size, error))
    gain.in_percent =
        estimate_figure(size * to_percent, std::max(error, 0.005 * size) * to_percent) + "%";
  return gain;
}

std::string gain_heading(const CampaignView& campaign) {
  const char* const heading = "What relaxing a limit would gain";
  if (!has_two_objectives(campaign.spec)) return heading;
  return fmt::format("{} in {}, at this end of the front", heading,
                     objective_labels(campaign.spec).front());
}

std::vector<std::string> without_effect(const v1::Insight& insight) {
  return {insight.variables_without_effect().begin(), insight.variables_without_effect().end()};
}

Table gain_table(const CampaignView& campaign, const v1::Insight& insight) {
  const Caption objective = campaign.labels.of_objective();
  Table table = {{"active", "limit", "gains by", objective.heading("per unit"),
                  objective.heading("per 1% of limit"), "that is"}};
  if (!campaign.has_objective()) return table;
  for (const v1::ActiveLimit& active : insight.active()) {
    if (!active.has_multiplier()) continue;
    const Caption own = active.is_bound() ? campaign.labels.of(active.name())
                                          : campaign.labels.of_constraint(active.name());
    const Gain gain =
        gain_of(campaign, active.limit(), active.multiplier(), active.multiplier_error());
    table.push_back({active.name(), own.with_unit(limit_in_words(active)), gain.direction,
                     gain.per_unit, gain.per_percent, gain.in_percent});
  }
  return table;
}

Table sensitivity_table(const CampaignView& campaign, const v1::Insight& insight, Slopes form,
                        std::size_t most_elements) {
  const bool is_per_unit = form == Slopes::kPerUnit;
  const v1::Evaluation& design = campaign.status.best();
  Table table = {{is_per_unit ? "per unit of" : "% per 1% of"}};
  for (const v1::VariableSpec& variable : campaign.spec.variables())
    table.push_back({is_per_unit ? campaign.labels.of(variable.name()).heading(variable.name())
                                 : variable.name()});
  for (const SlopeColumn& column : slope_columns(campaign, insight, most_elements)) {
    if (!is_per_unit && std::ranges::all_of(elasticities(column.slopes, design, column.value),
                                            [](double each) { return std::isnan(each); }))
      continue;
    table.front().push_back(is_per_unit ? column.caption.heading(column.heading) : column.heading);
    for (int i = 0; i < campaign.spec.variables_size(); ++i) {
      const double factor = is_per_unit ? 1.0 : std::abs(design.point(i) / column.value);
      const double error = std::cmp_less(i, column.errors.size()) ? column.errors[i] : 0.0;
      table[1 + i].push_back(std::cmp_less(i, column.slopes.size())
                                 ? estimate_figure(factor * column.slopes[i], factor * error)
                                 : "");
    }
  }
  for (int i = campaign.spec.variables_size(); i > 0; --i) {
    if (to_variable(campaign.spec.variables(i - 1)).is_discrete()) table.erase(table.begin() + i);
  }
  if (table.front().size() == 1) table.resize(1);
  return table;
}

std::string noise_in_words(const CampaignView& campaign, const v1::Insight& insight,
                           double least_share) {
  std::vector<std::string> noisy;
  for (const v1::NoiseEstimate& noise : insight.noise()) {
    if (!is_worth_showing(campaign, noise.of()) ||
        noise.error() < least_share * std::abs(value_of(campaign, noise.of())))
      continue;
    noisy.push_back(fmt::format(
        "{} in {}",
        caption_of(campaign.labels, noise.of()).with_unit(format_rounded(noise.error(), 2)),
        label_of(campaign, noise.of())));
  }
  return noisy.empty() ? "" : fmt::format("Estimated noise: {}.", listed(noisy));
}

std::vector<std::string> model_remarks(const CampaignView& campaign, const v1::Insight& insight) {
  std::vector<std::string> remarks;
  if (!insight.variables_without_effect().empty())
    remarks.push_back(remark_on_no_effect(campaign, insight));
  if (std::string noise = noise_in_words(campaign, insight); !noise.empty())
    remarks.push_back(std::move(noise));
  for (const std::string& omission : insight.omissions()) remarks.push_back(as_sentence(omission));
  return remarks;
}

}  // namespace sextant
