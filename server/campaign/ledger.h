// A campaign's evaluations in memory: the history that its method reads, and running totals, so
// that neither a result nor a status costs more as the campaign grows.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "server/campaign/definition.h"
#include "server/store/store.h"

namespace sextant {

class Ledger {
 public:
  struct Totals {
    /// Points that count against the budget: all but the imported ones.
    std::int64_t spent = 0;
    /// Those of them that have a result, and those whose result is a failure.
    std::int64_t settled = 0;
    std::int64_t failed = 0;
    std::int64_t imported = 0;
    std::int64_t pending = 0;
    std::int64_t rounds = 0;
  };

  explicit Ledger(std::shared_ptr<const Definition> definition);

  /// Its id must be the highest so far.
  void add(const v1::Evaluation& evaluation);
  /// For one that is pending or has failed.
  void settle(const v1::Evaluation& result);
  /// For one that is pending.
  void erase(EvaluationId id);

  [[nodiscard]] const std::shared_ptr<const Definition>& definition() const { return definition_; }
  /// Stays as it is while later results arrive, so another thread may read it.
  [[nodiscard]] std::shared_ptr<const std::vector<Evaluation>> snapshot() const;
  [[nodiscard]] const Totals& totals() const { return totals_; }

  [[nodiscard]] bool contains(EvaluationId id) const;
  [[nodiscard]] const Evaluation& at(EvaluationId id) const { return entry(index_of(id)); }
  [[nodiscard]] std::int64_t round_of(EvaluationId id) const { return labels_[index_of(id)].round; }
  [[nodiscard]] EvaluationId id_at(std::size_t index) const { return labels_[index].id; }

  /// Each evaluation that is better than all before it. The last is the best.
  [[nodiscard]] const std::map<EvaluationId, Standing>& improvements() const {
    return improvements_;
  }
  [[nodiscard]] std::optional<EvaluationId> best() const;

  /// Of simulated points, in the order of their ids.
  [[nodiscard]] const std::set<EvaluationId>& failures() const { return failures_; }
  /// At the history's end, passing over pending points, and counting none up to `forgiven`.
  [[nodiscard]] int failures_in_a_row(EvaluationId forgiven) const;

  /// Of the latest successful simulations.
  [[nodiscard]] std::optional<double> median_seconds() const;
  [[nodiscard]] std::optional<double> longest_seconds() const;

 private:
  struct Label {
    EvaluationId id = 0;
    std::int64_t round = 0;
  };

  [[nodiscard]] std::size_t index_of(EvaluationId id) const;
  [[nodiscard]] const Evaluation& entry(std::size_t index) const;
  /// With all results in it.
  std::vector<Evaluation>& writable_history() const;
  void count(std::size_t index, int sign);
  void rank(EvaluationId id, const Standing& standing);

  std::shared_ptr<const Definition> definition_;
  mutable std::shared_ptr<std::vector<Evaluation>> history_ =
      std::make_shared<std::vector<Evaluation>>();
  /// By index: results that have come while a snapshot was being read, to save copying it for them.
  mutable std::map<std::size_t, Evaluation> held_back_;
  /// One for each entry of the history.
  std::vector<Label> labels_;
  Totals totals_;
  std::map<EvaluationId, Standing> improvements_;
  std::set<EvaluationId> failures_;
  std::deque<double> durations_;
};

}  // namespace sextant
