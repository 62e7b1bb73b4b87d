// sextant compare: sets stored designs side by side.

#include <map>
#include "client/commands/commands.h"
#include "client/commands/design_arguments.h"
#include "client/connection/errors.h"
#include "client/view/history.h"

namespace sextant {
namespace {

struct CompareArguments {
  std::vector<std::string> designs;
};

/// A campaign's name may have a colon, and a tag may not.
ComparedDesign fetch_compared(Connection& connection, const std::string& argument) {
  const std::size_t colon = argument.rfind(':');
  const std::string name = argument.substr(0, colon);
  const std::string word = colon == std::string::npos ? "best" : argument.substr(colon + 1);
  if (const std::optional<std::int64_t> revision = revision_in(word))
    return best_of_revision(fetch_history(connection, name), *revision);
  v1::CampaignSpec spec = connection.call(about<v1::GetCampaignRequest>(name));
  v1::Evaluation design = fetch_design(connection, spec, word);
  return {name + ":" + word, std::move(spec), std::move(design)};
}

int compare_designs(const CommonOptions& common, const CompareArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  std::vector<ComparedDesign> designs;
  designs.reserve(arguments.designs.size());
  for (const std::string& each : arguments.designs)
    designs.push_back(fetch_compared(connection, each));
  print_result(common.json ? comparison_json(designs)
                           : comparison_page(designs, Terminal::of_standard_output()));
  return kExitDone;
}

}  // namespace

void add_compare_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "compare",
                    .group = "Hand over",
                    .description = "Set stored designs side by side, of one campaign or of several",
                    .example = "sextant compare wing:start wing:@1 wing:best"},
                   compare_designs);
  command
      .add_option(
          "DESIGNS", arguments.designs,
          "Each as NAME:DESIGN, with an id, start, best, a tag, or @N for the best of revision N")
      ->required();
}

}  // namespace sextant
