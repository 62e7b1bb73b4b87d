#include "common/simulator/run_folder.h"

#include <fcntl.h>
#include <fmt/ranges.h>
#include <sys/stat.h>

#include <nlohmann/json.hpp>

#include "common/os/files.h"
#include "common/os/process.h"
#include "common/simulator/drivers.h"
#include "common/simulator/result_files.h"
#include "common/spec/conversion.h"
#include "common/spec/filled_values.h"
#include "common/spec/invalid_spec.h"
#include "common/spec/output_sources.h"
#include "common/spec/shell_text.h"
#include "common/spec/text_template.h"
#include "common/spec/variable_values.h"
#include "common/text/strings.h"
#include "sextant/v1/campaign.pb.h"

namespace sextant {
namespace {

namespace fs = std::filesystem;

constexpr mode_t kExecutableByUmask = 0777;

bool is_present(const fs::path& path) {
  return fs::exists(fs::symlink_status(path));
}

/// Whole or not at all, since a later attempt trusts the files that it finds.
void write_input(const fs::path& path, std::string_view content, bool is_executable = false) {
  replace_file(path, content, is_executable ? kExecutableByUmask : kByUmask,
               Survives::kProcessCrash);
  if (is_executable) await_launches();
}

CaseValues values_for(const Case& one, const std::vector<Variable>& variables,
                      const AttemptInputs& inputs) {
  CaseValues values;
  for (const EarlierResult& earlier : inputs.after) {
    for (const auto& [name, value] : earlier.outputs)
      values.known[qualified_name(earlier.name, name)] = value;
    values.known[qualified_name(earlier.name, kFolderOfCase)] = earlier.folder.string();
  }
  try {
    return filled_values(one.own, variables, inputs.point, std::move(values));
  } catch (const InvalidSpec& error) {
    throw InputError(fmt::format("the value {} cannot be filled in: {}",
                                 in_quotes(error.key().back()), error.what()));
  }
}

/// Fills in the placeholders of one attempt.
class Filler {
 public:
  Filler(const Case& one, const AttemptInputs& inputs)
      : variables(to_variables(one.campaign)),
        values(values_for(one, variables, inputs)),
        point_(inputs.point) {}

  [[nodiscard]] std::string filled(std::string_view text, const std::string& what) const {
    try {
      return TextTemplate(text, variables, values).fill(point_);
    } catch (const TemplateError& error) {
      throw InputError(fmt::format("{} cannot be filled in: {}", what, error.what()));
    }
  }

  void fill_command(const std::string& command, Invocation& invocation) const {
    try {
      CommandWithTexts joined =
          join_as_command(TextTemplate(command, variables, values).pieces(&point_));
      invocation.command = std::move(joined.command);
      std::ranges::move(joined.environment, std::back_inserter(invocation.environment));
    } catch (const TemplateError& error) {
      throw InputError(fmt::format("the command cannot be filled in: {}", error.what()));
    }
  }

  std::vector<Variable> variables;
  CaseValues values;

 private:
  const Point& point_;
};

void require_unchanged(const v1::LinkTarget& target) {
  struct stat status {};
  if (::stat(target.path().c_str(), &status) != 0) {
    throw UnreachableInput(fmt::format(
        "the linked input {} cannot be reached; keep it on a file system that the workers share",
        target.path()));
  }
  if (target.has_size() && (std::cmp_not_equal(status.st_size, target.size()) ||
                            status.st_mtime != target.modified_unix_seconds())) {
    throw InputError(fmt::format(
        "the linked input {} has changed since the campaign was submitted; submit it again",
        target.path()));
  }
}

void place_file(const v1::InputFile& file, const Filler& filler, const AttemptInputs& inputs) {
  const fs::path path = inputs.folder / file.path();
  if (file.kind() == v1::InputFile::KIND_LINK) require_unchanged(file.link());
  if (is_present(path)) return;
  if (path.parent_path() != inputs.folder) fs::create_directories(path.parent_path());
  switch (file.kind()) {
    case v1::InputFile::KIND_FOLDER:
      fs::create_directory(path);
      break;
    case v1::InputFile::KIND_LINK:
      fs::create_symlink(file.link().path(), path);
      break;
    case v1::InputFile::KIND_TEMPLATE:
      write_input(path, filler.filled(file.content(), in_quotes(file.path())), file.executable());
      break;
    default:
      write_input(path, file.content(), file.executable());
  }
}

/// Relative where it can be, so that it holds when the campaign's folder is renamed or copied.
void link_to(const EarlierResult& earlier, const fs::path& folder) {
  const bool is_beside = earlier.folder.parent_path() == folder.parent_path();
  fs::create_directory_symlink(is_beside ? ".." / earlier.folder.filename() : earlier.folder,
                               folder / earlier.name);
}

std::string json_text(const nlohmann::json& value) {
  return value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string earlier_case_json(const EarlierResult& earlier) {
  nlohmann::json object = nlohmann::json::object();
  for (const auto& [name, value] : earlier.outputs) object[name] = value;
  for (const auto& [name, list] : earlier.lists) object[name] = list;
  object[std::string(kFolderOfCase)] = earlier.folder.string();
  return json_text(object);
}

/// The name of a variable, a value or a case has no character that JSON would escape.
std::string parameters_json(const Case& one, const Filler& filler, const AttemptInputs& inputs) {
  const std::vector<Variable>& variables = filler.variables;
  const Point& point = inputs.point;
  std::vector<std::string> members;
  members.reserve(variables.size());
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const std::string text = exact_text(variables[i], point.at(i));
    members.push_back(fmt::format(R"("{}": {})", variables[i].name,
                                  variables[i].is_choice() ? json_text(text) : text));
  }
  for (const v1::CaseValue& each : one.own.values()) {
    const CaseValues::Value& value = filler.values.known.at(each.name());
    const auto* text = std::get_if<std::string>(&value);
    members.push_back(fmt::format(R"("{}": {})", each.name(),
                                  text != nullptr ? json_text(*text) : exact_text(value)));
  }
  for (const EarlierResult& earlier : inputs.after)
    members.push_back(fmt::format(R"("{}": {})", earlier.name, earlier_case_json(earlier)));
  return fmt::format("{{{}}}\n", fmt::join(members, ", "));
}

/// With those of the properties.
std::string names_of_constants(const std::vector<Variable>& variables) {
  std::vector<std::string> names;
  for (const Variable& each : variables) {
    if (!each.is_chosen()) names.push_back(each.name);
  }
  return fmt::format("{}", fmt::join(names, " "));
}

/// Writes the file that a Dakota or NOMAD driver reads, and adds the arguments that it expects.
/// Drivers go by position, so it has no constants and properties, which any edit may add.
void address_driver(const Case& one, const AttemptInputs& inputs, Invocation& invocation) {
  std::vector<Variable> variables;
  Point point;
  for (ChosenVariable& each : chosen_variables(one.campaign)) {
    point.push_back(inputs.point.at(each.place));
    variables.push_back(std::move(each));
  }
  if (is_dakota_driver(one.simulation)) {
    const bool is_aprepro =
        one.simulation.protocol() == v1::SimulationSpec::PROTOCOL_DAKOTA_APREPRO;
    write_input(inputs.folder / kDakotaParameters,
                dakota_parameters(is_aprepro ? DakotaFormat::kAprepro : DakotaFormat::kStandard,
                                  variables, point, driver_responses(one), inputs.evaluation));
    invocation.command =
        fmt::format("{} {} {}", trim(invocation.command), kDakotaParameters, kDakotaResults);
    invocation.environment.emplace_back("DAKOTA_PARAMETERS_FILE", kDakotaParameters);
    invocation.environment.emplace_back("DAKOTA_RESULTS_FILE", kDakotaResults);
  } else if (one.simulation.protocol() == v1::SimulationSpec::PROTOCOL_NOMAD) {
    write_input(inputs.folder / kNomadInput, nomad_input(variables, point));
    invocation.command = fmt::format("{} {}", trim(invocation.command), kNomadInput);
  }
}

}  // namespace

Invocation prepare_run_folder(const Case& one, const AttemptInputs& inputs) {
  const Filler filler(one, inputs);
  fs::create_directories(inputs.folder);
  // First, so that nothing in an earlier case's folder is set aside.
  for (const EarlierResult& earlier : inputs.after) fs::remove_all(inputs.folder / earlier.name);
  set_earlier_results_aside(one, inputs.folder, inputs.attempt);
  for (const v1::InputFile* file : one.files) place_file(*file, filler, inputs);
  for (const EarlierResult& earlier : inputs.after) link_to(earlier, inputs.folder);
  write_input(inputs.folder / kParametersJson, parameters_json(one, filler, inputs));

  Invocation invocation{.environment = {{"SEXTANT_EVALUATION", std::to_string(inputs.evaluation)},
                                        {"SEXTANT_ATTEMPT", std::to_string(inputs.attempt)},
                                        {"SEXTANT_CAMPAIGN", one.campaign.name()},
                                        {"SEXTANT_CAMPAIGN_DIR", one.campaign.source().folder()}}};
  if (!one.own.name().empty()) invocation.environment.emplace_back("SEXTANT_CASE", one.own.name());
  if (!one.campaign.constants().empty() || !one.campaign.choices().empty())
    invocation.environment.emplace_back("SEXTANT_CONSTANTS", names_of_constants(filler.variables));
  filler.fill_command(one.simulation.command(), invocation);
  for (const v1::EnvironmentVariable& variable : one.simulation.env()) {
    invocation.environment.emplace_back(variable.name(),
                                        filler.filled(variable.value(), "$" + variable.name()));
  }
  address_driver(one, inputs, invocation);
  return invocation;
}

}  // namespace sextant
