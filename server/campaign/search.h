// A campaign's driver, which is told each stored evaluation with the objective and the constraints
// that the present formulas give for it.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "common/spec/campaign_size.h"
#include "server/campaign/durations.h"
#include "sextant/driver.h"
#include "sextant/value_tally.h"

namespace sextant {

class CampaignSearch {
 public:
  using ReadResult = std::function<v1::Evaluation(EvaluationId)>;

  /// With `read_result`, most long lists are left in the store until the method needs them.
  explicit CampaignSearch(std::shared_ptr<const Definition> definition,
                          ReadResult read_result = nullptr);

  /// Its id must be the highest so far.
  void add(const v1::Evaluation& evaluation);
  /// For one that the driver does not have, and is not to see.
  void add_incomplete(const v1::Evaluation& evaluation);
  /// For one that is pending.
  void settle(const v1::Evaluation& result);
  /// What add() needs in order to restore a design that the driver has just proposed.
  [[nodiscard]] v1::Evaluation as_stored(EvaluationId id) const;

  [[nodiscard]] const std::shared_ptr<const Definition>& definition() const { return definition_; }
  [[nodiscard]] const Driver& driver() const { return driver_; }
  [[nodiscard]] Driver& driver() { return driver_; }
  [[nodiscard]] const EvaluationLog& evaluations() const { return driver_.evaluations(); }

  /// The evaluations that lack a case's result, by their designs.
  [[nodiscard]] const std::map<Point, EvaluationId>& incomplete() const { return incomplete_; }

  /// The names of the constraints that have no slope at the best design.
  [[nodiscard]] std::vector<std::string> flat_constraints() const;

  /// With two objectives, the feasible evaluation that is best in the second: the end of the front
  /// that is opposite the best design.
  [[nodiscard]] std::optional<EvaluationId> best_in_second() const;

  /// The evaluation of the start, if that has succeeded, and the last of the imports with which the
  /// history begins. Both are kept up to date, so that a status need not read the history.
  [[nodiscard]] std::optional<EvaluationId> start() const { return start_; }
  [[nodiscard]] EvaluationId last_leading_import() const { return last_leading_import_; }

  [[nodiscard]] const MemoryNeed& memory_need() const { return need_; }

  /// Of the successful evaluations.
  [[nodiscard]] const Durations& durations() const { return durations_; }

 private:
  void rank_by_second_objective(EvaluationId id);
  void account_for(EvaluationId id, Responses& responses);

  std::shared_ptr<const Definition> definition_;
  ReadResult read_result_;
  Driver driver_;
  MemoryNeed need_;
  /// The first few, which show how long the lists are.
  std::vector<Responses> first_results_;
  /// One for each constraint.
  std::vector<ValueTally> tallies_;
  std::map<Point, EvaluationId> incomplete_;
  Durations durations_;
  Point starting_point_;
  std::optional<EvaluationId> start_;
  EvaluationId last_leading_import_ = 0;
  /// The second objective, the first, and the id: the order in which they decide. It is kept up to
  /// date, so that a status need not read the history.
  std::optional<std::tuple<double, double, EvaluationId>> best_in_second_;
};

}  // namespace sextant
