#include "tests/fuzz/targets.h"

#include <re2/re2.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "client/data/csv_import.h"
#include "common/access/access_file.h"
#include "common/simulator/results.h"
#include "common/spec/check_spec.h"
#include "common/spec/definition.h"
#include "common/spec/text_template.h"
#include "common/table/cells.h"
#include "common/table/headings.h"
#include "common/table/table_reader.h"
#include "common/text/csv.h"
#include "common/text/duration.h"
#include "common/text/number_lists.h"
#include "common/text/numbers.h"
#include "server/daemon/addresses.h"
#include "server/slurm/answers.h"
#include "server/slurm/job_script.h"
#include "sextant/formula.h"
#include "tests/harness/full_campaign.h"
#include "tests/harness/mangling.h"
#include "tests/harness/spec_from_toml.h"

namespace sextant {
namespace {

void promise(bool holds, const std::string& what) {
  if (!holds) throw std::logic_error("broken promise: " + what);
}

bool is_finite(double value) {
  return std::isfinite(value);
}

bool check_encoding(const std::string& input) {
  const std::string text = decode_text(input);
  promise(is_utf8(text), "decoded text is UTF-8");
  promise(printable(input).find('\x1B') == std::string::npos, "printable text has no escape");
  TextDecoder decoder(detect_encoding(input));
  const std::size_t cut = input.size() / 2;
  std::string pieces = decoder.decode(input.substr(0, cut), /*is_last=*/false);
  pieces += decoder.decode(input.substr(cut), /*is_last=*/true);
  promise(pieces == text, "a file in pieces reads as the whole does");
  return true;
}

bool check_number(const std::string& input) {
  for (const ReadNumber& number : {read_number(input), read_cell_number(input)}) {
    promise(number.value ? is_finite(*number.value) : !number.problem.empty(),
            "a value or a cause");
    promise(is_utf8(number.problem), "the cause is UTF-8");
    if (!number.value) continue;
    promise(read_number(format_exact(*number.value)).value == number.value, "it reads back");
  }
  return read_number(input).value.has_value();
}

bool check_duration(const std::string& input) {
  const std::optional<double> seconds = parse_duration(input);
  if (!seconds) return false;
  promise(is_finite(*seconds) && *seconds >= 0, "a duration is finite, and not negative");
  promise(!format_duration(*seconds).starts_with('-'), "it can be shown");
  return true;
}

bool check_cell(const std::string& input) {
  const std::string cell = csv_text_cell(to_utf8(input));
  const std::string row = cell + ",end";
  const Cells cells(row, ',');
  promise(cells.size() == 2 && cells[1].text == "end", "text stays in its cell");
  promise(cells[0].text.find_first_of("=+-@") != 0, "text is no spreadsheet's formula");
  return true;
}

bool check_requirement(const std::string& input) {
  try {
    const Requirement requirement = Requirement::parse(input);
    promise(requirement.lower <= requirement.upper, "the limits are in order");
    const Formula& formula = requirement.formula;
    std::ignore = formula.evaluate(std::vector(formula.names().size(), 1.0));
    if (const std::optional<LinearForm> linear = formula.linear_form()) {
      promise(linear->coefficients.size() == formula.names().size(), "a coefficient for each name");
    }
    return true;
  } catch (const FormulaError&) {
    return false;
  }
}

bool check_template(const std::string& input) {
  static const std::vector<std::string> kVariables = {"span", "λ"};
  try {
    const std::string filled = TextTemplate(input, kVariables).fill({34.0, 0.1});
    promise(filled == input || input.find("{{") != std::string::npos, "plain text stays as it is");
    return true;
  } catch (const TemplateError&) {
    return false;
  }
}

/// All that the coordinator does with a spec that it has accepted.
void use_spec(const v1::CampaignSpec& spec) {
  const auto stays_inside = [](const std::string& path) {
    return ("/folder" / std::filesystem::path(path)).lexically_normal().string() ==
           "/folder/" + path;
  };
  promise(stays_inside(spec.name()), "the name stays in its folder");
  for (const v1::InputFile& file : spec.files()) promise(stays_inside(file.path()), "so do files");
  promise(v1::CampaignSpec().ParseFromString(spec.SerializeAsString()), "it can be stored");
  const Definition definition(spec);
  promise(std::ranges::all_of(starting_point(definition.problem()), is_finite), "a finite start");
  std::ignore = slurm::job_script({.pool = {"pool", "/folder"},
                                   .campaign = spec.name(),
                                   .campaign_folder = spec.source().folder(),
                                   .resources = spec.slurm()});
}

bool check_campaign_file(const std::string& input) {
  static ScratchFolder folder;
  try {
    use_spec(spec_from_toml(folder, input));
    return true;
  } catch (const CampaignFileError& error) {
    promise(RE2::PartialMatch(to_utf8(error.what()), "wing.toml:[1-9]"), "an error has a line");
    return false;
  }
}

/// What a client of the API can send, whatever a campaign file can say.
bool check_submitted_spec(const std::string& input) {
  const google::protobuf::LogSilencer silence;
  v1::CampaignSpec spec;
  if (!spec.ParseFromString(input)) return false;
  try {
    spec = check_spec(spec).spec;
  } catch (const InvalidSpec&) {
    return false;
  }
  use_spec(spec);
  return true;
}

std::string submitted_spec() {
  ScratchFolder folder;
  folder.write("mesh/wing.msh", "mesh");
  folder.write("wing.inp.tmpl", "{{x:.3f}}");
  const std::string more =
      "files = ['mesh']\ntemplates = ['wing.inp.tmpl']\n[constraints]\nband = '1 <= x + y <= 4'";
  v1::CampaignSpec spec = spec_from_toml(folder, drag_campaign(more));
  spec.clear_source();
  return spec.SerializeAsString();
}

bool check_import(const std::string& input) {
  static const v1::CampaignSpec kSpec = spec_from_toml(drag_campaign());
  try {
    for (const auto& row : read_earlier_results(kSpec, decode_text(input), {}).evaluations) {
      promise(row.point_size() == 2 && std::ranges::all_of(row.point(), is_finite),
              "a whole point");
      promise(!row.failure().empty() || is_finite(row.outputs().at("drag")), "a value or a cause");
    }
    return true;
  } catch (const ImportError& error) {
    promise(RE2::PartialMatch(to_utf8(error.what()), "^row [1-9]"), "an error names the row");
    return false;
  }
}

bool gives_results(const v1::CampaignSpec& spec, const ScratchFolder& folder) {
  const Results results = read_results(first_case(spec), run_files_in(folder.path()));
  promise(results.outputs.contains("drag") || results.lists.contains("drag") ||
              !results.failure.empty(),
          "a value or a cause");
  promise(is_utf8(results.failure), "the cause is UTF-8");
  for (const auto& [name, value] : results.outputs) {
    promise(is_finite(value) && is_utf8(name), "outputs can be sent");
  }
  for (const auto& [name, list] : results.lists) {
    promise(std::ranges::all_of(list, is_finite) && is_utf8(name), "lists can be sent");
    promise(read_list(format_list(list)).values == list, "a list reads back");
  }
  return results.failure.empty();
}

/// The input is what the simulation prints, and each file that it writes.
bool check_results(const std::string& input) {
  static const std::string kSources =
      "fail_if = 'div(erged)?'\n[outputs]\na = { column = 'Cd', take = 'min' }\nb = { column = 2 "
      "}\n"
      "e = { column = 'Cd', take = 'mean', last = '50%' }\nf = { column = 1, table = 'Cd' }\n"
      "c = { pattern = 'Cd ?([0-9.]*)' }\nd = { file = 'out.json', json = 'e[*].f' }\n"
      "g = { column = 'Cd', take = 'all' }\nh = { column = 'Cd max', table = 't / last', empty = "
      "'skip' }";
  static const std::array kSpecs = {
      spec_from_toml(drag_campaign(kSources)), spec_from_toml(drag_campaign("protocol = 'dakota'")),
      spec_from_toml(drag_campaign("protocol = 'nomad'")),
      spec_from_toml(drag_campaign("[outputs]\ndrag = { file = 'out.json' }"))};
  static ScratchFolder folder;
  for (const char* name : {"stdout.log", "results.out", "out.json"}) folder.write(name, input);
  bool has_succeeded = false;
  for (const v1::CampaignSpec& spec : kSpecs)
    has_succeeded = gives_results(spec, folder) || has_succeeded;
  return has_succeeded;
}

/// The input's first line is the keys that follow `start` in an inline table, and the rest is the
/// file table.txt. None if the keys are refused, or the file as a fit's data.
std::optional<v1::CampaignSpec> spec_with_keys(ScratchFolder& folder, const std::string& start,
                                               const std::string& input) {
  const std::size_t end = std::min(input.find('\n'), input.size());
  folder.write("table.txt", input.substr(std::min(end + 1, input.size())));
  try {
    return spec_from_toml(folder, drag_campaign(start + input.substr(0, end) + " }"));
  } catch (const CampaignFileError& error) {
    promise(RE2::PartialMatch(to_utf8(error.what()), "wing.toml:[1-9]"), "an error has a line");
    return std::nullopt;
  }
}

bool check_column(const std::string& input) {
  static ScratchFolder folder;
  const auto spec = spec_with_keys(folder, "[outputs]\ndrag = { file = 'table.txt', ", input);
  return spec && gives_results(*spec, folder);
}

bool check_fit(const std::string& input) {
  static ScratchFolder folder;
  const auto spec = spec_with_keys(folder, "[fit]\nforce = { data = 'table.txt', ", input);
  if (!spec) return false;
  use_spec(*spec);
  const v1::FitSpec& fit = spec->fit(0);
  const v1::Measurements& read = fit.measurements();
  promise(std::ranges::any_of(read.values(), is_finite), "a measurement or a cause");
  promise(read.x().empty() || read.x_size() == read.values_size(), "an x for each measurement");
  for (const double x : read.x()) {
    promise(is_finite(x) && (!fit.has_x_min() || x >= fit.x_min()) &&
                (!fit.has_x_max() || x <= fit.x_max()),
            "each x is within its limits");
  }
  return true;
}

bool check_tables(const std::string& input) {
  const std::string text = decode_text(input);
  std::size_t rows = 0;
  for (const bool is_by_name : {false, true}) {
    TableQuery query{.hints = {.heading = "Cd"},
                     .takes_labelled_lines = !is_by_name && input.size() % 2 == 0};
    if (is_by_name)
      query.is_sought = [](const TextLine& line) { return mentions_heading(line.text, "Cd"); };
    std::size_t last_line = 0;
    TableReader reader(query, [&](const TableRow& row) {
      const Layout& layout = row.table.layout;
      promise(
          row.fit != RowFit::kRow || std::exchange(last_line, row.line.number) < row.line.number,
          "a line is one whole row at most");
      promise(layout.headings.empty() || layout.headings.size() == layout.width,
              "a heading for each column");
      promise(row.fit == RowFit::kRow ? row.cells.filled() <= layout.width : is_utf8(row.damage()),
              "a whole row or a cause");
      for (const Cell& cell : row.cells)
        promise(
            row.line.text.begin() <= cell.text.begin() && cell.text.end() <= row.line.text.end(),
            "cells lie in their line");
      ++rows;
    });
    for_each_line_in(text, [&](const TextLine& line) { reader.read(line); });
    reader.end_file();
  }
  return rows > 0;
}

bool check_job_listing(const std::string& input) {
  const std::vector<slurm::ListingLine> jobs = slurm::parse_listing(input, unix_time());
  for (const slurm::ListingLine& line : jobs) {
    const v1::Job& job = line.listed.job;
    promise(RE2::FullMatch(job.id(), "[0-9]+"), "an id is a number");
    promise(is_utf8(job.state()) && is_utf8(job.reason()), "a job can be sent");
    promise(is_finite(job.submitted_time()), "a job can be stored");
  }
  return !jobs.empty();
}

bool check_endpoint(const std::string& input) {
  std::string text;
  try {
    text = Endpoint::parse(input).text();
  } catch (const std::invalid_argument&) {
    return false;
  }
  promise(Endpoint::parse(text).text() == text, "it reads back the same");
  return true;
}

bool check_access_file(const std::string& input) {
  std::optional<v1::Access> access;
  try {
    access = parse_access(input, "file");
  } catch (const std::runtime_error& error) {
    promise(!RE2::PartialMatch(error.what(), "hush"), "an error does not show the token");
    return false;
  }
  promise(!access->addresses().empty(), "there is an address to dial");
  return true;
}

}  // namespace

const std::vector<FuzzTarget>& fuzz_targets() {
  static const std::vector<FuzzTarget> kTargets = {
      {"encoding",
       {"\xEF\xBB\xBFl\xE4nge\r\n", as_utf16("länge = 1.5\r\n翼 = 2\n")},
       check_encoding},
      {"number", {"-1.2345D+02 MPa", "0.125+003"}, check_number},
      {"duration", {"1h30m", "2-12:00:30", "0.5s"}, check_duration},
      {"cell", {"=1+2", "a, \"b\"\nc"}, check_cell},
      {"requirement",
       {"0.05 <= -a^2 / max(é, .5e1, pi) <= 2.4e8", "2*(a - b/4) == sin(1) + c",
        "rms(u[-1] * v) <= interp(0.3, x, y)"},
       check_requirement},
      {"template",
       {"A {{span:10.4f}}, {{max(span, λ)^2:8}}\n{{\"{{\"}} {{λ:+.3e}}"},
       check_template},
      {"campaign_file",
       {std::string(kFullCampaign), std::string(kCampaignWithCases), drag_campaign()},
       check_campaign_file},
      {"submitted_spec",
       {submitted_spec(), spec_from_toml(kFullCampaign).SerializeAsString(),
        spec_from_toml(kCampaignWithCases).SerializeAsString()},
       check_submitted_spec},
      {"import",
       {"Title\nx;y;drag;status\n1,5;\"2\";1.250,5;ok\n3;4;;failed\n",
        "%eval_id interface x y drag\n1 NO_ID 0.5 2 1e-3\n"},
       check_import},
      {"results",
       {"t,Cd\n1,\"0.5\"\nCd 1.5\ndrag = 1.0D0\n", "1.5 drag\n[ 0 1 ]", "1.5\r\n",
        "drag = 1\nu = [1, 2.5,\n np.float64(3)]\n",
        "{\"drag\": 1,\n\"e\": [{\"f\": NaN}]} // remark"},
       check_results},
      {"column",
       {"column = 'Cd', take = 'mean', empty = 'skip', totals = 'skip'\n"
        "part,Cd,Cl\nwing,1,2\nfin,,3\nbody,2,4\nTotal,3,9\n",
        "column = 2, take = 'max', totals = 'keep', separator = 'tab'\nwing\t1\nsum\t1\n",
        "column = 2, table = 'step 1 / forces / last'\n S T E P 1\n\n forces at time 1\n\n 1 "
        "2.5\n\n"
        " forces at time 2\n\n 1 3.5\n\n S T E P 2\n\n forces at time 3\n\n 1 4.5\n",
        "column = 'E', table = 1, last = '50%', take = 'min'\n"
        "      N     E     dE\nDAV:  1   -0.1\n\n      N     E     dE\nDAV:  1   -0.2   0.1\n"},
       check_column},
      {"fit",
       {"column = 3, x = 2, simulated_x = 'u', x_min = 1, x_max = 3, where = { specimen = 'A' }\n"
        "specimen;u;F\n;mm;N\nA;0;0\nA;1;2,5\nB;1;3\nA;2;9,9E+37\nA;3;N/A\nA;4;7\n",
        "column = 'F', sigma = 's', totals = 'skip', table = 'test 2 / load'\n"
        "Test 1\n\nload\nF,s\n1,1\n\nTest 2\n\nload\nF,s\n2,0.5\n4,0.5\n",
        "x = 'time', simulated_x = 't', where = { run = 2 }, decimal = 'point'\n"
        "time\trun\tforce\n14:05:30\t2\t1.250\n14:05:31\t2\t2\nMean\t2\t1.625\n"},
       check_fit},
      {"tables",
       {("run 2\nStep Cd Cl\n0 1.5 2\nWARNING: 3\n10 1.0e-3 2\nLoop time of 1\n\nStep Cd\n10 4\n9% "
         "CPU"),
        "@ s0 legend \"Cd\"\n# t\t(x y)\n1\t((2 3) [4, 5])\n&\n1\t\t2\t3\n",
        "Cd Cl\n1  1.5 \"\"\n2      333\n", "t;note;Cd\n1;\"a\nb\";0,5\nsum;;1\n",
        "1  A  PAGE 1\n D I S P L A C E M E N T\n\n POINT ID.  TYPE  Cd\n 1  run A  0.0\n"},
       check_tables},
      {"job_listing",
       {"A | banner\n7|PENDING|2|100|900|4500|Priority\n9|CANCELLED by 1000|1|100|N/A|120|None\n"},
       check_job_listing},
      {"endpoint", {"[fd00::2]:7070", "node-1.example:7070"}, check_endpoint},
      {"access_file",
       {R"({"addresses": ["127.0.0.1:1"], "certificate": "c", "token": "hush"})"},
       check_access_file},
  };
  return kTargets;
}

}  // namespace sextant
