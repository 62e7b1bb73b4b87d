#include "client/view/figures.h"

#include <fmt/format.h>

#include <fmt/chrono.h>
#include <algorithm>
#include <cmath>
#include "common/spec/variable_values.h"
#include "common/text/layout.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// A model's estimates are seldom good to more.
constexpr int kEstimateDigits = 4;

}  // namespace

std::string design_figure(double value) {
  return format_rounded(value, kDesignDigits);
}

std::string variable_figure(const Variable& variable, double value, int digits) {
  if (variable.is_choice()) return exact_text(variable, value);
  std::string rounded = format_rounded(value, digits);
  if (!variable.is_discrete()) return rounded;
  if (variable.integer && variable.allows(value)) return format_whole(value);
  const double shown = read_number(rounded).value.value_or(value);
  if (shown == value || (!variable.allows(value) && !variable.allows(shown))) return rounded;
  return fmt::format("{}", value);
}

std::array<std::string, 2> objective_labels(const v1::CampaignSpec& spec) {
  // Two such headings leave half of a terminal's line for the design.
  constexpr std::size_t kWidestLabel = 18;
  const auto label_of = [](const std::string& formula, const char* otherwise) {
    return display_width(trim(formula)) <= kWidestLabel ? fitted(trim(formula), kWidestLabel)
                                                        : std::string(otherwise);
  };
  const v1::ObjectiveSpec& given = spec.objective();
  if (given.label_size() == 2 && !given.label(0).empty() && !given.label(1).empty())
    return {given.label(0), given.label(1)};
  return {label_of(given.formula(), "objective 1"),
          label_of(given.second_formula(), "objective 2")};
}

bool is_about_zero(double value, double error) {
  return std::abs(value) <= 2 * error;
}

std::string estimate_figure(double value, double error) {
  if (std::isnan(value)) return "?";
  if (value == 0) return "0";
  if (is_about_zero(value, error)) return "about 0";
  const double first_place = std::floor(std::log10(std::abs(value)));
  const double last_place =
      std::clamp(std::ceil(std::log10(error)), first_place - kEstimateDigits + 1, first_place);
  const double unit = std::pow(10.0, last_place);
  return format_rounded(std::round(value / unit) * unit, kEstimateDigits);
}

std::string change_figure(double value, double base) {
  const double change = (value - base) / std::abs(base);
  // A percentage of next to nothing says nothing.
  return std::abs(change) < 10 ? fmt::format("{:+.1f}%", 100 * change) : "";
}

std::string share_figure(double part, double whole, int digits) {
  return part < 10 * std::abs(whole) ? format_rounded(100 * part / std::abs(whole), digits) + "%"
                                     : "";
}

std::string in_brackets(const std::string& text) {
  return text.empty() ? "" : " (" + text + ")";
}

std::string date_figure(double time) {
  return fmt::format("{:%Y-%m-%d %H:%M} UTC", fmt::gmtime(static_cast<std::time_t>(time)));
}

std::string violation_in_words(const v1::WorstMiss& miss, double violation) {
  if (miss.name().empty()) return "violation " + format_rounded(violation, 2);
  if (miss.amount() == 0) return miss.name() + " has a value that is not allowed";
  return fmt::format("violation {} at {}",
                     Caption{.unit = miss.unit()}.with_unit(format_rounded(miss.amount(), 2)),
                     miss.name());
}

Table with_captions(Table table, const std::function<Caption(const std::string&)>& caption_of) {
  const std::size_t width = std::ranges::max(table, {}, &std::vector<std::string>::size).size();
  table.front().resize(width);
  for (std::vector<std::string>& row : std::span(table).subspan(1)) {
    const Caption caption = caption_of(row.front());
    const bool is_labelled = caption.title(row.front()) != row.front();
    row.front() = caption.heading(row.front());
    if (!is_labelled) continue;
    row.resize(width);
    row.push_back(caption.label);
    table.front().resize(width + 1, kLabelHeading);
  }
  for (std::vector<std::string>& row : table) row.resize(table.front().size());
  return table;
}

Table with_captions(Table table, const Labels& labels) {
  return with_captions(std::move(table), [&](const std::string& name) { return labels.of(name); });
}

std::array<std::string, 2> objective_headings(const v1::CampaignSpec& spec) {
  const Labels labels(spec);
  const auto [first, second] = objective_labels(spec);
  return {labels.of_objective(0).heading(first), labels.of_objective(1).heading(second)};
}

}  // namespace sextant
