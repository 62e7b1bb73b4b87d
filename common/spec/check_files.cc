#include "common/spec/check_files.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "common/spec/cases.h"
#include "common/spec/conversion.h"
#include "common/spec/filled_values.h"
#include "common/spec/invalid_spec.h"
#include "common/spec/output_sources.h"
#include "common/spec/rules.h"
#include "common/spec/shell_text.h"
#include "common/spec/text_template.h"
#include "common/text/strings.h"
#include "common/text/wildcards.h"

namespace sextant {
namespace {

KeyPath key_for(const v1::InputFile& file) {
  return {"simulation", file.kind() == v1::InputFile::KIND_TEMPLATE ? "templates" : "files"};
}

void check_file(const v1::InputFile& file, const std::vector<Variable>& variables,
                const CaseValues& values) {
  const KeyPath key = key_for(file);
  check_at(key, [&] { rules::inside_run_folder().check(file.path(), {}); });
  require(v1::InputFile::Kind_IsValid(file.kind()), key, "a file is of no known kind");
  if (file.kind() == v1::InputFile::KIND_TEMPLATE) {
    check_at(
        key, [&] { TextTemplate(file.content(), variables, values).check_allowed_values(); },
        fmt::format("the template for {}: ", in_quotes(file.path())));
  }
  require(file.kind() != v1::InputFile::KIND_LINK ||
              (file.link().path().starts_with('/') && rules::is_one_line(file.link().path())),
          key, fmt::format("the link {} needs an absolute target", in_quotes(file.path())));
}

void check_placeholders_in_command(const v1::SimulationSpec& simulation,
                                   const std::vector<Variable>& variables,
                                   const CaseValues& values) {
  check_at({"simulation", "command"}, [&] {
    const TextTemplate command(simulation.command(), variables, values);
    command.check_allowed_values();
    std::ignore = join_as_command(command.pieces(nullptr));
  });
  for (const v1::EnvironmentVariable& each : simulation.env()) {
    check_at({"simulation", "env", each.name()},
             [&] { TextTemplate(each.value(), variables, values).check_allowed_values(); });
  }
}

void check_paths_are_apart(const Case& one) {
  const std::set<std::string_view> taken = own_files(one.simulation);
  const std::set<std::string_view> links(one.own.after().begin(), one.own.after().end());
  std::set<std::string_view> paths;
  for (const v1::InputFile* file : one.files) {
    require(paths.insert(file->path()).second, key_for(*file),
            fmt::format("{} would be written twice; rename one", in_quotes(file->path())));
    const std::string_view top = split(file->path(), '/').front();
    require(!taken.contains(top), key_for(*file),
            fmt::format("{} would be written twice, since Sextant writes it too; rename yours",
                        in_quotes(top)));
    require(!links.contains(top), key_for(*file),
            fmt::format("{} is an input, and also the link to the folder of the case in `after`; "
                        "rename one",
                        in_quotes(top)));
  }
  // Written through a link, a file would land outside the run folder.
  for (const v1::InputFile* file : one.files) {
    const std::string folder = file->path() + "/";
    const auto inner = paths.lower_bound(folder);
    if (inner != paths.end() && inner->starts_with(folder)) {
      require(file->kind() == v1::InputFile::KIND_FOLDER, key_for(*file),
              fmt::format("{} would lie inside the link or file {}; send that folder in `files`",
                          in_quotes(*inner), in_quotes(file->path())));
    }
  }
}

void check_result_files(const Case& one) {
  const std::set<std::string> results = result_files(one);
  std::vector<std::string> patterns;
  std::ranges::copy_if(results, std::back_inserter(patterns), has_wildcard);
  for (const v1::InputFile* file : one.files) {
    const bool is_folder = file->kind() == v1::InputFile::KIND_FOLDER;
    for (const std::string& pattern : patterns) {
      require(
          is_folder || !matches_wildcards(pattern, file->path()), {"simulation"},
          fmt::format(
              "{} is an input, and matches {}, from which results are read; narrow that pattern",
              in_quotes(file->path()), in_quotes(pattern)));
    }
    require(is_folder || !results.contains(file->path()), {"simulation"},
            fmt::format("{} is an input, so results could not be told from what was sent; have "
                        "the simulation write them to another file",
                        in_quotes(file->path())));
    const auto inner = results.lower_bound(file->path() + "/");
    if (inner != results.end() && inner->starts_with(file->path() + "/")) {
      require(file->kind() != v1::InputFile::KIND_LINK, {"simulation", "links"},
              fmt::format("all simulations would share {}, which lies in a linked folder; send "
                          "that folder in `files`",
                          in_quotes(*inner)));
    }
  }
}

void check_files_of(const Case& one, const std::vector<Variable>& variables,
                    const CaseValues& values) {
  for (const v1::InputFile* file : one.files) check_file(*file, variables, values);
  check_paths_are_apart(one);
  check_result_files(one);
}

/// The files of cases that differ only in their names and the sizes of their values pass or fail
/// together.
std::string what_is_checked(const Case& one, const CaseValues& values) {
  v1::CaseSpec own = one.own;
  own.clear_name();
  own.clear_values();
  std::string checked = own.SerializeAsString();
  for (const auto& [name, value] : values.known)
    checked += fmt::format("{} {}\n", name, std::holds_alternative<std::string>(value));
  for (const auto& [name, place] : values.variables) checked += fmt::format("{} {}\n", name, place);
  return fmt::format("{}{}", checked, fmt::join(result_files(one), "\n"));
}

/// Moves a choice on to the next option whose name a shell would split or run, if there is any.
bool start_at_next_special_option(std::vector<Variable>& variables) {
  for (Variable& each : variables) {
    if (!each.is_choice()) continue;
    for (auto k = static_cast<std::size_t>(each.start) + 1; k < each.options.size(); ++k) {
      if (!has_special_text({.known = {{each.name, each.options[k]}}})) continue;
      each.start = static_cast<double>(k);
      return true;
    }
  }
  return false;
}

void check_files_at_start(const v1::CampaignSpec& spec, const std::vector<Variable>& variables) {
  const Cases cases(spec);
  std::set<std::string> checked;
  for (CaseIndex index = 0; index < cases.size(); ++index) {
    const Case one = cases.resolve(index);
    const CaseValues values = outlined_values(spec, one.own, variables);
    try {
      const bool is_new = checked.insert(what_is_checked(one, values)).second;
      if (is_new || has_special_text(values))
        check_placeholders_in_command(one.simulation, variables, values);
      if (is_new) check_files_of(one, variables, values);
    } catch (const InvalidSpec& error) {
      if (!cases.are_named()) throw;
      // The mistake may be in [simulation], or in what this case adds to that or lacks.
      throw InvalidSpec({"cases", cases.name(index)}, error.with_key());
    }
  }
}

}  // namespace

void check_files(const v1::CampaignSpec& spec) {
  std::vector<Variable> variables = to_variables(spec);
  check_files_at_start(spec, variables);
  while (start_at_next_special_option(variables)) check_files_at_start(spec, variables);
}

}  // namespace sextant
