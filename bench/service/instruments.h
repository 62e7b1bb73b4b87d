// What the measurements share: clocks, a process's use of the machine, and a campaign to run.
#pragma once

#include <sys/types.h>

#include <functional>
#include <string>

namespace sextant {

double seconds_of(const std::function<void()>& work);
double median_of(int repeats, const std::function<double()>& measure);

double peak_megabytes(pid_t pid);
double cpu_seconds(pid_t pid);

/// A campaign file for Rosenbrock's function in eight variables, which keeps the method busy. It is
/// a formula, so the simulation has nothing to do but print `zero`.
std::string valley(const std::string& command, const std::string& solver);

}  // namespace sextant
