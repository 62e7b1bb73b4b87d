// sextant report: writes a campaign as one HTML page.

#include "client/report/report.h"
#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/view/campaign.h"
#include "client/view/page.h"

namespace sextant {
namespace {

struct ReportArguments {
  std::string name;
  std::string output;
};

int write_report(const CommonOptions& common, const ReportArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  const auto [campaign, insight] = fetch_explained(connection, arguments.name);
  auto request = about<v1::ListEvaluationsRequest>(arguments.name);
  request.set_with_failure_logs(true);
  write_result(arguments.output.empty() ? campaign.status.name() + ".html" : arguments.output,
               report_page(campaign, insight, fetch_evaluations(connection, request)));
  return kExitDone;
}

}  // namespace

void add_report_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "report",
                    .group = "Data",
                    .description = "Write a campaign's result and its plots as one HTML page",
                    .example = "sextant report wing -o wing.html"},
                   write_report);
  add_name_argument(command, arguments.name);
  command.add_option("-o,--output", arguments.output, "The file to write [default: NAME.html]")
      ->type_name("FILE");
}

}  // namespace sextant
