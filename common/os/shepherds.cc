#include "common/os/shepherds.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <limits>
#include <system_error>
#include <utility>

#include "common/os/shepherd_protocol.h"

namespace sextant {
namespace {

constexpr Seconds kForever{std::numeric_limits<double>::infinity()};

std::pair<Descriptor, Descriptor> make_socket_pair() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw_errno("cannot make a socket pair");
  }
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

Descriptor words_of(const ShellCommand& command) {
  std::string words = command.folder.string() + '\0' + command.text + '\0';
  for (const auto& [name, value] : command.environment) words += name + '=' + value + '\0';
  Descriptor file = make_memory_file();
  write_all(file, words);
  return file;
}

shepherd::Request request_of(const ShellCommand& command) {
  shepherd::Request request{.timeout = command.timeout.value_or(kForever), .grace = command.grace};
  for (const int cpu : command.cpus.empty() ? usable_cpus() : command.cpus) {
    CPU_SET(cpu, &request.cpus);
  }
  return request;
}

}  // namespace

std::filesystem::path shepherd_program() {
  std::filesystem::path program = sibling_program("sextant-shepherd");
  if (::access(program.c_str(), X_OK) != 0) {
    throw_errno("Sextant's programs belong in one folder, and cannot work without " +
                program.string());
  }
  return program;
}

class Shepherds::Shepherd {
 public:
  Shepherd() : Shepherd(make_socket_pair()) {}

  /// False if the shepherd is dead.
  [[nodiscard]] bool start(const ShellCommand& command) const {
    const Descriptor words = words_of(command);
    const Descriptor nothing = open_file("/dev/null", O_RDWR);
    const auto or_nothing = [&](int file) { return file >= 0 ? file : nothing.number(); };
    const shepherd::Files files{
        .streams = {or_nothing(command.input), or_nothing(command.output),
                    or_nothing(command.error)},
        .held = or_nothing(command.held != nullptr ? command.held->number() : -1),
        .words = words.number()};

    shepherd::SocketMessage packet;
    packet.request = request_of(command);
    cmsghdr& header = *CMSG_FIRSTHDR(&packet.message);
    header = {
        .cmsg_len = CMSG_LEN(sizeof files), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    std::memcpy(CMSG_DATA(&header), &files, sizeof files);
    if (TEMP_FAILURE_RETRY(::sendmsg(socket_.number(), &packet.message, MSG_NOSIGNAL)) >= 0) {
      return true;
    }
    if (errno != EPIPE) throw_errno("cannot hand a command to sextant-shepherd");
    return false;
  }

  CommandEnd await_end(const Interrupt* interrupt) {
    std::array<pollfd, 2> events = {
        {{.fd = socket_.number(), .events = POLLIN},
         {.fd = interrupt != nullptr ? interrupt->descriptor() : -1, .events = POLLIN}}};
    if (poll_for(events, kForever) && events[0].revents != 0) return read_end();
    ::shutdown(socket_.number(), SHUT_WR);
    return {.cause = CommandEnd::Cause::kInterrupted, .exit = read_end().exit};
  }

 private:
  explicit Shepherd(std::pair<Descriptor, Descriptor> ends)
      : socket_(std::move(ends.first)),
        process_({.arguments = {shepherd_program()},
                  .descriptors = {-1, -1, -1, ends.second.number()}}) {}

  CommandEnd read_end() {
    shepherd::Response response;
    const ssize_t size =
        TEMP_FAILURE_RETRY(::recv(socket_.number(), &response, sizeof response, 0));
    // A shepherd that is killed takes its command along.
    if (size != sizeof response) return {CommandEnd::Cause::kShepherdSignalled, process_.wait()};
    if (response.error != 0) {
      throw std::system_error(response.error, std::generic_category(), "cannot run the command");
    }
    CommandEnd end{.exit = Exit::of_wait_status(response.status),
                   .suspended = response.suspended,
                   .log_error = response.log_error};
    if (response.event == shepherd::Event::kTimeIsUp) end.cause = CommandEnd::Cause::kTimeout;
    if (response.event == shepherd::Event::kSignal)
      end.cause = CommandEnd::Cause::kShepherdSignalled;
    return end;
  }

  Descriptor socket_;
  Process process_;
};

Shepherds::Shepherds() = default;
Shepherds::~Shepherds() = default;

CommandEnd Shepherds::run(const ShellCommand& command, const Interrupt* interrupt) {
  std::unique_ptr<Shepherd> shepherd = start_command(command);
  if (command.held != nullptr) command.held->close();
  const CommandEnd end = shepherd->await_end(interrupt);
  if (end.cause != CommandEnd::Cause::kInterrupted) {
    const std::scoped_lock lock(mutex_);
    idle_.push_back({std::move(shepherd), steady_time()});
  }
  return end;
}

std::unique_ptr<Shepherds::Shepherd> Shepherds::start_command(const ShellCommand& command) {
  while (std::unique_ptr<Shepherd> idle = take_idle()) {
    if (idle->start(command)) return idle;
  }
  auto fresh = std::make_unique<Shepherd>();
  if (!fresh->start(command)) throw_errno("sextant-shepherd has ended at once");
  return fresh;
}

std::unique_ptr<Shepherds::Shepherd> Shepherds::take_idle() {
  const std::scoped_lock lock(mutex_);
  if (idle_.empty()) return nullptr;
  std::unique_ptr<Shepherd> shepherd = std::move(idle_.back().shepherd);
  idle_.pop_back();
  return shepherd;
}

void Shepherds::end_those_idle_for(Seconds timeout) {
  const std::scoped_lock lock(mutex_);
  while (!idle_.empty() && steady_time() - idle_.front().since >= timeout.count()) {
    idle_.pop_front();
  }
}

}  // namespace sextant
