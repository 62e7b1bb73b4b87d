// The commands that show a campaign: list, status, watch, best, export and report.

#include <fmt/core.h>

#include "base/files.h"
#include "client/commands.h"
#include "client/data/csv_export.h"
#include "client/errors.h"
#include "client/report/report.h"
#include "client/view/json.h"
#include "client/view/outcome.h"
#include "client/view/status.h"
#include "client/view/summary.h"
#include "client/view/watch.h"

namespace sextant {
namespace {

struct LookArguments {
  std::string name;
  double interval = 2.0;
  std::string format = "csv";
  std::string output;
};

void deliver(const std::string& file, std::string_view text) {
  if (file.empty() || file == "-") return print_result(text);
  write_file(file, text);
  fmt::print(stderr, "Wrote {}\n", file);
}

int list_campaigns(const Common& common, const LookArguments& /*arguments*/) {
  Connection connection(common.location, Need::kToLook);
  const v1::ListCampaignsResponse response = connection.call(v1::ListCampaignsRequest());
  std::vector<CampaignView> campaigns;
  for (const v1::CampaignStatus& status : response.campaigns()) {
    campaigns.push_back(fetch_campaign(connection, status));
  }
  print_result(common.json ? list_json(campaigns) : list_page(campaigns));
  return kExitDone;
}

int show_status(const Common& common, const LookArguments& arguments) {
  Connection connection(common.location, Need::kToLook);
  const CampaignView campaign = fetch_campaign(connection, arguments.name);
  Terminal terminal = Terminal::of_standard_output();
  // Unlike watch, it may scroll.
  terminal.height = 0;
  print_result(common.json ? status_json(campaign) : status_page(campaign, terminal));
  return kExitDone;
}

int watch_status(const Common& common, const LookArguments& arguments) {
  Connection connection(common.location, Need::kToLook);
  return watch_campaign(connection, arguments.name, arguments.interval, common.json);
}

int show_best(const Common& common, const LookArguments& arguments) {
  Connection connection(common.location, Need::kToLook);
  const auto [campaign, insight] = fetch_explained(connection, arguments.name);
  print_result(common.json ? best_json(campaign, insight)
                           : summary_page(campaign, insight, Terminal::of_standard_output()));
  return campaign.is_running() ? kExitDone : exit_status_of(campaign.status);
}

int export_evaluations(const Common& common, const LookArguments& arguments) {
  Connection connection(common.location, Need::kToLook);
  const v1::CampaignSpec spec = connection.call(about<v1::GetCampaignRequest>(arguments.name));
  const auto evaluations =
      fetch_evaluations(connection, about<v1::ListEvaluationsRequest>(arguments.name));
  deliver(arguments.output, common.json || arguments.format == "json"
                                ? evaluations_json(spec, evaluations)
                                : evaluations_csv(spec, evaluations));
  return kExitDone;
}

int write_report(const Common& common, const LookArguments& arguments) {
  Connection connection(common.location, Need::kToLook);
  const auto [campaign, insight] = fetch_explained(connection, arguments.name);
  auto request = about<v1::ListEvaluationsRequest>(arguments.name);
  request.set_with_failure_logs(true);
  deliver(arguments.output.empty() ? campaign.status.name() + ".html" : arguments.output,
          report_page(campaign, insight, fetch_evaluations(connection, request)));
  return kExitDone;
}

}  // namespace

void add_result_commands(Commands& commands) {
  const auto add_named = [&](const CommandHelp& help, auto action) {
    const auto added = commands.add(help, action);
    added.command.add_option("NAME", added.arguments.name, "The campaign")->required();
    return added;
  };
  commands.add({"list", "Look", "List the campaigns of the state folder", "sextant list"},
               list_campaigns);
  add_named({"status", "Look", "Show how a campaign is getting on", "sextant status wing"},
            show_status);

  const auto watch =
      add_named({"watch", "Look", "Keep a campaign's status up to date until it stops",
                 "sextant watch wing --interval 10"},
                watch_status);
  watch.command
      .add_option("--interval", watch.arguments.interval, "Seconds between looks [default: 2]")
      ->check(CLI::Range(0.1, 60.0));

  add_named({"best", "Look", "Show the best design, and what relaxing its limits would gain",
             "sextant best wing --json"},
            show_best);

  const auto table = add_named({"export", "Data", "Write every evaluation as CSV or JSON",
                                "sextant export wing --format csv > wing.csv"},
                               export_evaluations);
  table.command.add_option("--format", table.arguments.format, "[default: csv]")
      ->check(CLI::IsMember({"csv", "json"}));
  table.command.add_option("-o,--output", table.arguments.output, "[default: stdout]")
      ->type_name("FILE");

  const auto report = add_named(
      {"report", "Data", "Write a campaign as one HTML page", "sextant report wing -o wing.html"},
      write_report);
  report.command.add_option("-o,--output", report.arguments.output, "[default: NAME.html]")
      ->type_name("FILE");
}

}  // namespace sextant
