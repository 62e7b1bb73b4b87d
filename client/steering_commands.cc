// The commands that steer a campaign: pause, resume, cancel, retry, kill and delete.

#include <fmt/core.h>
#include <unistd.h>

#include <iostream>

#include "base/shell.h"
#include "client/campaign_file/campaign_file.h"
#include "client/commands.h"
#include "client/errors.h"
#include "client/view/json.h"
#include "client/view/page.h"
#include "spec/notification.h"
#include "text/encoding.h"
#include "text/strings.h"

namespace sextant {
namespace {

struct SteeringArguments {
  std::string name;
  std::vector<std::int64_t> ids;
  std::int64_t id = 0;
  std::optional<std::uint32_t> max_evaluations;
  bool now = false;
  bool yes = false;
};

bool names_campaign(const std::filesystem::path& file, const std::string& name) {
  try {
    return read_campaign_file(file).name() == name;
  } catch (const std::exception&) {
    return false;
  }
}

std::string what_follows(const Common& common, const Connection& connection,
                         const CampaignView& campaign) {
  const v1::CampaignStatus& status = campaign.status;
  if (!campaign.is_running()) {
    if (status.running() == 0) return "";
    return fmt::format("It waits for {}; --now ends those.\n",
                       counted(status.running(), "simulation"));
  }
  if (!connection.is_private()) return "";
  const v1::CampaignSource& source = campaign.spec.source();
  const std::filesystem::path file = std::filesystem::path(source.folder()) / source.file_name();
  const std::string advice = "No coordinator runs. To carry it on, start sextantd";
  // The file of one that --fresh has set aside now stands for its successor.
  if (!names_campaign(file, status.name())) return advice + " and a worker.\n";
  return fmt::format("{}, or:\n  {}\n", advice, common.command_line({"run", file}));
}

int show_state(const Common& common, Connection& connection, const v1::CampaignStatus& status,
               const std::string& news = "") {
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

int pause_campaign(const Common& common, const SteeringArguments& arguments) {
  Connection connection(common.location, Need::kToChange);
  auto request = about<v1::PauseRequest>(arguments.name);
  request.set_interrupt(arguments.now);
  return show_state(common, connection, connection.call(request));
}

int resume_campaign(const Common& common, const SteeringArguments& arguments) {
  Connection connection(common.location, Need::kToChange);
  auto request = about<v1::ResumeRequest>(arguments.name);
  if (arguments.max_evaluations) request.set_max_evaluations(*arguments.max_evaluations);
  return show_state(common, connection, connection.call(request));
}

int cancel_campaign(const Common& common, const SteeringArguments& arguments) {
  Connection connection(common.location, Need::kToChange);
  return show_state(common, connection, connection.call(about<v1::CancelRequest>(arguments.name)));
}

int retry_evaluations(const Common& common, const SteeringArguments& arguments) {
  Connection connection(common.location, Need::kToChange);
  auto request = about<v1::RetryRequest>(arguments.name);
  request.mutable_ids()->Assign(arguments.ids.begin(), arguments.ids.end());
  const v1::RetryResponse response = connection.call(request);
  return show_state(
      common, connection, response.status(),
      fmt::format("Queued {} again; ", counted(response.queued(), "failed evaluation")));
}

int kill_evaluation(const Common& common, const SteeringArguments& arguments) {
  Connection connection(common.location, Need::kToChange);
  auto request = about<v1::KillRequest>(arguments.name);
  request.set_id(arguments.id);
  connection.call(request);
  return show_state(common, connection,
                    connection.call(about<v1::GetStatusRequest>(arguments.name)),
                    fmt::format("Evaluation {} is ended, as failed; ", arguments.id));
}

/// Before the state folder is claimed, so that no coordinator has to wait for the answer.
void ask_before_deleting(const Common& common, const std::string& name) {
  const v1::CampaignStatus status =
      Connection(common.location, Need::kToLook).call(about<v1::GetStatusRequest>(name));
  if (status.state() == v1::CampaignStatus::STATE_RUNNING) {
    throw std::invalid_argument(name + " has not ended; `sextant cancel` ends it");
  }
  fmt::print(stderr, "Delete {} with its {} and its run folders, for good? [y/N] ", status.name(),
             counted(status.evaluations() + status.imported(), "result"));
  std::string answer;
  std::getline(std::cin, answer);
  if (::isatty(STDIN_FILENO) == 0) fmt::print(stderr, "\n");
  answer = lower_case(trim(answer));
  if (answer != "y" && answer != "yes") {
    throw std::invalid_argument("nothing was deleted; answer y, or pass --yes");
  }
}

int delete_campaign(const Common& common, const SteeringArguments& arguments) {
  if (!arguments.yes) ask_before_deleting(common, arguments.name);
  const v1::DeleteResponse response =
      Connection(common.location, Need::kToChange).call(about<v1::DeleteRequest>(arguments.name));
  fmt::print(stderr, "{} is deleted.\n", arguments.name);
  for (const std::string& folder : response.folders_left()) {
    fmt::print(stderr, "note: what workers have left in {} is yours to remove\n",
               printable(folder));
  }
  return kExitDone;
}

}  // namespace

void add_steering_commands(Commands& commands) {
  const auto add_steering = [&](const char* name, const char* description, const char* example,
                                auto action) {
    const auto added = commands.add({name, "Steer", description, example}, action);
    added.command.add_option("NAME", added.arguments.name, "The campaign")->required();
    return added;
  };
  const auto pause = add_steering("pause", "Start no more simulations; running ones finish",
                                  "sextant pause wing", pause_campaign);
  pause.command.add_flag("--now", pause.arguments.now, "End them, and queue their points again");

  const auto resume =
      add_steering("resume", "Carry on a campaign that has paused or spent its budget",
                   "sextant resume wing --max-evaluations 800", resume_campaign);
  resume.command
      .add_option("--max-evaluations", resume.arguments.max_evaluations, "The new budget, in all")
      ->type_name("N");

  add_steering("cancel", "End a campaign and its simulations; its results stay",
               "sextant cancel wing", cancel_campaign);

  const auto retry = add_steering("retry", "Simulate failed points again, at no cost in budget",
                                  "sextant retry wing 17 23", retry_evaluations);
  retry.command.add_option("ID", retry.arguments.ids, "Evaluations [default: all that failed]");

  const auto kill = add_steering("kill", "End one evaluation that hangs, as failed",
                                 "sextant kill wing 17", kill_evaluation);
  kill.command.add_option("ID", kill.arguments.id, "The evaluation")->required();

  const auto removal = add_steering("delete", "Remove a campaign with its results and run folders",
                                    "sextant delete wing.1", delete_campaign);
  removal.command.add_flag("-y,--yes", removal.arguments.yes, "Do not ask");
}

}  // namespace sextant
