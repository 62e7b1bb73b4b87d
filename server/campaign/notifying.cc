#include "server/campaign/notifying.h"

#include <system_error>

#include "base/log.h"
#include "base/shell.h"
#include "spec/notification.h"
#include "text/encoding.h"
#include "text/strings.h"

namespace sextant {

void run_notify_command(const v1::CampaignSpec& spec, const v1::CampaignStatus& status) {
  ShellCommand command{.text = spec.notify().command(), .timeout = std::chrono::minutes(5)};
  for (const auto& [name, value] : notify_environment(spec, status)) {
    command.environment[name] = value;
  }
  try {
    if (std::filesystem::is_directory(spec.source().folder()))
      command.folder = spec.source().folder();
    const Captured captured = capture_shell(command);
    if (captured.end.succeeded()) return;
    logging::warning("{}: the [notify] command {}: {}", spec.name(), captured.end.describe(),
                     printable(trim(captured.error)));
  } catch (const std::system_error& error) {
    logging::warning("{}: the [notify] command did not start: {}", spec.name(), error.what());
  }
}

}  // namespace sextant
