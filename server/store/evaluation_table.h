// The store's evaluations: each design, and its result once it has one.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "server/store/database.h"
#include "server/store/ids.h"
#include "sextant/v1/status.pb.h"

namespace sextant {

class EvaluationTable {
 public:
  enum class Lists : std::uint8_t { kRead, kSkipped };

  explicit EvaluationTable(Database& database) : database_(database) {}

  /// Stores its id, round, purpose, search, revision, status, failure and point.
  void add(CampaignId campaign, const v1::Evaluation& evaluation);
  /// In the order of their ids, for as long as `take` returns true. Each has what add() and
  /// set_result() have stored. It also has the outputs of the case without a name, which need no
  /// joining and so are stored only with their task.
  void visit(CampaignId campaign, EvaluationId after,
             const std::function<bool(v1::Evaluation&)>& take, Lists lists = Lists::kRead);
  [[nodiscard]] std::optional<v1::Evaluation> find(CampaignId campaign, EvaluationId id);
  /// Withdrawn ones count here, so that no id is used twice.
  [[nodiscard]] EvaluationId last_id(CampaignId campaign);

  /// Those that were simulated and have ended with this status.
  [[nodiscard]] std::int64_t count_simulated(CampaignId campaign, v1::Evaluation::Status status);
  /// Those of the search, up to this one.
  [[nodiscard]] std::int64_t count_proposed_through(CampaignId campaign, EvaluationId last);
  /// By the revision's number. A design that was simulated again counts for both.
  [[nodiscard]] std::map<std::int64_t, std::int64_t> count_by_revision(CampaignId campaign);
  /// Whether any with this status has not been simulated in this version of a case.
  [[nodiscard]] bool any_lacks_task(CampaignId campaign, v1::Evaluation::Status status,
                                    const std::string& case_name, CaseVersion version);

  /// Stores its status, failure, failed_case, seconds, outputs and lists.
  void set_result(CampaignId campaign, const v1::Evaluation& result);
  /// Queues it again, with the results that its cases have. Its attempts so far no longer count
  /// towards `retries` or `max_attempts`.
  void requeue(CampaignId campaign, EvaluationId id);
  void withdraw(CampaignId campaign, EvaluationId id);

  /// Rewrites every design, keeping the old ones under the revision to which they belong.
  void convert_points(CampaignId campaign, std::int64_t old_revision,
                      const std::function<std::vector<double>(const v1::Evaluation&)>& convert);
  /// The design as the revision of this time had it. Nothing if it has not been rewritten since.
  [[nodiscard]] std::optional<std::vector<double>> former_point(CampaignId campaign,
                                                                EvaluationId id,
                                                                double submitted_time);
  /// Calls `visit` for each revision that has such designs, from the oldest on.
  void visit_former_points(
      CampaignId campaign,
      const std::function<void(const v1::CampaignSpec&,
                               const std::map<EvaluationId, std::vector<double>>&)>& visit);

 private:
  Database& database_;
};

}  // namespace sextant
