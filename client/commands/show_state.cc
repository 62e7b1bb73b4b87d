#include "client/commands/show_state.h"

#include <fmt/format.h>

#include "client/campaign_file/campaign_file.h"
#include "client/connection/errors.h"
#include "client/view/campaign.h"
#include "client/view/json.h"
#include "client/view/page.h"
#include "common/spec/state_word.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

bool names_campaign(const std::filesystem::path& file, const std::string& name) {
  try {
    return read_campaign_file(file).spec.name() == name;
  } catch (const std::exception&) {
    return false;
  }
}

std::string what_follows(const CommonOptions& common, const Connection& connection,
                         const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  if (!campaign.is_running()) {
    if (status.running() == 0) return "";
    return fmt::format("It waits for {}; --now ends those.\n",
                       counted(status.running(), campaign.budget_unit()));
  }
  if (!connection.is_private()) {
    if (status.is_exploring())
      return "It simulates the designs that were asked for, and starts no search.\n";
    return status.rounds() == 0 && status.requested() > 0 && has_goal(campaign.spec)
               ? "Its search starts now; `sextant pause` holds it.\n"
               : "";
  }
  if (status.is_exploring())
    return "No coordinator runs. To carry it on, start sextantd, or repeat the command that asked "
           "for its designs.\n";
  const v1::CampaignSource& source = campaign.spec.source();
  const std::filesystem::path file = std::filesystem::path(source.folder()) / source.file_name();
  const std::string advice = "No coordinator runs. To carry it on, start sextantd";
  // The file of one that --fresh has set aside now stands for its successor.
  if (!names_campaign(file, status.name())) return advice + " and a worker.\n";
  return fmt::format("{}, or:\n  {}\n", advice, common.command_line({"run", file}));
}

}  // namespace

int show_state(const CommonOptions& common, Connection& connection,
               const v1::CampaignStatus& status, const std::string& news) {
  const CampaignView campaign = fetch_campaign(connection, status);
  const bool has_finished = status.state() == v1::CampaignStatus::STATE_FINISHED;
  // A private coordinator ends with this command, so nothing will run.
  const std::string state =
      campaign.is_running() && connection.is_private() ? "ready to go on" : state_word(status);
  print_result(common.json ? status_json(campaign)
                           : printable(fmt::format("{}{} is {}{}.\n{}", news, status.name(), state,
                                                   has_finished ? " (" + status.reason() + ")" : "",
                                                   what_follows(common, connection, campaign))));
  return kExitDone;
}

}  // namespace sextant
