#include "client/view/watch.h"

#include <fmt/format.h>

#include <thread>
#include <tuple>

#include "client/connection/errors.h"
#include "client/view/json.h"
#include "client/view/outcome.h"
#include "client/view/status.h"
#include "common/os/system.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Each line overwrites the one before it, since clearing the screen first would flicker over ssh.
std::string redrawn(const std::string& page, const Terminal& terminal) {
  std::string codes = "\x1B[H";
  const std::vector<std::string_view> lines = split(page, '\n');
  for (std::size_t i = 0; i + 1 < std::min(lines.size(), terminal.height); ++i) {
    codes += fmt::format("\x1B[K{}\n", lines[i]);
  }
  return codes + "\x1B[J";
}

void show_frame(const CampaignView& campaign, bool has_news, bool json) {
  const Terminal terminal = Terminal::of_standard_output();
  if (!json && terminal.height > 0) {
    print_result(redrawn(status_page(campaign, terminal), terminal));
  } else if (has_news) {
    print_result(json ? status_json(campaign) : status_page(campaign, terminal) + "\n");
  }
}

auto progress_of(const v1::CampaignStatus& status) {
  std::int64_t unfinished_tasks = 0;
  for (const v1::CaseStatus& each : status.cases())
    unfinished_tasks += each.running() + each.queued();
  return std::tuple(status.evaluations() + status.requested(), status.revision(), unfinished_tasks,
                    status.state(), status.live());
}

}  // namespace

bool await_news(Connection& connection, CampaignView& campaign, double interval) {
  auto request = about<v1::GetStatusRequest>(campaign.status.name());
  const auto before = progress_of(campaign.status);
  try {
    if (campaign.status.live()) {
      request.set_wait_seconds(interval);
    } else {
      std::this_thread::sleep_for(Seconds(interval));
      connection.reconnect();
    }
    campaign = fetch_campaign(connection, connection.call(request));
  } catch (const Unreachable&) {
    campaign.status.set_live(false);
  }
  return progress_of(campaign.status) != before;
}

int watch_campaign(Connection& connection, const std::string& name, double interval, bool json) {
  CampaignView campaign = fetch_campaign(connection, name);
  show_frame(campaign, true, json);
  // Nothing will happen, and the page has said why.
  if (campaign.is_running() && !campaign.status.live()) return kExitDone;
  while (campaign.is_running()) {
    const bool has_news = await_news(connection, campaign, interval);
    show_frame(campaign, has_news, json);
  }
  return exit_status_of(campaign.status);
}

}  // namespace sextant
