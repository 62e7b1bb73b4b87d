// sextant report: writes a campaign as one HTML page.

#include <fmt/format.h>

#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/report/report.h"
#include "client/view/campaign.h"
#include "client/view/page.h"
#include "common/text/encoding.h"

namespace sextant {
namespace {

struct ReportArguments {
  std::string name;
  std::string output;
};

/// A local search alone says too little of the box to be worth the wait for its models.
v1::BoxEffects effects_for_report(Connection& connection, const CampaignView& campaign,
                                  std::span<const v1::Evaluation> evaluations) {
  const v1::CampaignStatus& status = campaign.status;
  const std::int64_t others = std::ranges::count_if(evaluations, [](const v1::Evaluation& each) {
    return each.round() == 0 && !is_pending(each) && !is_copy(static_cast<Purpose>(each.purpose()));
  });
  // Fewer designs could not cover the box.
  if (!status.has_best() || others <= std::int64_t{2} * campaign.spec.variables_size()) return {};
  try {
    return connection.call(about<v1::GetEffectsRequest>(status.name()));
  } catch (const std::invalid_argument& error) {
    fmt::print(stderr, "note: the effects are left out: {}\n", printable(error.what()));
    return {};
  }
}

int write_report(const CommonOptions& common, const ReportArguments& arguments) {
  Connection connection(common.location, Need::kToRead);
  const auto [campaign, insight] = fetch_explained(connection, arguments.name);
  auto request = about<v1::ListEvaluationsRequest>(arguments.name);
  request.set_with_failure_logs(true);
  const std::vector<v1::Evaluation> evaluations = fetch_evaluations(connection, request);
  write_result(arguments.output.empty() ? campaign.status.name() + ".html" : arguments.output,
               report_page(campaign, insight, evaluations,
                           effects_for_report(connection, campaign, evaluations)));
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
