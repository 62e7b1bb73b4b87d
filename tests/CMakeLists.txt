find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

set(timeout 1800)
if(CMAKE_CROSSCOMPILING_EMULATOR)
  set(timeout 7200) # qemu takes some forty times as long.
endif()

# sextant_test(NAME SOURCES file... LIBRARIES target...)
function(sextant_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  sextant_conventions(${name})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gmock_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT ${timeout})
endfunction()

# sextant_test_folder(FOLDER LIBRARY...): the program FOLDER_tests, of all tests below that folder.
function(sextant_test_folder folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc)
  list(FILTER sources EXCLUDE REGEX "/outside_project/")
  sextant_test(${folder}_tests SOURCES ${sources} LIBRARIES ${ARGN})
  sextant_use_precompiled(sextant_test_headers ${folder}_tests)
endfunction()

add_subdirectory(core)
if(SEXTANT_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(SEXTANT_BUILD_PROGRAMS)
  # These tests compute little, and optimizing them would double the time that they take to build.
  add_compile_options(-O0)
  sextant_precompiled_header(sextant_test_headers
    HEADERS <fmt/format.h> <gmock/gmock.h> <google/protobuf/message.h> <nlohmann/json.hpp>
    LIBRARIES fmt::fmt GTest::gmock protobuf::libprotobuf nlohmann_json::nlohmann_json)
  add_subdirectory(harness)
  add_subdirectory(fuzz)
  sextant_test_folder(common sextant_campaign_file sextant_harness sextant_simulator)
  sextant_test_folder(server sextant_campaign_file sextant_daemon sextant_harness SQLite3::SQLite3)
  sextant_test_folder(worker sextant_work)
  sextant_test_folder(client sextant_campaign_file sextant_harness sextant_views)
  sextant_test_folder(end_to_end sextant_campaign_file sextant_connection sextant_harness)
  sextant_test_folder(deploy sextant_harness)
  sextant_test_folder(docs sextant_harness sextant_spec)
  sextant_test_folder(examples sextant_harness)
endif()
