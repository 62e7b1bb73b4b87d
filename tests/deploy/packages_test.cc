// Each way to install Sextant, used from outside the checkout.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>

#include "common/os/shell.h"
#include "tests/harness/checkout.h"
#include "tests/harness/sandbox.h"

namespace sextant {
namespace {

using ::testing::HasSubstr;

class Installing : public ::testing::Test, public Sandbox {
 public:
  Installing() {
    set_variable("PATH", "/usr/sbin:/usr/bin");
    set_variable("source", source_path());
    set_variable("build", build_folder());
  }

  void build_outside_project(const std::string& options) {
    must(R"(cp -r "$source/tests/deploy/outside_project" .)");
    must("cmake -G Ninja -S outside_project -B outside " + options);
    const Finished built = start("cmake --build outside").wait(kTimeToBuild);
    ASSERT_EQ(built.status, 0) << built;
    EXPECT_EQ(must("outside/outside"), "3.00\n");
  }

  /// Of the last commit, under the branch name that users will give.
  std::string local_git_url() {
    must(
        R"(git init -q --bare -b main origin && git -C "$source" push -q "$PWD/origin" HEAD:refs/heads/main)");
    return shell_word("file://" + (path() / "origin").string());
  }

  static constexpr Seconds kTimeToBuild{1500.0};
};

TEST_F(Installing, TheInstalledLibraryServesAnOutsideProject) {
  must(R"(cmake --install "$build" --prefix "$PWD/prefix")");
  build_outside_project(fmt::format(R"(-DCMAKE_PREFIX_PATH="$PWD/prefix" -DCMAKE_CXX_FLAGS={})",
                                    kIsSanitized ? "-fsanitize=address,undefined" : ""));
  must("prefix/bin/sextant init && prefix/bin/sextant run campaign.toml");

  write("complete.bash", R"(source prefix/share/bash-completion/completions/sextant
PATH=$PWD/prefix/bin:$PATH COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
_sextant
echo "${COMPREPLY[*]}")");
  EXPECT_EQ(must("bash complete.bash sextant sub"), "submit\n");
  EXPECT_EQ(must("bash complete.bash sextant logs --fol"), "--follow\n");
  EXPECT_EQ(must("bash complete.bash sextant status c"), "can\n");
  EXPECT_EQ(must("bash complete.bash sextantd --det"), "--detach\n");
}

TEST_F(Installing, TheDebianPackageRunsAnExample) {
  if (!can_isolate() || kIsSanitized) GTEST_SKIP() << "needs root, and a plain build";
  must(R"(cpack --config "$build/CPackConfig.cmake" -B "$PWD/packages")");
  // What dpkg changes stays in the test's own mounts, where the checkout is hidden as well.
  isolate();
  must(R"(mkdir layers && mount -t tmpfs layers layers && cd layers && for folder in usr var; do
    mkdir $folder $folder.work &&
    mount -t overlay -o lowerdir=/$folder,upperdir=$folder,workdir=$folder.work overlay /$folder || exit
  done && mount -t tmpfs hidden "$source")");
  must("dpkg --install packages/sextant_*.deb");
  EXPECT_THAT(must("dpkg-query --show -f '${Depends}' sextant"), HasSubstr("libgrpc++"));
  EXPECT_EQ(
      run("sextant run /usr/share/sextant/examples/bracket/bracket.toml --json").json()["reason"],
      "converged");
}

TEST_F(Installing, TheTarballRunsInARootWithoutAnyLibrary) {
  if (!can_isolate() || kIsSanitized) GTEST_SKIP() << "needs root, and a plain build";
  must(R"("$source/deploy/make-tarball.sh" "$build" sextant.tar.gz)");
  isolate();
  must(
      R"(mkdir -p root/bin root/dev root/proc root/tmp 'root/my home' && cp /bin/busybox root/bin &&
    chroot root /bin/busybox --install -s /bin && touch root/dev/null root/dev/urandom &&
    mount --bind /dev/null root/dev/null && mount --bind /dev/urandom root/dev/urandom &&
    mount -t proc proc root/proc && tar -xzf sextant.tar.gz -C 'root/my home' &&
    chown -R 1000 'root/my home')");
  // The awk of busybox has no trigonometry.
  const Finished finished = run(R"(chroot --userspec=1000:1000 root /bin/sh -c 'cd "/my home" &&
    PATH=$PWD/sextant/bin:/bin && sextant init >/dev/null && sed -i "s/atan2(0, -1)/3.14159/" simulate.sh &&
    sextant run campaign.toml --json')");
  EXPECT_EQ(finished.json()["reason"], "converged") << finished;
}

TEST_F(Installing, TheTarballHandsOnWhatASitePutsInTheEnvironment) {
  if (kIsSanitized) GTEST_SKIP() << "needs a plain build";
  must(R"("$source/deploy/make-tarball.sh" "$build" sextant.tar.gz && tar -xzf sextant.tar.gz)");
  // It stands for a library that cannot live with the tarball's glibc.
  write("site.c", R"(#include <string.h>
#include <unistd.h>
__attribute__((constructor)) static void refuse(void) {
  char path[4096] = "";
  if (readlink("/proc/self/exe", path, sizeof path - 1) > 0 && strstr(path, "/.sextant")) _exit(99);
})");
  must("cc -shared -o site.so site.c && sextant/bin/sextant init");
  must(R"(sed -i '1a [ "$LD_PRELOAD" = site.so ] || exit 1' simulate.sh)");
  EXPECT_EQ(
      run("LD_LIBRARY_PATH=$PWD LD_PRELOAD=site.so sextant/bin/sextant run campaign.toml --json")
          .json()["reason"],
      "converged");

  Program& coordinator =
      start("bash -c 'module() { :; }; export -f module; exec sextant/bin/sextantd'");
  ASSERT_TRUE(eventually([&] { return coordinator.error().find("serves") != std::string::npos; }));
  EXPECT_THAT(read_file(fmt::format("/proc/{}/environ", coordinator.pid())),
              HasSubstr("BASH_FUNC_module"));
}

TEST_F(Installing, TheServiceRunsOnOneHostAndLeavesARunningCoordinatorAlone) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  isolate();
  set_variable("HOME", path());
  write(".bash_profile", "PATH=$build/bin:$PATH");
  // As systemd would run it on that host.
  const auto service_on = [&](const std::string& host) {
    return must(fmt::format(
        R"(sed -n '/^ExecStart=/,/[^\\]$/p' "$source/deploy/systemd/sextantd.service" | tr -d '\\\n' | sed 's/^ExecStart=//; s/%H/{}/g')",
        host));
  };
  Program& first = start(service_on("login1"));
  ASSERT_TRUE(eventually([&] { return has("sextant-data/client.access"); }));
  EXPECT_EQ(run(service_on("login1")).status, 0);
  first.end_with(SIGTERM);
  EXPECT_EQ(must(service_on("login2")), "It runs on another host.\n");
}

TEST_F(Installing, DetachWarnsOnAHostThatEndsProcessesAtLogout) {
  if (!can_isolate()) GTEST_SKIP() << "needs root";
  isolate();
  must("mkdir -p /etc/systemd && mount -t tmpfs settings /etc/systemd");
  const auto detach = [&](const std::string& setting) {
    return must(fmt::format(R"(echo {} >/etc/systemd/logind.conf; PATH=$build/bin:$PATH
      XDG_SESSION_ID=7 DBUS_SYSTEM_BUS_ADDRESS=unix:path=none sextantd --detach 2>&1 && sextant stop)",
                            setting));
  };
  EXPECT_THAT(detach("KillUserProcesses=yes"), HasSubstr("when you log out"));
  EXPECT_THAT(detach("KillUserProcesses=no"), ::testing::Not(HasSubstr("log out")));
}

TEST_F(Installing, LongFetchContentGivesTheLibrary) {
  if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  build_outside_project("-DSEXTANT_URL=" + local_git_url());
}

TEST_F(Installing, LongACloneRunsTheDemo) {
  if (!wants_long_tests()) GTEST_SKIP() << "see ./dev long";
  must(fmt::format("git clone -q {} clone", local_git_url()));
  set_variable("TMPDIR", path());
  const Finished demo = start("clone/dev demo").wait(kTimeToBuild);
  EXPECT_EQ(demo.status, 0) << demo;
  EXPECT_THAT(demo.output, HasSubstr("converged"));
}

TEST_F(Installing, LongACloneRunsTheDemoWithoutRootOnAnotherLinux) {
  if (!wants_long_tests() || !can_isolate()) GTEST_SKIP() << "see ./dev long";
  const Finished found = run("PATH=/usr/local/bin:$PATH command -v micromamba");
  if (found.status != 0) GTEST_SKIP() << "needs micromamba";
  must(fmt::format("mkdir home && git clone -q {} home/clone", local_git_url()));
  EXPECT_THAT(run("PATH=/usr/local/bin:$PATH SEXTANT_CONDA=1 home/clone/dev demo").error,
              HasSubstr("a path with a space"));
  // Neither Debian's compiler, nor its headers, nor its list of packages is there.
  write("demo.sh", R"(set -e
echo ID=rocky >os-release && mount --bind os-release /etc/os-release
for folder in /usr/include /usr/lib/gcc /var/lib/dpkg; do mount -t tmpfs none $folder; done
chown -R 1000 home && mount --bind home /mnt && cd /mnt
export HOME=$PWD TMPDIR=$PWD MAMBA_ROOT_PREFIX=$PWD/mamba PATH=/usr/local/bin:/usr/bin
exec setpriv --reuid=1000 --regid=1000 --clear-groups clone/dev demo
)");
  const Finished demo = start("unshare --mount sh demo.sh").wait(kTimeToBuild);
  EXPECT_EQ(demo.status, 0) << demo;
  EXPECT_THAT(demo.output, HasSubstr("converged"));
}

}  // namespace
}  // namespace sextant
