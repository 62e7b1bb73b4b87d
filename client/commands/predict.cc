// sextant predict: says what designs would give, from the stored results.

#include "client/commands/commands.h"
#include "client/commands/design_arguments.h"
#include "client/connection/errors.h"
#include "client/view/predictions.h"

namespace sextant {
namespace {

struct PredictArguments : DesignArguments {
  std::string name;
};

int predict_designs(const CommonOptions& common, const PredictArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  const CampaignView campaign = fetch_campaign(connection, arguments.name);
  const Point base = base_design(connection, Definition(campaign.spec), arguments.from);
  auto request = about<v1::PredictRequest>(arguments.name);
  for (const Point& design :
       chosen_designs(campaign.spec, base, arguments, [](const Point& /*any*/) {}))
    request.add_designs()->mutable_values()->Assign(design.begin(), design.end());
  const v1::PredictResponse response = connection.call(request);
  print_result(common.json ? predictions_json(campaign, response)
                           : predictions_page(campaign, response, Terminal::of_standard_output()));
  return kExitDone;
}

}  // namespace

void add_predict_command(Commands& commands) {
  auto [command, arguments] = commands.add(
      {.name = "predict",
       .group = "Explore",
       .description = "Predict the outputs of designs, with errors, without simulating",
       .example = "sextant predict wing --from best --set skin=2"},
      predict_designs);
  add_name_argument(command, arguments.name);
  add_design_options(command, arguments);
}

}  // namespace sextant
