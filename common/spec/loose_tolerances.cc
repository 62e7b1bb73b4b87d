#include "common/spec/loose_tolerances.h"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "common/spec/conversion.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"
#include "sextant/history.h"

namespace sextant {
namespace {

/// Within a thousandth of its limit, an engineer would say that a value is at it.
constexpr double kNotableShare = 1e-3;

struct LooseLimit {
  std::size_t constraint = 0;
  /// Its absolute value.
  double size = 0.0;
};

/// A limit of 0 has no shares. From 1 on, the share is the one that `feasibility` asks for.
bool is_notable(double amount, double size) {
  return size > 0 && size < 1 && amount > kNotableShare * size;
}

/// For `a <= b` between two formulas, whose limit is 0 to the method: the size of b where it is
/// missed by the largest share. Otherwise 0.
double size_of_formula_limit(const Definition& definition, const std::string& requirement,
                             const v1::Evaluation& design) {
  static const RE2 kSides("(?s)(.*?)(<=|>=|==|≤|≥)(.*)");
  std::string left;
  std::string relation;
  std::string right;
  // A range begins with a constant.
  if (!RE2::FullMatch(requirement, kSides, &left, &relation, &right) ||
      Formula::parse(left).names().empty() || Formula::parse(right).names().empty())
    return 0.0;
  ProblemStatement statement = to_statement(definition.spec);
  statement.constraints = {{.name = "miss", .requirement = requirement},
                           {.name = "share",
                            .requirement = fmt::format("(({0}) - ({1}))/(abs({1}) + 1e-300) {2} 0",
                                                       left, right, relation)}};
  const auto [outputs, lists] = definition.needed_outputs_of(design);
  const auto computed =
      Formulation(statement, definition.settings).responses(point_of(design), outputs, lists);
  const auto* values = std::get_if<Responses>(&computed);
  return values == nullptr ? 0.0 : std::abs(values->constraints[0] / values->constraints[1]);
}

std::string cure_for(const Definition& definition, const std::vector<LooseLimit>& limits) {
  const auto name_of = [&](const LooseLimit& limit) {
    return definition.problem().constraints[limit.constraint].name;
  };
  // A power of ten, so that it stays the same while a limit that is a formula moves a little.
  const double tolerance =
      std::pow(10.0, std::floor(std::log10(kNotableShare * limits.front().size)));
  std::string cure = fmt::format(
      R"(give it a `tolerance`, as in {} = {{ require = "{}", tolerance = {:.0e} }})",
      name_of(limits.front()),
      definition.spec.constraints(static_cast<int>(limits.front().constraint)).require(),
      tolerance);
  std::vector<std::string> others;
  std::ranges::transform(std::span(limits).subspan(1), std::back_inserter(others), name_of);
  return others.empty() ? cure : fmt::format("{}. The same goes for {}", cure, listed(others));
}

}  // namespace

std::optional<std::string> note_on_loose_tolerances(const Definition& definition) {
  const std::vector<Constraint>& constraints = definition.problem().constraints;
  const double tolerance = definition.settings.feasibility;
  std::vector<LooseLimit> loose;
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    // A linear constraint holds at every design that is proposed.
    if (constraints[i].tolerance || constraints[i].linear) continue;
    double least = kInfinity;
    for (const double limit : {constraints[i].lower, constraints[i].upper}) {
      if (limit != 0) least = std::min(least, std::abs(limit));
    }
    if (is_notable(tolerance, least)) loose.push_back({i, least});
  }
  if (loose.empty()) return std::nullopt;
  std::ranges::sort(loose, {},
                    [](const LooseLimit& each) { return std::pair(each.size, each.constraint); });
  return fmt::format(
      "a design that misses the limit of {} by {}% counts as feasible, since the default tolerance "
      "is {}; {}",
      in_quotes(constraints[loose.front().constraint].name),
      format_rounded(100 * tolerance / loose.front().size, 3), format_rounded(tolerance),
      cure_for(definition, loose));
}

std::optional<std::string> note_on_tolerated_misses(const Definition& definition,
                                                    const v1::Evaluation& best) {
  // Each takes a parse of the formulas, in every status.
  constexpr int kMostFormulaLimits = 20;
  const std::vector<Constraint>& constraints = definition.problem().constraints;
  std::vector<LooseLimit> missed;
  int formula_limits = 0;
  for (int i = 0; i < std::min(best.constraints_size(), definition.spec.constraints_size()); ++i) {
    const auto index = static_cast<std::size_t>(i);
    const Constraint& constraint = constraints[index];
    const double value = best.constraints(i);
    const double amount = violation(constraint, value);
    if (constraint.tolerance || amount == 0 ||
        amount > allowed_violation(constraint, value, definition.settings))
      continue;
    double size = std::abs(value < constraint.lower ? constraint.lower : constraint.upper);
    if (size == 0 && ++formula_limits <= kMostFormulaLimits)
      size = size_of_formula_limit(definition, definition.spec.constraints(i).require(), best);
    if (is_notable(amount, size)) missed.push_back({index, size});
  }
  if (missed.empty()) return std::nullopt;
  return fmt::format(
      "the best design misses the limit of {} by more than {}%, which the default tolerance of {} "
      "lets pass; {}",
      in_quotes(constraints[missed.front().constraint].name), format_rounded(100 * kNotableShare),
      format_rounded(definition.settings.feasibility), cure_for(definition, missed));
}

}  // namespace sextant
