# What the programs need beyond the core library. docs/installing.md says which versions were tried.

find_package(Threads REQUIRED)
# Only protobuf's own file knows what versions from 22 on need. Debian's has no such file.
find_package(Protobuf CONFIG QUIET)
if(NOT Protobuf_FOUND)
  find_package(Protobuf 3.21 REQUIRED)
endif()
find_package(gRPC 1.51 CONFIG REQUIRED)
if(gRPC_VERSION VERSION_GREATER_EQUAL 1.60)
  # Without it, the headers of its Abseil call a function that a release build of Abseil lacks.
  add_compile_definitions(NDEBUG)
endif()
find_package(OpenSSL 1.1.1 REQUIRED)
find_package(SQLite3 3.26 REQUIRED)
if(NOT TARGET SQLite3::SQLite3)
  add_library(SQLite3::SQLite3 ALIAS SQLite::SQLite3)
endif()
find_package(SQLiteCpp CONFIG REQUIRED)
find_package(fmt 9 CONFIG REQUIRED)
find_package(spdlog 1.10 CONFIG REQUIRED)
find_package(CLI11 2.1 CONFIG REQUIRED)
find_package(tomlplusplus 3.3 CONFIG REQUIRED)
find_package(nlohmann_json 3.11 CONFIG REQUIRED)
# Not every package of it has a file for CMake.
find_path(UTFCPP_INCLUDE_DIR utf8/checked.h PATH_SUFFIXES utf8cpp REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)

# A cluster may lack glibc's static library, which its users cannot install.
include(CheckLinkerFlag)
if(NOT SEXTANT_SANITIZERS)
  check_linker_flag(CXX -static SEXTANT_LINKS_STATICALLY)
endif()
