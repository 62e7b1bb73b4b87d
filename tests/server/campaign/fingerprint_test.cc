#include "server/campaign/fingerprint.h"

#include <gtest/gtest.h>

#include "common/spec/digest.h"

namespace sextant {
namespace {

TEST(Fingerprint, IsTheOneThatReleasedStoresHold) {
  using enum Setting::Kind;
  const std::string longest(80, 'm');
  SimulationPrints prints{.variables = {"x", "y"}, .outputs = {{"drag", "7"}, {"lift", ""}}};
  for (const Setting& setting :
       {Setting{kAfter, "mesh"}, Setting{kCommand}, Setting{kEnvironmentVariable, "N"},
        Setting{kFile, "a"}, Setting{kFile, "a b"}, Setting{kFile, longest + "m"},
        Setting{kProtocol}, Setting{kTemplate, "b"}, Setting{kValue, "load"},
        Setting{kVariable, "x"}}) {
    prints.inputs[setting] = "ab";
  }
  EXPECT_EQ(fingerprint_of(prints), digest_of(R"(x y
'mesh' in `after` 2 ab
the command 2 ab
the environment variable 'N' 2 ab
the file 'a b' 2 ab
the file 'a' 2 ab
the file ')" + longest + R"(...' 2 ab
the protocol 2 ab
the template for 'b' 2 ab
the value 'load' 2 ab
the variable 'x' 2 ab
drag 1 7
)"));
}

}  // namespace
}  // namespace sextant
