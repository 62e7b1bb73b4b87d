// A value of the campaign file that knows its key and its line, and so can say what is wrong.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace sextant {

/// An accessor that meets another type than its own throws InvalidSpec, with this entry's key.
class Entry {
 public:
  /// In seconds since 1970 UTC.
  struct Moment {
    std::int64_t seconds = 0;
  };
  struct List {};
  struct Table {};
  using Value = std::variant<Table, List, bool, std::int64_t, double, std::string, Moment>;

  /// The children of a list have its own key; those of a table are in the order of the file.
  Entry(std::vector<std::string> key, std::size_t line, Value value,
        std::vector<Entry> children = {});

  [[nodiscard]] const std::string& name() const { return key_.back(); }
  [[nodiscard]] bool is_table() const { return std::holds_alternative<Table>(value_); }
  [[nodiscard]] bool is_list() const { return std::holds_alternative<List>(value_); }
  [[nodiscard]] bool is_text() const { return std::holds_alternative<std::string>(value_); }

  /// A number that is written without a point or an exponent.
  [[nodiscard]] std::optional<std::int64_t> integer() const;
  [[nodiscard]] bool is_number() const {
    return integer() || std::holds_alternative<double>(value_);
  }

  [[nodiscard]] bool flag() const;
  /// Finite, unless it is written as inf.
  [[nodiscard]] double number() const;
  [[nodiscard]] std::uint64_t whole_number() const;
  [[nodiscard]] std::uint32_t count() const;
  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] double seconds() const;
  /// A date and time, or a duration from now; in seconds since 1970 UTC.
  [[nodiscard]] std::int64_t moment() const;
  /// The position of its text among the words.
  [[nodiscard]] int choice(const std::vector<std::string>& words) const;

  /// The elements of a list. Anything else counts as a list of one.
  [[nodiscard]] std::vector<const Entry*> elements() const;
  [[nodiscard]] const std::vector<Entry>& members() const;
  /// Null if this table has no such member.
  [[nodiscard]] const Entry* find(std::string_view name) const;
  /// The member, for whose absence `example` shows the cure.
  [[nodiscard]] const Entry& require(std::string_view name, std::string_view example) const;
  /// Refuses a member of any other name.
  void allow_only(const std::vector<std::string>& names) const;

  /// TOML reads cruise.drag = {...} as a table in a table. In the member `table`, this makes it one
  /// member with a dot in its name, and refuses it if the first part is none of the `owners`, which
  /// are of this kind.
  void join_dotted_names(std::string_view table, const std::set<std::string>& owners,
                         std::string_view kind);

  /// The line of a key below this entry, or of as much of it as is there.
  [[nodiscard]] std::size_t line_of(const std::vector<std::string>& key) const;

  [[noreturn]] void refuse(const std::string& message) const;

 private:
  [[noreturn]] void refuse_type(std::string_view wanted) const;
  /// Joins this part of the key with the next, here and in all entries below.
  void join_key_at(std::size_t part);

  std::vector<std::string> key_;
  std::size_t line_;
  Value value_;
  std::vector<Entry> children_;
};

}  // namespace sextant
