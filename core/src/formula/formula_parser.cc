// A recursive-descent parser from a formula's text to postfix instructions.
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>

#include "core/src/formula/instruction.h"
#include "core/src/problem/text.h"
#include "sextant/formula_definition.h"

namespace sextant {
namespace {

constexpr std::size_t kAnyNumber = std::numeric_limits<std::size_t>::max();

/// A function other than the smooth_functions(), and how many arguments it takes.
struct Function {
  std::string_view name;
  Operation operation;
  std::size_t least = 1;
  std::size_t most = 1;
};

constexpr std::array kFunctions = {
    Function{"abs", Operation::kAbs},
    Function{"min", Operation::kMin, 1, kAnyNumber},
    Function{"max", Operation::kMax, 1, kAnyNumber},
    Function{"sum", Operation::kSum},
    Function{"mean", Operation::kMean},
    Function{"rms", Operation::kRms},
    Function{"std", Operation::kStd},
    Function{"quantile", Operation::kQuantile, 2, 2},
    Function{"expected", Operation::kExpected},
    Function{"deviation", Operation::kDeviation},
    Function{"interp", Operation::kInterpolate, 3, 3},
    Function{"atan2", Operation::kAtan2, 2, 2},
};

/// What word processors put in place of an operator or a space, and the plain form.
constexpr std::array<std::pair<std::string_view, std::string_view>, 11> kTypography = {{
    {"\u2212", "-"},
    {"\u2013", "-"},
    {"\u2014", "-"},
    {"\u00d7", "*"},
    {"\u00b7", "*"},
    {"\u00f7", "/"},
    {"\u2264", "<="},
    {"\u2265", ">="},
    {"\u00b2", "^2"},
    {"\u00b3", "^3"},
    {"\u00a0", " "},
}};

std::optional<std::string_view> plain_form(std::string_view text) {
  for (const auto& [fancy, plain] : kTypography) {
    if (text.starts_with(fancy)) return plain;
  }
  return std::nullopt;
}

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_letter(char c) {
  const bool beyond_ascii = static_cast<unsigned char>(c) >= 0x80;
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || beyond_ascii;
}

/// The length of the name with which the text begins.
std::size_t name_length(std::string_view text) {
  std::size_t length = 0;
  for (; length < text.size() && !plain_form(text.substr(length)); ++length) {
    const char c = text[length];
    if (!is_letter(c) && (length == 0 || (!is_digit(c) && c != '.'))) break;
  }
  return length;
}

}  // namespace

bool is_valid_name(std::string_view name) {
  return !name.empty() && name_length(name) == name.size() && name != "pi";
}

class FormulaParser {
 public:
  explicit FormulaParser(std::string_view text, NamedNumbers constants = {})
      : text_(text), constants_(std::move(constants)) {}

  Formula whole_formula() {
    sum();
    expect_end();
    return formula();
  }

  Requirement whole_requirement() {
    const Side left = side();
    const std::optional<Relation> first = relation();
    if (!first) {
      expect_end();
      fail("a constraint needs <=, >= or ==, as in \"stress <= 250\"");
    }
    const Side middle = side();
    const std::optional<Relation> second = relation();
    if (!second) {
      expect_end();
      return comparison(left, *first, middle);
    }
    const Side right = side();
    expect_end();
    if (*first != *second || *first == Relation::kEqual || !left.constant || !right.constant) {
      fail("write a range between two numbers, as in \"1 <= x <= 2\", or as two constraints");
    }
    if (middle.constant) fail("it compares three numbers; name a variable or output");
    if (*first == Relation::kAtMost) return {formula(), *left.constant, *right.constant};
    return {formula(), *right.constant, *left.constant};
  }

 private:
  enum class Relation : std::uint8_t { kAtMost, kAtLeast, kEqual };
  /// One side of a relation: a constant, or instructions that were appended to the formula.
  struct Side {
    std::optional<double> constant;
  };

  Formula formula() { return Formula(std::move(postfix_)); }

  Side side() {
    auto& postfix = postfix_.instructions;
    const auto begin = static_cast<std::ptrdiff_t>(postfix.size());
    const std::size_t earlier_names = postfix_.names.size();
    sum();
    const Formula own =
        Formula({{postfix.begin() + begin, postfix.end()}, postfix_.names}).with_values(constants_);
    if (std::ranges::count(own.postfix().instructions, Operation::kName, &Instruction::operation) >
        0)
      return {};
    const double value = Formula({own.postfix().instructions}).evaluate({});
    postfix.erase(postfix.begin() + begin, postfix.end());
    postfix_.names.resize(earlier_names);
    std::erase_if(name_indices_, [&](const auto& each) { return each.second >= earlier_names; });
    if (!std::isfinite(value)) fail("the limit is not a finite number");
    return {value};
  }

  Requirement comparison(Side left, Relation relation, Side right) {
    if (left.constant && right.constant) fail("it compares two numbers; name a variable or output");
    if (!left.constant && !right.constant) emit(Operation::kSubtract, 2);
    const double limit = left.constant.value_or(right.constant.value_or(0.0));
    if (relation == Relation::kEqual) return {formula(), limit, limit};
    const bool is_upper = (relation == Relation::kAtMost) != left.constant.has_value();
    if (is_upper) return {formula(), -kInfinity, limit};
    return {formula(), limit, kInfinity};
  }

  std::optional<Relation> relation() {
    if (accept("<=")) return Relation::kAtMost;
    if (accept(">=")) return Relation::kAtLeast;
    if (accept("==")) return Relation::kEqual;
    if (at("<") || at(">") || at("=") || at("!")) fail("write <=, >= or ==");
    return std::nullopt;
  }

  void sum() {
    product();
    while (at("+") || at("-")) {
      const Operation operation =
          text_[position_++] == '+' ? Operation::kAdd : Operation::kSubtract;
      product();
      emit(operation, 2);
    }
  }

  void product() {
    signed_power();
    while (at("*") || at("/")) {
      if (at("**")) fail("write a power with ^");
      const Operation operation =
          text_[position_++] == '*' ? Operation::kMultiply : Operation::kDivide;
      signed_power();
      emit(operation, 2);
    }
  }

  /// Every recursion passes through here.
  void signed_power() {
    if (++depth_ > kMaxFormulaNesting) {
      fail("nested more than " + std::to_string(kMaxFormulaNesting) +
           " deep; let the simulation compute a part");
    }
    if (accept("-")) {
      signed_power();
      emit(Operation::kNegate, 1);
    } else if (accept("+")) {
      signed_power();
    } else {
      operand();
      if (accept("[")) element();
      if (accept("^")) {
        signed_power();
        emit(Operation::kPower, 2);
      }
    }
    --depth_;
  }

  void operand() {
    if (accept("(")) {
      sum();
      expect_closing();
    } else if (!rest().empty() && (is_digit(rest().front()) || rest().front() == '.')) {
      number();
    } else if (const std::size_t length = name_length(rest()); length > 0) {
      const std::string_view name = rest().substr(0, length);
      position_ += length;
      if (accept("(")) {
        call(name);
      } else {
        reference(name);
      }
    } else {
      fail("expected a number, a name or (");
    }
  }

  void number() {
    double value = 0.0;
    const std::string_view digits = rest();
    const auto read = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (read.ec != std::errc()) fail("expected a number between 1e-308 and 1e308");
    position_ = static_cast<std::size_t>(read.ptr - text_.data());
    postfix_.instructions.push_back({.number = value});
  }

  void reference(std::string_view name) {
    if (name == "pi") {
      postfix_.instructions.push_back({.number = std::numbers::pi});
      return;
    }
    const auto [entry, is_new] = name_indices_.try_emplace(name, postfix_.names.size());
    if (is_new) postfix_.names.emplace_back(name);
    postfix_.instructions.push_back({.operation = Operation::kName, .name = entry->second});
  }

  void element() {
    const double sign = accept("-") ? -1.0 : 1.0;
    std::uint32_t index = 0;
    const std::string_view digits = rest();
    const auto read = std::from_chars(digits.data(), digits.data() + digits.size(), index);
    position_ = static_cast<std::size_t>(read.ptr - text_.data());
    if (read.ec != std::errc() || !accept("]"))
      fail("write an element with a whole number, as in stress[0] or stress[-1]");
    postfix_.instructions.push_back({Operation::kElement, 1, sign * index});
  }

  void call(std::string_view name) {
    const auto smooth = std::ranges::find(smooth_functions(), name, &SmoothFunction::name);
    const bool is_smooth = smooth != smooth_functions().end();
    const Function function =
        is_smooth ? Function{name, Operation::kFunction} : other_function(name);
    std::size_t count = 0;
    do {
      sum();
    } while (++count < function.most && accept(","));
    if (count < function.least) {
      fail(std::string(name) + (function.least == 2
                                    ? " needs a second argument"
                                    : " needs three arguments, as in interp(0.3, x, y)"));
    }
    if (at(",")) fail("too many arguments for " + std::string(name));
    expect_closing();
    postfix_.instructions.push_back({.operation = function.operation,
                                     .operands = count,
                                     .function = is_smooth ? &*smooth : nullptr});
  }

  [[nodiscard]] Function other_function(std::string_view name) const {
    const auto* found = std::ranges::find(kFunctions, name, &Function::name);
    if (found != kFunctions.end()) return *found;
    std::string known;
    for (const Function& each : kFunctions) known.append(" ").append(each.name);
    for (const SmoothFunction& each : smooth_functions()) known.append(" ").append(each.name);
    fail(std::string(name) + " is no function; there are" + known);
  }

  void expect_closing() {
    if (!accept(")")) fail("expected an operator or )");
  }

  void expect_end() {
    if (at(")")) fail("this ) closes nothing");
    if (at(",")) fail("write one formula, with decimal points and no thousands separators");
    if (!rest().empty()) fail("expected one of + - * / ^");
  }

  void emit(Operation operation, std::size_t operands) {
    postfix_.instructions.push_back({operation, operands});
  }

  [[nodiscard]] std::string_view rest() const { return text_.substr(position_); }

  bool at(std::string_view token) {
    position_ = std::min(text_.find_first_not_of(" \t\r\n", position_), text_.size());
    return rest().starts_with(token);
  }

  bool accept(std::string_view token) {
    if (!at(token)) return false;
    position_ += token.size();
    return true;
  }

  [[noreturn]] void fail(const std::string& cure) const {
    if (rest().empty()) throw FormulaError("at the end of the formula: " + cure);
    const auto begins_character = [](char c) { return (static_cast<unsigned>(c) & 0xC0) != 0x80; };
    const auto column = std::ranges::count_if(text_.substr(0, position_), begins_character) + 1;
    const std::optional<std::string_view> plain = plain_form(rest());
    throw FormulaError("at character " + std::to_string(column) + " of the formula: " +
                       (plain ? "write a plain \"" + std::string(*plain) + "\" here" : cure));
  }

  std::string_view text_;
  NamedNumbers constants_;
  std::size_t position_ = 0;
  int depth_ = 0;
  Postfix postfix_;
  std::map<std::string_view, std::size_t> name_indices_;
};

Formula Formula::parse(std::string_view text) {
  return FormulaParser(text).whole_formula();
}

Requirement Requirement::parse(std::string_view text) {
  return parse(text, {});
}

Requirement Requirement::parse(std::string_view text, const NamedNumbers& constants) {
  Requirement requirement = FormulaParser(text, constants).whole_requirement();
  if (requirement.lower > requirement.upper) {
    throw FormulaError("the range from " + number_text(requirement.lower) + " to " +
                       number_text(requirement.upper) + " is empty; swap its limits");
  }
  return requirement;
}

}  // namespace sextant
