#include "bench/service/instruments.h"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>
#include <vector>

#include <cmath>
#include "common/os/files.h"
#include "common/os/system.h"

namespace sextant {

double seconds_of(const std::function<void()>& work) {
  const double began = steady_time();
  work();
  return steady_time() - began;
}

double median_of(int repeats, const std::function<double()>& measure) {
  std::vector<double> values(repeats);
  std::ranges::generate(values, measure);
  std::ranges::sort(values);
  return values[values.size() / 2];
}

double peak_megabytes(pid_t pid) {
  const std::string status = read_file(fmt::format("/proc/{}/status", pid));
  return std::atof(status.substr(status.find("VmHWM:") + std::size("VmHWM")).c_str()) / 1024;
}

double cpu_seconds(pid_t pid) {
  clockid_t clock{};
  timespec time{};
  ::clock_getcpuclockid(pid, &clock);
  ::clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

std::string valley(std::string command, const std::string& solver) {
  std::string variables = "x0 = { start = -1.2 }\n";
  std::string formula = "0";
  for (int i = 1; i < 8; ++i) {
    variables += fmt::format("x{} = {{ start = {} }}\n", i, i % 2 == 0 ? -1.2 : 1.0);
    formula += fmt::format(" + 100 * (x{0} - x{1}^2)^2 + (1 - x{1})^2", i, i - 1);
  }
  constexpr std::string_view kValue = "VALUE";
  command.replace(command.find(kValue), kValue.size(), "{{" + formula + "}}");
  return fmt::format(
      "[variables]\n{}[objective]\nminimize = 'height'\n[simulation]\ncommand = "
      "'{}'\n[solver]\n{}\n",
      variables, command, solver);
}

double height_of_valley(std::span<const double> x) {
  double height = 0.0;
  for (std::size_t i = 1; i < x.size(); ++i)
    height += 100 * std::pow(x[i] - x[i - 1] * x[i - 1], 2) + std::pow(1 - x[i - 1], 2);
  return height;
}

}  // namespace sextant
