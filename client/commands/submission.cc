#include "client/commands/submission.h"

#include <fmt/format.h>

#include "client/campaign_file/campaign_file.h"
#include "client/view/budget.h"
#include "client/view/fits.h"
#include "common/spec/loose_tolerances.h"
#include "common/spec/round_width.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {

v1::SubmitRequest read_submission(const std::string& campaign_file, v1::OnChange on_change) {
  v1::SubmitRequest request;
  CheckedSpec campaign = read_campaign_file(campaign_file);
  *request.mutable_spec() = std::move(campaign.spec);
  request.set_on_change(on_change);
  for (const std::string& note : data_notes(request.spec()))
    fmt::print(stderr, "note: {}\n", printable(note));
  if (const auto note = note_on_loose_tolerances(*campaign.definition))
    fmt::print(stderr, "note: {}\n", printable(*note));
  if (const auto note = note_on_narrow_rounds(*campaign.definition))
    fmt::print(stderr, "note: {}\n", printable(*note));
  return request;
}

v1::CampaignStatus send_submission(Connection& connection, const v1::SubmitRequest& request) {
  const v1::SubmitResponse response = connection.call(request);
  const v1::CampaignStatus& status = response.status();
  for (const std::string& note : response.notes())
    fmt::print(stderr, "note: {}\n", printable(connection.location().in_commands_of(note)));
  if (status.state() == v1::CampaignStatus::STATE_FINISHED) {
    fmt::print(stderr, "{} has finished already; {}\n", status.name(),
               status.reason() == "budget"
                   ? fmt::format("raise {} to go on", spent_keys(request.spec(), status))
                   : "pass --fresh to start again");
  } else if (!response.created() && !status.cases().empty()) {
    // No count would do: a design that waits for a new case has results, and is pending too.
    fmt::print(stderr, "{} goes on from its stored results\n", status.name());
  } else if (!response.created()) {
    fmt::print(
        stderr, "{} goes on from {}\n", status.name(),
        counted(status.evaluations() + status.imported() + status.requested(), "stored result"));
  }
  return status;
}

void pause_if_possible(Connection& connection, const std::string& name) {
  try {
    connection.call(about<v1::PauseRequest>(name));
  } catch (const std::runtime_error& error) {
    fmt::print(stderr, "note: the campaign is not marked as paused: {}\n", error.what());
  }
}

}  // namespace sextant
