// What the text above a table calls it. Tables with different titles hold different things.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sextant {

/// Each part may be empty.
struct Title {
  /// Such as "SUBCASE 2", or the point whose history it is.
  std::string load_case;
  /// The latest line in spaced letters, such as "S T E P 1", however far above.
  std::string section;
  /// The words that stand by themselves just above the table.
  std::string caption;
  /// A line that stands by itself above those, such as "Surface 1" above "Strip forces".
  std::string outer;

  /// The parts, as the key `table` takes them: "STEP 1 / displacements for set TIP".
  [[nodiscard]] std::string text() const;
};

enum class Kinship : std::uint8_t { kSame, kOtherLoadCase, kOther };

/// Only a time or a step may differ in the same title. A caption that one lacks does not count.
[[nodiscard]] Kinship kinship_of(const Title& one, const Title& other);

/// Whether its caption has a time or a step.
[[nodiscard]] bool has_time(const Title& title);

/// Whether they look like two of a kind, as "Upper skin" and "Lower skin" do.
[[nodiscard]] bool are_captions_alike(const Title& one, const Title& other);

/// What is the same in each simulation: no time, step or load case, and no number with decimals,
/// which may be a result.
[[nodiscard]] std::string lasting_words_of(const Title& title);

/// What the key `table` can name it by: each part up to its first time or number with decimals.
[[nodiscard]] std::string key_words_of(const Title& title);

/// From its first spaced letter on, with those joined. Empty if the line has none.
[[nodiscard]] std::string spaced_title_in(std::string_view line);

/// Such as "Time (s)", "Step" or "iter".
[[nodiscard]] bool names_time(std::string_view heading);

/// The key `table`.
struct TableChoice {
  TableChoice() = default;
  /// The key is a number, or else text: "last", "all", or words of a title. Parts are joined by
  /// " / ", as in "step 1 / displacements / last".
  TableChoice(std::string_view key, std::size_t given_number);

  /// The last must stand just above the table, and the others there or in its section. One that
  /// ends in a number, such as "step 2", also holds until a line has another number in that place.
  std::vector<std::string> phrases;
  /// From 1, among the tables that have the phrases and the column. 0 if it is not given.
  std::size_t number = 0;
  bool is_last = false;
  bool is_all = false;

  /// Whether it says what to do with several tables that have its words.
  [[nodiscard]] bool is_settled() const { return number > 0 || is_last || is_all; }
  /// This key, narrowed to a number, "last" or "all", as TOML.
  [[nodiscard]] std::string key_for(std::string_view which) const;
};

/// Follows the lines of a text, and knows whether a table that begins now has the phrases.
class TitleSearch {
 public:
  explicit TitleSearch(std::vector<std::string> phrases)
      : phrases_(std::move(phrases)), reaches_(phrases_.size()), is_fresh_(phrases_.size()) {}

  void add(std::string_view line);
  /// Call it at each row.
  void end_table();
  void set_found() { reaches_.assign(reaches_.size(), Reach::kTable); }
  /// False without phrases.
  [[nodiscard]] bool is_found() const;

 private:
  /// For how long a phrase that has been seen holds.
  enum class Reach : std::uint8_t { kNone, kTable, kSection };

  std::vector<std::string> phrases_;
  std::vector<Reach> reaches_;
  /// It was seen since the last row.
  std::vector<bool> is_fresh_;
};

/// Letter case and blanks do not count. "SUBCASE 1" is not found in "SUBCASE 12".
[[nodiscard]] bool has_phrase(std::string_view line, std::string_view phrase);

}  // namespace sextant
