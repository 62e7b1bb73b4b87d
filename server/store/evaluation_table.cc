#include "server/store/evaluation_table.h"

#include <algorithm>

#include "server/store/columns.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

template <typename Values>
std::string point_bytes(const Values& point) {
  v1::Evaluation part;
  part.mutable_point()->Assign(point.begin(), point.end());
  return part.SerializeAsString();
}

std::string output_bytes(const v1::Evaluation& evaluation) {
  v1::Evaluation part;
  *part.mutable_outputs() = evaluation.outputs();
  return part.SerializeAsString();
}

std::string list_bytes(const v1::Evaluation& evaluation) {
  v1::Evaluation part;
  *part.mutable_lists() = evaluation.lists();
  return part.SerializeAsString();
}

}  // namespace

void EvaluationTable::add(CampaignId campaign, const v1::Evaluation& evaluation) {
  database_.change(
      "INSERT INTO evaluations (campaign, id, round, status, failure, point, outputs, lists)"
      " VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
      campaign, evaluation.id(), evaluation.round(), evaluation.status(), evaluation.failure(),
      Blob{point_bytes(evaluation.point())}, Blob{output_bytes(evaluation)},
      Blob{list_bytes(evaluation)});
}

void EvaluationTable::visit(CampaignId campaign, EvaluationId after,
                            const std::function<bool(v1::Evaluation&)>& take, Lists lists) {
  Rows row = database_.query(
      "SELECT id, round, status, failure, failed_case, seconds, point, outputs,"
      " CASE WHEN ? THEN lists ELSE x'' END"
      " FROM evaluations WHERE campaign = ? AND id > ? AND NOT withdrawn ORDER BY id",
      lists == Lists::kRead, campaign, after);
  while (row.next()) {
    v1::Evaluation evaluation;
    evaluation.set_id(row.integer());
    evaluation.set_round(row.integer());
    evaluation.set_status(static_cast<v1::Evaluation::Status>(row.integer()));
    evaluation.set_failure(row.text());
    evaluation.set_failed_case(row.text());
    if (const auto seconds = row.optional_real()) evaluation.set_seconds(*seconds);
    // The design, the outputs and the lists.
    for (int part = 0; part < 3; ++part) merge_stored(row.text(), evaluation);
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

void EvaluationTable::set_result(CampaignId campaign, const v1::Evaluation& result,
                                 std::uint32_t attempt) {
  database_.change(
      "UPDATE evaluations SET status = ?, failure = ?, failed_case = ?, seconds = ?, outputs = ?,"
      " lists = ?, attempt = ? WHERE campaign = ? AND id = ?",
      result.status(), result.failure(), result.failed_case(),
      value_if(result.has_seconds(), result.seconds()), Blob{output_bytes(result)},
      Blob{list_bytes(result)}, attempt, campaign, result.id());
}

void EvaluationTable::requeue(CampaignId campaign, EvaluationId id) {
  database_.change(
      "UPDATE evaluations SET status = 0, failure = '', failed_case = '', seconds = NULL,"
      " attempt = 0 WHERE campaign = ? AND id = ?",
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

std::map<EvaluationId, double> EvaluationTable::former_values(CampaignId campaign,
                                                              const std::string& variable) {
  std::map<EvaluationId, double> values;
  Rows revisions = database_.query(
      "SELECT revision, spec FROM specs WHERE campaign = ?1 AND revision IN"
      " (SELECT revision FROM former_points WHERE campaign = ?1) ORDER BY rowid",
      campaign);
  while (revisions.next()) {
    const std::int64_t revision = revisions.integer();
    v1::CampaignSpec spec;
    merge_stored(revisions.text(), spec);
    const auto found = std::ranges::find(spec.variables(), variable, &v1::VariableSpec::name);
    if (found == spec.variables().end()) continue;
    Rows row = database_.query(
        "SELECT evaluation, point FROM former_points WHERE campaign = ? AND revision = ?", campaign,
        revision);
    while (row.next()) {
      const EvaluationId id = row.integer();
      v1::Evaluation former;
      merge_stored(row.text(), former);
      values[id] = former.point(found - spec.variables().begin());
    }
  }
  return values;
}

}  // namespace sextant
