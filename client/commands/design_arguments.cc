#include "client/commands/design_arguments.h"

#include <fmt/format.h>

#include <charconv>
#include <map>

#include "client/data/csv_designs.h"
#include "client/spreadsheet/import_header.h"
#include "client/view/figures.h"
#include "client/view/history.h"
#include "common/spec/conversion.h"
#include "common/spec/variable_values.h"
#include "common/text/encoding.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"
#include "sextant/warm_start_data.h"

namespace sextant {
namespace {

bool has_searched(Connection& connection, const std::string& name) {
  try {
    const v1::CampaignStatus status = connection.call(about<v1::GetStatusRequest>(name));
    return status.evaluations() > 0 && status.has_best();
  } catch (const std::invalid_argument&) {
    return false;  // It is not stored yet.
  }
}

double option_in(const Variable& choice, std::string_view text, const std::string& argument) {
  const std::string name = composed(trim(text));
  const double position = option_position(choice, name);
  if (position != kRemovedOption) return position;
  throw std::invalid_argument(
      fmt::format("{}: {}", in_quotes(argument), no_such_option(choice, name)));
}

std::vector<Point> designs_in_file(const v1::CampaignSpec& spec, const Point& base,
                                   const DesignArguments& arguments,
                                   const std::function<void(const Point&)>& check) {
  const std::string& file = arguments.list;
  constexpr std::size_t kLargestList = std::size_t{64} << 20U;
  try {
    ListedDesigns found =
        read_designs(spec, read_text_file(file, kLargestList), base, arguments.decimal_mark);
    for (const std::string& note : found.notes) fmt::print(stderr, "note: {}\n", printable(note));
    for (std::size_t k = 0; k < found.designs.size(); ++k) {
      try {
        check(found.designs[k]);
      } catch (const InvalidProblem& error) {
        throw ImportError(found.lines[k], error.what());
      }
    }
    return std::move(found.designs);
  } catch (const ImportError& error) {
    throw std::invalid_argument(fmt::format("{}, {}", file, error.what()));
  } catch (const std::system_error& error) {
    throw std::invalid_argument(error.what());
  }
}

std::optional<std::int64_t> whole_number_in(std::string_view word) {
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
  return error == std::errc() && end == word.data() + word.size() ? std::optional(number)
                                                                  : std::nullopt;
}

std::int64_t id_of_tag(Connection& connection, const std::string& name, const std::string& word) {
  auto request = about<v1::ListEvaluationsRequest>(name);
  request.set_tag(composed(to_utf8(word)));
  request.set_limit(1);
  std::string cause;
  try {
    const v1::ListEvaluationsResponse found = connection.call(request);
    // An older coordinator lists its first evaluation instead.
    if (!found.evaluations().empty() &&
        std::ranges::count(found.evaluations(0).tags(), request.tag()) > 0)
      return found.evaluations(0).id();
  } catch (const std::invalid_argument& error) {
    cause = error.what();
  }
  throw std::invalid_argument(
      fmt::format("{} names no design; give an evaluation's id, start, best, a tag or @REVISION{}",
                  in_quotes(word), in_brackets(cause)));
}

}  // namespace

void add_base_options(CLI::App& command, DesignArguments& arguments) {
  command
      .add_option("--from", arguments.from,
                  "Take the other values from an id, start, best, a tag or @REVISION [default: "
                  "best after a search, else start]")
      ->type_name("DESIGN");
  command
      .add_option("--set", arguments.settings,
                  "Give a variable this value, or a choice this option")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
}

void add_design_options(CLI::App& command, DesignArguments& arguments) {
  add_base_options(command, arguments);
  command
      .add_option("--designs", arguments.list,
                  "A CSV file with a design in each row, headed by variables' names")
      ->type_name("FILE");
  add_decimal_option(command, arguments.decimal_mark);
}

std::optional<std::int64_t> revision_in(std::string_view word) {
  return word.starts_with('@') ? whole_number_in(word.substr(1)) : std::nullopt;
}

v1::Evaluation fetch_design(Connection& connection, const v1::CampaignSpec& stored,
                            const std::string& word) {
  auto request = about<v1::ListEvaluationsRequest>(stored.name());
  request.set_with_failure_logs(true);
  std::string cure = "`sextant export` lists its evaluations";
  if (word == "best") {
    // While the best design is simulated again, the next best only stands in for it.
    const v1::CampaignStatus status = connection.call(about<v1::GetStatusRequest>(stored.name()));
    request.add_ids(status.renewed_evaluation() > 0 ? status.renewed_evaluation()
                                                    : status.best().id());
    cure = "no simulation has succeeded yet";
  } else if (word == "start") {
    const Definition definition(stored);
    const Point start =
        starting_point(with_warm_start(definition.problem(), definition.warm_start));
    request.mutable_point()->Assign(start.begin(), start.end());
    cure = "`sextant eval FILE --from start` simulates it";
  } else if (const std::optional<std::int64_t> id = whole_number_in(word)) {
    request.add_ids(*id);
  } else if (const std::optional<std::int64_t> revision = revision_in(word)) {
    request.add_ids(
        best_of_revision(fetch_history(connection, stored.name()), *revision).design.id());
  } else {
    request.add_ids(id_of_tag(connection, stored.name(), word));
  }
  v1::ListEvaluationsResponse found = connection.call(request);
  // An older coordinator lists all evaluations in place of that at a design.
  for (v1::Evaluation& each : *found.mutable_evaluations()) {
    if (request.point().empty() || std::ranges::equal(each.point(), request.point()))
      return std::move(each);
  }
  throw std::invalid_argument(
      fmt::format("{} has no design {}; {}", stored.name(), in_quotes(word), cure));
}

Point base_design(Connection& connection, const Definition& definition, const std::string& from,
                  bool is_fresh) {
  const std::string& name = definition.spec.name();
  Point base = starting_point(definition.problem());
  if (from == "start" || (from.empty() && (is_fresh || !has_searched(connection, name))))
    return base;
  const v1::CampaignSpec stored = connection.call(about<v1::GetCampaignRequest>(name));
  const v1::Evaluation design = fetch_design(connection, stored, from.empty() ? "best" : from);
  if (from.empty())
    fmt::print(stderr, "note: other values are those of the best design, evaluation {}\n",
               design.id());
  // The file may have been edited since.
  const std::vector<ChosenVariable> earlier = chosen_variables(stored);
  for (std::size_t i = 0; i < base.size(); ++i) {
    const Variable& variable = definition.problem().variables[i];
    const auto found = std::ranges::find(earlier, variable.name, &Variable::name);
    if (found == earlier.end() || found->is_choice() != variable.is_choice()) continue;
    const std::string text = exact_text(*found, design.point(found->place));
    const double value =
        variable.is_choice() ? option_position(variable, text) : design.point(found->place);
    if (variable.is_choice() && value == kRemovedOption) {
      fmt::print(stderr, "note: {} starts at {}, since that design's option has been removed\n",
                 variable.name, exact_text(variable, base[i]));
    } else if (variable.lower < variable.upper) {
      base[i] = value;
    } else if (value != base[i]) {
      fmt::print(stderr, "note: {} is fixed at {}, where that design has {}\n", variable.name,
                 format_rounded(base[i]), format_rounded(value));
    }
  }
  return with_properties(definition.problem().variables, std::move(base));
}

std::vector<Point> chosen_designs(const v1::CampaignSpec& spec, Point base,
                                  const DesignArguments& arguments,
                                  const std::function<void(const Point&)>& check) {
  const std::vector<Variable> variables = to_variables(spec);
  std::map<std::size_t, double> settings;
  for (const std::string& setting : arguments.settings) {
    const auto [variable, text] = variable_and_text(spec, setting, "NAME=VALUE");
    base[variable] = variables[variable].is_choice() ? option_in(variables[variable], text, setting)
                                                     : number_in(text, setting);
    if (!settings.emplace(variable, base[variable]).second)
      throw std::invalid_argument(
          fmt::format("{}: that variable is set twice; give it one value", in_quotes(setting)));
  }
  base = with_properties(variables, std::move(base));
  for (const auto& [variable, value] : settings) base[variable] = value;
  if (arguments.list.empty()) {
    check(base);
    return {base};
  }
  return designs_in_file(spec, base, arguments, [&](const Point& design) {
    for (const auto& [variable, value] : settings) {
      const std::string& name = variables[variable].name;
      if (design[variable] != value)
        throw InvalidProblem(InvalidProblem::Part::kVariable, name,
                             name + " has another value in --set; remove one of them");
    }
    check(design);
  });
}

std::pair<std::size_t, std::string> variable_and_text(const v1::CampaignSpec& spec,
                                                      const std::string& argument,
                                                      std::string_view form) {
  const std::size_t sign = argument.find('=');
  if (sign == std::string::npos)
    throw std::invalid_argument(fmt::format("{}: write {}", in_quotes(argument), form));
  const std::string name = composed(trim(std::string_view(argument).substr(0, sign)));
  const std::vector<std::string> names = variable_names(spec);
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return {found - names.begin(), argument.substr(sign + 1)};
  throw std::invalid_argument(fmt::format("{}: {} is no variable; {}", in_quotes(argument),
                                          in_quotes(name), did_you_mean(name, names)));
}

double number_in(std::string_view text, const std::string& argument) {
  text = trim(text);
  const ReadNumber number = read_number(text);
  if (number.value && text.find_first_not_of("+-.0123456789eE") == std::string_view::npos &&
      !is_ascii_letter(text.back()))
    return *number.value;
  throw std::invalid_argument(
      fmt::format("{}: {} is no plain number; write one such as 2.5 or 1e-3, without a unit",
                  in_quotes(argument), in_quotes(text)));
}

}  // namespace sextant
