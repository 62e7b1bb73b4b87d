#include "common/text/shell_syntax.h"

#include <re2/re2.h>

#include <algorithm>
#include <utility>

namespace sextant {
namespace {

using GappedView = std::u32string_view;

/// Nobody nests substitutions so deeply, and the stack has room for it.
constexpr int kDeepestSubstitution = 50;

bool is_among(char32_t letter, GappedView letters) {
  return letters.find(letter) != GappedView::npos;
}

class ShellParser {
 public:
  ShellParser(GappedView text, GapQuotings& quotings, std::deque<SimpleCommand>& commands,
              int depth)
      : rest_(text), quotings_(quotings), commands_(commands), depth_(depth) {}

  /// To the end, or in a substitution to the parenthesis that closes it.
  void read_commands(bool is_substitution) {
    List list{.command = &commands_.emplace_back()};
    while (!rest_.empty()) {
      if (accept(U" ") || accept(U"\t") || accept(U"\\\n")) continue;
      if (rest_.front() == '#') {
        note_all(take(rest_.find('\n')), Quoting::kComment);
      } else if (accept(U"((")) {
        skip_arithmetic();
      } else if (is_among(rest_.front(), U"<>")) {
        read_redirection(list);
      } else if (!is_among(rest_.front(), kEndsOfWord)) {
        add_word(read_word(), list);
      } else if (is_substitution && list.parentheses == 0 && list.cases == 0 && accept(U")")) {
        return;
      } else {
        read_operator(list);
      }
    }
  }

 private:
  static constexpr GappedView kEndsOfWord = U" \t\n;&|()<>";

  /// Its body begins on the next line.
  struct HereDocument {
    SimpleCommand* command = nullptr;
    GappedText delimiter;
    bool is_literal = false;
    bool drops_tabs = false;
  };

  struct List {
    SimpleCommand* command = nullptr;
    std::vector<HereDocument> documents = {};
    int parentheses = 0;
    /// In a `case`, a pattern ends with a parenthesis that closes nothing.
    int cases = 0;
  };

  bool accept(GappedView token) {
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  GappedView take(std::size_t count) {
    const GappedView taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  GappedView note_all(GappedView text, Quoting quoting) {
    for (const char32_t letter : text) {
      if (letter >= kFirstGap) quotings_[letter - kFirstGap].push_back(quoting);
    }
    return text;
  }

  static void add_word(GappedText word, List& list) {
    static const RE2 kBeforeProgram(
        R"((?s)\w+=.*|[!{]|if|then|elif|else|while|until|do|time|exec|command)", RE2::Latin1);
    if (list.command->words.empty()) {
      if (word == U"case") ++list.cases;
      if (word == U"esac" && list.cases > 0) --list.cases;
      if (RE2::FullMatch(bytes_of(word), kBeforeProgram)) return;
    }
    list.command->words.push_back(std::move(word));
  }

  void read_operator(List& list) {
    const char32_t letter = accept(U"||") ? U';' : take(1).front();
    if (letter == '(') ++list.parentheses;
    if (letter == ')' && list.parentheses > 0) --list.parentheses;
    if (letter == '\n') {
      for (const HereDocument& each : std::exchange(list.documents, {})) read_body(each);
    }
    // A pipe may lead to the next line, or into parentheses.
    if (list.command->words.empty()) return;
    SimpleCommand* const next = &commands_.emplace_back();
    if (letter == '|') list.command->pipes_to = next;
    list.command = next;
  }

  void read_redirection(List& list) {
    std::vector<GappedText>& words = list.command->words;
    const bool is_of_errors = !words.empty() && words.back() == U"2";
    if (is_of_errors) words.pop_back();
    const GappedView sign = take(rest_.find_first_not_of(U"<>&|"));
    const bool drops_tabs = sign == U"<<" && accept(U"-");
    take(rest_.find_first_not_of(U" \t"));
    const GappedView from = rest_;
    GappedText word = read_word();
    if (sign == U"<<") {
      note_all(word, Quoting::kUnusable);
      const bool is_literal = from.find_first_of(U"'\"\\") < from.size() - rest_.size();
      list.documents.push_back({list.command, std::move(word), is_literal, drops_tabs});
    } else if (sign == U"<<<") {
      list.command->input = std::move(word);
    } else if ((sign == U">" || sign == U">>") && !is_of_errors) {
      list.command->output_file = std::move(word);
    }
  }

  void read_body(const HereDocument& document) {
    GappedText body;
    while (!rest_.empty()) {
      if (document.drops_tabs) take(rest_.find_first_not_of(U'\t'));
      const GappedView line = take(rest_.find('\n'));
      take(1);
      if (line == document.delimiter) break;
      body.append(line).push_back('\n');
    }
    GappedText& input = document.command->input;
    input.clear();
    if (document.is_literal) {
      input = note_all(body, Quoting::kLiteralHereDocument);
      return;
    }
    ShellParser inner(body, quotings_, commands_, depth_ + 1);
    while (!inner.rest_.empty()) inner.read_expanding(Quoting::kHereDocument, input);
  }

  GappedText read_word() {
    GappedText word;
    while (!rest_.empty() && !is_among(rest_.front(), kEndsOfWord)) read_unquoted(word);
    return word;
  }

  void read_unquoted(GappedText& word) {
    if (accept(U"'")) {
      word += note_all(take(rest_.find('\'')), Quoting::kSingle);
      take(1);
    } else if (accept(U"$'")) {
      // As bash reads it.
      while (!rest_.empty() && !accept(U"'"))
        note_all(take(rest_.front() == '\\' ? 2 : 1), Quoting::kUnusable);
    } else if (accept(U"\"")) {
      while (!rest_.empty() && !accept(U"\"")) read_expanding(Quoting::kDouble, word);
    } else {
      read_expanding(Quoting::kNone, word);
    }
  }

  /// One letter, escape or substitution, in a place where $, ` and \ have their meanings.
  void read_expanding(Quoting quoting, GappedText& word) {
    if (depth_ > kDeepestSubstitution) {
      note_all(take(rest_.size()), Quoting::kUnusable);
    } else if (accept(U"\\")) {
      const GappedView next = note_all(take(1), Quoting::kUnusable);
      const GappedView escaped = quoting == Quoting::kDouble ? U"$`\\\n\"" : U"$`\\\n";
      if (quoting != Quoting::kNone && next.find_first_of(escaped) != 0) word += '\\';
      if (next != U"\n") word += next;
    } else if (accept(U"`")) {
      read_backquotes(quoting == Quoting::kDouble);
      word += '_';
    } else if (accept(U"$")) {
      ++depth_;
      read_after_dollar(quoting, word);
      --depth_;
    } else {
      word += note_all(take(1), quoting);
    }
  }

  void read_after_dollar(Quoting quoting, GappedText& word) {
    if (accept(U"((")) {
      skip_arithmetic();
      word += '0';
    } else if (accept(U"(")) {
      read_commands(/*is_substitution=*/true);
      word += '_';
    } else if (accept(U"{")) {
      read_braces(quoting, word);
    } else if (accept(U"$")) {
      word += '0';
    } else {
      word += '$';
      if (!rest_.empty() && rest_.front() >= kFirstGap)
        word += note_all(take(1), Quoting::kUnusable);
    }
  }

  /// In ${name:-word}, double quotes begin anew, even between others.
  void read_braces(Quoting around, GappedText& word) {
    GappedText inside;
    while (!rest_.empty() && !accept(U"}")) {
      if (around != Quoting::kNone && accept(U"'")) continue;
      read_unquoted(inside);
    }
    word += inside.starts_with(U"SHELL") ? U"$SHELL" : U"_";
    std::ranges::copy_if(inside, std::back_inserter(word),
                         [](char32_t letter) { return letter >= kFirstGap; });
  }

  void read_backquotes(bool is_in_double_quotes) {
    const GappedView escaped = is_in_double_quotes ? U"$`\\\"" : U"$`\\";
    GappedText script;
    while (!rest_.empty() && !accept(U"`")) {
      if (rest_.size() > 1 && rest_[0] == '\\' && is_among(rest_[1], escaped)) take(1);
      script += take(1);
    }
    ShellParser(note_all(script, Quoting::kBackquotes), quotings_, commands_, depth_ + 1)
        .read_commands(/*is_substitution=*/false);
  }

  /// After its two opening parentheses.
  void skip_arithmetic() {
    for (int open = 2; open > 0 && !rest_.empty();) {
      if (rest_.starts_with(U"$(")) {
        GappedText ignored;
        read_expanding(Quoting::kNone, ignored);
        continue;
      }
      const char32_t letter = note_all(take(1), Quoting::kUnusable).front();
      if (letter == '(') ++open;
      if (letter == ')') --open;
    }
  }

  GappedView rest_;
  GapQuotings& quotings_;
  std::deque<SimpleCommand>& commands_;
  int depth_;
};

}  // namespace

std::deque<SimpleCommand> parse_shell(const GappedText& script, GapQuotings& quotings) {
  std::deque<SimpleCommand> commands;
  ShellParser(script, quotings, commands, 0).read_commands(/*is_substitution=*/false);
  return commands;
}

GappedText as_gapped(std::string_view text) {
  GappedText wide;
  for (const char byte : text) wide += static_cast<unsigned char>(byte);
  return wide;
}

std::string bytes_of(const GappedText& text) {
  std::string bytes;
  for (const char32_t letter : text) bytes += letter < kFirstGap ? static_cast<char>(letter) : ' ';
  return bytes;
}

}  // namespace sextant
