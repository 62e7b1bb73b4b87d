// The evaluations of one search: the history that a method reads, and running totals. Neither
// adding a result nor reading the totals costs more as the history grows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "sextant/evaluation.h"

namespace sextant {

/// From 1, rising along the history. A design that was withdrawn leaves a gap.
using EvaluationId = std::int64_t;

/// Only a Driver changes it.
class EvaluationLog {
 public:
  struct Totals {
    /// Designs that count against the budget: all but the imported and the requested ones.
    std::int64_t spent = 0;
    /// Those of them that have a result, and those whose result is a failure.
    std::int64_t settled = 0;
    std::int64_t failed = 0;
    std::int64_t imported = 0;
    std::int64_t pending = 0;
    std::int64_t rounds = 0;
    /// Those of `spent` that the history does not have: see Driver::count_incomplete().
    std::int64_t incomplete = 0;
    /// The designs of Driver::request(), by their outcomes. `pending` counts them too.
    std::int64_t requested_pending = 0;
    std::int64_t requested_succeeded = 0;
    std::int64_t requested_failed = 0;

    [[nodiscard]] std::int64_t requested_results() const {
      return requested_succeeded + requested_failed;
    }
    /// Whether a simulation has succeeded here. An imported success does not show that.
    [[nodiscard]] bool has_worked() const { return settled > failed || requested_succeeded > 0; }
  };

  /// Valid until the next change.
  [[nodiscard]] History history() const { return *snapshot(); }
  /// Stays as it is while later results arrive, so another thread may read it.
  [[nodiscard]] std::shared_ptr<const std::vector<Evaluation>> snapshot() const;
  [[nodiscard]] const Totals& totals() const { return totals_; }

  [[nodiscard]] bool contains(EvaluationId id) const;
  /// Throws std::out_of_range for an id that it does not contain.
  [[nodiscard]] const Evaluation& at(EvaluationId id) const { return entry(index_of(id)); }
  /// Its index in the history. Throws as at() does.
  [[nodiscard]] std::size_t index_of(EvaluationId id) const;
  [[nodiscard]] EvaluationId id_at(std::size_t index) const { return ids_.at(index); }
  /// As history()[index] and history().size(), but they never cause a copy of the history.
  [[nodiscard]] const Evaluation& entry(std::size_t index) const;
  [[nodiscard]] std::size_t size() const { return ids_.size(); }

  /// The best feasible evaluation, else the least infeasible; the first of equals.
  [[nodiscard]] std::optional<EvaluationId> best() const;
  /// Each evaluation that is better than all before it. The last is the best.
  [[nodiscard]] const std::map<EvaluationId, Standing>& improvements() const {
    return improvements_;
  }
  /// The failed evaluations, without imported ones, in the order of their ids.
  [[nodiscard]] const std::set<EvaluationId>& failures() const { return failures_; }

 private:
  friend class Driver;

  void add_pending(EvaluationId id, Point point, std::int64_t round, Provenance provenance);
  void count_incomplete(std::int64_t round);
  void set_failure(EvaluationId id);
  void set_success(EvaluationId id, Responses responses, const Standing& standing);
  /// For the first evaluations. They are all ranked anew.
  void set_assessments(const Problem& problem, const Settings& settings,
                       const std::vector<std::shared_ptr<const Assessment>>& assessments);
  void erase(EvaluationId id);
  /// How many evaluations have this id or a lower one.
  [[nodiscard]] std::size_t count_through(EvaluationId id) const;
  /// The number of failures since the last simulated success. Pending and imported evaluations are
  /// skipped, and so are those before the index `first`.
  [[nodiscard]] int failures_in_a_row(std::size_t first) const;

  [[nodiscard]] Evaluation& writable_entry(std::size_t index);
  /// The history with the deferred results written into it. It is copied first if a snapshot shares
  /// it.
  std::vector<Evaluation>& writable_history() const;
  void count(std::size_t index, int sign);
  void count_in_round(std::int64_t round, int sign);
  void rank(EvaluationId id, const Standing& standing);

  mutable std::shared_ptr<std::vector<Evaluation>> history_ =
      std::make_shared<std::vector<Evaluation>>();
  /// By index, the results that arrived while a snapshot was being read. Keeping them here saves a
  /// copy of the whole history.
  mutable std::map<std::size_t, Evaluation> deferred_;
  /// One for each entry of the history.
  std::vector<EvaluationId> ids_;
  Totals totals_;
  /// How many designs each round has, if it has any.
  std::map<std::int64_t, std::int64_t> round_sizes_;
  /// The most designs that were ever in one round.
  std::int64_t widest_round_ = 0;
  std::map<EvaluationId, Standing> improvements_;
  std::set<EvaluationId> failures_;
};

}  // namespace sextant
