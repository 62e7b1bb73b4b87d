// What the measurements share: clocks, a process's use of the machine, and a campaign to run.
#pragma once

#include <sys/types.h>

#include <functional>
#include <span>
#include <string>

namespace sextant {

double seconds_of(const std::function<void()>& work);
double median_of(int repeats, const std::function<double()>& measure);

double peak_megabytes(pid_t pid);
double cpu_seconds(pid_t pid);

/// A campaign file for Rosenbrock's function in eight variables, which keeps the method busy. The
/// command must print `height=VALUE`. A placeholder computes that, so the simulation takes no time,
/// and the method does not get the formula, with which it would be done at once.
std::string valley(std::string command, const std::string& solver);
double height_of_valley(std::span<const double> x);

}  // namespace sextant
