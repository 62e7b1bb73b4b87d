#include "client/campaign_file/toml_parser.h"

#include <fmt/format.h>
#include <re2/re2.h>
#include <toml++/toml.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <utility>

#include "common/text/encoding.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Spells every other character in ASCII while toml++ reads. That lets a bare key be in any script,
/// and keeps clear of version 3.3's undefined behaviour on Latin, Greek and Cyrillic letters.
class AsciiSpelling {
 public:
  explicit AsciiSpelling(std::string_view text) {
    for (int i = 0; text.find(marker_) != std::string_view::npos; ++i) {
      marker_ = fmt::format("Zq{}_", i);
    }
  }

  [[nodiscard]] std::string spell(std::string_view text) const {
    std::string spelt;
    for (const char32_t code : to_code_points(text)) {
      if (code < 0x80) {
        spelt += static_cast<char>(code);
      } else {
        spelt += fmt::format("{}{:0{}x}", marker_, static_cast<std::uint32_t>(code), kDigits);
      }
    }
    return spelt;
  }

  [[nodiscard]] std::string restore(std::string_view spelt) const {
    std::string text;
    for (std::size_t at = 0; (at = spelt.find(marker_)) != std::string_view::npos;) {
      const std::string digits(spelt.substr(at + marker_.size(), kDigits));
      const auto code = static_cast<char32_t>(std::strtoul(digits.c_str(), nullptr, 16));
      text.append(spelt.substr(0, at)).append(from_code_points({&code, 1}));
      spelt.remove_prefix(at + marker_.size() + digits.size());
    }
    return to_utf8(text.append(spelt));
  }

 private:
  static constexpr std::size_t kDigits = 6;

  std::string marker_ = "Zq_";
};

/// A date alone means its start. Without an offset, the time is local.
Entry::Moment moment_of(const toml::date_time& given) {
  std::tm parts{.tm_sec = given.time.second,
                .tm_min = given.time.minute,
                .tm_hour = given.time.hour,
                .tm_mday = given.date.day,
                .tm_mon = given.date.month - 1,
                .tm_year = given.date.year - 1900,
                .tm_isdst = -1};
  if (!given.offset) return {std::mktime(&parts)};
  return {::timegm(&parts) - 60 * given.offset->minutes};
}

/// To TOML, [1,5, 2,5] is four numbers. Its writer may have meant two.
void refuse_decimal_commas(const toml::array& list, std::size_t line) {
  if (!list.is_homogeneous(toml::node_type::integer)) return;
  bool has_bare_comma = false;
  bool has_spaced_comma = false;
  for (std::size_t i = 1; i < list.size(); ++i) {
    const toml::source_position before = list[i - 1].source().end;
    const toml::source_position after = list[i].source().begin;
    if (before.line != after.line) continue;
    (after.column == before.column + 1 ? has_bare_comma : has_spaced_comma) = true;
  }
  if (has_bare_comma && has_spaced_comma) {
    throw TomlError(line,
                    "only some commas in this list have a space after them, so the others may be "
                    "decimal commas; write decimals with a point, and a space after each comma");
  }
}

Entry to_entry(const toml::node& node, const std::vector<std::string>& key,
               const AsciiSpelling& spelling) {
  const std::size_t line = std::max<std::size_t>(node.source().begin.line, 1);
  std::vector<Entry> children;
  if (const toml::table* table = node.as_table()) {
    std::vector<std::pair<const toml::key*, const toml::node*>> members;
    for (const auto& [name, value] : *table) members.emplace_back(&name, &value);
    std::ranges::sort(members, [](const auto& left, const auto& right) {
      return left.first->source().begin < right.first->source().begin;
    });
    for (const auto& [name, value] : members) {
      std::vector<std::string> inner = key;
      inner.emplace_back(composed(trim(spelling.restore(name->str()))));
      children.push_back(to_entry(*value, inner, spelling));
    }
    return {key, line, Entry::Table{}, std::move(children)};
  }
  if (const toml::array* list = node.as_array()) {
    refuse_decimal_commas(*list, line);
    for (const toml::node& element : *list) children.push_back(to_entry(element, key, spelling));
    return {key, line, Entry::List{}, std::move(children)};
  }
  if (const auto* text = node.as_string()) return {key, line, spelling.restore(text->get())};
  if (const auto* whole = node.as_integer()) return {key, line, whole->get()};
  if (const auto* number = node.as_floating_point()) return {key, line, number->get()};
  if (const auto* flag = node.as_boolean()) return {key, line, flag->get()};
  if (const auto* moment = node.as_date_time()) return {key, line, moment_of(moment->get())};
  if (const auto* day = node.as_date()) return {key, line, moment_of(toml::date_time(day->get()))};
  // What is left is a time of day, which is how SLURM writes a duration.
  const toml::time time = node.as_time()->get();
  return {key, line, fmt::format("{}:{:02}:{:02}", time.hour, time.minute, time.second)};
}

std::string_view cure_for(std::string_view line) {
  constexpr std::array<std::pair<const char*, std::string_view>, 9> kSlips = {{
      {"[“”„‘’]", "use straight quotes instead of typographic ones"},
      {R"([\x{A0}\x{2009}\x{200B}\x{202F}−–])",
       "retype its no-break spaces, dashes or minus signs"},
      {R"("[^"]*\\[^"\\ntu])", "put text with backslashes between single quotes"},
      {R"(=\s*[-+]?\d+,\d)", "write numbers with a decimal point"},
      {R"(=\s*[-+]?(?:\.\d|\d+\.(?:\D|$)))", "write a digit on both sides of a decimal point"},
      {R"(^[^="]*=\s*[\d.]+\s*%)", R"(put a share between quotes, as in "0.5%")"},
      {R"(\{[^}]*$|,\s*\})", "write { key = value, key = value } on one line"},
      {R"(^[^="]*=\s*(?:[^\s"'\[{\d+-]|[\d.]+[a-df-z:]))", "put text and durations between quotes"},
      {R"(^\s*m(?:in|ax)imize\s*=\s*["'].*["'])",
       R"(give each key once, and two objectives as a list, such as ["mass", "drag"])"},
  }};
  for (const auto& [pattern, cure] : kSlips) {
    if (RE2::PartialMatch(line, pattern)) return cure;
  }
  return "write each line as key = value or as [table], and each key once";
}

/// toml++ limits the nesting of values, but follows dotted keys until its stack overflows.
void refuse_endless_keys(const std::string& text) {
  static const RE2 kEndlessKey(
      R"(((?:\.[ \t]*(?:[\w-]+|"(?:[^"\\\n]|\\.)*"|'[^'\n]*')[ \t]*){100}))");
  re2::StringPiece key;
  if (RE2::PartialMatch(text, kEndlessKey, &key)) {
    const auto line = 1 + std::count(text.data(), key.data(), '\n');
    throw TomlError(static_cast<std::size_t>(line), "a key has over 100 parts; shorten it");
  }
}

}  // namespace

Entry parse_toml(std::string_view text) {
  const AsciiSpelling spelling(text);
  const std::string spelt = spelling.spell(text);
  refuse_endless_keys(spelt);
  try {
    return to_entry(toml::parse(spelt), {}, spelling);
  } catch (const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::size_t number = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    const std::string_view line = lines[number - 1];
    std::string cause = spelling.restore(error.description());
    // The character that toml++ saw may be one of the spelling's.
    RE2::Replace(&cause, "^Error while parsing [^:]*: |, saw 'Z'$", "");
    RE2::Replace(&cause, ", saw '.*Z'$", "");
    throw TomlError(number, fmt::format("{} is not TOML ({}); {}", in_quotes(trim(line)),
                                        printable(cause), cure_for(line)));
  }
}

}  // namespace sextant
