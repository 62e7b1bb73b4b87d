// sextant-fuzz --target=NAME [libFuzzer's arguments]
//
// Puts the target's samples into the folder NAME, which is meant to be the corpus. Without a target
// it lists them. To repeat a finding, give its file in place of the corpus.

#include <fmt/format.h>

#include <cstdint>
#include <cstdlib>
#include <filesystem>

#include "common/os/files.h"
#include "tests/fuzz/targets.h"

namespace {

const sextant::FuzzTarget* chosen = nullptr;

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  for (const sextant::FuzzTarget& target : sextant::fuzz_targets()) {
    if (*argc > 1 && "--target=" + target.name == (*argv)[1]) chosen = &target;
  }
  if (chosen == nullptr) {
    for (const sextant::FuzzTarget& target : sextant::fuzz_targets())
      fmt::print("{}\n", target.name);
    std::exit(*argc > 1 ? EXIT_FAILURE : EXIT_SUCCESS);
  }
  std::filesystem::create_directory(chosen->name);
  for (std::size_t i = 0; i < chosen->samples.size(); ++i) {
    sextant::write_file(fmt::format("{}/sample-{}", chosen->name, i), chosen->samples[i]);
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen->check({data, data + size});
  return 0;
}
