// Carries on a study of scatter that a user has asked for: whenever its copies have their results,
// it chooses the next ones in the background.
#pragma once

#include <memory>
#include <vector>

#include "server/base/effects.h"
#include "server/base/memory_budget.h"
#include "server/campaign/campaign.h"
#include "sextant/scatter.h"

namespace sextant {

/// The study of one stored design, on a campaign's results at one moment. Any thread may use it.
class StoredStudy {
 public:
  /// Throws Refusal unless the evaluation is a nominal design.
  StoredStudy(const Campaign& campaign, EvaluationId design, ScatterOptions options);

  [[nodiscard]] const Definition& definition() const { return *definition_; }
  [[nodiscard]] const Problem& problem() const { return definition_->problem(); }
  /// These two throw InvalidProblem. They wait for their share of the memory.
  [[nodiscard]] std::vector<Point> next_copies(std::int64_t count, MemoryBudget& memory) const;
  [[nodiscard]] ScatterFigures figures(MemoryBudget& memory) const;

 private:
  [[nodiscard]] ScatterStudy study() const;

  std::shared_ptr<const Definition> definition_;
  Driver::Snapshot snapshot_;
  CampaignSearch::ReadResult read_result_;
  Point design_;
  ScatterOptions options_;
};

class StudyProposer {
 public:
  StudyProposer(Campaign& campaign, Effects& effects, std::shared_ptr<MemoryBudget> memory)
      : campaign_(campaign), effects_(effects), memory_(std::move(memory)) {}

  /// Returns at once. A batch of 0 gets no copies.
  void advance(std::int64_t batch);

 private:
  void take_copies(const std::vector<Point>& copies);

  Campaign& campaign_;
  Effects& effects_;
  std::shared_ptr<MemoryBudget> memory_;
  bool is_computing_ = false;
  Lifetime lifetime_;
};

}  // namespace sextant
