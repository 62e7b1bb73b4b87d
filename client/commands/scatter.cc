// sextant scatter: studies how one design fares when its inputs scatter.
#include <fmt/format.h>

#include "client/campaign_file/campaign_file.h"
#include "client/commands/commands.h"
#include "client/commands/design_arguments.h"
#include "client/commands/design_request.h"
#include "client/view/scatter.h"
#include "client/view/scatter_json.h"
#include "common/os/exit_status.h"
#include "common/spec/conversion.h"
#include "common/text/strings.h"
#include "sextant/given_designs.h"

namespace sextant {
namespace {

struct ScatterArguments : RequestArguments, DesignArguments {
  std::uint32_t monte_carlo = 0;
  std::optional<std::uint32_t> most_simulations;
};

bool has_best_design(Connection& connection, const std::string& name) {
  const v1::ListCampaignsResponse stored = connection.call(v1::ListCampaignsRequest());
  return std::ranges::any_of(
      stored.campaigns(), [&](const auto& each) { return each.name() == name && each.has_best(); });
}

/// Stores the design and any edit of the file. Returns the design's id.
std::int64_t request_design(Connection& connection, CheckedSpec campaign,
                            const ScatterArguments& arguments) {
  const Definition& definition = *campaign.definition;
  std::string from = arguments.from;
  if (from.empty())
    from = !arguments.is_fresh() && has_goal(definition.spec) &&
                   has_best_design(connection, definition.spec.name())
               ? "best"
               : "start";
  const Point design =
      chosen_designs(definition.spec, base_design(connection, definition, from), arguments,
                     [&](const Point& each) { check_design(definition.problem(), each); })[0];
  v1::RequestDesignsRequest request = request_for(std::move(campaign.spec), arguments);
  request.add_designs()->mutable_values()->Assign(design.begin(), design.end());
  const v1::RequestDesignsResponse response = connection.call(request);
  print_notes(connection, response);
  return response.ids(0);
}

int study_scatter(const CommonOptions& common, const ScatterArguments& arguments) {
  CheckedSpec campaign = read_file_to_simulate(common, arguments);
  const std::string name = campaign.spec.name();
  if (campaign.spec.scatter().empty()) {
    throw std::invalid_argument(fmt::format(
        R"({} has no [scatter]; add that table, with a line such as {} = {{ normal = "2%" }})",
        printable(arguments.file), chosen_names(campaign.spec).at(0)));
  }
  const Interruption interruption;
  Connection connection(common.location, Need::kToCreate);
  v1::StudyScatterRequest request;
  request.set_without_pool(arguments.workers > 0);
  v1::GetScatterRequest& study = *request.mutable_study();
  study.set_name(name);
  study.set_evaluation_id(request_design(connection, std::move(campaign), arguments));
  study.set_monte_carlo(arguments.monte_carlo);
  if (arguments.most_simulations) study.set_most_simulations(*arguments.most_simulations);

  const auto has_ended = [&](const v1::CampaignStatus& status) {
    return status.studied_evaluation() != study.evaluation_id() && status.requested_pending() == 0;
  };
  const v1::CampaignStatus status = connection.call(request);
  if (!has_ended(status) &&
      !wait_for(has_ended, connection, status, arguments.workers, interruption))
    return kExitInterrupted;

  CampaignView view = fetch_campaign(connection, name);
  const v1::Evaluation design =
      fetch_design(connection, view.spec, std::to_string(study.evaluation_id()));
  const v1::ScatterFigures figures = connection.call(study);
  if (!has_ended(view.status))
    fmt::print(stderr, "The study is not finished. {}\n",
               printable(as_sentence(view.status.explanation())));
  print_result(common.json ? study_json(view.spec, design, figures)
                           : study_page(view, design, figures, Terminal::of_standard_output()));
  return figures.is_finished() && figures.results() > 0 ? kExitDone : kExitNoFeasiblePoint;
}

}  // namespace

void add_scatter_command(Commands& commands) {
  auto [command, arguments] = commands.add(
      {.name = "scatter",
       .group = "Explore",
       .description = "Find how often a design breaks its limits when its inputs scatter",
       .example = "sextant scatter wing.toml --from best"},
      study_scatter);
  add_request_arguments(command, arguments);
  add_base_options(command, arguments);
  CLI::Option* monte_carlo =
      command
          .add_option("--monte-carlo", arguments.monte_carlo,
                      "Count on so many random copies, and trust no model")
          ->type_name("COUNT")
          ->check(CLI::Range(std::int64_t{1}, kMostGivenDesigns).description(""));
  command
      .add_option(
          "--max-evaluations", arguments.most_simulations,
          "The most simulations near the design [default: 20 for each input that scatters, and 20]")
      ->type_name("COUNT")
      ->check(CLI::Range(std::int64_t{1}, kMostGivenDesigns).description(""))
      ->excludes(monte_carlo);
}

}  // namespace sextant
