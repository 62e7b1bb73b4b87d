#include "client/campaign_file/campaign_file.h"

#include <fmt/format.h>

#include "client/campaign_file/formula_only.h"
#include "client/campaign_file/input_files.h"
#include "client/campaign_file/measurements.h"
#include "client/campaign_file/read_cases.h"
#include "client/campaign_file/read_choices.h"
#include "client/campaign_file/read_keys.h"
#include "client/campaign_file/toml_parser.h"
#include "common/text/text_file.h"

namespace sextant {
namespace {

/// Room for the most variables and constraints that a spec may have.
constexpr std::size_t kLargestCampaignFile = std::size_t{16} << 20U;

bool is_standard_input(const std::filesystem::path& file) {
  return file == "-" && !std::filesystem::exists(file);
}

std::string default_name(const std::filesystem::path& file) {
  if (is_standard_input(file)) return "campaign";
  return to_utf8((file.extension() == ".toml" ? file.stem() : file.filename()).string());
}

v1::CampaignSource read_source(const std::filesystem::path& file) {
  v1::CampaignSource source;
  source.set_text(
      read_text_file(is_standard_input(file) ? "/dev/stdin" : file, kLargestCampaignFile));
  source.set_folder(std::filesystem::canonical(std::filesystem::absolute(file).parent_path()));
  source.set_file_name(to_utf8(file.filename().string()));
  if (!is_utf8(source.folder())) {
    throw std::system_error(std::make_error_code(std::errc::illegal_byte_sequence));
  }
  return source;
}

/// Lets [outputs] and [fit] name one case's output without quotes.
void join_names_of_cases(Entry& document) {
  const Entry* cases = document.find("cases");
  if (cases == nullptr || !cases->is_table() || cases->members().empty()) return;
  std::set<std::string> names;
  for (const Entry& each : cases->members()) names.insert(each.name());
  for (const char* table : {"outputs", "fit"}) document.join_dotted_names(table, names, "case");
}

/// Lets [scatter] name a choice's property without quotes.
void join_names_of_properties(Entry& document) {
  const Entry* choices = document.find("choices");
  if (choices == nullptr || !choices->is_table()) return;
  std::set<std::string> names;
  for (const Entry& each : choices->members()) names.insert(each.name());
  document.join_dotted_names("scatter", names, "choice");
}

/// Throws TomlError, which has the line of any mistake.
CheckedSpec read_and_check(const std::filesystem::path& file, v1::CampaignSpec spec, Aim aim) {
  Entry document = parse_toml(spec.source().text());
  try {
    join_names_of_cases(document);
    join_names_of_properties(document);
    spec.set_name(default_name(file));
    read_keys(document, spec);
    read_choices_and_constants(document, spec);
    if (const Entry* cases = document.find("cases")) read_cases(*cases, spec);
    add_input_files(document, spec.source().folder() / file.filename(), spec);
    if (const Entry* fits = document.find("fit"))
      add_measurements(*fits, spec.source().folder(), spec);
    CheckedSpec checked = check_spec(std::move(spec), aim);
    find_formula_only(checked);
    return checked;
  } catch (const InvalidSpec& error) {
    throw TomlError(document.line_of(error.key()), error.with_key());
  }
}

}  // namespace

CheckedSpec read_campaign_file(const std::filesystem::path& file, Aim aim) {
  const std::string shown = printable(file.string());
  v1::CampaignSpec spec;
  try {
    *spec.mutable_source() = read_source(file);
  } catch (const std::system_error& error) {
    throw CampaignFileError(fmt::format(
        "{}: {}; give the path of a campaign file of at most {} MiB (`sextant init` writes one)",
        shown, error.code().message(), kLargestCampaignFile >> 20U));
  }
  try {
    return read_and_check(file, std::move(spec), aim);
  } catch (const TomlError& error) {
    throw CampaignFileError(fmt::format("{}:{}: {}", shown, error.line(), error.what()));
  }
}

}  // namespace sextant
