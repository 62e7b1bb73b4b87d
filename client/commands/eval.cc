// sextant eval: simulates given designs.

#include "client/commands/commands.h"
#include "client/commands/design_arguments.h"
#include "client/commands/design_request.h"
#include "sextant/given_designs.h"

namespace sextant {
namespace {

struct EvalArguments : RequestArguments, DesignArguments {};

int evaluate_designs(const CommonOptions& common, const EvalArguments& arguments) {
  return simulate_designs(
      common, arguments,
      [&](Connection& connection, const Definition& definition,
          v1::RequestDesignsRequest& request) {
        const Point base =
            base_design(connection, definition, arguments.from, arguments.is_fresh());
        // A list that is given again is mostly to go on with it.
        request.set_renews_results(arguments.list.empty());
        const auto check = [&](const Point& design) { check_design(definition.problem(), design); };
        for (const Point& design : chosen_designs(definition.spec, base, arguments, check))
          request.add_designs()->mutable_values()->Assign(design.begin(), design.end());
      });
}

}  // namespace

void add_eval_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "eval",
                    .group = "Explore",
                    .description = "Simulate given designs, at no cost in budget",
                    .example = "sextant eval wing.toml --from best --set skin=2"},
                   evaluate_designs);
  add_request_arguments(command, arguments);
  add_design_options(command, arguments);
}

}  // namespace sextant
