#include "client/view/history.h"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>
#include "client/view/figures.h"
#include "client/view/json.h"
#include "client/view/objectives.h"
#include "common/os/shell.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

using Json = nlohmann::ordered_json;

/// The page of a long history has them all.
constexpr std::size_t kMostChangesInAnswer = 6;

/// "mass 8.86 kg"
std::string objectives_of_design(const v1::CampaignSpec& spec, const v1::Evaluation& design) {
  const Labels labels(spec);
  const std::vector<ShownObjective> objectives = shown_objectives(spec);
  std::vector<std::string> words;
  for (std::size_t i = 0; i < objectives.size() && !objectives[i].stated.formula.empty(); ++i) {
    const Caption caption = labels.of_objective(i);
    words.push_back(fmt::format(
        "{} = {}",
        caption.label.empty() ? fitted(trim(objectives[i].stated.formula), 40) : caption.label,
        caption.with_unit(design_figure(objective_values(spec, design)[i].value_or(0)))));
  }
  return words.empty() ? "" : ", with " + listed(words);
}

/// "evaluation 57, with mass = 8.86 kg"
std::string design_in_words(const v1::CampaignSpec& spec, const v1::Evaluation& design) {
  std::vector<std::string> remarks;
  if (!design.feasible())
    remarks.push_back("infeasible: " + violation_in_words(design.worst_miss(), design.violation()));
  if (design.earlier_model()) remarks.emplace_back("from an earlier model");
  if (!design.tags().empty())
    remarks.push_back(fmt::format("tagged {}", fmt::join(design.tags(), ", ")));
  return fmt::format("evaluation {}{}{}", design.id(), objectives_of_design(spec, design),
                     in_brackets(fmt::format("{}", fmt::join(remarks, "; "))));
}

bool has_an_answer(const v1::Revision& revision) {
  if (!revision.best().feasible()) return false;
  return revision.is_reconstructed()
             ? revision.best().round() > 0
             : revision.reason() == "converged" || revision.reason() == "budget" ||
                   revision.reason() == "stalled" || revision.reason() == "cancelled";
}

}  // namespace

HistoryView fetch_history(Connection& connection, const std::string& name) {
  HistoryView view{connection.call(about<v1::GetHistoryRequest>(name))};
  auto request = about<v1::GetCampaignRequest>(name);
  for (const v1::Revision& revision : view.history.revisions()) {
    request.set_revision(revision.number());
    view.specs.push_back(connection.call(request));
  }
  return view;
}

ComparedDesign best_of_revision(const HistoryView& view, std::int64_t number) {
  const std::string& name = view.specs.front().name();
  if (number < 1 || number > std::ssize(view.specs) ||
      !view.history.revisions(static_cast<int>(number) - 1).has_best()) {
    throw std::invalid_argument(
        fmt::format("{} has no revision {} with a best design; `sextant history {}` lists them",
                    name, number, shell_word(name)));
  }
  return {fmt::format("{}:@{}", name, number), view.specs[number - 1],
          view.history.revisions(static_cast<int>(number) - 1).best()};
}

std::vector<std::string> changes_in_words(const v1::Revision& revision) {
  if (revision.number() == 1) return {"first submitted"};
  std::vector<std::string> changes(revision.changes().begin(), revision.changes().end());
  if (changes.empty()) changes.emplace_back("changed only comments, layout or the file's place");
  if (revision.kept_results())
    changes.emplace_back("kept the results of the earlier model, with --keep-results");
  return changes;
}

std::string end_in_words(const v1::Revision& revision, const v1::CampaignSpec& spec, bool is_last) {
  std::string state = revision.reason() == "budget" ? "out of budget" : revision.reason();
  if (state.empty())
    state = revision.is_reconstructed() ? "end not recorded"
            : is_last                   ? "running"
                                        : "edited while it ran";
  std::string words =
      as_sentence(fmt::format("{}, with {}", state, counted(revision.evaluations(), "new result")));
  if (!revision.has_best())
    return words + (revision.is_reconstructed() ? " The store does not show its best design."
                                                : " No design had succeeded.");
  if (!has_goal(spec)) return words;
  return fmt::format("{} Best{}: {}.", words,
                     revision.is_reconstructed() ? ", going by the times of the results" : "",
                     design_in_words(spec, revision.best()));
}

std::int64_t first_answer(const HistoryView& view) {
  const auto& revisions = view.history.revisions();
  const auto found = std::ranges::find_if(revisions, has_an_answer);
  return found != revisions.end() && found->number() < revisions.size() ? found->number() : 0;
}

std::vector<std::string> since_first_answer(const HistoryView& view) {
  const auto number = static_cast<int>(first_answer(view));
  std::vector<std::string> sentences;
  if (const auto& others = view.history.earlier_campaigns(); !others.empty())
    sentences.push_back(
        fmt::format("The campaign was started again with --fresh. Answers from before that are not "
                    "counted here, and are in {}.",
                    fmt::join(others, " and ")));
  if (number == 0) return sentences;
  const auto& revisions = view.history.revisions();
  const v1::Evaluation& first = revisions[number - 1].best();
  const v1::Evaluation& now = revisions.rbegin()->best();
  std::string words = fmt::format("The first answer, of revision {} on {}, was {}.", number,
                                  date_figure(revisions[number - 1].submitted_time()),
                                  design_in_words(view.specs[number - 1], first));
  const std::string formula = objective_formula(view.specs.back());
  if (now.id() == first.id()) {
    words += " It is still the same design.";
  } else if (now.feasible() && !formula.empty() &&
             formula == objective_formula(view.specs[number - 1])) {
    const Caption caption = Labels(view.specs.back()).of_objective();
    words += fmt::format(
        " Today's is {} {}{}.",
        caption.with_unit(format_rounded(std::abs(now.objective() - first.objective()), 3)),
        now.objective() < first.objective() ? "lower" : "higher",
        in_brackets(change_figure(now.objective(), first.objective())));
  }
  sentences.push_back(words);
  for (int later = number; later < revisions.size(); ++later) {
    std::vector<std::string> changes = changes_in_words(revisions[later]);
    if (changes.size() > kMostChangesInAnswer) {
      changes[kMostChangesInAnswer - 1] =
          fmt::format("and {} more", changes.size() + 1 - kMostChangesInAnswer);
      changes.resize(kMostChangesInAnswer);
    }
    if (!revisions[later].changes().empty())
      sentences.push_back(fmt::format("Revision {}: {}.", later + 1, fmt::join(changes, "; ")));
  }
  if (sentences.size() > kMostChangesInAnswer + 1) {
    sentences[kMostChangesInAnswer] =
        fmt::format("The history has {} later revisions.", sentences.size() - kMostChangesInAnswer);
    sentences.resize(kMostChangesInAnswer + 1);
  }
  return sentences;
}

Table tag_table(const v1::CampaignHistory& history) {
  Table table = {{"tag", "evaluation", "given"}};
  for (const v1::Tag& tag : history.tags())
    table.push_back({tag.label(), std::to_string(tag.evaluation_id()), date_figure(tag.time())});
  return table;
}

std::string history_page(const HistoryView& view, const Location& location,
                         const Terminal& terminal) {
  const std::string& name = view.specs.back().name();
  Page page(terminal);
  page.heading(fmt::format("{}: {}", name, counted(std::ssize(view.specs), "revision")));
  if (const auto& others = view.history.earlier_campaigns(); !others.empty())
    page.paragraph(fmt::format("Before --fresh it was {}, with a history of its own.",
                               fmt::join(others, ", and then ")));
  for (const v1::Revision& revision : view.history.revisions()) {
    page.heading(
        fmt::format("Revision {}, {}", revision.number(), date_figure(revision.submitted_time())));
    for (const std::string& change : changes_in_words(revision)) page.paragraph("- " + change);
    page.paragraph(end_in_words(revision, view.specs[revision.number() - 1],
                                revision.number() == std::ssize(view.specs)));
    if (!revision.best().folder().empty()) page.lines("folder: " + revision.best().folder());
  }
  if (!view.history.tags().empty()) {
    page.heading("Tags");
    page.table(tag_table(view.history));
  }
  if (const std::int64_t first = first_answer(view); first > 0) {
    page.heading("Next");
    page.paragraph(location.in_commands_of(
        fmt::format("`sextant compare {} {}` sets the first answer beside today's, and `sextant "
                    "checkout {} FOLDER --revision {}` writes its files.",
                    shell_word(fmt::format("{}:@{}", name, first)), shell_word(name + ":best"),
                    shell_word(name), first)));
  }
  return page.text();
}

std::string history_json(const HistoryView& view) {
  Json all = Json::array();
  for (const v1::Revision& revision : view.history.revisions()) {
    const auto text_or_null = [](const std::string& text) {
      return text.empty() ? Json() : Json(text);
    };
    all.push_back(
        {{"revision", revision.number()},
         {"date", fmt::format("{:%FT%TZ}",
                              fmt::gmtime(static_cast<std::time_t>(revision.submitted_time())))},
         {"changes", std::vector(revision.changes().begin(), revision.changes().end())},
         {"kept_results", revision.kept_results()},
         {"evaluations", revision.evaluations()},
         {"reason", text_or_null(revision.reason())},
         {"explanation", text_or_null(revision.explanation())},
         {"reconstructed", revision.is_reconstructed()},
         {"best", revision.has_best()
                      ? design_with_constraints(view.specs[revision.number() - 1], revision.best())
                      : Json()}});
  }
  return json_line(all);
}

}  // namespace sextant
