// sextant resume: goes on with a campaign that has paused or spent its budget.

#include <cstdint>
#include <optional>

#include "client/commands/commands.h"
#include "client/commands/show_state.h"
#include "client/view/outcome.h"

namespace sextant {
namespace {

struct ResumeArguments {
  std::string name;
  std::optional<std::uint32_t> max_evaluations;
  std::optional<std::uint32_t> max_rounds;
};

int resume_campaign(const CommonOptions& common, const ResumeArguments& arguments) {
  Connection connection(common.location, Need::kToChange);
  auto request = about<v1::ResumeRequest>(arguments.name);
  if (arguments.max_evaluations) request.set_max_evaluations(*arguments.max_evaluations);
  if (arguments.max_rounds) {
    request.set_max_rounds(*arguments.max_rounds);
    v1::CampaignSpec with_key;
    with_key.mutable_solver()->set_max_rounds(*arguments.max_rounds);
    connection.require_coordinator_for(with_key);
  }
  const v1::CampaignStatus status = connection.call(request);
  // It still does not fit into the memory.
  if (status.state() == v1::CampaignStatus::STATE_PAUSED)
    return show_outcome(connection, status, common.json);
  return show_state(common, connection, status);
}

}  // namespace

void add_resume_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "resume",
                    .group = "Steer",
                    .description = "Go on with a campaign that has paused or spent its budget",
                    .example = "sextant resume wing --max-evaluations 800"},
                   resume_campaign);
  add_name_argument(command, arguments.name);
  command
      .add_option("--max-evaluations", arguments.max_evaluations,
                  "The new budget, including what is spent already")
      ->type_name("N");
  command
      .add_option("--max-rounds", arguments.max_rounds,
                  "The new limit on rounds, including those that are spent already")
      ->type_name("N");
}

}  // namespace sextant
