// What the coordinator does to the world. Nothing is done before the change behind it is durable.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "common/os/system.h"

namespace sextant {

/// A member that lets background work find out whether its owner still exists.
class Lifetime {
 public:
  Lifetime() = default;
  Lifetime(const Lifetime&) = delete;
  Lifetime& operator=(const Lifetime&) = delete;

  [[nodiscard]] std::weak_ptr<void> watch() const { return token_; }

 private:
  std::shared_ptr<void> token_ = std::make_shared<char>();
};

/// Except for deliver_to() and wait_for(), it belongs to the engine's thread. It outlives the
/// engine, so that a coordinator can give up its store first and wait for commands afterwards.
class Effects {
 public:
  using Task = std::function<void()>;
  /// Runs on a thread of its own, and must not throw. Returns what is then to be done, if anything.
  using Work = std::function<Task()>;

  enum class Kind : std::uint8_t {
    /// Can be abandoned at any time.
    kComputation,
    /// Runs a command, which a coordinator that stops should let finish.
    kCommand,
  };

  Effects();

  /// `post` hands a task to the engine's thread. With none, nothing is posted any more.
  void deliver_to(std::function<void(Task)> post);

  void after_commit(Task task);
  /// Starts after the commit. What it returns runs on the engine's thread, if the owner still
  /// lives.
  void in_background(Kind kind, const Lifetime& owner, Work work);

  /// The transaction was committed.
  void release();
  /// The transaction was rolled back.
  void discard();

  /// False if such work still runs after so long.
  bool wait_for(Kind kind, Seconds timeout);

 private:
  /// Outlives this object while threads run.
  struct Shared;

  std::vector<Task> held_;
  std::shared_ptr<Shared> shared_;
};

}  // namespace sextant
