#include "core/src/scatter/search_state.h"

#include <algorithm>
#include <bit>

#include "core/src/problem/checkpoint.h"
#include "core/src/problem/reduced_problem.h"

namespace sextant::scatter {
namespace {

struct StoredAssessment : Assessment {
  template <typename Archive>
  void visit(Archive& archive) {
    archive(standing.objective, standing.violation, standing.excess, standing.has_present_constants,
            constraints);
  }
};

struct StoredState {
  SearchState state;
  std::vector<std::optional<StoredAssessment>> assessments;

  template <typename Archive>
  void visit(Archive& archive) {
    archive(state.centres, state.known, state.studied, state.tolerances, assessments);
  }
};

std::string label_under_scatter(const LimitStates& states) {
  Hash hash;
  const auto add = [&hash](std::initializer_list<double> numbers) {
    for (const double number : numbers) hash.add(std::bit_cast<std::uint64_t>(number));
  };
  hash.add(ReducedProblem(states.problem(), states.settings()).fingerprint());
  hash.add(states.formulas().fingerprint);
  for (const Variable& each : states.problem().variables) {
    const Scatter law = each.scatter.value_or(Scatter());
    add({static_cast<double>(law.law), law.size, static_cast<double>(law.is_share), law.lower,
         law.upper});
  }
  for (const Constraint& each : states.problem().constraints) add({each.probability.value_or(0.0)});
  return "scatter 1 " + std::to_string(hash.value());
}

}  // namespace

SearchState SearchState::read(std::string_view checkpoint, const LimitStates& states) {
  const std::size_t end = checkpoint.find('\n');
  auto stored =
      read_checkpoint<StoredState>(label_under_scatter(states), checkpoint.substr(0, end));
  const History history = states.history();
  const auto has_succeeded = [&](Index i) {
    return i >= 0 && i < std::ssize(history) && history[i].outcome == Outcome::kSucceeded;
  };
  if (!stored || end == std::string_view::npos || stored->state.known > std::ssize(history) ||
      stored->assessments.size() > history.size() ||
      !std::ranges::all_of(stored->state.centres, has_succeeded, &Centre::design) ||
      (stored->state.studied && !has_succeeded(*stored->state.studied)))
    return {};
  for (const std::optional<StoredAssessment>& each : stored->assessments)
    stored->state.assessments.push_back(each ? std::make_shared<const Assessment>(*each) : nullptr);
  stored->state.checkpoint = checkpoint.substr(end + 1);
  return std::move(stored->state);
}

std::string SearchState::write(const LimitStates& states) const {
  StoredState stored{*this};
  for (const std::shared_ptr<const Assessment>& each : assessments)
    stored.assessments.push_back(each ? std::optional(StoredAssessment{*each}) : std::nullopt);
  return write_checkpoint(label_under_scatter(states), std::move(stored)) + "\n" + checkpoint;
}

}  // namespace sextant::scatter
