#include "client/data/case_columns.h"

#include <fmt/format.h>

#include <set>

#include "common/text/strings.h"

namespace sextant {

std::vector<std::string> outputs_of_all_cases(const Cases& cases) {
  std::vector<std::string> names;
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    for (const std::string& output : cases.resolve(index).used_outputs)
      names.push_back(qualified_name(cases.name(index), output));
  }
  return names;
}

std::vector<std::string> outputs_to_import(const Cases& cases, std::string_view text,
                                           const ImportNames& sought,
                                           std::vector<std::string>& notes) {
  const HeaderLine header = find_header_line(text, sought);
  const std::vector<std::string> with_columns = names_with_columns(header, sought);
  const std::set<std::string> found(with_columns.begin(), with_columns.end());
  std::vector<std::string> names;
  std::map<std::string, std::vector<std::string>> cases_by_output;
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    const Case one = cases.resolve(index);
    const std::string& case_name = cases.name(index);
    const std::size_t count_before = names.size();
    for (const std::string& output : one.used_outputs) {
      const std::string name = qualified_name(case_name, output);
      if (!found.contains(name) && !one.needed_outputs.contains(output) &&
          !sought.given_headings.contains(name))
        continue;
      names.push_back(name);
      cases_by_output[output].push_back(case_name);
    }
    // One that others wait for may only make their mesh. An export has all that a case gives.
    if (names.size() > count_before || one.used_outputs.empty() ||
        !cases.dependents(index).empty() ||
        header.text.find(fmt::format(",{}.", case_name)) != std::string::npos)
      continue;
    throw ImportError(
        header.number,
        fmt::format(
            "no column is of the case {0}, as {1} would be; rename one, or use --column "
            "{1}=HEADING. If that case was not simulated, import without it, and then add it",
            case_name, qualified_name(case_name, one.used_outputs.front())));
  }
  for (const auto& [place, output] : cases.shared_outputs()) {
    const std::vector<std::string>& giving = cases_by_output[output];
    if (giving.empty() && cases.is_number_of_a_case(output)) continue;
    if (giving.empty()) {
      throw ImportError(header.number,
                        fmt::format("no case has a column for {0}; rename one, or use --column "
                                    "CASE.{0}=HEADING",
                                    output));
    }
    if (giving.size() < cases.size())
      notes.push_back(
          fmt::format("{} is imported for {}, and for no other case", output, listed(giving)));
  }
  return names;
}

}  // namespace sextant
