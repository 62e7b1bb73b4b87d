// Shares the coordinator's memory among its campaigns' computations, which take turns if they do
// not fit side by side.
#pragma once

#include <condition_variable>
#include <mutex>

namespace sextant {

/// Safe to use from any thread.
class MemoryBudget {
 public:
  /// Held while a computation runs.
  class Reservation {
   public:
    /// Waits until so many bytes are free, or until nothing else is reserved.
    Reservation(MemoryBudget& budget, double bytes);
    Reservation(const Reservation&) = delete;
    Reservation& operator=(const Reservation&) = delete;
    ~Reservation();

   private:
    MemoryBudget& budget_;
    double bytes_;
  };

  explicit MemoryBudget(double bytes) : bytes_(bytes) {}

  [[nodiscard]] double bytes() const { return bytes_; }
  /// What the campaigns' results take, whether anything is computed or not.
  void set_held(double bytes);

 private:
  const double bytes_;
  std::mutex mutex_;
  std::condition_variable freed_;
  /// All three are guarded by mutex_.
  double held_ = 0.0;
  double reserved_ = 0.0;
  int reservations_ = 0;
};

}  // namespace sextant
