// sextant-shepherd: runs one command after another with sh, and leaves none of their processes.
//
// It is a process of its own so that it can still end them after its parent was killed, and a
// subreaper so that it finds those that called setsid or were orphaned.

#include <fcntl.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <string>
#include <tuple>
#include <vector>

#include "common/os/shepherd_protocol.h"
#include "worker/shepherd/process_tree.h"

namespace sextant::shepherd {
namespace {

/// False once the parent has gone.
bool receive(Request& request, Files& files) {
  SocketMessage packet;
  const ssize_t size =
      TEMP_FAILURE_RETRY(::recvmsg(kParentSocket, &packet.message, MSG_CMSG_CLOEXEC));
  const cmsghdr* header = size == sizeof request ? CMSG_FIRSTHDR(&packet.message) : nullptr;
  if (header == nullptr || header->cmsg_len != CMSG_LEN(sizeof files)) return false;
  request = packet.request;
  std::memcpy(&files, CMSG_DATA(header), sizeof files);
  return true;
}

std::string contents_of(int file) {
  std::string contents(static_cast<std::size_t>(::lseek(file, 0, SEEK_END)), '\0');
  return ::pread(file, contents.data(), contents.size(), 0) > 0 ? contents : "";
}

/// Has the kernel kill the command's process group if the shepherd is itself killed. A pipe signals
/// the owner of its reading end, which the command inherits, when its writing end closes.
class DeadMansSwitch {
 public:
  DeadMansSwitch() {
    constexpr int kOutOfScriptsWay = 20;  // They number their own descriptors from 3 to 9.
    std::array<int, 2> ends{-1, -1};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) return;
    reader_ = ::fcntl(ends[0], F_DUPFD, kOutOfScriptsWay);
    writer_ = ends[1];
    ::close(ends[0]);
  }
  DeadMansSwitch(const DeadMansSwitch&) = delete;
  DeadMansSwitch& operator=(const DeadMansSwitch&) = delete;
  ~DeadMansSwitch() {
    ::close(reader_);
    ::close(writer_);
  }

  void arm(pid_t group) const {
    ::fcntl(reader_, F_SETOWN, -group);
    ::fcntl(reader_, F_SETSIG, SIGKILL);
    ::fcntl(reader_, F_SETFL, O_ASYNC);
  }

 private:
  int reader_ = -1;
  int writer_ = -1;
};

/// In a group of its own, so that a script's `kill 0` spares the shepherd. Returns an errno.
int start_shell(const Files& files, const LogPipes& logs, pid_t& pid) {
  std::string text = contents_of(files.words);
  std::vector<char*> words;
  for (std::size_t place = 0; place < text.size(); place += std::strlen(&text[place]) + 1) {
    words.push_back(&text[place]);
  }
  if (words.size() < 2) return EINVAL;
  words.push_back(nullptr);
  // posix_spawn can do this only from glibc 2.29 on.
  static const int kOwnFolder = ::open(".", O_PATH | O_CLOEXEC);
  if (*words[0] != '\0' && ::chdir(words[0]) != 0) return errno;
  std::string name = "sh";
  std::string option = "-c";
  const std::array<char*, 4> arguments = {name.data(), option.data(), words[1], nullptr};

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_adddup2(&actions, logs.streams()[stream], stream);
  }
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
  const int error =
      posix_spawn(&pid, "/bin/sh", &actions, &attributes, arguments.data(), &words[2]);
  posix_spawn_file_actions_destroy(&actions);
  // So that an idle shepherd keeps no run folder in use.
  if (::fchdir(kOwnFolder) != 0) std::ignore = ::chdir("/");
  return error;
}

Response run_command(const Request& request, const Files& files, int signals) {
  forget_signals(signals);
  ::sched_setaffinity(0, sizeof request.cpus, &request.cpus);  // Unconfined, it is only slower.
  const DeadMansSwitch dead_mans_switch;
  LogPipes logs(files);
  pid_t leader = 0;
  if (const int error = start_shell(files, logs, leader); error != 0) return {.error = error};
  dead_mans_switch.arm(leader);
  logs.close_writing_ends();
  ProcessTree tree(leader, signals, logs);
  const Event event = tree.watch(kParentSocket, request.timeout);
  if (event == Event::kCommandEnded) tree.let_drain();
  tree.end(request.grace);
  logs.copy_rest();
  return {.status = tree.leader_status(),
          .event = event,
          .suspended = tree.suspended(),
          .log_error = logs.error()};
}

void serve() {
  ::prctl(PR_SET_CHILD_SUBREAPER, 1);
  const int signals = catch_signals();
  Request request;
  for (Files files; receive(request, files);) {
    const Response response = run_command(request, files, signals);
    for (const int stream : files.streams) ::close(stream);
    ::close(files.held);
    ::close(files.words);
    ::send(kParentSocket, &response, sizeof response, MSG_NOSIGNAL);
  }
}

}  // namespace
}  // namespace sextant::shepherd

int main() {
  if (::fcntl(sextant::shepherd::kParentSocket, F_SETFD, FD_CLOEXEC) != 0) {
    std::fputs("sextant-shepherd is started by Sextant's other programs, not by hand.\n", stderr);
    return 2;
  }
  sextant::shepherd::serve();
}
