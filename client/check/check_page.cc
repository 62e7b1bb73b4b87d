#include "client/check/check_page.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "client/check/excerpt.h"
#include "client/view/cases.h"
#include "client/view/figures.h"
#include "client/view/findings.h"
#include "client/view/fits.h"
#include "client/view/json.h"
#include "client/view/objectives.h"
#include "client/view/outputs.h"
#include "client/view/picture_files.h"
#include "common/spec/case_coverage.h"
#include "common/spec/case_outputs.h"
#include "common/spec/hidden_outputs.h"
#include "common/spec/loose_tolerances.h"
#include "common/spec/output_sources.h"
#include "common/spec/round_width.h"
#include "common/text/duration.h"
#include "common/text/encoding.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr std::size_t kLogLinesShown = 12;
constexpr std::size_t kSpareOutputsShown = 30;
/// Of cases, and of their outputs.
constexpr std::size_t kCaseRowsShown = 60;
/// Each takes several lines.
constexpr std::size_t kExcerptsShown = 20;

/// It must have a value.
std::string value_text(const Reading& reading) {
  return reading.list ? describe_list(*reading.list) : format_exact(reading.number.value.value());
}

std::optional<std::string> note_on_other_start(const v1::CampaignSpec& spec) {
  if (!spec.has_start()) return std::nullopt;
  return fmt::format(
      "this is the start in this file; the campaign will start from the best design of {} instead",
      spec.start().from());
}

/// On what is only shown, and so fails no simulation.
std::vector<std::string> notes_on_showing(const Check& check) {
  v1::Evaluation design = check.runs.back().design;
  design.set_folder(check.runs.back().folder);
  std::vector<std::string> notes = notes_on_labels(check.definition->spec, design);
  if (auto note = note_on_missing_pictures(check.definition->spec, design))
    notes.push_back(std::move(*note));
  return notes;
}

void add_run(Page& page, const Check& check) {
  const CheckRun& run = check.runs.back();
  page.heading(check.runs.size() == 1
                   ? "Simulation of the start"
                   : fmt::format("Simulation {} of the start", check.runs.size()));
  for (int i = 0; i < check.definition->spec.variables_size(); ++i) {
    const Variable variable = to_variable(check.definition->spec.variables(i));
    const double value = check.point[static_cast<std::size_t>(i)];
    if (value == variable.start) continue;
    page.paragraph(
        fmt::format(
            "Note: the start of {} is moved from {} to {}, {}.", variable.name,
            variable_figure(variable, variable.start), variable_figure(variable, value),
            variable.allows(variable.start) ? "inside its limits" : "which is an allowed value"),
        Tone::kWarning);
  }
  if (const auto note = note_on_other_start(check.definition->spec))
    page.paragraph("Note: " + *note + ".", Tone::kWarning);
  page.lines("folder:  " + run.folder.string());
  // Of several cases, only one that has failed.
  const CheckedTask& task = run.tasks.back();
  if (task.ending.empty() || (!task.case_name.empty() && task.results.failure.empty())) return;
  if (!task.case_name.empty()) page.lines("case:    " + task.case_name);
  page.lines("command: " + task.command);
  page.lines(fmt::format("time:    {}; it {}", format_duration(task.seconds), task.ending));
}

void add_case_table(Page& page, const Check& check) {
  const Cases& cases = check.definition->cases;
  const CheckRun& run = check.runs.back();
  if (!cases.are_named()) return;
  page.heading("Cases");
  page.wide_table(case_table(check.definition->spec, run.design), 2, kCaseRowsShown);
  const bool have_all_succeeded = std::ranges::all_of(run.design.tasks(), [](const v1::Task& task) {
    return task.status() == v1::Task::STATUS_OK;
  });
  if (!have_all_succeeded) return;
  const auto gives = [&](CaseIndex index, const std::string& output) {
    return has_output(run.design, qualified_name(cases.name(index), output));
  };
  for (const std::string& note : notes_on_coverage(cases, gives))
    page.paragraph("Note: " + note, Tone::kWarning);
}

/// The needed outputs, then those that have an entry under [outputs], then all others.
std::vector<std::string> outputs_in_order(const Check& check) {
  std::vector<std::string> names = check.runs.back().used_outputs;
  std::set<std::string> listed(names.begin(), names.end());
  const auto add = [&](const std::string& name) {
    if (listed.insert(name).second) names.push_back(name);
  };
  for (const v1::OutputSpec& output : check.definition->spec.outputs()) {
    if (has_own_source(output) && !check.definition->cases.are_named()) add(output.name());
  }
  for (const auto& [name, reading] : check.runs.back().results.readings) {
    if (reading.has_value()) add(name);
  }
  return names;
}

void add_outputs(Page& page, const Check& check) {
  const Results& results = check.runs.back().results;
  const std::size_t needed = check.runs.back().used_outputs.size();
  Table table = {{"output", "value", "read from"}};
  const std::vector<std::string> names = outputs_in_order(check);
  const auto was_found = [&](const std::string& name) {
    return results.outputs.contains(name) || results.lists.contains(name);
  };
  std::vector<std::string> spare;
  std::ranges::copy_if(std::span(names).subspan(needed), std::back_inserter(spare), was_found);
  for (const std::string& name : names) {
    const bool is_used = table.size() <= needed;
    if (was_found(name)) {
      table.push_back({name, value_text(results.readings.at(name)),
                       results.readings.at(name).origin.describe()});
    } else {
      const auto near_miss = nearest_word(name, spare);
      table.push_back(
          {name, "MISSING", near_miss ? fmt::format("is it {}?", in_quotes(*near_miss)) : ""});
    }
    if (!is_used) table.back().emplace_back("not used");
  }
  if (table.size() == 1) return;
  page.heading("Outputs");
  page.table(with_captions(table, check.definition->labels), check.definition->cases.are_named()
                                                                 ? kCaseRowsShown
                                                                 : 1 + needed + kSpareOutputsShown);
  if (const auto note = note_on_driver_responses(check.definition->spec))
    page.paragraph("Note: " + *note + ".", Tone::kWarning);
}

/// Names that were printed or in results.json, with something else than a number.
void add_passed_over(Page& page, const Check& check) {
  const std::vector<std::string> shown = outputs_in_order(check);
  const std::set<std::string_view> known(shown.begin(), shown.end());
  Table table;
  for (const auto& [name, reading] : check.runs.back().results.readings) {
    if (!known.contains(name) && reading.origin.line > 0)
      table.push_back({name, reading.origin.describe(), reading.number.problem});
  }
  if (table.empty()) return;
  page.heading("Passed over");
  page.table(table, kExcerptsShown);
}

/// Of the outputs that are needed or have an entry, with those that lack a value first.
std::vector<std::string> outputs_to_show_in_place(const Check& check) {
  const Readings& readings = check.runs.back().results.readings;
  std::set<std::string> wanted;
  for (const v1::OutputSpec& output : check.definition->spec.outputs())
    wanted.insert(output.name());
  for (const std::string& name : check.runs.back().used_outputs) wanted.insert(name);
  std::vector<std::string> names = outputs_in_order(check);
  std::erase_if(names, [&](const std::string& name) {
    return !wanted.contains(name) || !readings.contains(name);
  });
  std::vector<std::string> ordered;
  for (const bool has_value : {false, true}) {
    std::ranges::copy_if(names, std::back_inserter(ordered), [&](const std::string& name) {
      return readings.at(name).has_value() == has_value;
    });
  }
  return ordered;
}

std::string caption_of(const std::string& name, const Reading& reading) {
  const std::string place = reading.origin.describe();
  if (reading.is_missing) return fmt::format("{} is missing: {}", name, reading.number.problem);
  if (!reading.has_value())
    return fmt::format("{} has no value in {}: {}", name, place, reading.number.problem);
  return fmt::format("{} = {} from {}{}", name, value_text(reading), place,
                     reading.choice.empty() ? "" : ": " + reading.choice);
}

void add_excerpts(Page& page, const Check& check) {
  const Readings& readings = check.runs.back().results.readings;
  const std::vector<std::string> names = outputs_to_show_in_place(check);
  if (names.empty()) return;
  page.heading("Where each was read");
  std::vector<Origin> origins;
  for (const std::string& name : std::span(names).first(std::min(names.size(), kExcerptsShown)))
    origins.push_back(readings.at(name).origin);
  const std::vector<std::string> excerpts = excerpts_of(origins, page.room());
  for (std::size_t i = 0; i < excerpts.size(); ++i) {
    const Reading& reading = readings.at(names[i]);
    page.paragraph(caption_of(names[i], reading), reading.has_value() ? Tone::kPlain : Tone::kBad);
    if (!excerpts[i].empty()) page.lines(excerpts[i]);
    if (reading.table && !reading.table->passed_over.empty())
      page.paragraph("Note: below the table, and taken for no row: " +
                         listed(reading.table->passed_over) + ".",
                     Tone::kWarning);
  }
  if (names.size() > excerpts.size())
    page.paragraph(
        fmt::format("--json has the places of {} more.", names.size() - excerpts.size()));
}

/// By the names under which they are to stand in [outputs].
std::map<std::string, std::string> entries_to_paste(const Check& check) {
  const auto& outputs = check.definition->spec.outputs();
  const CheckRun& run = check.runs.back();
  std::map<std::string, std::string> entries;
  // By the name of a line for all cases: the entries that would each hold for one.
  std::map<std::string, std::map<std::string, std::string>> shared;
  for (const CheckedTask& task : run.tasks) {
    for (const auto& [name, entry] : task.entries) {
      const std::string own = qualified_name(task.case_name, name);
      const bool has_own_line = std::ranges::count(outputs, own, &v1::OutputSpec::name) > 0;
      (has_own_line ? entries : shared[name])[own] = entry;
    }
  }
  // A case whose table the keys do not fit would give no value, and so escape its limits.
  for (auto& [name, of_cases] : shared) {
    const std::string& first = of_cases.begin()->second;
    const auto is_same = [&](const auto& each) { return each.second == first; };
    if (run.design.has_objective() && std::ranges::all_of(of_cases, is_same)) {
      entries[name] = first;
    } else {
      entries.merge(of_cases);
    }
  }
  return entries;
}

void add_entries(Page& page, const Check& check) {
  const std::map<std::string, std::string> entries = entries_to_paste(check);
  if (entries.empty()) return;
  page.heading("Keys that pin these readings");
  page.paragraph("With these under [outputs], a simulation whose table is another one fails.");
  for (const auto& [name, entry] : entries) {
    const auto is_bare = [](char each) {
      return is_ascii_letter(each) || is_digit(each) || each == '_';
    };
    page.lines(fmt::format("{} = {}", std::ranges::all_of(name, is_bare) ? name : '"' + name + '"',
                           entry));
  }
}

nlohmann::ordered_json readings_as_json(const Readings& readings) {
  nlohmann::ordered_json all = nlohmann::ordered_json::object();
  for (const auto& [name, reading] : readings) {
    nlohmann::ordered_json& entry = all[name] = nlohmann::ordered_json::object();
    const Origin& origin = reading.origin;
    if (origin.file) entry["file"] = origin.file->name;
    if (origin.line > 0) entry["line"] = origin.line;
    if (!origin.cell.empty()) entry["cell"] = origin.cell;
    if (!reading.choice.empty()) entry["choice"] = reading.choice;
    if (reading.table) entry["table"] = reading.table->description;
    if (reading.table) entry["passed_over"] = reading.table->passed_over;
    if (!reading.has_value()) entry["problem"] = to_utf8(reading.number.problem);
  }
  return all;
}

void add_responses(Page& page, const Check& check) {
  const v1::CampaignSpec& spec = check.definition->spec;
  if (!spec.fit().empty()) {
    page.heading("Fit");
    page.table(fit_table(spec, comparisons_of(spec, check.runs.back().design)));
    for (const std::string& note : data_notes(spec))
      page.paragraph("Note: " + note + ".", Tone::kWarning);
  }
  if (!objective_formula(spec).empty()) {
    const std::vector<ShownObjective> objectives = shown_objectives(spec);
    const auto values = objective_values(spec, check.runs.back().design);
    page.heading(objectives.size() > 1 ? "Objectives" : "Objective");
    for (std::size_t i = 0; i < objectives.size(); ++i) {
      const StatedObjective& stated = objectives[i].stated;
      page.paragraph(fmt::format("{} {}: {}", stated.key(),
                                 check.definition->labels.of_objective(i).title(stated.formula),
                                 check.definition->labels.of_objective(i).with_unit(
                                     format_rounded(values[i].value_or(0), 12))));
    }
  }
  if (!check.definition->spec.constraints().empty()) {
    page.heading("Constraints");
    page.wide_table(constraint_table(constraint_states(spec, check.runs.back().design)),
                    kConstraintColumns);
  }
}

void add_scatter(Page& page, const Check& check) {
  if (check.runs.size() < 2) return;
  page.heading(fmt::format("Noise over {} runs", check.runs.size()));
  const Outputs scatter = scatter_of(check);
  std::string entries;
  bool is_same = true;
  for (const std::string& name : check.runs.back().used_outputs) {
    if (!scatter.contains(name)) {
      page.paragraph(
          fmt::format("The list {} differs in length between runs of the same design.", name),
          Tone::kWarning);
      is_same = false;
    }
    if (!scatter.contains(name) || scatter.at(name) == 0) continue;
    const bool needs_quotes = name.find('.') != std::string::npos;
    entries += fmt::format("{0}{1}{0} = {{ noise = {2} }}\n", needs_quotes ? "\"" : "", name,
                           format_rounded(scatter.at(name), 2));
  }
  if (entries.empty()) {
    if (is_same)
      page.paragraph(
          "None: every run gave the same outputs. Noise from rounding or meshing shows only "
          "between different designs, and is estimated during the campaign.");
    return;
  }
  page.paragraph("These are the standard deviations, as they would stand under [outputs]:");
  page.lines(entries);
}

void add_size(Page& page, const Check& check) {
  if (!check.lack_of_memory.empty()) {
    page.heading("The campaign is too large for this host", Tone::kBad);
    return page.paragraph("The simulation works, but " + check.lack_of_memory + ".");
  }
  if (const auto note = note_on_slow_rounds(*check.definition, check.round_cost))
    page.paragraph("Note: " + *note + ".", Tone::kWarning);
  page.heading("Ready to run.", Tone::kGood);
}

}  // namespace

void add_log(Page& page, std::string_view name, std::string_view tail) {
  if (trim(tail).empty()) return;
  page.heading(fmt::format("End of {}", name));
  const std::vector<std::string_view> lines = split(trim(tail), '\n');
  for (const auto line : std::span(lines).last(std::min(lines.size(), kLogLinesShown)))
    page.lines(line);
}

std::string check_page(const Check& check, const Terminal& terminal) {
  const v1::CampaignSpec& spec = check.definition->spec;
  const CheckRun& run = check.runs.back();
  Page page(terminal);
  page.heading(
      fmt::format("{}: a valid campaign of {}{} and {}", spec.name(),
                  counted(spec.variables_size(), "variable"),
                  spec.choices().empty() ? "" : ", " + counted(spec.choices_size(), "choice"),
                  counted(spec.constraints_size(), "constraint")));
  add_run(page, check);
  add_case_table(page, check);
  add_outputs(page, check);
  if (const auto note = note_on_hidden_outputs(spec, run.design))
    page.paragraph("Note: " + *note + ".", Tone::kWarning);
  for (const std::string& note : notes_on_showing(check))
    page.paragraph("Note: " + note + ".", Tone::kWarning);
  add_excerpts(page, check);
  add_entries(page, check);
  add_passed_over(page, check);
  if (check.has_failed()) {
    add_log(page, "stdout", run.tasks.back().stdout_tail);
    add_log(page, "stderr", run.tasks.back().stderr_tail);
    page.heading("The simulation failed", Tone::kBad);
    page.paragraph(run.results.failure);
  } else if (!run.design.has_objective()) {
    add_scatter(page, check);
    page.heading("These cases work. The formulas were not tried, since they need all.",
                 Tone::kGood);
  } else {
    add_responses(page, check);
    add_scatter(page, check);
    add_size(page, check);
  }
  return page.text();
}

std::string check_json(const Check& check) {
  const CheckRun& run = check.runs.back();
  double seconds = 0.0;
  for (const CheckedTask& task : run.tasks) seconds += task.seconds;
  nlohmann::ordered_json object = {{"name", check.definition->spec.name()},
                                   {"status", check.has_failed() ? "failed" : "ok"},
                                   {"folder", run.folder.string()},
                                   {"command", run.tasks.back().command},
                                   {"seconds", seconds},
                                   {"variables", nullptr},
                                   {"outputs", outputs_json(check.runs.back().design)},
                                   {"origins", nlohmann::ordered_json::object()},
                                   {"readings", readings_as_json(run.results.readings)}};
  object.update(design_json(check.definition->spec, check.point));
  for (const auto& [name, reading] : run.results.readings) {
    if (reading.has_value()) object["origins"][name] = reading.origin.describe();
  }
  object["pinned"] = entries_to_paste(check);
  object["notes"] = data_notes(check.definition->spec);
  if (const auto note = note_on_hidden_outputs(check.definition->spec, run.design))
    object["notes"].push_back(*note);
  if (const auto note = note_on_loose_tolerances(*check.definition))
    object["notes"].push_back(*note);
  if (const auto note = note_on_slow_rounds(*check.definition, check.round_cost))
    object["notes"].push_back(*note);
  if (const auto note = note_on_other_start(check.definition->spec))
    object["notes"].push_back(*note);
  for (const std::string& note : notes_on_showing(check)) object["notes"].push_back(note);
  object["lack_of_memory"] = nullptr;
  if (!check.lack_of_memory.empty()) object["lack_of_memory"] = check.lack_of_memory;
  if (const auto note = note_on_narrow_rounds(*check.definition)) object["notes"].push_back(*note);
  if (const auto note = note_on_driver_responses(check.definition->spec))
    object["notes"].push_back(*note);
  if (check.definition->cases.are_named()) add_case_keys(run.design, object);
  if (check.has_failed()) {
    object["failure"] = run.results.failure;
    object["stderr"] = run.tasks.back().stderr_tail;
  } else if (!run.design.has_objective()) {
    object["noise"] = scatter_of(check);
  } else {
    object["objective"] = check.runs.back().design.objective();
    if (has_two_objectives(check.definition->spec))
      object["objectives"] = {check.runs.back().design.objective(),
                              check.runs.back().design.second_objective()};
    object["constraints"] = by_constraint(constraint_states(check.definition->spec, run.design));
    object["noise"] = scatter_of(check);
    add_comparison_keys(check.definition->spec, check.runs.back().design, object);
  }
  return json_line(object);
}

}  // namespace sextant
