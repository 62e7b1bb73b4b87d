#include "client/campaign_file/entry.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "common/os/system.h"
#include "common/spec/invalid_spec.h"
#include "common/text/duration.h"
#include "common/text/numbers.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

/// Up to here, a double holds every whole number.
constexpr double kLargestExactWhole = 0x1p53;

std::string describe(const Entry::Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) return "the text " + in_quotes(*text);
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return std::to_string(*whole);
  if (const auto* number = std::get_if<double>(&value)) return format_exact(*number);
  if (std::holds_alternative<Entry::Moment>(value)) return "a date";
  return std::holds_alternative<Entry::List>(value) ? "a list" : "a table";
}

}  // namespace

Entry::Entry(std::vector<std::string> key, std::size_t line, Value value,
             std::vector<Entry> children)
    : key_(std::move(key)), line_(line), value_(std::move(value)), children_(std::move(children)) {}

std::optional<std::int64_t> Entry::integer() const {
  const auto* whole = std::get_if<std::int64_t>(&value_);
  return whole != nullptr ? std::optional(*whole) : std::nullopt;
}

bool Entry::flag() const {
  if (const auto* flag = std::get_if<bool>(&value_)) return *flag;
  refuse_type("true or false, without quotes");
}

double Entry::number() const {
  if (const auto* whole = std::get_if<std::int64_t>(&value_)) return static_cast<double>(*whole);
  const auto* number = std::get_if<double>(&value_);
  if (number != nullptr && !std::isnan(*number)) return *number;
  refuse_type(is_text() ? "a number, without quotes" : "a number");
}

std::uint64_t Entry::whole_number() const {
  const auto* whole = std::get_if<std::int64_t>(&value_);
  if (whole != nullptr && *whole >= 0) return static_cast<std::uint64_t>(*whole);
  const double value = number();
  if (value < 0 || value > kLargestExactWhole || value != std::floor(value)) {
    refuse_type("a whole number that is not negative");
  }
  return static_cast<std::uint64_t>(value);
}

std::uint32_t Entry::count() const {
  const std::uint64_t whole = whole_number();
  if (whole > std::numeric_limits<std::uint32_t>::max()) refuse_type("a smaller number");
  return static_cast<std::uint32_t>(whole);
}

const std::string& Entry::text() const {
  if (const auto* text = std::get_if<std::string>(&value_)) return *text;
  refuse_type("text between quotes");
}

double Entry::seconds() const {
  // A bare number would be minutes to SLURM's users and seconds to everyone else.
  const auto seconds = is_text() ? parse_duration(text()) : std::nullopt;
  if (!seconds) refuse_type(R"(a duration such as "90s", "10m", "1h30m", "3d" or "1-12:00:00")");
  return *seconds;
}

std::int64_t Entry::moment() const {
  if (const auto* moment = std::get_if<Moment>(&value_)) return moment->seconds;
  const auto from_now = is_text() ? parse_duration(text()) : std::nullopt;
  if (!from_now) {
    refuse_type(R"(a time such as 2031-05-17T18:00:00 without quotes, or a duration such as "3d")");
  }
  return std::llround(unix_time() + *from_now);
}

int Entry::choice(const std::vector<std::string>& words) const {
  const auto found = std::ranges::find(words, lower_case(trim(text())));
  if (found == words.end()) {
    refuse(fmt::format("{} is not known; {}", in_quotes(text()), did_you_mean(text(), words)));
  }
  return static_cast<int>(found - words.begin());
}

std::vector<const Entry*> Entry::elements() const {
  if (!std::holds_alternative<List>(value_)) return {this};
  std::vector<const Entry*> elements;
  elements.reserve(children_.size());
  for (const Entry& child : children_) elements.push_back(&child);
  return elements;
}

const std::vector<Entry>& Entry::members() const {
  if (!is_table()) {
    refuse_type(key_.size() == 1 ? fmt::format("a table, under a line [{}]", name())
                                 : "a table, as in { key = value }");
  }
  return children_;
}

const Entry* Entry::find(std::string_view name) const {
  const auto found = std::ranges::find(members(), name, &Entry::name);
  return found == children_.end() ? nullptr : &*found;
}

const Entry& Entry::require(std::string_view name, std::string_view example) const {
  const Entry* member = find(name);
  if (member == nullptr) refuse(fmt::format("`{}` is missing; add {}", name, example));
  return *member;
}

void Entry::allow_only(const std::vector<std::string>& names) const {
  for (const Entry& member : members()) {
    if (std::ranges::find(names, member.name()) == names.end()) {
      member.refuse("unknown key; " + did_you_mean(member.name(), names));
    }
  }
}

void Entry::join_dotted_names(std::string_view table, const std::set<std::string>& owners,
                              std::string_view kind) {
  const auto found = std::ranges::find(children_, table, &Entry::name);
  if (found == children_.end() || !found->is_table()) return;
  const auto is_dotted = [](const Entry& member) {
    return member.is_table() && !member.children_.empty() &&
           std::ranges::all_of(member.children_, &Entry::is_table);
  };
  for (const Entry& member : found->children_) {
    if (!is_dotted(member) || owners.contains(member.name())) continue;
    member.refuse(
        fmt::format("{} is no {}; {} (if the name itself has the dot, put it between quotes)",
                    in_quotes(member.name()), kind,
                    did_you_mean(member.name(), std::vector(owners.begin(), owners.end()))));
  }
  for (Entry& member : std::exchange(found->children_, {})) {
    if (!is_dotted(member)) {
      found->children_.push_back(std::move(member));
      continue;
    }
    for (Entry& inner : member.children_) {
      inner.join_key_at(member.key_.size() - 1);
      found->children_.push_back(std::move(inner));
    }
  }
  std::set<std::string> names;
  for (const Entry& member : found->children_) {
    if (!names.insert(member.name()).second)
      member.refuse("it is given twice, with quotes and without; keep one");
  }
}

void Entry::join_key_at(std::size_t part) {
  key_[part] += "." + key_[part + 1];
  key_.erase(key_.begin() + static_cast<std::ptrdiff_t>(part) + 1);
  for (Entry& child : children_) child.join_key_at(part);
}

std::size_t Entry::line_of(const std::vector<std::string>& key) const {
  const Entry* entry = this;
  for (const std::string& name : key) {
    const Entry* member = entry->is_table() ? entry->find(name) : nullptr;
    if (member == nullptr) break;
    entry = member;
  }
  return entry->line_;
}

void Entry::refuse(const std::string& message) const {
  throw InvalidSpec(key_, message);
}

void Entry::refuse_type(std::string_view wanted) const {
  refuse(fmt::format("it is {}; give {}", describe(value_), wanted));
}

}  // namespace sextant
