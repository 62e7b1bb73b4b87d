// The commands that get a campaign ready: init, check and import.

#include <fmt/core.h>

#include "base/shell.h"
#include "client/campaign_file/campaign_file.h"
#include "client/commands.h"
#include "client/data/csv_export.h"
#include "client/data/csv_import.h"
#include "client/errors.h"
#include "client/setup/check_page.h"
#include "client/setup/starter.h"
#include "client/view/json.h"
#include "text/strings.h"
#include "text/text_file.h"

namespace sextant {
namespace {

/// An import travels as one message, beside the spec.
constexpr std::size_t kLargestImport = std::size_t{64} << 20U;

struct InitArguments {
  std::string folder = ".";
};

struct CheckArguments {
  std::string file;
  int repeats = 1;
  std::string parent;
};

struct ImportArguments {
  std::string file;
  std::string data;
  std::vector<std::string> columns;
  std::string decimal;
  bool dry_run = false;
  v1::OnChange on_change = v1::ON_CHANGE_REFUSE;
};

int init_campaign(const Common& common, const InitArguments& arguments) {
  const std::vector<std::filesystem::path> files = write_starter(arguments.folder);
  print_result(common.json ? files_json(files)
                           : fmt::format("Wrote {0} and {1}. Try them, then make them yours:\n"
                                         "  sextant check {2}\n  sextant run {2}\n",
                                         files[0].string(), files[1].string(),
                                         shell_word(files[0].string())));
  return kExitDone;
}

int check_campaign(const Common& common, const CheckArguments& arguments) {
  v1::CampaignSpec spec = read_campaign_file(arguments.file);
  const std::filesystem::path parent =
      arguments.parent.empty() ? std::filesystem::temp_directory_path().string() : arguments.parent;
  const Check check = run_check(std::move(spec), arguments.repeats, parent);
  print_result(common.json ? check_json(check) : check_page(check, Terminal::of_standard_output()));
  return check.has_failed() ? kExitBroken : kExitDone;
}

ImportedTable read_table(const v1::CampaignSpec& spec, const ImportArguments& arguments) {
  ImportOptions options;
  if (!arguments.decimal.empty()) options.decimal_mark = arguments.decimal == "comma" ? ',' : '.';
  for (const std::string& column : arguments.columns) {
    const std::size_t sign = column.find('=');
    if (sign == std::string::npos) {
      throw std::invalid_argument(
          fmt::format("--column {}: write NAME=HEADING", in_quotes(column)));
    }
    options.headings[column.substr(0, sign)] = column.substr(sign + 1);
  }
  try {
    return read_earlier_results(spec, read_text_file(arguments.data, kLargestImport), options);
  } catch (const ImportError& error) {
    throw std::invalid_argument(
        fmt::format("{}, {}. Nothing was imported.", arguments.data, error.what()));
  } catch (const std::system_error& error) {
    throw std::invalid_argument(error.what());
  }
}

int import_results(const Common& common, const ImportArguments& arguments) {
  v1::ImportEvaluationsRequest request;
  *request.mutable_spec() = read_campaign_file(arguments.file);
  request.set_on_change(arguments.on_change);
  ImportedTable table = read_table(request.spec(), arguments);
  for (const std::string& note : table.notes) fmt::print(stderr, "note: {}\n", note);
  if (arguments.dry_run) {
    print_result(imported_csv(request.spec(), table.evaluations));
    return kExitDone;
  }
  for (v1::ImportedEvaluation& one : table.evaluations) *request.add_evaluations() = std::move(one);
  const v1::ImportEvaluationsResponse response =
      Connection(common.location, Need::kToCreate).call(request);
  for (const std::string& note : response.notes()) fmt::print(stderr, "note: {}\n", note);
  print_result(common.json
                   ? import_json(request.spec().name(), response)
                   : fmt::format("{}: imported {}; {} stored already\n", request.spec().name(),
                                 counted(response.added(), "result"), response.duplicates()));
  return kExitDone;
}

}  // namespace

void add_setup_commands(Commands& commands) {
  const auto init =
      commands.add({"init", "Start", "Write a campaign and a simulation that run as they are",
                    "sextant init && sextant run campaign.toml"},
                   init_campaign);
  init.command.add_option("FOLDER", init.arguments.folder, "Where to write them [default: here]");

  const auto check = commands.add(
      {"check", "Start", "Validate a campaign file, and try its simulation on the start",
       "sextant check wing.toml --repeat 5"},
      check_campaign);
  check.command.add_option("FILE", check.arguments.file, "The campaign file")->required();
  check.command
      .add_option("--repeat", check.arguments.repeats, "Run it so often, to estimate the noise")
      ->check(CLI::Range(1, 10'000));
  check.command
      .add_option("--in", check.arguments.parent,
                  "Where to make its folder [default: $TMPDIR, else /tmp]")
      ->type_name("DIR");

  const auto load =
      commands.add({"import", "Start", "Give a campaign earlier results, at no cost in budget",
                    "sextant import wing.toml earlier.csv --column fuel=obj_fn"},
                   import_results);
  load.command.add_option("FILE", load.arguments.file, "The campaign file")->required();
  load.command.add_option("DATA", load.arguments.data, "CSV, or Dakota's tabular file")->required();
  load.command
      .add_option("--column", load.arguments.columns, "The heading of a variable or an output")
      ->type_name("NAME=HEADING")
      ->allow_extra_args(false);
  load.command
      .add_option("--decimal", load.arguments.decimal,
                  "The decimal mark, where the file leaves it open")
      ->check(CLI::IsMember({"point", "comma"}));
  load.command.add_flag("--dry-run", load.arguments.dry_run,
                        "Print what was read as CSV, and store nothing");
  add_on_change_flags(load.command, load.arguments.on_change);
}

}  // namespace sextant
