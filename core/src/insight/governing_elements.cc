// Each element near a limit becomes a constraint of its own, and that problem is explained.
#include "sextant/governing_elements.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/src/formula/dependence.h"
#include "core/src/formula/known_formulas.h"
#include "core/src/insight/analysis.h"

namespace sextant {
namespace {

/// An engineer would call two values the same if they differ by no more than this share.
constexpr double kElementTieShare = 1e-3;
/// The models decide whether an element within this share of its limit is active.
constexpr double kCandidateShare = 0.02;
/// Each costs a model, and a number for every evaluation.
constexpr std::size_t kMostElements = 200;

/// A formula with a value for each element, of which the worst is the problem's formula.
struct ListFormula {
  /// 0 for the objective, else 1 more than the constraint's index.
  std::size_t formula = 0;
  std::vector<Instruction> instructions;
  /// Those of the objective are at its value.
  Constraint limits;
  /// At the design.
  std::vector<double> values;
  /// The elements near the limit, the worst first.
  std::vector<std::size_t> candidates = {};
  /// How many elements are at or beyond it, whatever a model says.
  std::size_t ties = 0;
  /// The index of the first candidate among the constraints of the split problem.
  std::optional<std::size_t> first_split = std::nullopt;

  [[nodiscard]] double excess(std::size_t element) const {
    return std::max(limits.lower - values[element], values[element] - limits.upper);
  }
};

/// Also for `max(stress) / allowed <= 1`, which is `stress / allowed <= 1` for each element.
std::optional<ListFormula> list_formula_of(std::size_t formula, const Problem& problem,
                                           const RawOutputs& raw) {
  const KnownFormulas& known = *problem.formulas;
  ListFormula list{formula, known.formulas[formula].instructions};
  list.values = known.evaluate(list.instructions, raw).elements;
  if (formula > 0) {
    list.limits = problem.constraints[formula - 1];
  } else {
    (known.is_maximized ? list.limits.lower : list.limits.upper) = list.values.front();
  }
  if (list.values.size() > 1) return list;

  const double whole = list.values.front();
  const auto is_extreme = [](const Instruction& each) {
    return each.is_reduction() &&
           (each.operation == Operation::kMax || each.operation == Operation::kMin);
  };
  if (std::erase_if(list.instructions, is_extreme) != 1 ||
      (std::isfinite(list.limits.lower) && std::isfinite(list.limits.upper)))
    return std::nullopt;
  try {
    list.values = known.evaluate(list.instructions, raw).elements;
  } catch (const ListError&) {
    return std::nullopt;
  }
  if (list.values.size() < 2 ||
      !std::ranges::all_of(list.values, [](double each) { return std::isfinite(each); }))
    return std::nullopt;
  const auto [least, greatest] = std::ranges::minmax(list.values);
  return whole == (std::isfinite(list.limits.upper) ? greatest : least) ? std::optional(list)
                                                                        : std::nullopt;
}

const ActiveLimit* active_limit_of(const Insight& insight, std::size_t constraint) {
  const auto found = std::ranges::find_if(insight.active, [&](const ActiveLimit& each) {
    return !each.is_bound && each.index == constraint;
  });
  return found == insight.active.end() ? nullptr : &*found;
}

void find_candidates(const Insight& insight, const Settings& settings, ListFormula& list) {
  std::vector<std::size_t> order(list.values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return std::pair(-list.excess(i), i); });
  const double worst = list.values[order.front()];
  const double allowed = list.formula == 0 ? 0.0 : allowed_violation(list.limits, worst, settings);
  list.candidates = {order.front()};
  if (list.formula > 0 && active_limit_of(insight, list.formula - 1) == nullptr &&
      list.excess(order.front()) <= allowed)
    return;

  // A limit of 0 has no size of its own.
  const double limit = std::abs(worst) + std::abs(list.excess(order.front()));
  const double largest =
      std::abs(std::ranges::max(list.values, {}, [](double each) { return std::abs(each); }));
  const double size = limit > kCandidateShare * largest ? limit : largest;
  const auto count_within = [&](double share) {
    const double least =
        std::min(list.excess(order.front()), 0.0) - std::max(allowed, share * size);
    return static_cast<std::size_t>(
        std::ranges::count_if(order, [&](std::size_t i) { return list.excess(i) >= least; }));
  };
  // Under scatter, any element that is about as near as the worst may be the one to fail.
  list.ties = count_within(list.limits.probability ? kCandidateShare : kElementTieShare);
  order.resize(std::min(count_within(kCandidateShare), kMostElements));
  list.candidates = std::move(order);
}

/// For each evaluation the candidates' values, or nothing if some result has other elements.
std::optional<std::vector<std::vector<double>>> candidate_values(const ListFormula& list,
                                                                 const Problem& problem,
                                                                 History history) {
  std::vector values(history.size(), std::vector(list.candidates.size(), 0.0));
  for (std::size_t i = 0; i < history.size(); ++i) {
    if (history[i].outcome != Outcome::kSucceeded) continue;
    const auto raw =
        history[i].responses.outputs ? history[i].responses.outputs->with_lists() : nullptr;
    if (raw == nullptr) return std::nullopt;
    const std::vector<double> all = problem.formulas->evaluate(list.instructions, *raw).elements;
    if (all.size() != list.values.size()) return std::nullopt;
    std::ranges::transform(list.candidates, values[i].begin(),
                           [&](std::size_t k) { return all[k]; });
    if (std::ranges::any_of(values[i], is_failure_value)) return std::nullopt;
  }
  return values;
}

/// Puts a constraint for each candidate in place of the list's. The objective stays as it is, and
/// its candidates have no limits.
void split_list(const std::vector<std::vector<double>>& values, ListFormula& list, Problem& problem,
                std::vector<Evaluation>& history) {
  list.first_split = problem.constraints.size();
  problem.constraints.resize(problem.constraints.size() + list.candidates.size(),
                             list.formula > 0 ? list.limits : Constraint());
  if (list.formula > 0) problem.constraints[list.formula - 1] = {.name = list.limits.name};
  for (std::size_t i = 0; i < history.size(); ++i) {
    if (history[i].outcome != Outcome::kSucceeded) continue;
    Responses& responses = history[i].responses;
    if (list.formula > 0) responses.constraints[list.formula - 1] = 0.0;
    if (!responses.noise.empty()) {
      const std::optional<double> noise = std::exchange(
          responses.noise[list.formula], list.formula > 0 ? std::nullopt : responses.noise[0]);
      responses.noise.resize(1 + responses.constraints.size());
      responses.noise.resize(responses.noise.size() + values[i].size(), noise);
    }
    responses.constraints.insert(responses.constraints.end(), values[i].begin(), values[i].end());
  }
}

/// Empty unless some list has several candidates that can be followed through the history.
Insight explain_split_lists(std::vector<ListFormula>& lists, std::size_t index,
                            const Problem& problem, const Settings& settings, History history) {
  Problem split = problem;
  std::vector<Evaluation> split_history;
  for (ListFormula& list : lists) {
    const auto values =
        list.candidates.size() > 1 ? candidate_values(list, problem, history) : std::nullopt;
    if (!values) continue;
    if (split_history.empty()) split_history.assign(history.begin(), history.end());
    split_list(*values, list, split, split_history);
  }
  if (split_history.empty()) return {};
  // Under scatter, the nominal limits are not what holds the design back, and have no multipliers.
  const bool is_optimum =
      !problem.is_judged_under_scatter() && index == best_of(problem, settings, history);
  const InsightWithFit insight =
      analyze_at(index, is_optimum, split, settings, split_history, {}).insight;
  return static_cast<const Insight&>(insight);
}

/// The list output that the element comes from.
std::optional<OutputElement> source_of_element(std::size_t element, const FormulaTrace& trace,
                                               const KnownFormulas& known, const RawOutputs& raw) {
  for (const auto& [place, index] : trace.inputs_of({element}, 0.0)) {
    const auto list = raw.lists.find(place);
    if (index == element && list != raw.lists.end() &&
        list->second.size() == trace.result().size() && is_valid_name(known.names[place]))
      return OutputElement{known.names[place], index};
  }
  return std::nullopt;
}

void add_figures(const Insight& insight, std::size_t formula, GoverningElement& element) {
  if (formula < insight.quantities.size()) element.behaviour = insight.quantities[formula];
  if (const ActiveLimit* limit = formula > 0 ? active_limit_of(insight, formula - 1) : nullptr) {
    element.multiplier = limit->multiplier;
    element.multiplier_error = limit->multiplier_error;
  }
}

/// It has no elements if they are of no output, as those of a fit's measurements are not.
GoverningList governing_list_of(const ListFormula& list, const Insight& whole, const Insight& split,
                                const KnownFormulas& known, const RawOutputs& raw) {
  GoverningList governing{.length = list.values.size(), .active = list.ties};
  if (list.formula > 0) governing.constraint = list.formula - 1;
  const FormulaTrace trace(known, list.instructions, raw);
  // An element that is a little off its limit counts only if it holds the design back.
  constexpr double kLeastShareOfWorth = 0.01;
  const auto worth_of = [&](std::size_t k) {
    const ActiveLimit* limit =
        list.first_split ? active_limit_of(split, *list.first_split + k) : nullptr;
    return limit == nullptr ? 0.0 : std::abs(limit->multiplier.value_or(0.0));
  };
  double most_worth = 0.0;
  for (std::size_t k = 0; k < list.candidates.size(); ++k)
    most_worth = std::max(most_worth, worth_of(k));
  for (std::size_t k = 0; k < list.candidates.size(); ++k) {
    const bool is_active_by_model = worth_of(k) > kLeastShareOfWorth * most_worth;
    if (k > 0 && k >= list.ties && !is_active_by_model) continue;
    const std::optional<OutputElement> source =
        source_of_element(list.candidates[k], trace, known, raw);
    if (!source) return {};
    governing.elements.push_back({*source, list.values[list.candidates[k]]});
    if (k >= list.ties && is_active_by_model) ++governing.active;
    if (list.first_split) add_figures(split, 1 + *list.first_split + k, governing.elements.back());
  }
  // One element is the whole constraint, and is not to have other figures.
  if (governing.active == 1) {
    add_figures(whole, list.formula, governing.elements.front());
    if (list.formula == 0 && known.is_maximized) {
      for (double& slope : governing.elements.front().behaviour.slopes) slope = -slope;
    }
  }
  return governing;
}

}  // namespace

std::vector<GoverningList> explain_elements(const Insight& insight, const Problem& problem,
                                            const Settings& settings, History history) {
  if (!insight.best || !problem.formulas || !history[*insight.best].responses.outputs) return {};
  const std::shared_ptr<const RawOutputs> raw =
      history[*insight.best].responses.outputs->with_lists();
  if (raw == nullptr || raw->lists.empty()) return {};

  std::vector<ListFormula> lists;
  for (std::size_t formula = 0; formula <= problem.constraints.size(); ++formula) {
    if (auto list = list_formula_of(formula, problem, *raw))
      find_candidates(insight, settings, lists.emplace_back(std::move(*list)));
  }
  const Insight split = explain_split_lists(lists, *insight.best, problem, settings, history);
  std::vector<GoverningList> governing;
  for (const ListFormula& list : lists) {
    GoverningList each = governing_list_of(list, insight, split, *problem.formulas, *raw);
    if (!each.elements.empty()) governing.push_back(std::move(each));
  }
  return governing;
}

}  // namespace sextant
