// Where a coordinator listens, and under which addresses it is found.
#pragma once

#include <string>
#include <vector>

namespace sextant {

struct Endpoint {
  /// Reads HOST, HOST:PORT, an IPv6 address or [ADDRESS]:PORT. Throws std::invalid_argument.
  [[nodiscard]] static Endpoint parse(const std::string& text);

  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool is_loopback() const;
  [[nodiscard]] bool is_wildcard() const { return host == "0.0.0.0" || host == "::"; }

  std::string host;
  /// 0: any.
  int port = 0;
};

/// For the access files: those that were advertised, else all at which `bound` can be reached.
/// Login and compute nodes may share any one of the networks.
[[nodiscard]] std::vector<std::string> public_addresses(const Endpoint& bound,
                                                        const std::vector<Endpoint>& advertised);

}  // namespace sextant
