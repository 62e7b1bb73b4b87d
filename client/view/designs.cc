#include "client/view/designs.h"

#include <fmt/format.h>

#include <algorithm>

#include "client/view/advice.h"
#include "client/view/figures.h"
#include "client/view/findings.h"
#include "client/view/objectives.h"
#include "client/view/outputs.h"
#include "client/view/status.h"
#include "common/os/shell.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

using Designs = std::span<const v1::Evaluation>;

/// `--json` and `export` have the rest.
constexpr std::size_t kMostDesignRows = 51;
constexpr std::size_t kMostDesignColumns = 24;
constexpr int kResultDigits = 6;

std::string standing_in_words(const CampaignView& campaign, const v1::Evaluation& design) {
  if (!design.has_objective() || campaign.spec.constraints().empty()) return status_word(design);
  return design.feasible() ? "feasible" : "infeasible";
}

/// A row for each design. Of several, it has only the variables in which they differ.
Table design_table(const CampaignView& campaign, Designs designs) {
  Table table(1 + designs.size());
  const auto add_column = [&](const std::string& heading, const auto& cell_of) {
    table[0].push_back(heading);
    for (std::size_t k = 0; k < designs.size(); ++k) table[1 + k].push_back(cell_of(designs[k]));
  };
  add_column("id", [](const auto& each) { return std::to_string(each.id()); });
  const bool are_all_one =
      std::ranges::all_of(designs, [&](const auto& each) { return each.id() == designs[0].id(); });
  for (const ChosenVariable& variable : chosen_variables(campaign.spec)) {
    const int i = variable.place;
    if (are_all_one || std::ranges::any_of(designs, [&](const auto& each) {
          return each.point(i) != designs[0].point(i);
        }))
      add_column(campaign.labels.of(variable.name).heading(variable.name),
                 [&](const auto& each) { return variable_figure(variable, each.point(i)); });
  }
  add_column("status", [&](const auto& each) { return standing_in_words(campaign, each); });
  const std::vector<std::string> outputs = output_names(campaign.spec, designs);
  const std::vector<ShownObjective> objectives = shown_objectives(campaign.spec);
  for (std::size_t j = 0; j < objectives.size() && campaign.has_objective(); ++j) {
    if (std::ranges::count(outputs, trim(objectives[j].stated.formula)) > 0) continue;
    add_column(campaign.labels.of_objective(j).heading(objectives[j].key), [&](const auto& each) {
      const std::optional<double> value = objective_values(campaign.spec, each)[j];
      return value ? format_rounded(*value, kResultDigits) : "";
    });
  }
  for (const std::string& name : outputs)
    add_column(campaign.labels.of(name).heading(name),
               [&](const auto& each) { return output_in_short(each, name, kResultDigits); });
  return table;
}

Table range_table(const CampaignView& campaign, Designs designs) {
  Table table = {{"output", "least", "greatest"}};
  for (const std::string& name : output_names(campaign.spec, designs)) {
    std::vector<double> values;
    for (const v1::Evaluation& each : designs) {
      if (!each.has_objective()) continue;
      if (each.outputs().contains(name)) values.push_back(each.outputs().at(name));
      if (each.lists().contains(name))
        std::ranges::copy(each.lists().at(name).values(), std::back_inserter(values));
    }
    if (values.empty()) continue;
    const auto [least, greatest] = std::ranges::minmax(values);
    table.push_back(
        {name, format_rounded(least, kResultDigits), format_rounded(greatest, kResultDigits)});
  }
  return with_captions(std::move(table), campaign.labels);
}

void add_designs(Page& page, const CampaignView& campaign, Designs designs) {
  const Table table =
      design_table(campaign, designs.first(std::min(designs.size(), kMostDesignRows)));
  if (designs.size() == 1) {
    Table turned;
    for (std::size_t k = 0; k < table[0].size(); ++k) turned.push_back({table[0][k], table[1][k]});
    return page.table(turned, 4 * kMostDesignRows);
  }
  for (const Table& block : blocks_of(table, kMostDesignColumns, page.room())) page.table(block);
  if (designs.size() > kMostDesignRows || table[0].size() > kMostDesignColumns + 1)
    page.paragraph("--json has the rest.");
}

}  // namespace

std::string designs_page(const CampaignView& campaign, Designs designs, bool is_sample,
                         const Terminal& terminal) {
  const std::string name = shell_word(campaign.status.name());
  const auto has_failed = [](const auto& each) {
    return each.status() == v1::Evaluation::STATUS_FAILED;
  };
  const auto failed = std::ranges::count_if(designs, has_failed);
  const auto succeeded = std::ranges::count_if(designs, &v1::Evaluation::has_objective);
  std::string heading = fmt::format("{}: {} of {} succeeded", campaign.status.name(), succeeded,
                                    counted(std::ssize(designs), "design"));
  if (!campaign.spec.constraints().empty() && designs.size() > 1)
    heading +=
        fmt::format(", {} feasible", std::ranges::count_if(designs, &v1::Evaluation::feasible));
  Page page(terminal);
  page.heading(heading);
  if (!is_sample && !designs.empty()) add_designs(page, campaign, designs);
  if (is_sample && succeeded > 0) page.table(range_table(campaign, designs), kMostDesignRows);
  const auto say = [&](const std::string& text, Tone tone) {
    page.paragraph(campaign.location.in_commands_of(text), tone);
  };
  if (const auto kept = std::ranges::count_if(designs, &v1::Evaluation::earlier_model); kept > 0)
    say(fmt::format("Note: {} of these results come from an earlier model, and were kept with "
                    "--keep-results.",
                    kept),
        Tone::kWarning);
  add_note_on_earlier_model(page, campaign);
  if (failed > 0) {
    const v1::Evaluation& first = *std::ranges::find_if(designs, has_failed);
    page.heading(fmt::format("{} failed", failed), Tone::kWarning);
    page.paragraph(fmt::format("{}: {}", first.id(), first.failure()), Tone::kBad);
    say(fmt::format("`sextant logs {0} {1}` shows what it printed. After `sextant retry {0}`, this "
                    "command simulates them again.",
                    name, first.id()),
        Tone::kPlain);
  }
  if (succeeded == 0) return page.text();
  page.heading("Next");
  const v1::CampaignStatus& status = campaign.status;
  if (status.rounds() > 0 && status.best().feasible() && status.best().round() == 0 &&
      std::ranges::count(designs, status.best().id(), &v1::Evaluation::id) > 0) {
    page.paragraph(fmt::format("Evaluation {} is better than all that the search has found. {}",
                               status.best().id(), advice(campaign)),
                   Tone::kGood);
  }
  say(is_sample ? fmt::format("`sextant effects {}` shows which variables matter.", name)
      : designs.size() == 1
          ? fmt::format("`sextant show {} {}` has its margins and slopes.", name, designs[0].id())
          : fmt::format("`sextant show {0} ID` has a design's margins and slopes, and `sextant "
                        "report {0}` has plots.",
                        name),
      Tone::kPlain);
  return page.text();
}

}  // namespace sextant
