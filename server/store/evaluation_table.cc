#include "server/store/evaluation_table.h"

#include <algorithm>

#include "server/store/columns.h"
#include "server/store/output_columns.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

template <typename Values>
std::string point_bytes(const Values& point) {
  v1::Evaluation part;
  part.mutable_point()->Assign(point.begin(), point.end());
  return part.SerializeAsString();
}

}  // namespace

void EvaluationTable::add(CampaignId campaign, const v1::Evaluation& evaluation) {
  database_.change(
      "INSERT INTO evaluations (campaign, id, round, purpose, search, revision, status, failure,"
      " point) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
      campaign, evaluation.id(), evaluation.round(), evaluation.purpose(), evaluation.search(),
      evaluation.revision(), evaluation.status(), evaluation.failure(),
      Blob{point_bytes(evaluation.point())});
}

void EvaluationTable::visit(CampaignId campaign, EvaluationId after,
                            const std::function<bool(v1::Evaluation&)>& take, Lists lists) {
  Rows row = database_.query(
      "SELECT id, round, purpose, search, revision, status, e.failure, failed_case, e.seconds,"
      " point, e.outputs, t.outputs, CASE WHEN ?1 THEN e.lists END, CASE WHEN ?1 THEN t.lists END"
      " FROM evaluations AS e LEFT JOIN tasks AS t"
      " ON t.campaign = ?2 AND evaluation = id AND case_name = '' AND version ="
      "  (SELECT version FROM case_versions WHERE campaign = ?2 AND case_name = '' AND is_current)"
      " WHERE e.campaign = ?2 AND id > ?3 AND NOT withdrawn ORDER BY id",
      lists == Lists::kRead, campaign, after);
  while (row.next()) {
    v1::Evaluation evaluation;
    evaluation.set_id(row.integer());
    evaluation.set_round(row.integer());
    evaluation.set_purpose(static_cast<v1::Evaluation::Purpose>(row.integer()));
    evaluation.set_search(row.integer());
    evaluation.set_revision(row.integer());
    evaluation.set_status(static_cast<v1::Evaluation::Status>(row.integer()));
    evaluation.set_failure(row.text());
    evaluation.set_failed_case(row.text());
    if (const auto seconds = row.optional_real()) evaluation.set_seconds(*seconds);
    // The design, and the outputs and lists of both tables.
    for (int part = 0; part < 5; ++part) merge_stored(row.text(), evaluation);
    if (!take(evaluation)) return;
  }
}

std::optional<v1::Evaluation> EvaluationTable::find(CampaignId campaign, EvaluationId id) {
  if (id < 1) return std::nullopt;
  std::optional<v1::Evaluation> found;
  visit(campaign, id - 1, [&](v1::Evaluation& first) {
    if (first.id() == id) found = std::move(first);
    return false;
  });
  return found;
}

EvaluationId EvaluationTable::last_id(CampaignId campaign) {
  return database_.integer("SELECT max(id) FROM evaluations WHERE campaign = ?", campaign);
}

std::int64_t EvaluationTable::count_simulated(CampaignId campaign, v1::Evaluation::Status status) {
  return database_.integer(
      "SELECT count(*) FROM evaluations WHERE campaign = ? AND status = ? AND round > 0 AND NOT "
      "withdrawn",
      campaign, status);
}

std::int64_t EvaluationTable::count_proposed_through(CampaignId campaign, EvaluationId last) {
  return database_.integer(
      "SELECT count(*) FROM evaluations WHERE campaign = ? AND id <= ? AND round > 0 AND NOT "
      "withdrawn",
      campaign, last);
}

bool EvaluationTable::any_lacks_task(CampaignId campaign, v1::Evaluation::Status status,
                                     const std::string& case_name, CaseVersion version) {
  return database_.integer(
             "SELECT 1 FROM evaluations WHERE campaign = ?1 AND status = ?2 AND NOT withdrawn AND "
             "NOT EXISTS"
             " (SELECT 1 FROM tasks WHERE campaign = ?1 AND evaluation = id AND case_name = ?3 AND "
             "version = ?4 AND attempt > 0)",
             campaign, status, case_name, version) > 0;
}

void EvaluationTable::set_result(CampaignId campaign, const v1::Evaluation& result) {
  database_.change(
      "UPDATE evaluations SET status = ?, failure = ?, failed_case = ?, seconds = ?, outputs = ?,"
      " lists = ? WHERE campaign = ? AND id = ?",
      result.status(), result.failure(), result.failed_case(),
      value_if(result.has_seconds(), result.seconds()), Blob{output_bytes(result)},
      Blob{list_bytes(result)}, campaign, result.id());
}

void EvaluationTable::requeue(CampaignId campaign, EvaluationId id) {
  database_.change(
      "UPDATE evaluations SET status = 0, failure = '', failed_case = '', seconds = NULL"
      " WHERE campaign = ? AND id = ?",
      campaign, id);
  database_.change("UPDATE attempts SET is_void = 1 WHERE campaign = ? AND evaluation = ?",
                   campaign, id);
}

void EvaluationTable::withdraw(CampaignId campaign, EvaluationId id) {
  database_.change("UPDATE evaluations SET withdrawn = 1 WHERE campaign = ? AND id = ?", campaign,
                   id);
}

void EvaluationTable::convert_points(
    CampaignId campaign, std::int64_t old_revision,
    const std::function<std::vector<double>(const v1::Evaluation&)>& convert) {
  database_.change(
      "INSERT INTO former_points SELECT campaign, id, ?, point FROM evaluations WHERE campaign = ?",
      old_revision, campaign);
  std::vector<std::pair<EvaluationId, std::string>> points;
  visit(
      campaign, 0,
      [&](const v1::Evaluation& evaluation) {
        points.emplace_back(evaluation.id(), point_bytes(convert(evaluation)));
        return true;
      },
      Lists::kSkipped);
  for (const auto& [id, point] : points) {
    database_.change("UPDATE evaluations SET point = ? WHERE campaign = ? AND id = ?", Blob{point},
                     campaign, id);
  }
}

void EvaluationTable::visit_former_points(
    CampaignId campaign,
    const std::function<void(const v1::CampaignSpec&,
                             const std::map<EvaluationId, std::vector<double>>&)>& visit) {
  Rows revisions = database_.query(
      "SELECT revision, spec FROM specs WHERE campaign = ?1 AND revision IN"
      " (SELECT revision FROM former_points WHERE campaign = ?1) ORDER BY rowid",
      campaign);
  while (revisions.next()) {
    const std::int64_t revision = revisions.integer();
    v1::CampaignSpec spec;
    merge_stored(revisions.text(), spec);
    std::map<EvaluationId, std::vector<double>> points;
    Rows row = database_.query(
        "SELECT evaluation, point FROM former_points WHERE campaign = ? AND revision = ?", campaign,
        revision);
    while (row.next()) {
      const EvaluationId id = row.integer();
      v1::Evaluation former;
      merge_stored(row.text(), former);
      points[id].assign(former.point().begin(), former.point().end());
    }
    visit(spec, points);
  }
}

std::optional<std::vector<double>> EvaluationTable::former_point(CampaignId campaign,
                                                                 EvaluationId id,
                                                                 double submitted_time) {
  Rows row = database_.query(
      "SELECT point FROM former_points JOIN specs USING (campaign, revision)"
      " WHERE campaign = ? AND evaluation = ? AND submitted_time >= ? ORDER BY specs.rowid",
      campaign, id, submitted_time);
  if (!row.next()) return std::nullopt;
  v1::Evaluation former;
  merge_stored(row.text(), former);
  return std::vector(former.point().begin(), former.point().end());
}

std::map<std::int64_t, std::int64_t> EvaluationTable::count_by_revision(CampaignId campaign) {
  std::map<std::int64_t, std::int64_t> counts;
  Rows row = database_.query(
      "SELECT revision, count(*) FROM (SELECT id, revision FROM evaluations WHERE campaign = ?1 "
      "AND status != 0 AND NOT withdrawn"
      " UNION SELECT evaluation, revision FROM replaced_tasks WHERE campaign = ?1) GROUP BY "
      "revision",
      campaign);
  while (row.next()) {
    const std::int64_t revision = row.integer();
    counts[revision] = row.integer();
  }
  return counts;
}

}  // namespace sextant
