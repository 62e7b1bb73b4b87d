// sextant checkout: writes a campaign's file and its input files, as they were.

#include "client/campaign_file/checkout.h"
#include <fmt/format.h>
#include "client/commands/commands.h"
#include "client/connection/connection.h"
#include "client/connection/errors.h"
#include "client/view/json.h"
#include "client/view/page.h"
#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

struct CheckoutArguments {
  std::string name;
  std::string folder;
  std::optional<std::int64_t> revision;
};

int check_out_campaign(const CommonOptions& common, const CheckoutArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  auto request = about<v1::GetCampaignRequest>(arguments.name);
  request.set_with_file_contents(true);
  // An older coordinator refuses this, where it would ignore the revision.
  const int latest = connection.call(about<v1::GetHistoryRequest>(arguments.name)).revisions_size();
  request.set_revision(arguments.revision.value_or(latest));
  const Checkout checkout = check_out(connection.call(request), arguments.folder);

  for (const std::string& note : checkout.notes) fmt::print(stderr, "note: {}\n", printable(note));
  print_result(common.json ? files_json(checkout.files)
                           : printable(fmt::format(
                                 "Wrote revision {} of {}: {}, and {}.\n", request.revision(),
                                 latest, checkout.files.front().string(),
                                 counted(std::ssize(checkout.files) - 1, "input file"))));
  return kExitDone;
}

}  // namespace

void add_checkout_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "checkout",
                    .group = "Hand over",
                    .description = "Write a campaign's file and its input files, as they were",
                    .example = "sextant checkout wing first-answer --revision 1"},
                   check_out_campaign);
  add_name_argument(command, arguments.name);
  command.add_option("FOLDER", arguments.folder, "A folder that is new or empty")->required();
  command
      .add_option("--revision", arguments.revision,
                  "As `sextant history` numbers them [default: the latest]")
      ->type_name("N")
      ->check(CLI::Range(1, 1'000'000'000).description(""));
}

}  // namespace sextant
