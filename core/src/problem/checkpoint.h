// A method's state as text, exact to the last bit.
#pragma once

#include <charconv>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "core/src/numerics/hash.h"
#include "core/src/numerics/linalg.h"

namespace sextant {

// A state lists its members once, for both directions:
//
//     template <typename Archive> void visit(Archive& archive) { archive(radius, shape); }
//
// Members are numbers, enums, Vectors, std::vectors, std::optionals, or have such a visit()
// themselves.

class CheckpointWriter {
 public:
  template <typename... Members>
  void operator()(Members&... members) {
    (write(members), ...);
  }

  std::string text;

 private:
  template <typename Member>
  void write(Member& member) {
    if constexpr (std::is_arithmetic_v<Member> || std::is_enum_v<Member>) {
      std::array<char, 32> buffer{};
      char* end = std::to_chars(buffer.begin(), buffer.end(), static_cast<double>(member)).ptr;
      text.append(" ").append(buffer.data(), end);
    } else if constexpr (requires { member.size(); }) {
      auto size = member.size();
      write(size);
      for (auto& element : member) write(element);
    } else if constexpr (requires { member.has_value(); }) {
      bool has_value = member.has_value();
      write(has_value);
      if (has_value) write(*member);
    } else {
      member.visit(*this);
    }
  }
};

class CheckpointReader {
 public:
  explicit CheckpointReader(std::string_view text) : rest_(text) {}

  template <typename... Members>
  void operator()(Members&... members) {
    (read(members), ...);
  }

  [[nodiscard]] bool has_read_all() const { return is_valid_ && rest_.empty(); }

 private:
  /// Marks the text as invalid unless a number follows whose size is at most `most`.
  double next_number(double most) {
    double number = 0.0;
    is_valid_ = is_valid_ && rest_.starts_with(' ');
    if (!is_valid_) return 0.0;
    const auto [end, error] =
        std::from_chars(rest_.data() + 1, rest_.data() + rest_.size(), number);
    rest_.remove_prefix(end - rest_.data());
    is_valid_ = error == std::errc() && std::abs(number) <= most;
    return is_valid_ ? number : 0.0;
  }

  template <typename Member>
  void read(Member& member) {
    if constexpr (std::is_floating_point_v<Member>) {
      member = next_number(std::numeric_limits<double>::infinity());
    } else if constexpr (std::is_integral_v<Member>) {
      member = static_cast<Member>(next_number(std::numeric_limits<int>::max()));
    } else if constexpr (std::is_enum_v<Member>) {
      std::underlying_type_t<Member> number = 0;
      read(number);
      member = static_cast<Member>(number);
    } else if constexpr (requires { member.size(); }) {
      member.resize(std::lround(std::abs(next_number(static_cast<double>(rest_.size())))));
      for (auto& element : member) read(element);
    } else if constexpr (requires { member.has_value(); }) {
      if (next_number(1.0) != 0.0) read(member.emplace());
    } else {
      member.visit(*this);
    }
  }

  std::string_view rest_;
  bool is_valid_ = true;
};

/// Appends a hash, so that a checkpoint with a damaged digit is not taken for a valid one.
[[nodiscard]] inline std::string with_checksum(std::string_view text) {
  Hash hash;
  for (const char letter : text) hash.add(static_cast<unsigned char>(letter));
  return std::string(text) + " #" + std::to_string(hash.value());
}

[[nodiscard]] inline std::string_view without_checksum(std::string_view text) {
  return text.substr(0, text.rfind(" #"));
}

/// The label names the method, the version of its state, and the problem.
template <typename State>
[[nodiscard]] std::string write_checkpoint(const std::string& label, State state) {
  CheckpointWriter writer;
  writer(state);
  return with_checksum(label + writer.text);
}

/// None for a text with another label, or a damaged one.
template <typename State>
[[nodiscard]] std::optional<State> read_checkpoint(const std::string& label,
                                                   std::string_view text) {
  const std::string_view contents = without_checksum(text);
  if (!contents.starts_with(label) || with_checksum(contents) != text) return std::nullopt;
  CheckpointReader reader(contents.substr(label.size()));
  State state;
  reader(state);
  return reader.has_read_all() ? std::optional(std::move(state)) : std::nullopt;
}

}  // namespace sextant
