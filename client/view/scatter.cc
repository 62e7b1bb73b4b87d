#include "client/view/scatter.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "client/view/advice.h"
#include "client/view/effects.h"
#include "client/view/figures.h"
#include "client/view/quantities.h"
#include "client/view/status.h"
#include "common/os/shell.h"
#include "common/spec/conversion.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr std::size_t kMostScatterRows = 31;
constexpr std::size_t kMostSharesNamed = 3;
/// Smaller shares and gains are not worth a reader's time.
constexpr double kLeastShareNamed = 0.05;

std::string interval_in_words(const v1::Estimate& rate) {
  return rate_figure(rate.low()) + " to " + rate_figure(rate.high());
}

/// "12.34 +- 0.05": the value to the place of the interval's first two digits.
std::string with_interval(const v1::Estimate& estimate) {
  const double error =
      std::max(estimate.high() - estimate.value(), estimate.value() - estimate.low());
  if (!std::isfinite(error)) return format_rounded(estimate.value(), 3) + " +- ?";
  const double digits =
      std::floor(std::log10(std::abs(estimate.value()))) - std::floor(std::log10(error)) + 2;
  if (error == 0.0 || digits > kDesignDigits) return design_figure(estimate.value());
  const double unit = std::pow(10.0, std::floor(std::log10(error)) - 1);
  return fmt::format("{} +- {}", design_figure(std::round(estimate.value() / unit) * unit),
                     design_figure(std::ceil(error / unit) * unit));
}

std::string greatest_shares(const v1::ScatterFigures& figures,
                            const v1::QuantityScatter& quantity) {
  std::vector<std::pair<double, std::string>> shares;
  for (int k = 0; k < quantity.shares_size(); ++k) {
    const double share = quantity.shares(k).value();
    if (share >= kLeastShareNamed)
      shares.emplace_back(-share, fmt::format("{} {:.0f}%", figures.inputs(k), 100 * share));
  }
  std::ranges::sort(shares);
  shares.resize(std::min(shares.size(), kMostSharesNamed));
  return fmt::format("{}", fmt::join(std::views::values(shares), ", "));
}

std::string rate_against_allowed(const v1::Estimate& rate, double allowed) {
  if (rate.value() <= allowed) return rate.high() <= 1.5 * allowed ? "holds" : "in doubt";
  return rate.low() > allowed ? "too often" : "in doubt";
}

std::string share_of_objective(const CampaignView& campaign, double amount) {
  return campaign.labels.of_objective().with_unit(format_rounded(amount, 2)) +
         in_brackets(share_figure(amount, campaign.status.best().objective()));
}

std::string next_after_study(const CampaignView& campaign, const v1::ScatterFigures& figures) {
  const std::string file = file_word(campaign.spec);
  const bool has_report = figures.evaluation_id() == campaign.status.best().id();
  std::string words = has_report ? fmt::format("`sextant report {}` has the histograms. ",
                                               shell_word(campaign.status.name()))
                                 : "";
  if (!figures.is_monte_carlo())
    words += fmt::format(
        "If simulations are quick, `sextant scatter {} --from {} --monte-carlo 2000` checks these "
        "figures. ",
        file, figures.evaluation_id());
  if (!campaign.is_under_scatter() && !figures.rates().empty())
    words += fmt::format(
        "To have the search keep a margin, give constraints a `probability`, and use `sextant run "
        "{}`.",
        file);
  return campaign.location.in_commands_of(words);
}

void add_scatter(Page& page, const CampaignView& campaign, const v1::ScatterFigures& figures) {
  page.paragraph(yield_in_words(campaign.spec, figures));
  page.paragraph(warning_on_kept_copies(campaign, figures), Tone::kWarning);
  if (const Table rates = rate_table(campaign.spec, figures); rates.size() > 1) {
    page.empty_line();
    page.table(rates, kMostScatterRows);
  }
  if (const Table moments = moment_table(campaign.spec, figures); moments.size() > 1) {
    page.empty_line();
    page.wide_table(moments, 3, kMostScatterRows);
  }
  for (const std::string& remark : scatter_remarks(campaign, figures)) page.paragraph(remark);
}

}  // namespace

std::string rate_figure(double rate) {
  if (std::isnan(rate)) return "?";
  const double nearer = std::min(rate, 1.0 - rate);
  if (nearer <= 0.0) return rate < 0.5 ? "0%" : "100%";
  const int decimals =
      std::clamp(static_cast<int>(-std::floor(std::log10(100 * nearer * (1 + 1e-6)))) + 1, 1, 12);
  std::string digits = fmt::format("{:.{}f}", 100 * rate, decimals);
  digits.erase(digits.find_last_not_of('0') + 1);
  if (digits.ends_with('.')) digits.pop_back();
  return digits + "%";
}

std::optional<double> allowed_rate(const v1::CampaignSpec& spec, const std::string& constraint) {
  const auto found = std::ranges::find(spec.constraints(), constraint, &v1::ConstraintSpec::name);
  if (found == spec.constraints().end() || !found->has_probability()) return std::nullopt;
  return 1.0 - found->probability();
}

std::string yield_in_words(const v1::CampaignSpec& spec, const v1::ScatterFigures& figures) {
  if (figures.results() == 0) return "The simulations so far do not show how it scatters.";
  const std::string basis =
      figures.is_monte_carlo()
          ? "counted on " + counted(figures.results() + figures.failed(), "random design")
          : "predicted by models of " + counted(figures.results(), "result");
  if (spec.constraints().empty() && figures.failed() == 0) return "The figures are " + basis + ".";
  return fmt::format("Yield {} ({}), {}.", rate_figure(figures.yield().value()),
                     interval_in_words(figures.yield()), basis);
}

Table rate_table(const v1::CampaignSpec& spec, const v1::ScatterFigures& figures) {
  std::vector rates(figures.rates().begin(), figures.rates().end());
  std::ranges::sort(rates, {}, [](const auto& each) {
    return std::pair(std::isnan(each.failure().value()) ? 0.0 : -each.failure().value(),
                     each.constraint());
  });
  const bool has_probability =
      std::ranges::any_of(spec.constraints(), &v1::ConstraintSpec::has_probability);
  Table table = {{"constraint", "fails", "interval"}};
  if (has_probability) table[0].insert(table[0].end(), {"allowed", ""});
  for (const v1::ScatterFigures::Rate& each : rates) {
    const v1::Estimate& failure = each.failure();
    // Far below the interval's end, a model's figure has no digit to trust.
    const bool is_negligible =
        !figures.is_monte_carlo() && failure.value() < std::min(1e-4, 0.1 * failure.high());
    table.push_back({each.constraint(), is_negligible ? "about 0" : rate_figure(failure.value()),
                     interval_in_words(failure)});
    if (const std::optional<double> allowed = allowed_rate(spec, each.constraint()))
      table.back().insert(
          table.back().end(),
          {rate_figure(*allowed),
           figures.kept_results() > 0 ? "not confirmed" : rate_against_allowed(failure, *allowed)});
    table.back().resize(table[0].size());
  }
  const Labels labels(spec);
  return with_captions(std::move(table), [&](const std::string& name) {
    return Caption{labels.of_constraint(name).label};
  });
}

Table moment_table(const v1::CampaignSpec& spec, const v1::ScatterFigures& figures) {
  std::vector<std::string> numbers;
  for (const v1::QuantityScatter& each : figures.quantities()) {
    if (each.of().kind() == v1::Quantity::KIND_OUTPUT && !each.is_list())
      numbers.push_back(each.of().name());
  }
  const Labels labels(spec);
  Table table = {{"output", "mean", "deviation", "varies most by"}};
  for (const v1::QuantityScatter& each : figures.quantities()) {
    const v1::Quantity& of = each.of();
    if (of.kind() == v1::Quantity::KIND_CONSTRAINT ||
        (of.kind() != v1::Quantity::KIND_OUTPUT && repeats_an_output(spec, of, numbers)))
      continue;
    // A list over the cases repeats their own lists.
    const auto is_of_a_case = [&](const v1::QuantityScatter& other) {
      return other.is_list() && other.of().name().ends_with("." + of.name());
    };
    if (each.is_list() && !spec.cases().empty() &&
        std::ranges::any_of(figures.quantities(), is_of_a_case))
      continue;
    const auto k =
        static_cast<int>(std::ranges::max_element(each.deviations(), {}, &v1::Estimate::value) -
                         each.deviations().begin());
    const auto names = labels.of_elements(of.name(), each.means_size());
    const std::string element =
        each.is_list() ? fmt::format("[{}]", names.empty() ? std::to_string(k) : names[k]) : "";
    table.push_back({caption_of(labels, of).heading(quantity_label(of) + element),
                     with_interval(each.means(k)),
                     each.deviations(k).value() == 0.0 ? "0" : with_interval(each.deviations(k)),
                     (each.is_list() && !each.shares().empty() ? "whole list: " : "") +
                         greatest_shares(figures, each)});
  }
  return table;
}

std::string command_to_renew_copies(const v1::CampaignSpec& spec,
                                    const v1::ScatterFigures& figures) {
  return fmt::format("`sextant scatter {} --from {}{}`", file_word(spec), figures.evaluation_id(),
                     figures.is_monte_carlo()
                         ? fmt::format(" --monte-carlo {}", figures.results() + figures.failed())
                         : "");
}

std::string warning_on_kept_copies(const CampaignView& campaign,
                                   const v1::ScatterFigures& figures) {
  if (figures.kept_results() == 0) return "";
  return campaign.location.in_commands_of(
      fmt::format("These figures are not confirmed: {} of the scattered copies come from an "
                  "earlier model. {} simulates those again.",
                  figures.kept_results(), command_to_renew_copies(campaign.spec, figures)));
}

std::vector<std::string> scatter_remarks(const CampaignView& campaign,
                                         const v1::ScatterFigures& figures) {
  std::vector<std::string> remarks;

  if (std::ranges::any_of(figures.quantities(), &v1::QuantityScatter::is_list))
    remarks.emplace_back(
        "Of a list, the element that varies most is shown, and --json has the others.");
  if (figures.failed() > 0) {
    std::string remark = counted(figures.failed(), "simulation") + " near this design failed.";
    if (figures.results() > 0) {
      remark += fmt::format(
          " That happens to {} of its copies ({}). The yield counts those as lost, and no limit's "
          "rate includes them.",
          rate_figure(figures.simulation_failure().value()),
          interval_in_words(figures.simulation_failure()));
    }
    remarks.push_back(std::move(remark));
  } else if (!figures.is_monte_carlo() && figures.is_finished() && !figures.rates().empty()) {
    remarks.emplace_back(
        "No simulation near this design failed, so the yield assumes that none does at random.");
  }
  const bool is_converged = campaign.is_under_scatter() &&
                            campaign.status.reason() == "converged" && !campaign.shows_another &&
                            figures.evaluation_id() == campaign.status.best().id();
  if (!figures.is_finished()) {
    remarks.push_back(campaign.location.in_commands_of(
        fmt::format("{}`sextant scatter {} --from {}` simulates what is missing.",
                    figures.results() == 0 ? ""
                    : is_converged ? "The search has tested only the margins that it was asked "
                                     "for, so the other figures are provisional. "
                                   : "These figures are provisional, and may miss a region "
                                     "of failure that no simulation has visited. ",
                    file_word(campaign.spec), figures.evaluation_id())));
  }
  remarks.insert(remarks.end(), figures.notes().begin(), figures.notes().end());
  return remarks;
}

std::vector<std::string> cost_of_scatter(const CampaignView& campaign, const v1::Insight& insight) {
  if (!insight.has_scatter_cost()) return {};
  const v1::ScatterCost& cost = insight.scatter_cost();
  std::vector<std::string> sentences;
  if (cost.has_cost()) {
    sentences.push_back(
        fmt::format("The scatter costs about {} in the objective, as the models predict.",
                    share_of_objective(campaign, cost.cost())));
  }
  if (cost.nominal_id() > 0) {
    sentences.push_back(fmt::format(
        "Without margins, evaluation {} keeps all limits with {}, which is better by {}.",
        cost.nominal_id(),
        campaign.labels.of_objective().with_unit(design_figure(cost.nominal_objective())),
        share_of_objective(
            campaign, std::abs(cost.nominal_objective() - campaign.status.best().objective()))));
  }
  std::vector<std::string> gains;
  for (const v1::ScatterCost::Tightening& each : cost.tightenings()) {
    if (gains.size() < kMostSharesNamed &&
        each.gain() > kLeastShareNamed * cost.tightenings(0).gain())
      gains.push_back(
          fmt::format("about {} for {}", share_of_objective(campaign, each.gain()), each.input()));
  }
  if (!gains.empty()) {
    sentences.push_back(fmt::format("The tolerance of {} is worth most. Halving one would gain {}.",
                                    cost.tightenings(0).input(), listed(gains)));
  }
  return sentences;
}

void add_scatter_sections(Page& page, const CampaignView& campaign, const v1::Insight& insight) {
  if (campaign.scatter) {
    page.heading("Under scatter");
    add_scatter(page, campaign, *campaign.scatter);
  }
  const std::vector<std::string> costs = cost_of_scatter(campaign, insight);
  if (!costs.empty()) page.heading("What the scatter costs");
  for (const std::string& each : costs) page.paragraph(each);
}

std::string study_page(const CampaignView& campaign, const v1::Evaluation& design,
                       const v1::ScatterFigures& figures, const Terminal& terminal) {
  Page page(terminal);
  page.heading(
      fmt::format("{}: evaluation {}{} under scatter", campaign.status.name(), design.id(),
                  design.id() == campaign.status.best().id() && campaign.status.rounds() > 0
                      ? ", the best design,"
                      : ""));
  if (design.status() == v1::Evaluation::STATUS_FAILED)
    page.paragraph("The nominal design itself has failed: " + design.failure(), Tone::kBad);
  add_note_on_earlier_model(page, campaign);
  add_scatter(page, campaign, figures);
  if (const std::string next = next_after_study(campaign, figures);
      !next.empty() && figures.results() > 0) {
    page.heading("Next");
    page.paragraph(next);
  }
  return page.text();
}

}  // namespace sextant
