# What every target of the project has in common.

option(SEXTANT_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)
set(SEXTANT_SANITIZERS "" CACHE STRING "What -fsanitize is to be given, such as address,undefined")

if(SEXTANT_SANITIZERS)
  add_compile_options(-fsanitize=${SEXTANT_SANITIZERS} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${SEXTANT_SANITIZERS})
  # As a shared library beside ASan, GCC's UBSan ignores the log_path through which tests hear of it.
  add_link_options("$<$<CXX_COMPILER_ID:GNU>:-static-libasan;-static-libubsan>")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Call it once the target has its sources.
function(sextant_conventions target)
  sextant_batch_by_folder(${target})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -Woverloaded-virtual
    # Designated initializers leave the other members at their defaults on purpose.
    -Wno-missing-field-initializers
    # With __FILE__ the same in every checkout, ccache can serve one from another.
    -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=
    $<$<BOOL:${SEXTANT_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# sextant_sources(TARGET FOLDER...): every .cc file in those folders, except main.cc, belongs to the target.
function(sextant_sources target)
  foreach(folder IN LISTS ARGN)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
    list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
    target_sources(${target} PRIVATE ${sources})
  endforeach()
  sextant_conventions(${target})
endfunction()

# sextant_library(NAME FOLDER...)
function(sextant_library name)
  add_library(${name} STATIC)
  sextant_sources(${name} ${ARGN})
endfunction()

# sextant_program(NAME MAIN_FILE FOLDER...): it is installed.
function(sextant_program name main_file)
  add_executable(${name} ${main_file})
  sextant_sources(${name} ${ARGN})
  install(TARGETS ${name})
endfunction()
