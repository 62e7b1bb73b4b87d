#include "client/view/fits.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "client/view/figures.h"
#include "client/view/json.h"
#include "common/spec/conversion.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Weaker correlations hardly widen a standard error, and more pairs would not be read.
constexpr double kLeastCorrelationShown = 0.5;
constexpr std::size_t kMostCorrelationsShown = 10;

/// A row of the correlations, which are stored row by row.
std::span<const double> correlations_of(const v1::FitStatistics& fit, int variable) {
  const auto count = static_cast<std::size_t>(fit.standard_errors_size());
  return as_span(fit.correlations()).subspan(static_cast<std::size_t>(variable) * count, count);
}

bool has_standard_errors(const v1::FitStatistics& fit) {
  return std::ranges::any_of(fit.standard_errors(), [](double each) { return !std::isnan(each); });
}

/// How many standard deviations chi-square lies above its mean, by the approximation of Wilson and
/// Hilferty.
double deviations_of(const v1::FitStatistics& fit) {
  const auto freedom = static_cast<double>(fit.degrees_of_freedom());
  const double variance = 2 / (9 * freedom);
  return (std::cbrt(fit.chi_square() / freedom) - (1 - variance)) / std::sqrt(variance);
}

std::string remark_on_sigmas(const v1::FitStatistics& fit) {
  // Chance explains a larger deviation once in 700 fits.
  constexpr double kMostDeviations = 3;
  const std::string factor = format_rounded(
      std::sqrt(fit.chi_square() / static_cast<double>(fit.degrees_of_freedom())), 2);
  std::string finding = "The size of the residuals agrees with the sigmas.";
  std::string effect = " The standard errors assume them.";
  if (deviations_of(fit) > kMostDeviations) {
    finding = fmt::format(
        "The residuals are {} times as large as the sigmas allow. The simulation does not describe "
        "the data, or the sigmas are too small, or another start would give a better fit.",
        factor);
    effect = " The standard errors assume the sigmas, and so are too small by that factor or more.";
  } else if (deviations_of(fit) < -kMostDeviations) {
    finding = fmt::format("The residuals are only {} times as large as the sigmas would have them.",
                          factor);
    effect = " The standard errors assume the sigmas, and so may be too large.";
  }
  return has_standard_errors(fit) ? finding + effect : finding;
}

}  // namespace

std::vector<Comparison> comparisons_of(const v1::CampaignSpec& spec,
                                       const v1::Evaluation& evaluation) {
  if (spec.fit().empty()) return {};
  const Formulation formulation(to_statement(spec), {});
  const Outputs outputs(evaluation.outputs().begin(), evaluation.outputs().end());
  const ListOutputs lists = to_lists(evaluation.lists());
  std::vector<Comparison> comparisons;
  for (std::size_t fit = 0; fit < formulation.fits().size(); ++fit) {
    auto compared = formulation.compare(fit, outputs, lists);
    // The campaign was edited between the calls for its spec and for its designs.
    if (std::holds_alternative<Undefined>(compared)) return {};
    comparisons.push_back(std::get<Comparison>(std::move(compared)));
  }
  return comparisons;
}

Table fit_table(const v1::CampaignSpec& spec, const std::vector<Comparison>& comparisons) {
  Table table = {{"fit", "data", "values", "chi-square", "rms of simulated - measured"}};
  for (int i = 0; i < std::ssize(comparisons); ++i) {
    const Comparison& each = comparisons[i];
    double squares = 0.0;
    for (std::size_t k = 0; k < each.measured.size(); ++k)
      squares += std::pow(each.simulated[k] - each.measured[k], 2);
    table.push_back(
        {spec.fit(i).name(), spec.fit(i).data(), std::to_string(each.measured.size()),
         format_rounded(each.chi_square()),
         format_rounded(std::sqrt(squares / static_cast<double>(each.measured.size())), 3)});
  }
  return table;
}

std::vector<std::string> data_notes(const v1::CampaignSpec& spec) {
  std::vector<std::string> notes;
  for (const v1::FitSpec& fit : spec.fit()) {
    for (const std::string& note : fit.measurements().notes()) {
      std::string text = fmt::format("in {}, {}", fit.data(), note);
      if (std::ranges::count(notes, text) == 0) notes.push_back(std::move(text));
    }
  }
  return notes;
}

Table standard_error_table(const CampaignView& campaign, const v1::Insight& insight) {
  const v1::FitStatistics& fit = insight.fit();
  Table table = {{"variable", "value", "standard error", ""}};
  if (!has_standard_errors(fit) && fit.at_limits().empty() && fit.undetermined().empty())
    return table;
  for (int i = 0; i < std::min(fit.standard_errors_size(), campaign.spec.variables_size()); ++i) {
    const std::string& name = campaign.spec.variables(i).name();
    const double value = campaign.status.best().point(i);
    const double error = fit.standard_errors(i);
    std::string remark = value == 0 ? "" : format_rounded(100 * error / std::abs(value), 2) + "%";
    if (std::isnan(error)) remark = "";
    if (std::ranges::count(fit.at_limits(), name) > 0) remark = "at a limit";
    if (std::ranges::count(fit.undetermined(), name) > 0) remark = "not determined";
    if (to_variable(campaign.spec.variables(i)).is_discrete()) remark = "held at an allowed value";
    table.push_back({name, variable_figure(to_variable(campaign.spec.variables(i)), value),
                     std::isnan(error) ? "none" : format_rounded(error, 2), remark});
  }
  return with_captions(std::move(table), campaign.labels);
}

Table correlation_table(const CampaignView& campaign, const v1::Insight& insight) {
  const v1::FitStatistics& fit = insight.fit();
  const int count = std::min(fit.standard_errors_size(), campaign.spec.variables_size());
  std::multimap<double, std::vector<std::string>, std::greater<>> by_strength;
  for (int one = 0; one < count; ++one) {
    for (int other = one + 1; other < count; ++other) {
      const double correlation = correlations_of(fit, one)[other];
      if (!(std::abs(correlation) >= kLeastCorrelationShown)) continue;
      // Near 1, the digits that differ from it are what matters.
      const double digits = std::clamp(2 - std::log10(1 - std::abs(correlation)), 2.0, 12.0);
      by_strength.insert(
          {std::abs(correlation),
           {campaign.spec.variables(one).name(), campaign.spec.variables(other).name(),
            fmt::format("{:+.{}f}", correlation, static_cast<int>(digits))}});
    }
  }
  Table table = {{"variable", "and", "correlation"}};
  for (const auto& [strength, row] : by_strength) {
    if (table.size() <= kMostCorrelationsShown) table.push_back(row);
  }
  return table;
}

std::vector<std::string> fit_remarks(const v1::Insight& insight) {
  if (!insight.has_fit()) return {};
  const v1::FitStatistics& fit = insight.fit();
  std::vector<std::string> remarks = {fmt::format(
      "Chi-square is {}, with {} degree{} of freedom.", format_rounded(fit.chi_square()),
      fit.degrees_of_freedom(), fit.degrees_of_freedom() == 1 ? "" : "s")};
  if (fit.degrees_of_freedom() <= 0 || (fit.is_scaled() && !has_standard_errors(fit)))
    return remarks;
  remarks.back() +=
      " " + (fit.is_scaled() ? "A fit has no sigma, so the standard errors are scaled by the "
                               "scatter of the residuals. They assume that this scatter is random."
                             : remark_on_sigmas(fit));
  return remarks;
}

void add_comparison_keys(const v1::CampaignSpec& spec, const v1::Evaluation& evaluation,
                         nlohmann::ordered_json& object) {
  double chi_square = 0.0;
  int index = 0;
  for (const Comparison& each : comparisons_of(spec, evaluation)) {
    chi_square += each.chi_square();
    object["fits"][spec.fit(index++).name()] = {{"chi_square", each.chi_square()},
                                                {"x", each.x},
                                                {"measured", each.measured},
                                                {"simulated", each.simulated}};
  }
  if (index > 0) object["chi_square"] = chi_square;
}

void add_fit_keys(const CampaignView& campaign, const v1::Insight& insight,
                  nlohmann::ordered_json& best) {
  const v1::CampaignSpec& spec = campaign.spec;
  if (spec.fit().empty()) return;
  const v1::FitStatistics& fit = insight.fit();
  add_comparison_keys(spec, campaign.status.best(), best);
  best["degrees_of_freedom"] = nullptr;
  if (insight.has_fit()) best["degrees_of_freedom"] = fit.degrees_of_freedom();
  const std::vector<double> none(spec.variables_size(), std::nan(""));
  const bool has_errors = fit.standard_errors_size() >= spec.variables_size();
  best["standard_errors"] = by_variable(spec, has_errors ? as_span(fit.standard_errors()) : none);
  for (int i = 0; i < spec.variables_size(); ++i)
    best["correlations"][spec.variables(i).name()] =
        by_variable(spec, has_errors ? correlations_of(fit, i) : none);
  best["at_limits"] = std::vector<std::string>(fit.at_limits().begin(), fit.at_limits().end());
  best["undetermined"] =
      std::vector<std::string>(fit.undetermined().begin(), fit.undetermined().end());
}

}  // namespace sextant
