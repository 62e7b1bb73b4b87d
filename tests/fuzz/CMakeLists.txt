add_library(sextant_fuzz_targets STATIC targets.cc)
sextant_conventions(sextant_fuzz_targets)
target_link_libraries(sextant_fuzz_targets
  PUBLIC sextant_campaign_file sextant_daemon sextant_simulator sextant_views)

sextant_test(fuzz_tests SOURCES mutations_test.cc LIBRARIES sextant_fuzz_targets)

# Only Clang can link it, but every build compiles and lints it.
add_library(sextant_libfuzzer OBJECT libfuzzer.cc)
sextant_conventions(sextant_libfuzzer)
target_link_libraries(sextant_libfuzzer PUBLIC sextant_fuzz_targets)
if(SEXTANT_SANITIZERS MATCHES "fuzzer")
  add_executable(sextant-fuzz)
  target_link_libraries(sextant-fuzz PRIVATE sextant_libfuzzer)
  target_link_options(sextant-fuzz PRIVATE -fsanitize=fuzzer)
endif()
