#include "client/check/check_page.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "client/view/findings.h"
#include "client/view/json.h"
#include "common/spec/output_sources.h"
#include "common/text/duration.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr std::size_t kLogLinesShown = 12;
constexpr std::size_t kSpareOutputsShown = 30;

double objective_at(const Check& check) {
  return check.definition->formulation.stated_objective(check.runs.back().responses.objective);
}

void add_run(Page& page, const Check& check) {
  const CheckRun& run = check.runs.back();
  page.heading(check.runs.size() == 1
                   ? "Simulation of the start"
                   : fmt::format("Simulation {} of the start", check.runs.size()));
  for (int i = 0; i < check.definition->spec.variables_size(); ++i) {
    const v1::VariableSpec& variable = check.definition->spec.variables(i);
    const double value = check.point[static_cast<std::size_t>(i)];
    if (value == variable.start()) continue;
    page.paragraph(
        fmt::format("Note: the start of {} is moved from {} to {}, inside its limits.",
                    variable.name(), format_rounded(variable.start()), format_rounded(value)),
        Tone::kWarning);
  }
  page.lines("folder:  " + run.folder.string());
  if (run.ending.empty()) return;
  page.lines("command: " + run.command);
  page.lines(fmt::format("time:    {}; it {}", format_duration(run.seconds), run.ending));
}

void add_outputs(Page& page, const Check& check) {
  const Results& results = check.runs.back().results;
  const std::vector<std::string>& needed = check.definition->formulation.needed_outputs();
  Outputs spare = results.outputs;
  Table table = {{"output", "value", "read from"}};
  for (const std::string& name : needed) spare.erase(name);
  std::vector<std::string> spare_names;
  for (const auto& [name, value] : spare) spare_names.push_back(name);
  for (const std::string& name : needed) {
    if (results.outputs.contains(name)) {
      table.push_back({name, format_exact(results.outputs.at(name)), results.origins.at(name)});
    } else {
      const auto near_miss = nearest_word(name, spare_names);
      table.push_back(
          {name, "MISSING", near_miss ? fmt::format("is it {}?", in_quotes(*near_miss)) : ""});
    }
  }
  for (const auto& [name, value] : spare) {
    table.push_back({name, format_exact(value), results.origins.at(name), "not used"});
  }
  if (table.size() == 1) return;
  page.heading("Outputs");
  page.table(table, 1 + needed.size() + kSpareOutputsShown);
  if (const auto note = note_on_driver_responses(check.definition->spec))
    page.paragraph("Note: " + *note + ".", Tone::kWarning);
}

void add_log(Page& page, std::string_view name, std::string_view tail) {
  if (trim(tail).empty()) return;
  page.heading(fmt::format("End of {}", name));
  const std::vector<std::string_view> lines = split(trim(tail), '\n');
  for (const auto line : std::span(lines).last(std::min(lines.size(), kLogLinesShown)))
    page.lines(line);
}

void add_responses(Page& page, const Check& check) {
  const v1::ObjectiveSpec& objective = check.definition->spec.objective();
  if (!objective.formula().empty()) {
    page.heading("Objective");
    page.paragraph(fmt::format("{} {}: {}", objective.maximize() ? "maximize" : "minimize",
                               objective.formula(), format_rounded(objective_at(check), 12)));
  }
  if (!check.definition->spec.constraints().empty()) {
    page.heading("Constraints");
    page.table(constraint_table(
        constraint_states(check.definition->spec, check.runs.back().responses.constraints)));
  }
}

void add_scatter(Page& page, const Check& check) {
  if (check.runs.size() < 2) return;
  page.heading(fmt::format("Noise over {} runs", check.runs.size()));
  const Outputs scatter = scatter_of(check);
  std::string entries;
  for (const std::string& name : check.definition->formulation.needed_outputs()) {
    if (scatter.at(name) == 0) continue;
    const bool needs_quotes = name.find('.') != std::string::npos;
    entries += fmt::format("{0}{1}{0} = {{ noise = {2} }}\n", needs_quotes ? "\"" : "", name,
                           format_rounded(scatter.at(name), 2));
  }
  if (entries.empty()) {
    page.paragraph(
        "None: every run gave the same outputs. Noise from rounding or meshing shows only "
        "between different designs, and is estimated during the campaign.");
    return;
  }
  page.paragraph("These are the standard deviations, as they would stand under [outputs]:");
  page.lines(entries);
}

}  // namespace

std::string check_page(const Check& check, const Terminal& terminal) {
  const v1::CampaignSpec& spec = check.definition->spec;
  const CheckRun& run = check.runs.back();
  Page page(terminal);
  page.heading(fmt::format("{}: a valid campaign of {} and {}", spec.name(),
                           counted(spec.variables_size(), "variable"),
                           counted(spec.constraints_size(), "constraint")));
  add_run(page, check);
  add_outputs(page, check);
  if (check.has_failed()) {
    add_log(page, "stdout", run.stdout_tail);
    add_log(page, "stderr", run.stderr_tail);
    page.heading("The simulation failed", Tone::kBad);
    page.paragraph(run.results.failure);
  } else {
    add_responses(page, check);
    add_scatter(page, check);
    page.heading("Ready to run.", Tone::kGood);
  }
  return page.text();
}

std::string check_json(const Check& check) {
  const CheckRun& run = check.runs.back();
  nlohmann::ordered_json object = {{"name", check.definition->spec.name()},
                                   {"status", check.has_failed() ? "failed" : "ok"},
                                   {"folder", run.folder.string()},
                                   {"command", run.command},
                                   {"seconds", run.seconds},
                                   {"variables", by_variable(check.definition->spec, check.point)},
                                   {"outputs", run.results.outputs},
                                   {"origins", run.results.origins}};
  object["notes"] = nlohmann::ordered_json::array();
  if (const auto note = note_on_driver_responses(check.definition->spec))
    object["notes"].push_back(*note);
  if (check.has_failed()) {
    object["failure"] = run.results.failure;
    object["stderr"] = run.stderr_tail;
  } else {
    object["objective"] = objective_at(check);
    object["constraints"] =
        by_constraint(constraint_states(check.definition->spec, run.responses.constraints));
    object["noise"] = scatter_of(check);
  }
  return json_line(object);
}

}  // namespace sextant
