#include "client/data/csv_export.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <vector>

#include <functional>
#include "client/view/campaign.h"
#include "client/view/figures.h"
#include "client/view/objectives.h"
#include "client/view/outputs.h"
#include "common/spec/case_outputs.h"
#include "common/spec/conversion.h"
#include "common/spec/definition.h"
#include "common/spec/variable_values.h"
#include "common/text/csv.h"
#include "common/text/encoding.h"
#include "common/text/numbers.h"

namespace sextant {
namespace {

constexpr std::array<std::string_view, 3> kLeadingColumns = {"id", "round", "status"};
/// They follow those of the objectives.
constexpr std::array<std::string_view, 4> kTrailingColumns = {"violation", "worker", "seconds",
                                                              "failure"};

/// Only with cases. It is the last.
constexpr std::string_view kFailedCaseColumn = "failed_case";

std::string number_cell(bool is_present, double value) {
  return is_present ? format_exact(value) : "";
}

/// On one line, for the sake of grep, cut and wc.
std::string text_cell(std::string_view text) {
  std::string line = printable(text);
  std::ranges::replace(line, '\n', ' ');
  return csv_text_cell(line);
}

bool is_fixed_column(const v1::CampaignSpec& spec, const std::string& name) {
  return std::ranges::count(kLeadingColumns, name) + std::ranges::count(kTrailingColumns, name) >
             0 ||
         std::ranges::count(shown_objectives(spec), name, &ShownObjective::key) > 0 ||
         (name == kFailedCaseColumn && !spec.cases().empty());
}

/// The name comes first, so that an import finds it, and no label can be taken for a formula.
std::string heading_with(const std::string& name, const Caption& caption) {
  return caption.heading(name + in_brackets(caption.label));
}

struct CsvColumn {
  std::string heading;
  std::function<std::string(const v1::Evaluation&)> cell_of;
};

class CsvColumns {
 public:
  CsvColumns(const v1::CampaignSpec& spec, std::span<const v1::Evaluation> evaluations)
      : spec_(spec), labels_(spec), evaluations_(evaluations) {
    add("id", [](const auto& each) { return std::to_string(each.id()); });
    add("round", [](const auto& each) { return std::to_string(each.round()); });
    add("status", [](const auto& each) { return status_word(each); });
    add_variables();
    // A list over the cases would repeat their own columns.
    const Cases cases(spec);
    for (const std::string& name : output_names(spec, evaluations)) {
      if (!cases.are_named() || cases.split(name)) add_output(name);
    }
    add_results();
    add_remarks();
  }

  [[nodiscard]] const std::vector<CsvColumn>& all() const { return columns_; }

 private:
  void add(const std::string& heading, std::function<std::string(const v1::Evaluation&)> cell_of) {
    columns_.push_back({text_cell(heading), std::move(cell_of)});
  }

  void add_variables() {
    int place = 0;
    for (const Variable& variable : to_variables(spec_)) {
      add(export_heading(spec_, labels_, variable.name),
          [variable, i = place++](const v1::Evaluation& each) {
            const std::string text = exact_text(variable, each.point(i));
            return variable.is_choice() ? csv_text_cell(text) : text;
          });
    }
  }

  /// The names of its elements, if they fit the list of every design.
  [[nodiscard]] std::span<const std::string> element_labels(const std::string& name) const {
    std::span<const std::string> labels;
    for (const v1::Evaluation& each : evaluations_) {
      if (!has_output(each, name)) continue;
      labels = labels_.of_elements(
          name, each.lists().contains(name) ? each.lists().at(name).values_size() : 0);
      if (labels.size() < 2) return {};
    }
    return labels;
  }

  void add_output(const std::string& name) {
    int place = 0;
    for (const std::string& label : element_labels(name)) {
      add(heading_with(fmt::format("{}[{}]", name, place), {label, labels_.of(name).unit}),
          [name, i = place](const v1::Evaluation& each) {
            return each.lists().contains(name) ? format_exact(each.lists().at(name).values(i)) : "";
          });
      ++place;
    }
    if (place > 0) return;
    add(export_heading(spec_, labels_, name), [name](const v1::Evaluation& each) {
      const std::string text = output_text(each, name);
      return text.starts_with('[') ? csv_text_cell(text) : text;
    });
  }

  void add_results() {
    const std::vector<ShownObjective> objectives = shown_objectives(spec_);
    for (std::size_t i = 0; i < objectives.size(); ++i) {
      add(objectives[i].key, [i](const v1::Evaluation& each) {
        return number_cell(each.has_objective(),
                           i == 0 ? each.objective() : each.second_objective());
      });
    }
    add("violation",
        [](const auto& each) { return number_cell(each.has_violation(), each.violation()); });
    add("worker", [](const auto& each) { return text_cell(each.worker()); });
    add("seconds",
        [](const auto& each) { return number_cell(each.has_seconds(), each.seconds()); });
    add("failure", [](const auto& each) { return text_cell(each.failure()); });
    if (!spec_.cases().empty())
      add(std::string(kFailedCaseColumn),
          [](const auto& each) { return text_cell(each.failed_case()); });
  }

  /// Each is there only if it has something to say. No variable's name has a blank.
  void add_remarks() {
    const auto add_if_any = [this](const std::string& heading, const auto& applies,
                                   const auto& text_of) {
      if (std::ranges::any_of(evaluations_, applies))
        add(heading, [text_of](const v1::Evaluation& each) { return text_cell(text_of(each)); });
    };
    const auto is_a_copy = [](const v1::Evaluation& each) {
      return is_copy(static_cast<Purpose>(each.purpose()));
    };
    add_if_any("scattered copy", is_a_copy,
               [is_a_copy](const auto& each) { return is_a_copy(each) ? "1" : "0"; });
    add_if_any("read with a warning", &v1::Evaluation::warnings_size, [](const auto& each) {
      return fmt::format("{}", fmt::join(each.warnings(), "; "));
    });
    add_if_any(
        "made in revision", [](const auto& each) { return each.revision() > 1; },
        [](const auto& each) {
          return each.revision() > 0 ? std::to_string(each.revision()) : "";
        });
    add_if_any(kEarlierModelColumn, &v1::Evaluation::earlier_model,
               [](const auto& each) { return each.earlier_model() ? "1" : "0"; });
    add_if_any("tagged as", &v1::Evaluation::tags_size,
               [](const auto& each) { return fmt::format("{}", fmt::join(each.tags(), "; ")); });
    if (!has_labels(spec_)) return;
    add_if_any("worst miss", &v1::Evaluation::has_worst_miss, [](const auto& each) {
      return each.has_worst_miss() ? violation_in_words(each.worst_miss(), 0.0) : "";
    });
  }

  const v1::CampaignSpec& spec_;
  Labels labels_;
  std::span<const v1::Evaluation> evaluations_;
  std::vector<CsvColumn> columns_;
};

}  // namespace

std::string evaluations_csv(const v1::CampaignSpec& spec,
                            std::span<const v1::Evaluation> evaluations) {
  const CsvColumns columns(spec, evaluations);
  std::vector<std::string> cells(columns.all().size());
  std::ranges::transform(columns.all(), cells.begin(), &CsvColumn::heading);
  std::string text = fmt::format("{}\n", fmt::join(cells, ","));
  for (const v1::Evaluation& evaluation : evaluations) {
    std::ranges::transform(columns.all(), cells.begin(),
                           [&](const CsvColumn& each) { return each.cell_of(evaluation); });
    text += fmt::format("{}\n", fmt::join(cells, ","));
  }
  return text;
}

std::string imported_csv(const v1::CampaignSpec& spec,
                         std::span<const v1::ImportedEvaluation> imported) {
  std::vector<v1::Evaluation> evaluations;
  for (const v1::ImportedEvaluation& given : imported) {
    v1::Evaluation& evaluation = evaluations.emplace_back();
    evaluation.set_id(std::ssize(evaluations));
    evaluation.set_status(given.failure().empty() ? v1::Evaluation::STATUS_OK
                                                  : v1::Evaluation::STATUS_FAILED);
    evaluation.set_failure(given.failure());
    evaluation.set_earlier_model(given.earlier_model());
    *evaluation.mutable_point() = given.point();
    *evaluation.mutable_outputs() = given.outputs();
    *evaluation.mutable_lists() = given.lists();
  }
  return evaluations_csv(spec, evaluations);
}

std::string export_heading(const v1::CampaignSpec& spec, const Labels& labels,
                           const std::string& name) {
  const Caption caption = labels.of(name);
  return heading_with(name, {is_fixed_column(spec, name) ? "value" : caption.label, caption.unit});
}

}  // namespace sextant
