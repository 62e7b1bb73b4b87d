#include "client/view/outcome.h"

#include "client/connection/errors.h"
#include "client/view/json.h"
#include "client/view/summary.h"

namespace sextant {

int show_outcome(Connection& connection, const v1::CampaignStatus& status, bool json) {
  if (json) {
    print_result(status_json(fetch_campaign(connection, status)));
  } else {
    const auto [campaign, insight] = fetch_explained(connection, status.name());
    print_result(summary_page(campaign, insight, Terminal::of_standard_output()));
  }
  return exit_status_of(status);
}

int exit_status_of(const v1::CampaignStatus& status) {
  return status.best().feasible() ? kExitDone : kExitNoFeasiblePoint;
}

}  // namespace sextant
