#include "server/campaign/scatter_views.h"

namespace sextant {
namespace {

void set_estimate(const Estimate& estimate, v1::Estimate* message) {
  message->set_value(estimate.value);
  message->set_low(estimate.low);
  message->set_high(estimate.high);
}

void set_scatter(const QuantityScatter& quantity, v1::QuantityScatter& message) {
  message.mutable_of()->set_kind(static_cast<v1::Quantity::Kind>(quantity.of.kind));
  message.mutable_of()->set_name(quantity.of.name);
  message.set_is_list(quantity.is_list);
  for (const Estimate& each : quantity.means) set_estimate(each, message.add_means());
  for (const Estimate& each : quantity.deviations) set_estimate(each, message.add_deviations());
  for (const Estimate& each : quantity.shares) set_estimate(each, message.add_shares());
  const auto& [low, high, shares] = quantity.histogram;
  if (shares.empty()) return;
  message.mutable_histogram()->set_low(low);
  message.mutable_histogram()->set_high(high);
  message.mutable_histogram()->mutable_shares()->Assign(shares.begin(), shares.end());
}

}  // namespace

v1::ScatterFigures scatter_view(const Problem& problem, const ScatterFigures& figures) {
  v1::ScatterFigures message;
  for (const std::size_t each : figures.inputs) message.add_inputs(problem.variables[each].name);
  set_estimate(figures.yield, message.mutable_yield());
  set_estimate(figures.simulation_failure, message.mutable_simulation_failure());
  for (const auto& [constraint, failure] : figures.rates) {
    v1::ScatterFigures::Rate& rate = *message.add_rates();
    rate.set_constraint(problem.constraints[constraint].name);
    set_estimate(failure, rate.mutable_failure());
  }
  for (const QuantityScatter& each : figures.quantities)
    set_scatter(each, *message.add_quantities());
  message.set_results(figures.results);
  message.set_failed(figures.failed);
  message.set_is_finished(figures.is_finished);
  message.set_is_monte_carlo(figures.is_monte_carlo);
  for (const std::string& note : figures.notes) message.add_notes(note);
  return message;
}

}  // namespace sextant
