#include "client/view/cases.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "client/view/outputs.h"
#include "common/spec/conversion.h"
#include "common/spec/labels.h"
#include "common/text/duration.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// More would not fit beside the other columns. The table of outputs has all.
constexpr std::size_t kMostOutputsInCaseTable = 4;
constexpr int kCaseTableDigits = 6;

nlohmann::ordered_json text_or_null(const std::string& text) {
  return text.empty() ? nlohmann::ordered_json() : nlohmann::ordered_json(text);
}

/// By the case's name, the objectives and constraints that it governs.
std::map<std::string, std::vector<std::string>> governed_formulas(const v1::CampaignSpec& spec,
                                                                  const v1::Evaluation& design) {
  std::map<std::string, std::vector<std::string>> governed;
  for (int i = 0; i < design.objective_cases_size(); ++i) {
    for (const std::string& name : design.objective_cases(i).names())
      governed[name].emplace_back(i == 0 ? "objective" : "second objective");
  }
  for (int i = 0; i < std::min(design.constraint_cases_size(), spec.constraints_size()); ++i) {
    for (const std::string& name : design.constraint_cases(i).names())
      governed[name].push_back(spec.constraints(i).name());
  }
  return governed;
}

/// Without the case in front, and each once.
std::vector<std::string> outputs_for_case_table(const v1::CampaignSpec& spec) {
  const Cases cases(spec);
  std::vector<std::string> names;
  for (const std::string& needed : needed_outputs(spec)) {
    const std::optional<CaseOutput> own = cases.split(needed);
    const std::string& name = own ? own->name : needed;
    if (names.size() < kMostOutputsInCaseTable && std::ranges::count(names, name) == 0)
      names.push_back(name);
  }
  return names;
}

}  // namespace

std::string status_word(const v1::Task& task) {
  switch (task.status()) {
    case v1::Task::STATUS_OK:
      return "ok";
    case v1::Task::STATUS_FAILED:
      return "failed";
    case v1::Task::STATUS_RUNNING:
      return "running";
    case v1::Task::STATUS_QUEUED:
      return "queued";
    default:
      return "not run";
  }
}

std::string cases_in_short(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNamed = 3;
  return names.empty() ? "" : listed(names, kMostNamed);
}

Table case_table(const v1::CampaignSpec& spec, const v1::Evaluation& design) {
  if (design.tasks().empty()) return {};
  const std::vector<std::string> outputs = outputs_for_case_table(spec);
  const auto governed = governed_formulas(spec, design);
  Table table = {{"case", "time"}};
  const Labels labels(spec);
  for (const std::string& output : outputs)
    table.front().push_back(labels.of(output).heading(output));
  table.front().emplace_back("governs");
  for (const bool governs : {true, false}) {
    for (const v1::Task& task : design.tasks()) {
      const std::string& name = task.case_name();
      if (governed.contains(name) != governs) continue;
      std::vector<std::string>& row = table.emplace_back(1, name);
      const bool has_time = task.status() == v1::Task::STATUS_OK && task.has_seconds();
      row.push_back(has_time ? format_duration(task.seconds()) : status_word(task));
      for (const std::string& output : outputs)
        row.push_back(output_in_short(design, qualified_name(name, output), kCaseTableDigits));
      row.push_back(governs ? fmt::format("{}", fmt::join(governed.at(name), ", ")) : "");
    }
  }
  return table;
}

void add_case_keys(const v1::Evaluation& evaluation, nlohmann::ordered_json& object) {
  object["failed_case"] = text_or_null(evaluation.failed_case());
  if (evaluation.tasks().empty()) return;
  // Appended, since each lookup in an ordered object reads all of it.
  auto& cases = (object["cases"] = nlohmann::ordered_json::object())
                    .get_ref<nlohmann::ordered_json::object_t&>();
  for (const v1::Task& task : evaluation.tasks()) {
    cases.emplace_back(
        task.case_name(),
        nlohmann::ordered_json{
            {"status", status_word(task)},
            {"worker", text_or_null(task.worker())},
            {"seconds", task.has_seconds() ? nlohmann::ordered_json(task.seconds()) : nullptr},
            {"folder", text_or_null(task.folder())},
            {"failure", text_or_null(task.failure())}});
  }
}

void add_case_keys(const v1::CampaignStatus& status, nlohmann::ordered_json& object) {
  object["incomplete"] = status.incomplete();
  for (const v1::CaseStatus& each : status.cases()) {
    object["cases"][each.name()] = {
        {"running", each.running()},
        {"queued", each.queued()},
        {"median_seconds",
         each.has_median_seconds() ? nlohmann::ordered_json(each.median_seconds()) : nullptr}};
  }
}

}  // namespace sextant
