// sextant sweep: simulates even steps of some variables.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "client/commands/commands.h"
#include "client/commands/design_arguments.h"
#include "client/commands/design_request.h"
#include "common/spec/conversion.h"
#include "common/text/strings.h"
#include "sextant/given_designs.h"

namespace sextant {
namespace {

struct SweepArguments : RequestArguments, DesignArguments {
  std::vector<std::string> ranges;
};

SweepRange range_in(const v1::CampaignSpec& spec, const std::string& argument) {
  constexpr std::string_view kForm = "NAME=LOW:HIGH:COUNT, such as skin=1:3:5";
  const std::vector<Variable> variables = to_variables(spec);
  const std::string name = composed(trim(argument.substr(0, argument.find('='))));
  if (const auto choice = std::ranges::find(variables, name, &Variable::name);
      choice != variables.end() && choice->is_choice()) {
    if (argument.find('=') == std::string::npos)
      return {name, choice->lower, choice->upper, std::ssize(choice->options)};
    throw std::invalid_argument(fmt::format(
        "{}: {} is a choice; give its name alone, to try each option", in_quotes(argument), name));
  }
  const auto [variable, text] = variable_and_text(spec, argument, kForm);
  const std::vector<std::string_view> parts = split(text, ':');
  const double count = parts.size() == 3 ? number_in(parts[2], argument) : 0.0;
  if (count < 2 || count != std::round(count) || count > kMostGivenDesigns) {
    throw std::invalid_argument(fmt::format("{}: write {}, with a whole count from 2 to {}",
                                            in_quotes(argument), kForm, kMostGivenDesigns));
  }
  return {variables[variable].name, number_in(parts[0], argument), number_in(parts[1], argument),
          static_cast<std::int64_t>(count)};
}

int sweep_designs(const CommonOptions& common, const SweepArguments& arguments) {
  return simulate_designs(
      common, arguments,
      [&](Connection& connection, const Definition& definition,
          v1::RequestDesignsRequest& request) {
        std::vector<SweepRange> ranges;
        ranges.reserve(arguments.ranges.size());
        for (const std::string& each : arguments.ranges)
          ranges.push_back(range_in(definition.spec, each));
        const Point base =
            base_design(connection, definition, arguments.from, arguments.is_fresh());
        const Sweep sweep = sweep_from(
            definition.problem(),
            chosen_designs(definition.spec, base, arguments, [](const Point& /*any*/) {})[0],
            ranges);
        if (sweep.left_out > 0)
          fmt::print(stderr, "note: left out for breaking a linear constraint: {}\n",
                     counted(sweep.left_out, "design"));
        request.set_is_sweep(true);
        for (const Point& design : sweep.designs)
          request.add_designs()->mutable_values()->Assign(design.begin(), design.end());
      });
}

}  // namespace

void add_sweep_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "sweep",
                    .group = "Explore",
                    .description = "Simulate even steps of a variable, or a grid of several",
                    .example = "sextant sweep wing.toml skin=1:3:5 --from best"},
                   sweep_designs);
  add_request_arguments(command, arguments);
  command.add_option("RANGE", arguments.ranges, "NAME=LOW:HIGH:COUNT, or the name of a choice")
      ->required();
  add_base_options(command, arguments);
}

}  // namespace sextant
