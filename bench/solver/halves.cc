#include "bench/solver/halves.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <regex>
#include <string>

namespace sextant::bench {
namespace {

/// More and Wild number the starts and sizes of each function in a row. These begin a function.
constexpr std::array kFirstOfFunction = {1,  3,  5,  7,  9,  11, 13, 15, 17, 18, 19,
                                         25, 26, 27, 29, 35, 36, 37, 39, 43, 46, 52};
/// Of the 64 bits of the hash, this one splits the group `constrained` exactly, and no group worse
/// than two to one.
constexpr unsigned kDecidingBit = 41;

/// What the variants of a problem have in common.
std::string family_of(const std::string& problem) {
  std::smatch parts;
  std::regex_search(problem, parts, std::regex("^([A-Za-z]*)([0-9]{0,6})"));
  const std::string letters = parts[1];
  const std::string number = parts[2];
  if ((letters == "MW" || letters == "MAX") && !number.empty()) {
    return "MW" + std::to_string(std::ranges::upper_bound(kFirstOfFunction, std::stoi(number)) -
                                 kFirstOfFunction.begin());
  }
  // Luksan and Vlcek state each problem with equalities, LUKVLE, and with inequalities, LUKVLI.
  if (letters.starts_with("LUKVL")) return "LUKVL" + number;
  // A short name is that of a collection, as in HS71. A longer one is that of the problem.
  return letters.size() <= 3 ? letters + number : letters.substr(0, 4);
}

}  // namespace

int half_of(std::string_view problem) {
  // FNV-1a.
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char letter : family_of(std::string(problem)))
    hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3;
  return 1 + static_cast<int>((hash >> kDecidingBit) & 1U);
}

}  // namespace sextant::bench
