// Stands in the tarball as bin/PROGRAM, and runs lib/sextant/PROGRAM with its own loader.
//
// It is static, and no shell script, so that the environment arrives whole: sh would drop the
// function `module` that bash exports.

#include <unistd.h>

#include <array>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "common/os/preload.h"

int main(int argc, char** argv) {
  std::array<char, PATH_MAX> path{};
  if (::readlink("/proc/self/exe", path.data(), path.size() - 1) < 0) {
    std::perror("cannot read /proc/self/exe");
    return EXIT_FAILURE;
  }
  const std::string self = path.data();
  const std::string bin = self.substr(0, self.rfind('/'));
  const std::string program = self.substr(bin.size() + 1);
  const std::string libraries = bin.substr(0, bin.rfind('/')) + "/lib/sextant";

  // The programs find each other beside the running executable, which will be the loader. No
  // variable names the libraries, so simulations load the machine's own.
  std::vector<std::string> words = {bin + "/." + program, "--inhibit-cache", "--library-path",
                                    libraries, libraries + "/" + program};
  words.insert(words.end(), argv + 1, argv + argc);
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  sextant::hide_preloads();
  ::execv(arguments[0], arguments.data());
  std::perror(arguments[0]);
  return EXIT_FAILURE;
}
