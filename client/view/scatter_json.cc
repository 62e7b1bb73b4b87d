#include "client/view/scatter_json.h"

#include <nlohmann/json.hpp>

#include "client/view/json.h"
#include "client/view/quantities.h"
#include "client/view/scatter.h"
#include "common/spec/definition.h"

namespace sextant {
namespace {

using nlohmann::ordered_json;

ordered_json interval_json(const v1::Estimate& estimate) {
  return ordered_json::array({estimate.low(), estimate.high()});
}

ordered_json moments_json(const v1::ScatterFigures& figures, const v1::QuantityScatter& quantity) {
  ordered_json object;
  const auto add = [&](const std::string& key, const auto& estimates) {
    for (const v1::Estimate& each : estimates) {
      object[key].push_back(each.value());
      object[key + "_interval"].push_back(interval_json(each));
    }
    if (quantity.is_list()) return;
    for (const std::string& own : {key, key + "_interval"})
      object[own] = ordered_json(object[own][0]);
  };
  add("mean", quantity.means());
  add("deviation", quantity.deviations());
  object["shares"] = ordered_json::object();
  object["share_intervals"] = ordered_json::object();
  for (int k = 0; k < quantity.shares_size(); ++k) {
    object["shares"][figures.inputs(k)] = quantity.shares(k).value();
    object["share_intervals"][figures.inputs(k)] = interval_json(quantity.shares(k));
  }
  return object;
}

ordered_json figures_json(const v1::CampaignSpec& spec, const v1::ScatterFigures& figures) {
  ordered_json object = {
      {"method", figures.is_monte_carlo() ? "monte_carlo" : "models"},
      {"finished", figures.is_finished()},
      {"results", figures.results()},
      {"failed", figures.failed()},
      {"kept_results", figures.kept_results()},
      {"yield", figures.yield().value()},
      {"yield_interval", interval_json(figures.yield())},
      {"simulation_failure", figures.simulation_failure().value()},
      {"simulation_failure_interval", interval_json(figures.simulation_failure())}};
  object.update(per_quantity());
  for (const v1::ScatterFigures::Rate& each : figures.rates()) {
    const std::optional<double> allowed = allowed_rate(spec, each.constraint());
    object["constraints"][each.constraint()] = {
        {"failure", each.failure().value()},
        {"interval", interval_json(each.failure())},
        {"allowed", allowed ? ordered_json(*allowed) : ordered_json()}};
  }
  for (const v1::QuantityScatter& each : figures.quantities()) {
    // So that each entry of `constraints` has a rate.
    if (each.of().kind() != v1::Quantity::KIND_CONSTRAINT ||
        object["constraints"].contains(each.of().name()))
      place_of(each.of(), object).update(moments_json(figures, each));
  }
  object["notes"] = std::vector(figures.notes().begin(), figures.notes().end());
  return object;
}

}  // namespace

ordered_json scatter_of_best(const CampaignView& campaign, const v1::Insight& insight) {
  ordered_json object = figures_json(campaign.spec, campaign.scatter.value());
  const v1::ScatterCost& cost = insight.scatter_cost();
  object["cost"] = cost.has_cost() ? ordered_json(cost.cost()) : ordered_json();
  object["nominal_best"] =
      cost.nominal_id() > 0
          ? ordered_json{{"id", cost.nominal_id()}, {"objective", cost.nominal_objective()}}
          : ordered_json();
  object["gains_if_halved"] = ordered_json::object();
  for (const v1::ScatterCost::Tightening& each : cost.tightenings())
    object["gains_if_halved"][each.input()] = each.gain();
  return object;
}

std::string study_json(const v1::CampaignSpec& spec, const v1::Evaluation& design,
                       const v1::ScatterFigures& figures) {
  ordered_json object = {{"id", design.id()}, {"earlier_model", design.earlier_model()}};
  object.update(design_json(spec, point_of(design)));
  object.update(figures_json(spec, figures));
  return json_line(object);
}

}  // namespace sextant
