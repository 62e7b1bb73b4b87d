#include "common/spec/shell_text.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <ranges>
#include <span>

#include "common/os/shell.h"
#include "common/text/inner_shells.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

std::string with_backslashes(std::string_view text, std::string_view before_these) {
  std::string escaped;
  for (const char letter : text) {
    if (before_these.find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  return escaped;
}

/// What a shell reads as this text in such a place, if anything.
std::optional<std::string> quoted_for(Quoting quoting, const std::string& text) {
  using enum Quoting;
  if (quoting == kNone) return '"' + with_backslashes(text, "$`\\\"") + '"';
  if (quoting == kDouble) return with_backslashes(text, "$`\\\"");
  if (quoting == kBackquotes) return with_backslashes(text, "$`\\");
  if (quoting == kSingle) return fmt::format("{}", fmt::join(split(text, '\''), R"('\'')"));
  // Another line could end a comment or a here-document.
  if (text.find('\n') != std::string::npos) return std::nullopt;
  return quoting == kHereDocument ? with_backslashes(text, "$`\\") : text;
}

std::string reference_to(const std::string& variable, Quoting quoting) {
  if (quoting == Quoting::kNone) return fmt::format(R"("${}")", variable);
  if (quoting == Quoting::kSingle) return fmt::format(R"('"${}"')", variable);
  return "$" + variable;
}

[[noreturn]] void refuse_text(const TextTemplate::Piece& piece, std::string_view where,
                              std::string_view cure = "") {
  throw TemplateError(fmt::format(
      R"({0} is the text {1}, which cannot stand {2}; {3}pass it as env = {{ TEXT = "{0}" }} and )"
      "have the program read $TEXT, or use a template",
      piece.placeholder, in_quotes(piece.text), where, cure));
}

/// The first shell that expands variables there gets a reference. The value is quoted for the rest.
void add_text(const TextTemplate::Piece& piece, const Gap& gap, CommandWithTexts& result) {
  using enum Quoting;
  const std::vector<Quoting>& all = gap.quotings;
  if (std::ranges::count(all, kUnusable) > 0)
    refuse_text(piece, "after $ or \\, in arithmetic, or as the end of a here-document");
  const auto first = std::ranges::find_if(
      all, [](Quoting each) { return each != kLiteralHereDocument && each != kBackquotes; });
  const bool is_handed_on = std::count(all.begin(), first, kLiteralHereDocument) > 0;
  if (first == all.end() || (is_handed_on && gap.is_uncertain))
    refuse_text(piece, "in a here-document whose end word is in quotes", "remove those, or ");

  std::string value = piece.text;
  for (const Quoting quoting : std::views::reverse(std::span(first + 1, all.end()))) {
    std::optional<std::string> quoted = quoted_for(quoting, value);
    if (!quoted)
      refuse_text(piece, "in an inner shell's comment or here-document, with its line ends");
    value = std::move(*quoted);
  }
  // echo would take a backslash for the beginning of an escape.
  if (gap.is_uncertain && (value != piece.text || value.find('\\') != std::string::npos))
    refuse_text(piece, "where a shell reads it a second time, as after eval or ssh");

  const std::string name = fmt::format("SEXTANT_TEXT_{}", result.environment.size() + 1);
  result.environment.emplace_back(name, std::move(value));
  // With ?, a shell that has not inherited the variable stops, and does not take it for empty.
  const bool is_bare = !is_handed_on && (*first == kNone || *first == kSingle);
  result.command +=
      reference_to(is_bare ? name : fmt::format("{{{}{}}}", name, is_handed_on ? "?" : ""), *first);
  if (all.size() > 1) result.needs_only_quotes = false;
}

bool is_special(const std::string& text) {
  return shell_word(text) != text;
}

bool needs_gap(const TextTemplate::Piece& piece) {
  return !piece.placeholder.empty() && is_special(piece.text);
}

}  // namespace

bool has_special_text(const CaseValues& values) {
  return std::ranges::any_of(values.known, [](const auto& each) {
    const auto* text = std::get_if<std::string>(&each.second);
    return text != nullptr && is_special(*text);
  });
}

CommandWithTexts join_as_command(const std::vector<TextTemplate::Piece>& pieces) {
  GappedText gapped;
  char32_t count = 0;
  for (const TextTemplate::Piece& piece : pieces)
    gapped += needs_gap(piece) ? GappedText(1, kFirstGap + count++) : as_gapped(piece.text);
  const std::vector<Gap> gaps = gaps_of(gapped, count);
  CommandWithTexts result;
  for (const TextTemplate::Piece& piece : pieces) {
    if (!needs_gap(piece)) {
      result.command += piece.text;
      continue;
    }
    for (const char* const more_than_quotes : {"#", "<<", "case "}) {
      if (result.command.find(more_than_quotes) != std::string::npos)
        result.needs_only_quotes = false;
    }
    add_text(piece, gaps[result.environment.size()], result);
  }
  return result;
}

}  // namespace sextant
