# A user's project. It finds an installed Sextant, or fetches it from -DSEXTANT_URL.
cmake_minimum_required(VERSION 3.25)
project(Outside LANGUAGES CXX)

if(SEXTANT_URL)
  include(FetchContent)
  FetchContent_Declare(Sextant GIT_REPOSITORY ${SEXTANT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Sextant)
else()
  find_package(Sextant 0.1 REQUIRED)
endif()

add_executable(outside main.cc)
target_link_libraries(outside PRIVATE Sextant::core)
