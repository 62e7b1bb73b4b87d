#include "common/simulator/run_folder.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include "common/os/files.h"
#include "common/os/process.h"
#include "common/simulator/drivers.h"
#include "common/simulator/result_files.h"
#include "common/spec/conversion.h"
#include "common/spec/output_sources.h"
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

std::string filled(std::string_view text, const std::vector<Variable>& variables,
                   const Point& point, const std::string& what) {
  try {
    return TextTemplate(text, variables).fill(point);
  } catch (const TemplateError& error) {
    throw InputError(fmt::format("{} cannot be filled in: {}", what, error.what()));
  }
}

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

void place_file(const v1::InputFile& file, const std::vector<Variable>& variables,
                const AttemptInputs& inputs) {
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
      write_input(path, filled(file.content(), variables, inputs.point, in_quotes(file.path())),
                  file.executable());
      break;
    default:
      write_input(path, file.content(), file.executable());
  }
}

/// A variable's name has no character that JSON would escape.
std::string parameters_json(const std::vector<Variable>& variables, const Point& point) {
  std::vector<std::string> members;
  members.reserve(variables.size());
  for (std::size_t i = 0; i < variables.size(); ++i) {
    members.push_back(
        fmt::format(R"("{}": {})", variables[i].name, exact_text(variables[i], point.at(i))));
  }
  return fmt::format("{{{}}}\n", fmt::join(members, ", "));
}

/// Writes the file that a Dakota or NOMAD driver reads, and adds the arguments that it expects.
void address_driver(const v1::CampaignSpec& spec, const std::vector<Variable>& variables,
                    const AttemptInputs& inputs, Invocation& invocation) {
  if (is_dakota_driver(spec)) {
    const bool is_aprepro =
        spec.simulation().protocol() == v1::SimulationSpec::PROTOCOL_DAKOTA_APREPRO;
    write_input(
        inputs.folder / kDakotaParameters,
        dakota_parameters(is_aprepro ? DakotaFormat::kAprepro : DakotaFormat::kStandard, variables,
                          inputs.point, driver_responses(spec), inputs.evaluation));
    invocation.command =
        fmt::format("{} {} {}", trim(invocation.command), kDakotaParameters, kDakotaResults);
    invocation.environment.emplace_back("DAKOTA_PARAMETERS_FILE", kDakotaParameters);
    invocation.environment.emplace_back("DAKOTA_RESULTS_FILE", kDakotaResults);
  } else if (spec.simulation().protocol() == v1::SimulationSpec::PROTOCOL_NOMAD) {
    write_input(inputs.folder / kNomadInput, nomad_input(variables, inputs.point));
    invocation.command = fmt::format("{} {}", trim(invocation.command), kNomadInput);
  }
}

}  // namespace

Invocation prepare_run_folder(const v1::CampaignSpec& spec, const AttemptInputs& inputs) {
  const std::vector<Variable> variables = to_variables(spec);
  fs::create_directories(inputs.folder);
  set_earlier_results_aside(spec, inputs.folder, inputs.attempt);
  for (const v1::InputFile& file : spec.files()) place_file(file, variables, inputs);
  write_input(inputs.folder / kParametersJson, parameters_json(variables, inputs.point));

  Invocation invocation{
      .command = filled(spec.simulation().command(), variables, inputs.point, "the command"),
      .environment = {{"SEXTANT_EVALUATION", std::to_string(inputs.evaluation)},
                      {"SEXTANT_ATTEMPT", std::to_string(inputs.attempt)},
                      {"SEXTANT_CAMPAIGN", spec.name()},
                      {"SEXTANT_CAMPAIGN_DIR", spec.source().folder()}}};
  for (const v1::EnvironmentVariable& variable : spec.simulation().env()) {
    invocation.environment.emplace_back(
        variable.name(), filled(variable.value(), variables, inputs.point, "$" + variable.name()));
  }
  address_driver(spec, variables, inputs, invocation);
  return invocation;
}

}  // namespace sextant
