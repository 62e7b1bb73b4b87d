// sextant export: writes every evaluation as CSV or JSON.

#include <fmt/format.h>
#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/data/csv_export.h"
#include "client/view/campaign.h"
#include "client/view/json.h"
#include "client/view/page.h"

namespace sextant {
namespace {

struct ExportArguments {
  std::string name;
  std::string format = "csv";
  std::string output;
};

int export_evaluations(const CommonOptions& common, const ExportArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  const v1::CampaignSpec spec = connection.call(about<v1::GetCampaignRequest>(arguments.name));
  const auto evaluations =
      fetch_evaluations(connection, about<v1::ListEvaluationsRequest>(arguments.name));
  if (const auto kept = std::ranges::count_if(evaluations, &v1::Evaluation::earlier_model);
      kept > 0)
    fmt::print(stderr, "note: {} of these results come from an earlier model, and are marked so\n",
               kept);
  write_result(arguments.output, common.json || arguments.format == "json"
                                     ? evaluations_json(spec, evaluations)
                                     : evaluations_csv(spec, evaluations));
  return kExitDone;
}

}  // namespace

void add_export_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "export",
                    .group = "Hand over",
                    .description = "Write every evaluation as CSV or JSON",
                    .example = "sextant export wing --format csv > wing.csv"},
                   export_evaluations);
  add_name_argument(command, arguments.name);
  command.add_option("--format", arguments.format, "The format [default: csv]")
      ->check(CLI::IsMember({"csv", "json"}));
  command.add_option("-o,--output", arguments.output, "The file to write [default: stdout]")
      ->type_name("FILE");
}

}  // namespace sextant
