// sextant report: writes a campaign as one HTML page.

#include <fmt/format.h>

#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/report/report.h"
#include "client/view/campaign.h"
#include "client/view/json.h"
#include "client/view/page.h"
#include "client/view/watch.h"
#include "common/os/files.h"
#include "common/text/encoding.h"

namespace sextant {
namespace {

struct ReportArguments {
  std::string name;
  std::string output;
  bool follows = false;
  int interval = 10;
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

/// An older coordinator has none, and the page is of use without.
HistoryView history_for_report(Connection& connection, const CampaignView& campaign) {
  return campaign.status.revision() > 0 ? fetch_history(connection, campaign.status.name())
                                        : HistoryView();
}

struct ReportPage {
  CampaignView campaign;
  std::string html;
};

/// The page reloads itself only as long as another will follow.
ReportPage make_page(Connection& connection, const ReportArguments& arguments) {
  auto [campaign, insight] = fetch_explained(connection, arguments.name);
  auto request = about<v1::ListEvaluationsRequest>(arguments.name);
  request.set_with_failure_logs(true);
  const std::vector<v1::Evaluation> evaluations = fetch_evaluations(connection, request);
  std::string html = report_page(
      campaign, insight, evaluations, effects_for_report(connection, campaign, evaluations),
      history_for_report(connection, campaign),
      arguments.follows && campaign.is_running() && campaign.status.live() ? arguments.interval
                                                                           : 0);
  return {std::move(campaign), std::move(html)};
}

/// Until the campaign stops, or nothing runs it any more. A browser never sees half a page.
void keep_current(Connection& connection, const ReportArguments& arguments, const std::string& file,
                  ReportPage page) {
  fmt::print(stderr, "Writing {} until {} stops\n", printable(file),
             printable(page.campaign.status.name()));
  while (true) {
    replace_file(file, page.html, kByUmask, Survives::kProcessCrash);
    if (!page.campaign.is_running() || !page.campaign.status.live()) return;
    while (!await_news(connection, page.campaign, arguments.interval)) continue;
    // A coordinator that is restarting is back by then.
    if (!page.campaign.status.live()) await_news(connection, page.campaign, arguments.interval);
    page = make_page(connection, arguments);
  }
}

int write_report(const CommonOptions& common, const ReportArguments& arguments) {
  if (arguments.follows && arguments.output == "-")
    throw std::invalid_argument("--follow rewrites a file; name one with -o");
  Connection connection(common.location, Need::kToRead);
  ReportPage page = make_page(connection, arguments);
  const std::string file =
      arguments.output.empty() ? page.campaign.status.name() + ".html" : arguments.output;
  if (arguments.follows) {
    keep_current(connection, arguments, file, std::move(page));
  } else {
    write_result(file, page.html);
  }
  if (common.json && file != "-") print_result(files_json(std::array{std::filesystem::path(file)}));
  return kExitDone;
}

}  // namespace

void add_report_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "report",
                    .group = "Hand over",
                    .description = "Write the answer, its history and its plots as one HTML page",
                    .example = "sextant report wing -o wing.html"},
                   write_report);
  add_name_argument(command, arguments.name);
  command.add_option("-o,--output", arguments.output, "The file to write [default: NAME.html]")
      ->type_name("FILE");
  command.add_flag("-f,--follow", arguments.follows,
                   "Rewrite the page, which reloads itself, until the campaign stops");
  command
      .add_option("--interval", arguments.interval,
                  "With --follow: the seconds between updates [default: 10]")
      ->check(CLI::Range(1, 60))
      ->needs("--follow");
}

}  // namespace sextant
