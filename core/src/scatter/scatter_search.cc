#include "core/src/scatter/scatter_search.h"

#include <algorithm>

#include "core/src/problem/observations.h"
#include "core/src/scatter/search_round.h"
#include "sextant/registry.h"

namespace sextant {
namespace {

/// A Driver calls only propose_within(), so that is all that the two below need to define.
class PlanningMethod : public Method {
 public:
  [[nodiscard]] Proposal propose(History history, std::string_view checkpoint,
                                 int wanted) const final {
    ProposalWithProvenance proposal = propose_within({}, history, checkpoint, wanted);
    return std::move(static_cast<Proposal&>(proposal));
  }
};

/// Hides the scattered copies from a method, which would take them for designs.
class NominalSearch final : public PlanningMethod {
 public:
  explicit NominalSearch(std::unique_ptr<Method> method) : method_(std::move(method)) {}

  [[nodiscard]] ProposalWithProvenance propose_within(Remaining remaining, History history,
                                                      std::string_view checkpoint,
                                                      int wanted) const override {
    if (std::ranges::all_of(history, is_nominal))
      return method_->propose_within(remaining, history, checkpoint, wanted);
    ProposalWithProvenance proposal =
        method_->propose_within(remaining, nominal_part(history), checkpoint, wanted);
    if (count_pending(history) > 0) proposal.stop.reset();
    return proposal;
  }

  [[nodiscard]] std::vector<Optimum> optima(History history,
                                            std::string_view checkpoint) const override {
    if (std::ranges::all_of(history, is_nominal)) return method_->optima(history, checkpoint);
    Indices indices = first_indices(std::ssize(history));
    std::erase_if(indices, [&](Index i) { return !is_nominal(history[i]); });
    std::vector<Optimum> optima = method_->optima(nominal_part(history), checkpoint);
    for (Optimum& each : optima) each.index = indices[each.index];
    return optima;
  }

 private:
  static bool is_nominal(const Evaluation& each) { return !is_copy(each.provenance.purpose); }

  static std::vector<Evaluation> nominal_part(History history) {
    std::vector<Evaluation> nominal;
    std::ranges::copy_if(history, std::back_inserter(nominal), is_nominal);
    return nominal;
  }

  std::unique_ptr<Method> method_;
};

class ScatterSearch final : public PlanningMethod {
 public:
  ScatterSearch(Problem problem, Settings settings, WarmStart warm_start)
      : problem_(with_warm_start(std::move(problem), warm_start)),
        settings_(std::move(settings)),
        warm_start_(std::move(warm_start)) {}

  [[nodiscard]] ProposalWithProvenance propose_within(Remaining remaining, History history,
                                                      std::string_view checkpoint,
                                                      int wanted) const override {
    const scatter::LimitStates states(problem_, settings_, history);
    return scatter::SearchRound(states, warm_start_, checkpoint).propose(remaining, wanted);
  }

  [[nodiscard]] std::vector<std::shared_ptr<const Assessment>> assess(
      History history, std::string_view checkpoint) const override {
    const scatter::LimitStates states(problem_, settings_, history);
    return scatter::SearchRound(states, warm_start_, checkpoint).assess();
  }

 private:
  Problem problem_;
  Settings settings_;
  WarmStart warm_start_;
};

}  // namespace

std::unique_ptr<Method> make_method_for_scatter(const Problem& problem, const Settings& settings,
                                                const WarmStart& warm_start) {
  std::unique_ptr<Method> method = make_method(problem, settings, warm_start);
  if (!problem.is_judged_under_scatter()) return std::make_unique<NominalSearch>(std::move(method));
  return std::make_unique<ScatterSearch>(problem, settings, warm_start);
}

}  // namespace sextant
