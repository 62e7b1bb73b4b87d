// sextant effects: ranks the inputs, from the stored results.

#include "client/view/effects.h"
#include "client/commands/commands.h"
#include "client/connection/errors.h"

namespace sextant {
namespace {

int show_effects(const CommonOptions& common, const CampaignArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  const v1::BoxEffects effects = connection.call(about<v1::GetEffectsRequest>(arguments.name));
  const CampaignView campaign = fetch_campaign(connection, arguments.name);
  print_result(common.json ? effects_json(campaign, effects)
                           : effects_page(campaign, effects, Terminal::of_standard_output()));
  return kExitDone;
}

}  // namespace

void add_effects_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "effects",
                    .group = "Explore",
                    .description = "Rank the variables by their effects on each output",
                    .example = "sextant effects wing"},
                   show_effects);
  add_name_argument(command, arguments.name);
}

}  // namespace sextant
