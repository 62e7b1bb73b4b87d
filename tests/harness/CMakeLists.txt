add_library(sextant_harness STATIC checkout.cc sandbox.cc)
sextant_conventions(sextant_harness)
target_link_libraries(sextant_harness PUBLIC sextant_os nlohmann_json::nlohmann_json GTest::gmock)
target_compile_definitions(sextant_harness PRIVATE
  SEXTANT_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SEXTANT_BINARY_DIR="${PROJECT_BINARY_DIR}")
add_dependencies(sextant_harness sextant sextantd sextant-worker)
