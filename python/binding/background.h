// Runs long computations so that Python's other threads, and Ctrl-C, go on working.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <exception>
#include <future>
#include <optional>
#include <thread>
#include <utility>

namespace sextant::python {

/// Runs the work on a thread of its own, and waits for it without the GIL. If a signal's handler
/// raises, as that of Ctrl-C does, this throws at once. The work then runs to its end unobserved,
/// so it must own all that it uses.
template <typename Work>
auto run_interruptibly(Work work) {
  /// A person takes this for an immediate response.
  constexpr std::chrono::milliseconds kSignalInterval{50};
  std::packaged_task<decltype(work())()> task(std::move(work));
  auto result = task.get_future();
  std::thread(std::move(task)).detach();
  while (true) {
    // pybind11's guard takes the GIL in a destructor, which aborts a daemon thread at exit.
    PyThreadState* const state = PyEval_SaveThread();
    const std::future_status status = result.wait_for(kSignalInterval);
    PyEval_RestoreThread(state);
    if (status == std::future_status::ready) return result.get();
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
  }
}

/// Runs work that is known to be short in this thread, without the GIL.
template <typename Work>
auto run_briefly(Work work) {
  std::optional<decltype(work())> result;
  std::exception_ptr error;
  PyThreadState* const state = PyEval_SaveThread();
  try {
    result.emplace(work());
  } catch (...) {
    error = std::current_exception();
  }
  PyEval_RestoreThread(state);
  if (error) std::rethrow_exception(error);
  return std::move(*result);
}

}  // namespace sextant::python
