#include "server/campaign/history.h"

#include <fmt/format.h>
#include <re2/re2.h>
#include <algorithm>
#include <filesystem>
#include "common/spec/spec_changes.h"
#include "common/text/strings.h"
#include "server/base/refusal.h"
#include "server/campaign/reconstruction.h"
#include "server/campaign/views.h"

namespace sextant {
namespace {

RevisionEnd present_end(const Campaign& campaign) {
  const CampaignRecord& record = campaign.record();
  RevisionEnd end{record.reason, record.explanation};
  if (record.earlier) end = {record.earlier->reason, record.earlier->explanation};
  if (const std::optional<EvaluationId> best = campaign.evaluations().best())
    end.best = evaluation_view(campaign, *best, Logs::kNone);
  return end;
}

/// Its folder may have been moved or removed since, and a later attempt has another.
void bring_up_to_date(const Campaign& campaign, v1::Evaluation& best) {
  const v1::Evaluation now = evaluation_view(campaign, best.id(), Logs::kNone);
  *best.mutable_tags() = now.tags();
  std::filesystem::path folder = now.folder();
  if (!folder.empty() && !best.folder().empty())
    folder.replace_filename(std::filesystem::path(best.folder()).filename());
  best.set_folder(folder);
}

v1::CampaignSpec stored_revision(const Campaign& campaign, const SpecTable::Submission& submission,
                                 SpecTable::Files files) {
  v1::CampaignSpec spec =
      campaign.store().specs().find(campaign.id(), submission.revision, files).value();
  spec.set_name(campaign.name());
  return spec;
}

/// A label stands wherever a design does, and so must not look like anything else that may.
void check_tag_label(const std::string& label) {
  static const RE2 kLabel(R"([^-@:\p{C}\p{Z}](?:[^:\p{C}\p{Zl}\p{Zp}]{0,78}[^:\p{C}\p{Z}])?)");
  if (RE2::FullMatch(label, kLabel) && !std::ranges::all_of(label, is_digit) && label != "start" &&
      label != "best")
    return;
  throw Refusal(Refusal::Kind::kInvalid,
                fmt::format("{} cannot be a tag; give one line of at most 80 letters without ':', "
                            "such as design-review, that is no number, "
                            "is neither start nor best, and begins with neither '-' nor '@'",
                            in_quotes(label)));
}

}  // namespace

void record_end_of_revision(Campaign& campaign, bool keeps_results) {
  RevisionEnd end = present_end(campaign);
  end.were_results_kept = keeps_results;
  campaign.store().history().add_end(campaign.id(), campaign.revision_number(), end);
}

v1::CampaignHistory history_view(const Campaign& campaign) {
  Store& store = campaign.store();
  const std::vector<SpecTable::Submission> submissions = store.specs().submissions(campaign.id());
  std::map<std::int64_t, std::int64_t> counts =
      store.evaluations().count_by_revision(campaign.id());
  v1::CampaignHistory history;
  v1::CampaignSpec before;
  bool were_results_kept = false;
  for (std::int64_t number = 1; number <= std::ssize(submissions); ++number) {
    v1::CampaignSpec spec =
        stored_revision(campaign, submissions[number - 1], SpecTable::Files::kAsDigests);
    v1::Revision& revision = *history.add_revisions();
    revision.set_number(number);
    revision.set_submitted_time(submissions[number - 1].time);
    revision.set_evaluations(counts[number]);
    revision.set_kept_results(were_results_kept);
    if (number > 1) {
      for (std::string& change : spec_changes(before, spec))
        revision.add_changes(std::move(change));
    }

    std::optional<RevisionEnd> end = number == std::ssize(submissions)
                                         ? present_end(campaign)
                                         : store.history().end_of(campaign.id(), number);
    revision.set_is_reconstructed(!end);
    if (!end)
      end = {.best = reconstruct_best(campaign, spec, number, submissions[number - 1].time,
                                      submissions[number].time)};
    revision.set_reason(end->reason);
    revision.set_explanation(end->explanation);
    if (end->best.id() > 0)
      bring_up_to_date(campaign, *revision.mutable_best() = std::move(end->best));
    were_results_kept = end->were_results_kept;
    before = std::move(spec);
  }
  for (v1::Tag& tag : store.history().tags(campaign.id())) *history.add_tags() = std::move(tag);
  return history;
}

v1::CampaignSpec spec_of_revision(const Campaign& campaign, const v1::GetCampaignRequest& request) {
  const std::vector<SpecTable::Submission> submissions =
      campaign.store().specs().submissions(campaign.id());
  if (request.revision() < 1 || request.revision() > std::ssize(submissions)) {
    throw Refusal(
        Refusal::Kind::kNotFound,
        fmt::format("{} has no revision {}, only {}; `sextant history` lists them", campaign.name(),
                    request.revision(),
                    submissions.size() == 1 ? "1" : fmt::format("1 to {}", submissions.size())));
  }
  v1::CampaignSpec spec = stored_revision(
      campaign, submissions[request.revision() - 1],
      request.with_file_contents() ? SpecTable::Files::kRead : SpecTable::Files::kSkipped);
  for (v1::InputFile* file : all_files_of(spec)) {
    if (!request.with_file_contents()) file->clear_content();
  }
  return spec;
}

void set_tag(Campaign& campaign, const v1::SetTagRequest& request) {
  HistoryTable table = campaign.store().history();
  const std::string label = composed(request.label());
  if (request.evaluation_id() == 0) {
    std::ignore = tagged_evaluation(campaign, label);
    return table.remove_tag(campaign.id(), label);
  }
  check_tag_label(label);
  const EvaluationId id = evaluation_view(campaign, request.evaluation_id(), Logs::kNone).id();
  for (const v1::Tag& tag : table.tags(campaign.id())) {
    if (tag.label() != label) continue;
    if (tag.evaluation_id() == id) return;
    if (!request.may_move())
      throw Refusal(
          Refusal::Kind::kNotNow,
          fmt::format("{} names evaluation {} already; choose another label, or pass --move",
                      in_quotes(label), tag.evaluation_id()));
  }
  table.set_tag(campaign.id(), label, id);
}

EvaluationId tagged_evaluation(const Campaign& campaign, const std::string& label) {
  std::vector<std::string> labels;
  for (const v1::Tag& tag : campaign.store().history().tags(campaign.id())) {
    if (tag.label() == composed(label)) return tag.evaluation_id();
    labels.push_back(tag.label());
  }
  throw Refusal(Refusal::Kind::kNotFound,
                fmt::format("{} has no tag {}; {}", campaign.name(), in_quotes(label),
                            labels.empty() ? "it has none yet" : did_you_mean(label, labels)));
}

}  // namespace sextant
