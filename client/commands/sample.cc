// sextant sample: simulates designs that fill the box between the bounds.

#include "client/commands/commands.h"
#include "client/commands/design_request.h"
#include "sextant/given_designs.h"

namespace sextant {
namespace {

struct SampleArguments : RequestArguments {
  std::uint32_t count = 0;
};

int sample_designs(const CommonOptions& common, const SampleArguments& arguments) {
  return simulate_designs(
      common, arguments,
      [&](Connection& /*connection*/, const Definition& /*definition*/,
          v1::RequestDesignsRequest& request) { request.set_sample_size(arguments.count); });
}

}  // namespace

void add_sample_command(Commands& commands) {
  auto [command, arguments] = commands.add(
      {.name = "sample",
       .group = "Explore",
       .description = "Fill the bounds evenly with simulations: a design of experiments",
       .example = "sextant sample wing.toml 100 --workers 4"},
      sample_designs);
  add_request_arguments(command, arguments);
  command
      .add_option("COUNT", arguments.count,
                  "The sample's size in all; ten for each variable is usual")
      ->required()
      ->check(CLI::Range(std::int64_t{1}, kMostGivenDesigns).description(""));
}

}  // namespace sextant
