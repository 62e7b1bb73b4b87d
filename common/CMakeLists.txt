# What two programs share. Each library may use those above it.

include(${PROJECT_SOURCE_DIR}/cmake/Api.cmake)

sextant_precompiled_header(sextant_program_headers
  HEADERS <fmt/format.h> <google/protobuf/generated_message_reflection.h>
    <google/protobuf/map_field.h> <google/protobuf/message.h> <re2/re2.h>
  LIBRARIES fmt::fmt protobuf::libprotobuf PkgConfig::RE2)

sextant_library(sextant_os os)
target_compile_definitions(sextant_os PRIVATE SEXTANT_VERSION="${PROJECT_VERSION}")
target_link_libraries(sextant_os PUBLIC fmt::fmt Threads::Threads PRIVATE spdlog::spdlog)

sextant_library(sextant_text text)
target_link_libraries(sextant_text
  PUBLIC sextant_os PkgConfig::RE2 PRIVATE PkgConfig::UTF8PROC)
target_include_directories(sextant_text SYSTEM PRIVATE ${UTFCPP_INCLUDE_DIR})

sextant_library(sextant_table table)
target_link_libraries(sextant_table PUBLIC sextant_text)
# Each line of a log of gigabytes passes through it.
target_compile_options(sextant_table PRIVATE $<$<CONFIG:Release>:-O2>)

sextant_library(sextant_spec spec)
target_link_libraries(sextant_spec
  PUBLIC Sextant::core sextant_messages sextant_text PRIVATE OpenSSL::Crypto)

sextant_library(sextant_state_folder state_folder)
target_link_libraries(sextant_state_folder PUBLIC sextant_spec)

sextant_library(sextant_access access)
target_link_libraries(sextant_access PUBLIC sextant_state_folder sextant_stubs)

sextant_library(sextant_simulator simulator)
target_link_libraries(sextant_simulator PUBLIC sextant_spec sextant_table
  PRIVATE nlohmann_json::nlohmann_json)

sextant_use_precompiled(sextant_program_headers
  sextant_text sextant_spec sextant_state_folder sextant_access sextant_simulator)
