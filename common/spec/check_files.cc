#include "common/spec/check_files.h"

#include <fmt/core.h>

#include <set>

#include "common/spec/conversion.h"
#include "common/spec/invalid_spec.h"
#include "common/spec/output_sources.h"
#include "common/spec/rules.h"
#include "common/spec/text_template.h"
#include "common/text/strings.h"
#include "common/text/wildcards.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

KeyPath key_for(const v1::InputFile& file) {
  return {"simulation", file.kind() == v1::InputFile::KIND_TEMPLATE ? "templates" : "files"};
}

void check_file(const v1::InputFile& file, const std::vector<Variable>& variables) {
  const KeyPath key = key_for(file);
  check_at(key, [&] { rules::inside_run_folder().check(file.path(), {}); });
  require(v1::InputFile::Kind_IsValid(file.kind()), key, "a file is of no known kind");
  if (file.kind() == v1::InputFile::KIND_TEMPLATE) {
    check_at(
        key, [&] { TextTemplate(file.content(), variables).check_allowed_values(); },
        fmt::format("the template for {}: ", in_quotes(file.path())));
  }
  require(file.kind() != v1::InputFile::KIND_LINK ||
              (file.link().path().starts_with('/') && rules::is_one_line(file.link().path())),
          key, fmt::format("the link {} needs an absolute target", in_quotes(file.path())));
}

void check_formats_in_command(const v1::SimulationSpec& simulation,
                              const std::vector<Variable>& variables) {
  check_at({"simulation", "command"},
           [&] { TextTemplate(simulation.command(), variables).check_allowed_values(); });
  for (const v1::EnvironmentVariable& each : simulation.env()) {
    check_at({"simulation", "env", each.name()},
             [&] { TextTemplate(each.value(), variables).check_allowed_values(); });
  }
}

void check_paths_are_apart(const v1::CampaignSpec& spec) {
  const std::set<std::string_view> taken = own_files(spec);
  std::set<std::string_view> paths;
  for (const v1::InputFile& file : spec.files()) {
    require(paths.insert(file.path()).second, key_for(file),
            fmt::format("{} would be written twice; rename one", in_quotes(file.path())));
    const std::string_view top = split(file.path(), '/').front();
    require(!taken.contains(top), key_for(file),
            fmt::format("{} would be written twice, since Sextant writes it too; rename yours",
                        in_quotes(top)));
  }
  // Written through a link, a file would land outside the run folder.
  for (const v1::InputFile& file : spec.files()) {
    const std::string folder = file.path() + "/";
    const auto inner = paths.lower_bound(folder);
    if (inner != paths.end() && inner->starts_with(folder)) {
      require(file.kind() == v1::InputFile::KIND_FOLDER, key_for(file),
              fmt::format("{} would lie inside the link or file {}; send that folder in `files`",
                          in_quotes(*inner), in_quotes(file.path())));
    }
  }
}

void check_result_files(const v1::CampaignSpec& spec) {
  const std::set<std::string> results = result_files(spec);
  std::vector<std::string> patterns;
  std::ranges::copy_if(results, std::back_inserter(patterns), has_wildcard);
  for (const v1::InputFile& file : spec.files()) {
    for (const std::string& pattern : patterns) {
      require(
          file.kind() == v1::InputFile::KIND_FOLDER || !matches_wildcards(pattern, file.path()),
          {"simulation"},
          fmt::format(
              "{} is an input, and matches {}, from which results are read; narrow that pattern",
              in_quotes(file.path()), in_quotes(pattern)));
    }
    require(file.kind() == v1::InputFile::KIND_FOLDER || !results.contains(file.path()),
            {"simulation"},
            fmt::format("{} is an input, so results could not be told from what was sent; have "
                        "the simulation write them to another file",
                        in_quotes(file.path())));
    const auto inner = results.lower_bound(file.path() + "/");
    if (inner != results.end() && inner->starts_with(file.path() + "/")) {
      require(file.kind() != v1::InputFile::KIND_LINK, {"simulation", "links"},
              fmt::format("all simulations would share {}, which lies in a linked folder; send "
                          "that folder in `files`",
                          in_quotes(*inner)));
    }
  }
}

}  // namespace

void check_files(const v1::CampaignSpec& spec) {
  const std::vector<Variable> variables = to_variables(spec);
  check_formats_in_command(spec.simulation(), variables);
  for (const v1::InputFile& file : spec.files()) check_file(file, variables);
  check_paths_are_apart(spec);
  check_result_files(spec);
}

}  // namespace sextant
