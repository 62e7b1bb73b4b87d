// What the declaration of a key of the campaign file consists of. keys.cc has the declarations.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace sextant {

/// How a value is written in the campaign file. If the key's field is `repeated`, the file may have
/// a list of such values.
enum class KeyType : std::uint8_t {
  kFlag,
  kNumber,
  /// Not negative. Its field is a uint32 or a uint64.
  kWholeNumber,
  kText,
  /// Text with names of variables or outputs. Accents are composed, so that equal names match.
  kFormula,
  /// One such formula, or a list of two. Which fields they fill depends on the table's other keys.
  kObjectives,
  /// Text that names a file. "./a//b" is stored as "a/b".
  kPath,
  /// Text, or a list of lines, which are joined.
  kLines,
  /// One of the values of its field's enum: KEEP_BEST is written "best".
  kChoice,
  /// Such as "1h30m". Its field holds seconds.
  kDuration,
  /// A date and time, or a duration from now. Its field holds seconds since 1970 UTC.
  kTime,
  /// Text, or else a whole number, which goes into Key::field_for_number.
  kTextOrWholeNumber,
  /// Text, or else any number, which goes into Key::field_for_number.
  kTextOrNumber,
  /// Paths of input files. They have no field: the client adds the files to CampaignSpec.files.
  kInputFiles,
  /// A table that has the keys Key::keys. Its field is a message.
  kTable,
  /// A table of such tables, under names that the user chooses, as [variables] is. Its field is a
  /// repeated message that has a `name`.
  kNamedTables,
  /// A table of texts or numbers, under names that the user chooses. Its field is a repeated
  /// message that has a `name` and a `value`.
  kNamedTexts,
};

/// The value of a field. Whole numbers, times and choices are integers.
using KeyValue = std::variant<bool, std::int64_t, double, std::string>;

/// What a value must be, whatever the other keys say.
struct Rule {
  /// For the manual, where it follows the type: "from 1 to 100".
  std::string words;
  /// Throws std::invalid_argument, with the cure. It is also given the variables' names.
  std::function<void(const KeyValue&, std::span<const std::string>)> check;
};

struct Key {
  std::string name;
  KeyType type = KeyType::kText;
  /// The field in campaign.proto that holds the value, if it is not called as the key is. Keys that
  /// share a field or a oneof exclude each other.
  std::string field;
  std::string field_for_number;

  /// What with_defaults() puts in the field if the key is left out. A flag, a choice and a list
  /// need none, since theirs is false, the first and empty.
  std::optional<KeyValue> default_value;
  /// For the manual, if the default is not one value: "The partition's limit".
  std::string default_in_words;
  /// Makes the key required. The error says to add this.
  std::string required_as;

  /// For the value, or for each value of a list or of named texts.
  Rule rule;
  /// For the names that the user chooses.
  Rule name_rule;
  /// Its row in docs/campaign-file.md, in Markdown.
  std::string help;

  /// For a table: the key for which a value in its place stands, as `x = 1` does for
  /// `x = { start = 1 }`.
  std::string short_form;
  std::vector<Key> keys;
};

}  // namespace sextant
