// What `eval`, `sample` and `sweep` share: they ask for designs, and wait for their results.
#pragma once

#include <functional>
#include <string>

#include "client/commands/command_line.h"
#include "client/connection/connection.h"
#include "common/spec/definition.h"

namespace sextant {

struct RequestArguments {
  std::string file;
  v1::OnChange on_change = v1::ON_CHANGE_REFUSE;
  int workers = 0;

  [[nodiscard]] bool is_fresh() const { return on_change == v1::ON_CHANGE_START_FRESH; }
};

void add_request_arguments(CLI::App& command, RequestArguments& arguments);

/// Fills in the designs of the request, or the size of its sample.
using ChooseDesigns =
    std::function<void(Connection&, const Definition&, v1::RequestDesignsRequest&)>;

/// Prints the results, and returns the exit status.
int simulate_designs(const CommonOptions& common, const RequestArguments& arguments,
                     const ChooseDesigns& choose);

}  // namespace sextant
