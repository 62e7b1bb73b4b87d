// sextant check: simulates the start design once, and stores nothing.

#include "client/campaign_file/campaign_file.h"
#include "client/check/check_page.h"
#include "client/check/cluster_page.h"
#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/follow/follow.h"
#include "client/view/page.h"
#include "common/spec/conversion.h"
#include "common/spec/loose_tolerances.h"
#include "common/spec/round_width.h"
#include "common/text/command_line.h"

namespace sextant {
namespace {

struct CheckArguments {
  std::string file;
  int repeats = 1;
  std::string parent;
  std::vector<std::string> cases;
  bool on_cluster = false;
  std::optional<Seconds> up_to;
};

int check_job(const CommonOptions& common, const v1::CampaignSpec& spec,
              const CheckArguments& arguments) {
  // Long enough for most solvers to read their input, fetch a licence and take a first step.
  constexpr Seconds kDefaultTime = std::chrono::minutes(10);
  const Interruption interruption;
  const ClusterCheck check = check_on_cluster(
      spec, {.location = common.location,
             .longest_simulation = arguments.up_to.value_or(kDefaultTime),
             .is_interrupted = [&] { return interruption.has_come(); },
             .show_progress =
                 [](const std::string& news) { fmt::print(stderr, "{}\n", printable(news)); }});
  print_result(common.json ? cluster_json(spec, check)
                           : cluster_page(spec, check, Terminal::of_standard_output()));
  if (check.was_interrupted) return kExitInterrupted;
  return check.failure.empty() ? kExitDone : kExitBroken;
}

int check_campaign(const CommonOptions& common, const CheckArguments& arguments) {
  const CheckedSpec campaign =
      read_campaign_file(arguments.file, arguments.on_cluster ? Aim::kSearch : Aim::kExploring);
  if (!has_goal(campaign.spec))
    fmt::print(stderr,
               "note: without an [objective] or [constraints], it can be explored but not run\n");
  if (const auto note = note_on_loose_tolerances(*campaign.definition))
    fmt::print(stderr, "note: {}\n", printable(*note));
  if (const auto note = note_on_narrow_rounds(*campaign.definition))
    fmt::print(stderr, "note: {}\n", printable(*note));
  if (arguments.on_cluster) return check_job(common, campaign.spec, arguments);
  const std::filesystem::path parent =
      arguments.parent.empty() ? std::filesystem::temp_directory_path().string() : arguments.parent;
  const Check check = run_check(campaign, {arguments.repeats, parent, arguments.cases});
  print_result(common.json ? check_json(check) : check_page(check, Terminal::of_standard_output()));
  if (check.has_failed()) return kExitBroken;
  return check.lack_of_memory.empty() ? kExitDone : kExitInvalid;
}

}  // namespace

void add_check_command(Commands& commands) {
  auto [command, arguments] = commands.add(
      {.name = "check",
       .group = "Start",
       .description = "Check a campaign file, and simulate its start design as a trial",
       .example = "sextant check wing.toml --repeat 5"},
      check_campaign);
  add_file_argument(command, arguments.file);
  command.add_option("--repeat", arguments.repeats, "Simulate N times, to estimate the noise")
      ->type_name("N")
      ->check(CLI::Range(1, 10'000).description(""));
  command
      .add_option("--in", arguments.parent,
                  "Where to make the run folder [default: $TMPDIR, else /tmp]")
      ->type_name("DIR");
  command
      .add_option("--case", arguments.cases, "Simulate only this case, and those that it waits for")
      ->type_name("NAME")
      ->allow_extra_args(false);
  command
      .add_flag("--cluster", arguments.on_cluster,
                "Simulate in one SLURM job with the campaign's own settings, and report each step")
      ->excludes("--repeat", "--in", "--case");
  add_duration_option(command, "--up-to", arguments.up_to,
                      "With --cluster: end the simulation after this long [default: 10m]");
  command.get_option("--up-to")->needs("--cluster");
}

}  // namespace sextant
