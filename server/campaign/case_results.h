// The stored results of a campaign's cases, and the result of a design that follows from them.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "server/campaign/changed_readings.h"
#include "server/campaign/durations.h"
#include "server/campaign/pending_tasks.h"
#include "server/store/store.h"
#include "sextant/v1/work.pb.h"

namespace sextant {

/// For each case, its result in the version that is in force.
using TaskResults = std::vector<std::optional<TaskRecord>>;

class CaseResults {
 public:
  /// Reads the store. The cases must outlive it.
  CaseResults(Store& store, CampaignId campaign, const Cases& cases);

  [[nodiscard]] CaseVersion version(CaseIndex index) const { return known_[index].version; }
  [[nodiscard]] const Durations& durations(CaseIndex index) const {
    return known_[index].durations;
  }
  /// On cases that formulas do not see. There are none until every case has succeeded once.
  [[nodiscard]] std::vector<std::string> notes() const;

  [[nodiscard]] TaskResults of(EvaluationId id, TaskTable::Outputs outputs) const;
  [[nodiscard]] std::optional<TaskRecord> find(TaskId task) const;

  /// Whether the case need not run for this stored result. An imported one may lack an output that
  /// a formula has come to use.
  [[nodiscard]] bool suffices(TaskId task, const std::optional<TaskRecord>& stored) const;

  /// A list over cases must have the same cases for every design: otherwise a case that has crashed
  /// without a word would drop out of `max(stress)`. This names an output that the case has given
  /// before and `result` lacks, as a cause of failure. It is empty if there is none.
  [[nodiscard]] std::string lack_in(CaseIndex index, const v1::Evaluation& result) const;

  /// Stores it. True if it shows something new of its case, so that reassemble() is due.
  bool add(TaskId task, const v1::Evaluation& result, std::uint32_t attempt);

  /// Remembers from which tables a success has read its outputs.
  void add_readings(TaskId task, const v1::Report& report);
  [[nodiscard]] const ChangedReadings& changed_readings() const { return changed_readings_; }

  /// The design's result: failed if a case has failed, else incomplete if a case that the formulas
  /// need has no result, else ok. Of several failed cases, the one in `design` stays the cause.
  [[nodiscard]] v1::Evaluation assemble(const v1::Evaluation& design) const;
  /// The result of a design one of whose cases ran again only for its folder, and failed. The
  /// earlier result of that case stays stored.
  [[nodiscard]] v1::Evaluation without_folder(TaskId task, const std::string& cause) const;
  /// Does assemble() anew for each stored design that has ended, or all of whose cases have
  /// succeeded, as after an edit. True if the status of any has changed.
  bool reassemble();

  /// For a design that is to be tried again: removes the results that have made it fail. If no case
  /// is to blame, those are all of them.
  void forget_failures(EvaluationId id);

 private:
  struct Known {
    CaseVersion version = 0;
    /// Which of Cases::shared_outputs() it gives. Not set until it has succeeded.
    std::optional<std::set<std::string>> outputs;
    Durations durations;
  };

  /// True if the result adds to what is known of the case's outputs.
  bool learn(CaseIndex index, const v1::Evaluation& result);
  /// Whether a design needs this case's result.
  [[nodiscard]] bool is_needed(CaseIndex index) const;
  /// Of a stored result; empty if it counts as a success.
  [[nodiscard]] std::string failure_of(CaseIndex index, const TaskRecord& task) const;

  Store& store_;
  CampaignId campaign_;
  const Cases& cases_;
  std::vector<Known> known_;
  /// Of the versions that are in force.
  ChangedReadings changed_readings_;
};

}  // namespace sextant
