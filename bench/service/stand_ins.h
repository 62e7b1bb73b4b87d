// What stands in for the method and for workers, so that the coordinator alone is measured.
#pragma once

#include <functional>
#include <memory>

#include "client/connection/connection.h"
#include "tests/harness/sandbox.h"
#include "worker/dialer.h"

namespace sextant {

Connection connect(const Sandbox& sandbox);

/// No method proposes thousands of points in minutes. So they are imported as failures and retried,
/// which sends each through queue, worker and store as any other point goes. They are random, and
/// between 1 and 2.
void queue_points(Connection& connection, const v1::CampaignSpec& spec, int first, int count);

/// Has a connection of its own, and answers at once. Starting processes would take all of a small
/// machine, and hide what the coordinator can do.
class InstantWorker {
 public:
  /// Fills in the outputs. With false, the simulation never ends.
  using Simulate = std::function<bool(const v1::Assignment&, v1::Report&)>;

  InstantWorker(const Sandbox& sandbox, Simulate simulate);

 private:
  void send_hello(std::shared_ptr<Session> session);
  void answer(const v1::CoordinatorMessage& received);

  Simulate simulate_;
  std::int64_t id_ = random_id();
  std::shared_ptr<Session> session_;
  Dialer dialer_;
};

}  // namespace sextant
