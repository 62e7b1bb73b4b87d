#include "common/os/system.h"

#include <fmt/format.h>
#include <sched.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "common/os/files.h"

namespace sextant {
namespace {

template <typename Value>
Value random_value() {
  Value value{};
  if (TEMP_FAILURE_RETRY(::getrandom(&value, sizeof value, 0)) != sizeof value) {
    throw_errno("cannot get random numbers");
  }
  return value;
}

}  // namespace

std::string_view version() {
  return SEXTANT_VERSION;
}

std::filesystem::path sibling_program(std::string_view name) {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path() / name;
}

std::string host_name() {
  std::array<char, 256> name{};
  if (::gethostname(name.data(), name.size() - 1) != 0) throw_errno("cannot get the host's name");
  return name.data();
}

std::vector<int> usable_cpus() {
  cpu_set_t set;
  if (::sched_getaffinity(0, sizeof set, &set) != 0) return {0};
  std::vector<int> cpus;
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (CPU_ISSET(cpu, &set)) cpus.push_back(cpu);
  }
  return cpus;
}

std::optional<std::string> environment_variable(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr || *value == '\0') return std::nullopt;
  return value;
}

double unix_time() {
  return Seconds(std::chrono::system_clock::now().time_since_epoch()).count();
}

double steady_time() {
  return Seconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::string random_hex(std::size_t bytes) {
  std::string text;
  while (text.size() < 2 * bytes) text += fmt::format("{:02x}", random_value<std::uint8_t>());
  return text;
}

std::int64_t random_id() {
  return static_cast<std::int64_t>(random_value<std::uint64_t>() >> 1U | 1U);
}

std::uint64_t allow_many_open_files() {
  rlimit limit{};
  if (::getrlimit(RLIMIT_NOFILE, &limit) != 0) return RLIM_INFINITY;
  limit.rlim_cur = limit.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &limit);
  return limit.rlim_max;
}

}  // namespace sextant
