#include "server/daemon/addresses.h"

#include <gtest/gtest.h>

namespace sextant {
namespace {

TEST(Endpoint, ReadsHostsAndPorts) {
  EXPECT_EQ(Endpoint::parse("login-1.example").text(), "login-1.example:0");
  EXPECT_EQ(Endpoint::parse("0.0.0.0:7070").port, 7070);
  EXPECT_EQ(Endpoint::parse("::1").text(), "[::1]:0");
  EXPECT_EQ(Endpoint::parse("[::]:80").host, "::");
  for (const char* text :
       {"", ":80", "host:", "host:65536", "host:-1", "a b", "unix:/tmp/socket"}) {
    EXPECT_THROW(std::ignore = Endpoint::parse(text), std::invalid_argument) << text;
  }
}

}  // namespace
}  // namespace sextant
