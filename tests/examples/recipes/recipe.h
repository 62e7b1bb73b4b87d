// The manual's recipes run as printed on the real programs, which also give each number by other
// means.
#pragma once

#include <gtest/gtest.h>

#include <string>

#include "tests/harness/sandbox.h"

namespace sextant {

/// The recipe is recipe.toml in the sandbox, beside a copy of its inputs.
class Recipe : public testing::Test {
 protected:
  /// `inputs` is a folder of the project. `objective` must use each output that is to count.
  Recipe(const std::string& program, const std::string& inputs, const std::string& variables,
         const std::string& objective);

  /// The recipe's nth block of TOML in the manual, from 0.
  [[nodiscard]] std::string printed_block(int index) const;

  /// Throws unless the file has that text.
  void edit(const std::string& file, const std::string& text, const std::string& replacement);
  void append(const std::string& file, const std::string& text);

  /// Those of one simulation. Throws if it fails.
  Json outputs();
  /// Why one simulation fails. Throws if it does not.
  std::string failure(const std::string& campaign = "recipe.toml");
  /// What a command prints in the last simulation's folder.
  double number_from(const std::string& command);

  Sandbox sandbox;

 private:
  Json check(const std::string& campaign);

  std::string section_;
  /// OpenFOAM refuses a path with a space.
  ScratchFolder runs_{"sextant-test-"};
};

/// For a program that only `./dev long` installs.
class LongRecipe : public Recipe {
 protected:
  using Recipe::Recipe;

  void SetUp() override {
    if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  }
};

}  // namespace sextant
