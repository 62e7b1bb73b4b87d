#include "server/campaign/notify.h"

#include <system_error>

#include "common/os/log.h"
#include "common/os/shell.h"
#include "common/spec/conversion.h"
#include "common/spec/state_word.h"
#include "common/spec/variable_values.h"
#include "common/text/encoding.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Linux starts no program with a variable of more than 128 KiB.
constexpr std::size_t kLongestEnvironmentValue = 100'000;

std::string design_as_words(const v1::CampaignSpec& spec, const v1::Evaluation& design) {
  std::string words;
  for (const ChosenVariable& each : chosen_variables(spec)) {
    if (each.place >= design.point_size() || words.size() >= kLongestEnvironmentValue) break;
    words += fmt::format("{}{}={}", words.empty() ? "" : " ", each.name,
                         exact_text(each, design.point(each.place)));
  }
  return words;
}

}  // namespace

std::vector<std::pair<std::string, std::string>> notify_environment(
    const v1::CampaignSpec& spec, const v1::CampaignStatus& status) {
  const v1::Evaluation& best = status.best();
  const auto of_best = [&](const std::string& value) { return status.has_best() ? value : ""; };
  return {
      {"SEXTANT_CAMPAIGN", status.name()},
      {"SEXTANT_CAMPAIGN_DIR", spec.source().folder()},
      {"SEXTANT_STATE", state_word(status)},
      {"SEXTANT_REASON", status.reason()},
      {"SEXTANT_EXPLANATION", printable(status.explanation().substr(0, kLongestEnvironmentValue))},
      {"SEXTANT_EVALUATIONS", std::to_string(status.evaluations())},
      {"SEXTANT_FAILED", std::to_string(status.failed())},
      {"SEXTANT_ROUNDS", std::to_string(status.rounds())},
      {"SEXTANT_FEASIBLE", best.feasible() ? "true" : "false"},
      {"SEXTANT_BEST_ID", of_best(std::to_string(best.id()))},
      {"SEXTANT_BEST_OBJECTIVE", of_best(format_exact(best.objective()))},
      {"SEXTANT_BEST_VIOLATION", of_best(format_exact(best.violation()))},
      {"SEXTANT_BEST_VARIABLES", design_as_words(spec, best)},
      {"SEXTANT_BEST_FOLDER", best.folder()}};
}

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
