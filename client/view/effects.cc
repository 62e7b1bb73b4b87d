#include "client/view/effects.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "client/view/advice.h"
#include "client/view/figures.h"
#include "client/view/json.h"
#include "client/view/quantities.h"
#include "client/view/status.h"
#include "common/os/shell.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

using Json = nlohmann::ordered_json;

/// It is rounded down, so that no model seems perfect.
std::string r2_figure(double r2) {
  return r2 >= 0.999 ? "over 99.9%" : fmt::format("{:.1f}%", std::floor(1000.0 * r2) / 10.0);
}

std::string failures_in_words(const v1::FailureRegion& region) {
  const std::string all =
      fmt::format("{} of {} failed", region.failed(), counted(region.finished(), "design"));
  if (region.sides().empty()) return all + ", and no range of a variable explains that.";
  std::vector<std::string> sides;
  for (const v1::FailureRegion::Side& side : region.sides())
    sides.push_back(!side.option().empty()
                        ? side.variable() + " = " + side.option()
                        : fmt::format("{} {} {}", side.variable(), side.is_above() ? '>' : '<',
                                      format_rounded(side.threshold(), 15)));
  return fmt::format("{}: {} of the {} with {}, and {} of the other {}.{}", all,
                     region.failed_inside(), region.inside(), listed(sides),
                     region.failed() - region.failed_inside(), region.finished() - region.inside(),
                     region.sides_size() == 1 && !region.sides(0).option().empty()
                         ? ""
                         : " The shares for that region are extrapolated.");
}

std::int64_t most_more_simulations(const v1::BoxEffects& effects) {
  std::int64_t most = 0;
  for (const v1::QuantityEffects& each : effects.quantities())
    most = std::max(most, each.more_simulations());
  return most;
}

std::string advice_after(const CampaignView& campaign, const v1::BoxEffects& effects) {
  const std::string name = shell_word(campaign.status.name());
  std::string words;
  if (const std::int64_t count = campaign.status.incomplete(); count > 0) {
    words = fmt::format(
        "For lack of a case's result, the models leave out {}; to repeat the command that asked "
        "for a design completes it. ",
        counted(count, "design"));
  }
  if (const std::int64_t more = most_more_simulations(effects); more > 0) {
    words +=
        fmt::format("For better models, `sextant sample {} {}` brings the sample to that size. ",
                    file_word(campaign.spec), effects.sample_size() + more);
  } else if (!effects.negligible().empty()) {
    words += "To fix a variable, give it the same min and max. ";
  }
  return campaign.location.in_commands_of(
      words + fmt::format("`sextant predict {0} --set NAME=VALUE` answers \"what if\", and "
                          "`sextant report {0}` has the curves.",
                          name));
}

void add_ranking(Page& page, const Labels& labels, const v1::QuantityEffects& quantity) {
  constexpr double kBarWidth = 30;
  Table table = {{"variable", "total", "+-", "alone", ""}};
  std::vector<std::string> negligible;
  for (const v1::InputEffect& input : quantity.inputs()) {
    if (input.is_negligible()) {
      negligible.push_back(input.variable());
      continue;
    }
    // An error is never shown as 0.
    table.push_back({input.variable(), percent_figure(input.total()),
                     percent_figure(std::max(input.total_error(), 1e-3)),
                     percent_figure(input.first()),
                     std::string(std::lround(kBarWidth * input.total()), '#')});
  }
  if (table.size() > 1)
    page.table(with_captions(
        table, [&](const std::string& name) { return Caption{labels.of(name).label}; }));
  if (!negligible.empty()) page.paragraph(fmt::format("Below 1% each: {}.", listed(negligible)));
}

Json effects_object(const v1::QuantityEffects& quantity) {
  const bool is_ranked = quantity.why_not_ranked().empty();
  const Json none = is_ranked ? Json::object() : Json();
  Json object = {{"r2", quantity.has_r2() ? Json(quantity.r2()) : Json()},
                 {"first", none},
                 {"total", none},
                 {"total_error", none},
                 {"negligible", Json::array()},
                 {"interactions", Json::array()},
                 {"why_not_ranked", is_ranked ? Json() : Json(quantity.why_not_ranked())},
                 {"more_simulations", quantity.more_simulations()}};
  for (const v1::InputEffect& input : quantity.inputs()) {
    object["first"][input.variable()] = input.first();
    object["total"][input.variable()] = input.total();
    object["total_error"][input.variable()] = input.total_error();
    if (input.is_negligible()) object["negligible"].push_back(input.variable());
  }
  for (const v1::Interaction& each : quantity.interactions()) {
    object["interactions"].push_back(
        {{"variables", std::vector(each.variables().begin(), each.variables().end())},
         {"share", each.share()}});
  }
  return object;
}

}  // namespace

std::vector<const v1::QuantityEffects*> effects_to_show(const CampaignView& campaign,
                                                        const v1::BoxEffects& effects) {
  std::vector<std::string> numbers;
  for (const v1::QuantityEffects& each : effects.quantities()) {
    if (each.of().kind() == v1::Quantity::KIND_OUTPUT && each.length() == 0)
      numbers.push_back(each.of().name());
  }
  std::vector<const v1::QuantityEffects*> shown;
  for (const v1::QuantityEffects& each : effects.quantities()) {
    if (!repeats_an_output(campaign.spec, each.of(), numbers)) shown.push_back(&each);
  }
  return shown;
}

std::string percent_figure(double share) {
  return fmt::format("{:.{}f}%", 100.0 * share, share < 0.0995 ? 1 : 0);
}

std::vector<std::string> remarks_on(const v1::QuantityEffects& quantity) {
  if (!quantity.why_not_ranked().empty()) {
    std::string words = fmt::format("No ranking: {}", quantity.why_not_ranked());
    if (quantity.has_r2()) words += fmt::format(" ({})", r2_figure(quantity.r2()));
    if (quantity.more_simulations() == 0) return {words + "."};
    return {fmt::format("{}. About {} more simulations would help{}.", words,
                        quantity.more_simulations(),
                        quantity.has_r2() ? ", unless the cause is noise" : "")};
  }
  std::vector<std::string> remarks = {
      fmt::format("The model predicts {} of the variance{}.", r2_figure(quantity.r2()),
                  quantity.length() > 0 ? " of its " + counted(quantity.length(), "element") : "")};
  std::vector<std::string> pairs;
  for (const v1::Interaction& each : quantity.interactions())
    pairs.push_back(fmt::format("{} ({})", fmt::join(each.variables(), " with "),
                                percent_figure(each.share())));
  if (!pairs.empty()) remarks.push_back(fmt::format("Interactions: {}.", listed(pairs)));
  return remarks;
}

std::vector<std::string> general_remarks(const v1::BoxEffects& effects) {
  std::vector<std::string> remarks;
  if (std::ranges::any_of(effects.quantities(),
                          [](const auto& each) { return !each.inputs().empty(); })) {
    remarks.emplace_back(
        "A share is the part of the variance that a variable causes, while all vary evenly between "
        "their bounds. "
        "Its total includes its interactions, so the totals may add up to over 100%.");
  }
  if (!effects.negligible().empty()) {
    remarks.push_back(fmt::format("Below 1% for every output and formula: {}.",
                                  fmt::join(effects.negligible(), ", ")));
  }
  if (effects.failures().failed() > 0) remarks.push_back(failures_in_words(effects.failures()));
  remarks.insert(remarks.end(), effects.notes().begin(), effects.notes().end());
  return remarks;
}

std::string effects_page(const CampaignView& campaign, const v1::BoxEffects& effects,
                         const Terminal& terminal) {
  Page page(terminal);
  page.heading(fmt::format(
      "{}: effects, from {}{}", campaign.status.name(), counted(effects.results(), "result"),
      // A few designs of any sample lie close to each other.
      2 * effects.spread_results() > effects.results() || effects.results() > 1000
          ? ""
          : fmt::format(", of which {} spread over the box", effects.spread_results())));
  add_note_on_earlier_model(page, campaign);
  for (const std::string& remark : general_remarks(effects)) page.paragraph(remark);
  // Those without a ranking mostly share their reason.
  std::vector<std::pair<std::string, std::vector<std::string>>> unranked;
  for (const v1::QuantityEffects* quantity : effects_to_show(campaign, effects)) {
    const std::vector<std::string> remarks = remarks_on(*quantity);
    if (quantity->inputs().empty()) {
      auto same =
          std::ranges::find(unranked, remarks[0], [](const auto& each) { return each.first; });
      (same == unranked.end() ? unranked.emplace_back(remarks[0], std::vector<std::string>())
                              : *same)
          .second.push_back(quantity_label(quantity->of()));
      continue;
    }
    page.heading(quantity_title(campaign.labels, quantity->of()));
    add_ranking(page, campaign.labels, *quantity);
    for (const std::string& remark : remarks) page.paragraph(remark);
  }
  for (const auto& [remark, labels] : unranked) {
    page.heading(listed(labels), Tone::kWarning);
    page.paragraph(remark);
  }
  page.heading("Next");
  page.paragraph(advice_after(campaign, effects));
  return page.text();
}

std::string effects_json(const CampaignView& campaign, const v1::BoxEffects& effects) {
  Json object = per_quantity();
  for (const v1::QuantityEffects& each : effects.quantities())
    place_of(each.of(), object) = effects_object(each);
  const v1::FailureRegion& region = effects.failures();
  Json sides = Json::array();
  for (const v1::FailureRegion::Side& side : region.sides())
    sides.push_back(!side.option().empty()
                        ? Json{{"variable", side.variable()}, {"option", side.option()}}
                        : Json{{"variable", side.variable()},
                               {side.is_above() ? "above" : "below", side.threshold()}});
  object.update(
      {{"results", effects.results()},
       {"spread_results", effects.spread_results()},
       {"negligible", std::vector(effects.negligible().begin(), effects.negligible().end())},
       {"failures",
        {{"failed", region.failed()},
         {"finished", region.finished()},
         {"region", sides},
         {"failed_inside", region.failed_inside()},
         {"inside", region.inside()}}},
       {"notes", std::vector(effects.notes().begin(), effects.notes().end())},
       {"earlier_model", campaign.status.best().earlier_model()},
       {"advice", advice_after(campaign, effects)}});
  return json_line(object);
}

}  // namespace sextant
