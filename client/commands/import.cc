// sextant import: adds results from a table to a campaign.

#include <fmt/format.h>

#include "client/campaign_file/campaign_file.h"
#include "client/commands/commands.h"
#include "client/connection/errors.h"
#include "client/data/csv_export.h"
#include "client/data/csv_import.h"
#include "client/view/json.h"
#include "client/view/page.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"

namespace sextant {
namespace {

/// It is read into memory whole.
constexpr std::size_t kLargestImport = std::size_t{64} << 20U;

struct ImportArguments {
  std::string file;
  std::string data;
  std::vector<std::string> columns;
  std::optional<char> decimal_mark;
  bool dry_run = false;
  v1::OnChange on_change = v1::ON_CHANGE_REFUSE;
};

ImportedTable read_table(const v1::CampaignSpec& spec, const ImportArguments& arguments) {
  ImportOptions options{.decimal_mark = arguments.decimal_mark};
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
        fmt::format("{}, {}{} Nothing was imported.", arguments.data, error.what(),
                    std::string_view(error.what()).ends_with('?') ? "" : "."));
  } catch (const std::system_error& error) {
    throw std::invalid_argument(error.what());
  }
}

/// In several calls if need be, since a message repeats the outputs' names for each row. Rows that
/// are stored already are passed over, so an import that broke off can be repeated.
v1::ImportEvaluationsResponse send_import(Connection& connection,
                                          v1::ImportEvaluationsRequest request,
                                          std::vector<v1::ImportedEvaluation> rows) {
  // Beside the largest spec, this is well within the largest message.
  constexpr std::size_t kBytesInACall = std::size_t{16} << 20U;
  v1::ImportEvaluationsResponse all;
  for (auto row = rows.begin(); row != rows.end();) {
    request.clear_evaluations();
    for (std::size_t bytes = 0; row != rows.end() && bytes < kBytesInACall; ++row) {
      bytes += row->ByteSizeLong();
      *request.add_evaluations() = std::move(*row);
    }
    const v1::ImportEvaluationsResponse part = connection.call(request);
    all.set_added(all.added() + part.added());
    all.set_duplicates(all.duplicates() + part.duplicates());
    for (const std::string& note : part.notes()) {
      if (std::ranges::count(all.notes(), note) == 0) all.add_notes(note);
    }
    request.set_on_change(v1::ON_CHANGE_REFUSE);
  }
  return all;
}

int import_results(const CommonOptions& common, const ImportArguments& arguments) {
  v1::ImportEvaluationsRequest request;
  *request.mutable_spec() = read_campaign_file(arguments.file, Aim::kExploring).spec;
  request.set_on_change(arguments.on_change);
  ImportedTable table = read_table(request.spec(), arguments);
  for (const std::string& note : table.notes) fmt::print(stderr, "note: {}\n", note);
  if (arguments.dry_run) {
    print_result(imported_csv(request.spec(), table.evaluations));
    return kExitDone;
  }
  Connection connection(common.location, Need::kToCreate);
  const v1::ImportEvaluationsResponse response =
      send_import(connection, request, std::move(table.evaluations));
  for (const std::string& note : response.notes()) fmt::print(stderr, "note: {}\n", note);
  print_result(common.json
                   ? import_json(request.spec().name(), response)
                   : fmt::format("{}: imported {}; {} stored already\n", request.spec().name(),
                                 counted(response.added(), "result"), response.duplicates()));
  return kExitDone;
}

}  // namespace

void add_import_command(Commands& commands) {
  auto [command, arguments] =
      commands.add({.name = "import",
                    .group = "Start",
                    .description = "Add earlier results to a campaign, at no cost in budget",
                    .example = "sextant import wing.toml earlier.csv --column fuel=obj_fn"},
                   import_results);
  add_file_argument(command, arguments.file);
  command.add_option("DATA", arguments.data, "The results: a CSV file, or Dakota's tabular file")
      ->required();
  command
      .add_option("--column", arguments.columns,
                  "Read the variable or output NAME from the column HEADING")
      ->type_name("NAME=HEADING")
      ->allow_extra_args(false);
  add_decimal_option(command, arguments.decimal_mark);
  command.add_flag("--dry-run", arguments.dry_run, "Print what was read as CSV, and store nothing");
  add_on_change_flags(command, arguments.on_change);
}

}  // namespace sextant
