#include "common/simulator/drivers.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <stdexcept>
#include <vector>

#include "common/spec/variable_values.h"
#include "common/text/strings.h"
#include "common/text/text_file.h"

namespace sextant {
namespace {

struct Word {
  std::string text;
  std::size_t line = 0;
  std::size_t offset = 0;
  /// It stands for the rest of a line that is too long, and may be only a part of a word.
  bool is_cut = false;
};

/// A value that a driver gave, and the label after it, if any.
struct DriverValue {
  Word word;
  std::string label;
};

std::vector<Word> first_words(const ResultFile& file, std::size_t most) {
  std::vector<Word> words;
  for_each_line(file.path, [&](const TextLine& line) {
    if (words.size() >= most) return;
    for (const std::string_view word : split_words(trim(line.text))) {
      words.push_back({std::string(word), line.number,
                       static_cast<std::size_t>(word.data() - line.text.data())});
    }
    if (!line.is_too_long) return;
    if (words.empty() || words.back().line != line.number) words.push_back({.line = line.number});
    words.back().is_cut = true;
  });
  return words;
}

void require_whole(const ResultFile& file, const Word& word) {
  if (!word.is_cut) return;
  throw std::runtime_error(
      fmt::format("{} is longer than {} MiB; have the driver write only its values there",
                  file.place(word.line), kLongestLine >> 20U));
}

/// Dakota writes 16 digits; a 17th is added where the value needs it.
std::string dakota_number(double value) {
  const std::string usual = fmt::format("{:.15e}", value);
  return read_number(usual).value == value ? usual : fmt::format("{:.16e}", value);
}

Readings match_responses(const SharedFile& file, const std::vector<DriverValue>& values,
                         std::span<const std::string> responses) {
  if (values.size() != responses.size()) {
    throw std::runtime_error(fmt::format(
        "{} holds {} values than the {} expected ({}); list all that the driver gives, in its "
        "order, as `responses` under [simulation]",
        file->name, values.size() < responses.size() ? "fewer" : "more", responses.size(),
        listed(responses)));
  }
  const std::set<std::string_view> names(responses.begin(), responses.end());
  Readings readings;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto& [word, label] = values[i];
    // Dakota goes by position alone, but a label that names a response is the surer guide.
    const std::string& name = names.contains(label) ? label : responses[i];
    const Origin origin{file, word.line, word.offset, word.text.size(),
                        fmt::format("value {}", i + 1)};
    if (!readings.emplace(name, Reading{read_number(word.text), origin}).second) {
      throw std::runtime_error(
          fmt::format("the labels in {} contradict the order {}; give the driver's own as "
                      "`responses` under [simulation]",
                      file->name, listed(responses)));
    }
  }
  return readings;
}

}  // namespace

std::string dakota_parameters(DakotaFormat format, std::span<const Variable> variables,
                              const Point& point, std::span<const std::string> responses,
                              std::int64_t evaluation) {
  std::string text;
  const auto add_line = [&](const auto& value, std::string_view tag) {
    text += format == DakotaFormat::kStandard
                ? fmt::format("{:>43} {}\n", value, tag)
                : fmt::format("{:20}{{ {:<15} = {:>22} }}\n", "", tag, value);
  };
  const auto add_count = [&](std::int64_t count, std::string_view tag,
                             std::string_view aprepro_tag) {
    add_line(count, format == DakotaFormat::kStandard ? tag : aprepro_tag);
  };
  add_count(std::ssize(variables), "variables", "DAKOTA_VARS");
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const Variable& each = variables[i];
    const std::string value =
        each.integer || each.is_choice() ? exact_text(each, point[i]) : dakota_number(point[i]);
    add_line(each.is_choice() && format == DakotaFormat::kAprepro ? '"' + value + '"' : value,
             each.name);
  }
  add_count(std::ssize(responses), "functions", "DAKOTA_FNS");
  for (std::size_t i = 0; i < responses.size(); ++i) {
    add_line(1, fmt::format("ASV_{}:{}", i + 1, responses[i]));
  }
  // Dakota lists only the continuous variables here.
  add_count(std::ssize(variables) - std::ranges::count_if(variables, &Variable::is_discrete),
            "derivative_variables", "DAKOTA_DER_VARS");
  for (std::size_t i = 0, listed_so_far = 0; i < variables.size(); ++i) {
    if (!variables[i].is_discrete())
      add_line(i + 1, fmt::format("DVV_{}:{}", ++listed_so_far, variables[i].name));
  }
  add_count(0, "analysis_components", "DAKOTA_AN_COMPS");
  add_count(evaluation, "eval_id", "DAKOTA_EVAL_ID");
  add_count(0, "metadata", "DAKOTA_METADATA");
  return text;
}

std::string nomad_input(std::span<const Variable> variables, const Point& point) {
  std::string line;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    line += (i == 0 ? "" : " ") + (variables[i].is_choice() ? format_whole(point[i])
                                                            : exact_text(variables[i], point[i]));
  }
  return line + "\n";
}

Readings read_dakota_results(const SharedFile& file, std::span<const std::string> responses) {
  const std::vector<Word> words = first_words(*file, 2 * responses.size() + 1);
  if (!words.empty() && lower_case(words.front().text).starts_with("fail")) {
    throw std::runtime_error(
        fmt::format("the driver wrote {} to {}", in_quotes(words.front().text), file->name));
  }
  std::vector<DriverValue> values;
  for (const Word& word : words) {
    // Derivatives follow the values, in brackets.
    if (word.text.starts_with('[')) break;
    require_whole(*file, word);
    const bool is_label = !values.empty() && values.back().label.empty() &&
                          values.back().word.line == word.line && !looks_like_number(word.text);
    if (is_label) {
      values.back().label = word.text;
    } else {
      values.push_back({.word = word});
    }
  }
  return match_responses(file, values, responses);
}

Readings read_nomad_output(const SharedFile& file, std::span<const std::string> responses) {
  std::vector<DriverValue> values;
  for (const Word& word : first_words(*file, responses.size() + 1)) {
    // NOMAD reads only the first line, so drivers print what they like below it.
    const bool is_first_line_whole = values.size() == responses.size() && !values.empty() &&
                                     values.front().word.line == values.back().word.line;
    if (is_first_line_whole && word.line > values.front().word.line) break;
    require_whole(*file, word);
    if (!looks_like_number(word.text)) {
      throw std::runtime_error(
          fmt::format("{}: {} is not a number; a NOMAD driver prints only those on its first line",
                      file->place(word.line), in_quotes(word.text)));
    }
    values.push_back({.word = word});
  }
  return match_responses(file, values, responses);
}

}  // namespace sextant
