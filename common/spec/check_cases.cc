#include "common/spec/check_cases.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "common/spec/conversion.h"
#include "common/spec/invalid_spec.h"
#include "common/spec/limits.h"
#include "common/spec/rules.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

using NameSet = std::set<std::string, std::less<>>;

/// Returns their names.
NameSet check_values(const v1::CaseSpec& own, const NameSet& variables) {
  NameSet names;
  for (const v1::CaseValue& value : own.values()) {
    const KeyPath key = {"cases", own.name(), value.name()};
    require(is_valid_name(value.name()), key,
            "a placeholder could not use this name; use letters, digits and '_', with a letter "
            "first");
    require(!variables.contains(value.name()), key,
            "a variable has this name, or a choice or a constant does; give the value another");
    require(names.insert(value.name()).second, key, "it is given twice; keep one");
    require(value.value_case() != v1::CaseValue::VALUE_NOT_SET && std::isfinite(value.number()),
            key, "give a finite number, or text");
    check_at(key, [&] { rules::environment_value().check(value.text(), {}); });
  }
  return names;
}

/// params.json has a member for each variable, each value, and each case in `after`.
void check_after(const v1::CaseSpec& own, const Cases& cases, const v1::CampaignSpec& spec,
                 const NameSet& variables, const NameSet& values) {
  const KeyPath key = {"cases", own.name(), "after"};
  NameSet seen;
  for (const std::string& earlier : own.after()) {
    if (!cases.find(earlier)) {
      throw InvalidSpec(key, fmt::format("there is no case {}; {}", in_quotes(earlier),
                                         did_you_mean(earlier, case_names(spec))));
    }
    require(seen.insert(earlier).second, key,
            fmt::format("{} is listed twice; keep one", in_quotes(earlier)));
    for (const NameSet* taken : {&variables, &values}) {
      const auto inner = taken->lower_bound(earlier + ".");
      require(!taken->contains(earlier) &&
                  (inner == taken->end() || !inner->starts_with(earlier + ".")),
              key,
              fmt::format("{} is a case, and also names a {}; rename one", in_quotes(earlier),
                          taken == &variables ? "variable" : "value"));
    }
  }
}

void refuse_cycle(const Cases& cases) {
  if (cases.order().size() == cases.size()) return;
  const std::set<CaseIndex> sorted(cases.order().begin(), cases.order().end());
  const auto is_unsorted = [&](CaseIndex index) { return !sorted.contains(index); };
  // Each case that could not be sorted waits for another such case, so this walk must come round.
  CaseIndex next = 0;
  while (!is_unsorted(next)) ++next;
  std::vector<CaseIndex> walk;
  for (std::set<CaseIndex> seen; seen.insert(next).second;) {
    walk.push_back(next);
    next = *std::ranges::find_if(cases.after(next), is_unsorted);
  }
  walk.erase(walk.begin(), std::ranges::find(walk, next));
  std::vector<std::string> names;
  names.reserve(walk.size());
  for (const CaseIndex index : walk) names.push_back(cases.name(index));
  throw InvalidSpec({"cases", names.front(), "after"},
                    fmt::format("there is a cycle, in which no case could start: {} after {}; "
                                "remove one `after`",
                                fmt::join(names, " after "), names.front()));
}

/// A misspelt case would be found out only after every case of several designs had run.
void refuse_unknown_cases(const v1::CampaignSpec& spec, const Cases& cases) {
  for (const auto& [place, name] : cases.shared_outputs()) {
    const std::size_t dot = name.find('.');
    if (dot == std::string::npos ||
        std::ranges::count(spec.outputs(), name, &v1::OutputSpec::name) > 0)
      continue;
    const std::string prefix = name.substr(0, dot);
    throw InvalidSpec(
        place_of_name(spec, name),
        fmt::format(R"(in {0}, {1} is no case; {2} (if the output's own name has the dot, add )"
                    R"("{3}" = {{}} under [outputs]))",
                    in_quotes(name), in_quotes(prefix), did_you_mean(prefix, case_names(spec)),
                    name));
  }
}

}  // namespace

KeyPath place_of_name(const v1::CampaignSpec& spec, const std::string& name) {
  const std::vector<StatedObjective> objectives = stated_objectives(spec);
  const std::vector<Formula> formulas = parsed_formulas(spec);
  for (std::size_t i = 0; i < formulas.size(); ++i) {
    if (std::ranges::count(formulas[i].names(), name) == 0) continue;
    if (i < objectives.size()) return {"objective", objectives[i].key()};
    return {"constraints", spec.constraints(static_cast<int>(i - objectives.size())).name()};
  }
  return {"fit"};
}

void check_cases(const v1::CampaignSpec& spec, const Cases& cases) {
  if (!cases.are_named()) return;
  const std::vector<std::string> names = variable_names(spec);
  const NameSet variables(names.begin(), names.end());
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    const v1::CaseSpec& own = cases.spec_of(index);
    require(cases.find(own.name()) == index, {"cases", own.name()}, "it is given twice; keep one");
    require(!cases.simulation(index).command().empty(), {"cases", own.name()},
            "it has no command; give one under [simulation], or as simulation = { command = "
            R"("./simulate.sh" })");
    require(!own.has_slurm() || spec.has_slurm(), {"cases", own.name(), "slurm"},
            "the campaign has no pool; add a [slurm] table, with `max_jobs` for all cases");
    check_after(own, cases, spec, variables, check_values(own, variables));
  }
  refuse_cycle(cases);
  refuse_unknown_cases(spec, cases);
}

void qualify_abscissae(v1::CampaignSpec& spec) {
  const auto case_in = [&](const std::string& name) {
    const std::string prefix = name.substr(0, name.find('.'));
    const bool is_case =
        prefix != name && std::ranges::count(spec.cases(), prefix, &v1::CaseSpec::name) > 0;
    return is_case ? prefix : "";
  };
  for (v1::FitSpec& fit : *spec.mutable_fit()) {
    if (!fit.simulated_x().empty() && case_in(fit.simulated_x()).empty())
      fit.set_simulated_x(qualified_name(case_in(output_of(fit)), fit.simulated_x()));
  }
}

}  // namespace sextant
