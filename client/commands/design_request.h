// What `eval`, `sample` and `sweep` share: they ask for designs, and wait for their results.
#pragma once

#include <functional>
#include <string>

#include "client/commands/command_line.h"
#include "client/connection/connection.h"
#include "client/follow/follow.h"
#include "common/spec/definition.h"

namespace sextant {

struct RequestArguments {
  std::string file;
  v1::OnChange on_change = v1::ON_CHANGE_REFUSE;
  int workers = 0;

  [[nodiscard]] bool is_fresh() const { return on_change == v1::ON_CHANGE_START_FRESH; }
};

void add_request_arguments(CLI::App& command, RequestArguments& arguments);

/// Also refuses arguments that do not go together.
[[nodiscard]] CheckedSpec read_file_to_simulate(const CommonOptions& common,
                                                const RequestArguments& arguments);
/// Without any designs.
[[nodiscard]] v1::RequestDesignsRequest request_for(v1::CampaignSpec spec,
                                                    const RequestArguments& arguments);
void print_notes(const Connection& connection, const v1::RequestDesignsResponse& response);

/// With a worker of its own, if `slots` asks for one or no other is in sight. False if it was
/// interrupted.
bool wait_for(const std::function<bool(const v1::CampaignStatus&)>& is_done, Connection& connection,
              const v1::CampaignStatus& status, int slots, const Interruption& interruption);

/// Fills in the designs of the request, or the size of its sample.
using ChooseDesigns =
    std::function<void(Connection&, const Definition&, v1::RequestDesignsRequest&)>;

/// Prints the results, and returns the exit status.
int simulate_designs(const CommonOptions& common, const RequestArguments& arguments,
                     const ChooseDesigns& choose);

}  // namespace sextant
