#include "common/os/memory.h"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <limits>
#include <sstream>
#include <stdexcept>

#include "common/os/files.h"
#include "common/os/system.h"

namespace sextant {
namespace {

constexpr double kUnlimited = std::numeric_limits<double>::infinity();
/// For the program, its store's cache, and the results that are on their way.
constexpr double kOwnMemory = 100e6;
/// `ulimit -v` also counts the libraries, and the whole stacks of some twenty threads.
constexpr double kOwnAddressSpace = 300e6;
/// A program that runs at all has room for small campaigns.
constexpr double kLeastUsable = 20e6;

double bytes_in_amount(const std::string& text) {
  std::istringstream stream(text);
  double number = 0.0;
  std::string unit;
  stream >> number;
  std::getline(stream >> std::ws, unit);
  std::ranges::transform(unit, unit.begin(),
                         [](unsigned char letter) { return std::toupper(letter); });
  if (unit.size() == 2 && unit.back() == 'B') unit.pop_back();
  const std::size_t power =
      unit.size() == 1 ? std::string_view("KMGT").find(unit) : std::string::npos;
  if (number <= 0.0 || power == std::string::npos)
    throw std::invalid_argument(
        "$SEXTANT_MEMORY is no amount of memory; write it as in 500M or 16G");
  return number * std::pow(1e3, power + 1);
}

double limit_of_process() {
  double least = kUnlimited;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (::getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      least = std::min(least, static_cast<double>(limit.rlim_cur));
  }
  return least;
}

/// A login node limits a user's sessions so, and SLURM a job. Any group above ours may have the
/// limit.
double limit_of_cgroups() {
  double least = kUnlimited;
  std::istringstream lines(read_file_if_present("/proc/self/cgroup").value_or(""));
  for (std::string line; std::getline(lines, line);) {
    const bool is_version_2 = line.starts_with("0::");
    if (!is_version_2 && line.find(":memory:") == std::string::npos) continue;
    const std::filesystem::path root = is_version_2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    for (std::filesystem::path group = line.substr(line.find('/') + 1);;
         group = group.parent_path()) {
      const auto text = read_file_if_present(
          root / group / (is_version_2 ? "memory.max" : "memory.limit_in_bytes"));
      // Without a limit, it holds "max".
      if (const double bytes = std::atof(text.value_or("").c_str()); bytes > 0.0)
        least = std::min(least, bytes);
      if (!group.has_relative_path()) break;
    }
  }
  return least;
}

}  // namespace

double usable_memory() {
  if (const auto stated = environment_variable("SEXTANT_MEMORY")) return bytes_in_amount(*stated);
  const double of_machine =
      static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * static_cast<double>(::sysconf(_SC_PAGESIZE));
  return std::max(kLeastUsable, std::min(std::min(of_machine, limit_of_cgroups()) - kOwnMemory,
                                         limit_of_process() - kOwnAddressSpace));
}

void keep_freed_memory() {
  constexpr int kBytes = 32 << 20;  // The most that glibc allows for the first.
  ::mallopt(M_MMAP_THRESHOLD, kBytes);
  ::mallopt(M_TRIM_THRESHOLD, kBytes);
  // Each further arena takes 64 MB of the address space, used or not.
  if (limit_of_process() < kUnlimited) ::mallopt(M_ARENA_MAX, 1);
}

void give_back_memory() {
  ::malloc_trim(0);
}

}  // namespace sextant
