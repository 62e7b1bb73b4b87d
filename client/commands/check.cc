// sextant check: simulates the start design once, and stores nothing.

#include "client/campaign_file/campaign_file.h"
#include "client/check/check_page.h"
#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/view/page.h"

namespace sextant {
namespace {

struct CheckArguments {
  std::string file;
  int repeats = 1;
  std::string parent;
};

int check_campaign(const CommonOptions& common, const CheckArguments& arguments) {
  const CheckedSpec campaign = read_campaign_file(arguments.file);
  const std::filesystem::path parent =
      arguments.parent.empty() ? std::filesystem::temp_directory_path().string() : arguments.parent;
  const Check check = run_check(campaign, arguments.repeats, parent);
  print_result(common.json ? check_json(check) : check_page(check, Terminal::of_standard_output()));
  return check.has_failed() ? kExitBroken : kExitDone;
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
}

}  // namespace sextant
