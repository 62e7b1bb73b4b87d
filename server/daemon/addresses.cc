#include "server/daemon/addresses.h"

#include <fmt/format.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <re2/re2.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "common/os/files.h"
#include "common/text/strings.h"

namespace sextant {
namespace {

constexpr int kHighestPort = 65535;

std::vector<std::string> interface_hosts(bool with_ipv6) {
  ifaddrs* interfaces = nullptr;
  if (::getifaddrs(&interfaces) != 0) throw_errno("cannot list the network interfaces");
  std::vector<std::string> hosts;
  for (const ifaddrs* one = interfaces; one != nullptr; one = one->ifa_next) {
    if (one->ifa_addr == nullptr || (one->ifa_flags & IFF_UP) == 0) continue;
    const int family = one->ifa_addr->sa_family;
    const bool is_wanted = family == AF_INET || (family == AF_INET6 && with_ipv6);
    if (!is_wanted) continue;
    std::array<char, NI_MAXHOST> host{};
    const socklen_t size = family == AF_INET ? sizeof(sockaddr_in) : sizeof(sockaddr_in6);
    if (::getnameinfo(one->ifa_addr, size, host.data(), host.size(), nullptr, 0, NI_NUMERICHOST) ==
        0) {
      hosts.emplace_back(host.data());
    }
  }
  ::freeifaddrs(interfaces);
  // A link-local address names an interface, which means nothing on another host.
  std::erase_if(hosts, [](const std::string& host) { return host.find('%') != std::string::npos; });
  std::ranges::partition(hosts,
                         [](const std::string& host) { return !Endpoint{host}.is_loopback(); });
  return hosts;
}

}  // namespace

Endpoint Endpoint::parse(const std::string& text) {
  Endpoint endpoint;
  std::string port;
  const bool is_well_formed =
      RE2::FullMatch(text, R"(([\w.-]+)(?::(\d{1,5}))?)", &endpoint.host, &port) ||
      RE2::FullMatch(text, R"(\[([[:xdigit:]:.]+)\](?::(\d{1,5}))?)", &endpoint.host, &port) ||
      RE2::FullMatch(text, R"(([[:xdigit:]]*:[[:xdigit:]]*:[[:xdigit:]:.]*)())", &endpoint.host,
                     &port);
  if (is_well_formed && !port.empty()) endpoint.port = std::stoi(port);
  if (!is_well_formed || endpoint.port > kHighestPort) {
    throw std::invalid_argument(fmt::format(
        "{} is no address; write HOST or HOST:PORT, as in 0.0.0.0:7070", in_quotes(text)));
  }
  return endpoint;
}

std::string Endpoint::text() const {
  const bool is_ipv6 = host.find(':') != std::string::npos;
  return is_ipv6 ? fmt::format("[{}]:{}", host, port) : fmt::format("{}:{}", host, port);
}

bool Endpoint::is_loopback() const {
  return host.starts_with("127.") || host == "::1" || host == "localhost";
}

std::vector<std::string> public_addresses(const Endpoint& bound,
                                          const std::vector<Endpoint>& advertised) {
  std::vector<std::string> addresses;
  addresses.reserve(advertised.size());
  for (const Endpoint& endpoint : advertised) {
    addresses.push_back(
        Endpoint{endpoint.host, endpoint.port != 0 ? endpoint.port : bound.port}.text());
  }
  if (!addresses.empty()) return addresses;
  if (!bound.is_wildcard()) return {bound.text()};
  for (const std::string& host : interface_hosts(/*with_ipv6=*/bound.host == "::")) {
    addresses.push_back(Endpoint{host, bound.port}.text());
  }
  return addresses;
}

}  // namespace sextant
