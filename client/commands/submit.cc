// sextant submit: hands a campaign to the coordinator that runs.

#include <fmt/format.h>

#include "client/commands/commands.h"
#include "client/commands/submission.h"
#include "client/connection/errors.h"
#include "client/follow/follow.h"
#include "client/view/campaign.h"
#include "client/view/json.h"
#include "client/view/outcome.h"
#include "client/view/page.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

struct SubmitArguments {
  std::string file;
  v1::OnChange on_change = v1::ON_CHANGE_REFUSE;
  bool wait = false;
  bool dry_run = false;
};

int print_job_script(const CommonOptions& common, const v1::CampaignSpec& spec) {
  v1::RenderJobScriptRequest request;
  *request.mutable_spec() = spec;
  const v1::RenderJobScriptResponse response =
      Connection(common.location, Need::kToRead).call(request);
  if (response.scripts().empty()) print_result(response.script());
  for (const v1::JobScript& each : response.scripts()) {
    print_result(fmt::format("# The jobs for {}\n{}\n",
                             listed(std::vector(each.cases().begin(), each.cases().end())),
                             each.script()));
  }
  return kExitDone;
}

int submit_campaign(const CommonOptions& common, const SubmitArguments& arguments) {
  const v1::SubmitRequest request = read_submission(arguments.file, arguments.on_change);
  if (arguments.dry_run) return print_job_script(common, request.spec());

  const Interruption interruption;
  Connection connection(common.location, Need::kRunningCoordinator);
  if (connection.call(v1::GetInfoRequest()).is_private()) {
    fmt::print(stderr, "note: this coordinator ends with the `sextant run` that started it\n");
  }
  const v1::CampaignStatus submitted = send_submission(connection, request);
  // One that cannot fit into the memory pauses at once.
  if (submitted.state() == v1::CampaignStatus::STATE_PAUSED)
    return show_outcome(connection, submitted, common.json);
  if (!arguments.wait) {
    if (common.json) {
      print_result(status_json(fetch_campaign(connection, submitted)));
    } else if (submitted.state() == v1::CampaignStatus::STATE_RUNNING) {
      print_result(fmt::format("Submitted; follow it with: {}\n",
                               common.command_line({"watch", submitted.name()})));
    }
    return kExitDone;
  }
  if (const auto status = follow(connection, submitted, interruption)) {
    return show_outcome(connection, *status, common.json);
  }
  fmt::print(stderr, "The campaign goes on; `{}` would stop it.\n",
             common.command_line({"pause", submitted.name()}));
  return kExitInterrupted;
}

}  // namespace

void add_submit_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "submit",
                    .group = "Run",
                    .description = "Hand a campaign to the coordinator that is running",
                    .example = "sextant submit wing.toml --wait"},
                   submit_campaign);
  add_file_argument(command, arguments.file);
  add_on_change_flags(command, arguments.on_change);
  command.add_flag("--wait", arguments.wait, "Wait until the campaign stops, and print its result");
  command.add_flag("--dry-run", arguments.dry_run,
                   "Print the script of its SLURM jobs, and submit nothing");
}

}  // namespace sextant
