// A worker's connection: dials the coordinator that the access file names, again and again.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "common/os/shell.h"
#include "sextant/v1/work.pb.h"

namespace sextant {

/// One stream to one coordinator. No call blocks, and what cannot be sent is dropped.
class Session {
 public:
  virtual ~Session() = default;

  virtual void send(v1::WorkerMessage message) = 0;
  /// The coordinator answers what was sent before, and then ends the session.
  virtual void hang_up() = 0;
};

class Dialer {
 public:
  struct Disconnection {
    std::string cause;
    /// It will not mend by waiting: the token is wrong, or the access file is none.
    bool is_refusal = false;
  };

  /// They are called on the dialer's own thread.
  struct Events {
    std::function<void(std::shared_ptr<Session>)> on_open;
    std::function<void(v1::CoordinatorMessage)> on_message;
    /// Also for each try at dialling that fails.
    std::function<void(Disconnection)> on_disconnection;
  };

  Dialer(std::filesystem::path access_file, Events events);
  Dialer(const Dialer&) = delete;
  Dialer& operator=(const Dialer&) = delete;
  ~Dialer();

  /// Drops the session if the access file has changed. A host that has vanished drops none itself.
  void follow_access_file();

  /// Blocks. Nothing if it cannot be had at present.
  [[nodiscard]] std::optional<v1::CampaignSpec> fetch_spec(const v1::FetchSpecRequest& request);

 private:
  class Stream;

  void keep_dialling();
  Disconnection attend();
  void drop_session();

  std::filesystem::path access_file_;
  Events events_;
  Interrupt ending_;
  std::atomic<bool> has_moved_ = false;
  std::mutex mutex_;
  std::string dialled_;             // The access file as it was. Guarded by mutex_.
  std::shared_ptr<Stream> stream_;  // Guarded by mutex_.
  std::thread thread_;
};

}  // namespace sextant
