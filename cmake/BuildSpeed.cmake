# Unity batches and precompiled headers. Both spare the compiler the libraries' headers, which take
# it longer than most files' own code does.

option(SEXTANT_PRECOMPILE_HEADERS "Precompile the headers of the libraries, with GCC" OFF)
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(SEXTANT_PRECOMPILE_HEADERS OFF)
endif()

if(SEXTANT_PRECOMPILE_HEADERS)
  # GCC's garbage collector walks the whole precompiled header each time. Putting it off until 1 GB
  # saves an eighth of the time.
  add_compile_options(--param=ggc-min-heapsize=1048576)
endif()

# In a unity build, each folder is one batch, so that a new file changes no other batch.
# CMAKE_UNITY_BUILD_BATCH_SIZE overrides that.
function(sextant_batch_by_folder target)
  if(DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
    return()
  endif()
  # More would make an edit of one file cost over half a minute.
  set(most_files 16)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_property(sources TARGET ${target} PROPERTY SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source NORMALIZE OUTPUT_VARIABLE file)
    cmake_path(GET file PARENT_PATH folder)
    cmake_path(GET file FILENAME name)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE batch)
    file(GLOB neighbours ${folder}/*.cc)
    list(LENGTH neighbours count)
    if(count GREATER most_files AND name STRGREATER "m")
      string(APPEND batch _m_to_z)
    endif()
    string(MAKE_C_IDENTIFIER ${batch} batch)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${batch})
  endforeach()
endfunction()

# sextant_precompile(TARGET HEADER...): those, and the common ones of the standard library.
# The project's own headers stay out, since an edit of one would then rebuild everything.
function(sextant_precompile target)
  if(NOT SEXTANT_PRECOMPILE_HEADERS)
    return()
  endif()
  target_precompile_headers(${target} PRIVATE <algorithm> <chrono> <cmath> <filesystem> <functional>
    <map> <memory> <optional> <ranges> <set> <span> <string> <variant> <vector> ${ARGN})
  # Without it, ccache cannot see that a precompiled header is used.
  target_compile_options(${target} PRIVATE -fpch-preprocess)
endfunction()

# sextant_precompiled_header(NAME HEADERS header... LIBRARIES target...): one for several targets.
function(sextant_precompiled_header name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "HEADERS;LIBRARIES")
  if(NOT SEXTANT_PRECOMPILE_HEADERS)
    return()
  endif()
  file(CONFIGURE OUTPUT ${name}.cc CONTENT "")
  add_library(${name} OBJECT ${CMAKE_CURRENT_BINARY_DIR}/${name}.cc)
  sextant_conventions(${name})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES})
  target_compile_options(${name} PRIVATE -pthread)
  sextant_precompile(${name} ${arg_HEADERS})
endfunction()

# sextant_use_precompiled(NAME TARGET...): the compiler refuses it if they are optimized differently.
function(sextant_use_precompiled name)
  if(NOT SEXTANT_PRECOMPILE_HEADERS)
    return()
  endif()
  foreach(target IN LISTS ARGN)
    target_precompile_headers(${target} REUSE_FROM ${name})
    target_compile_definitions(${target} PRIVATE $<TARGET_PROPERTY:${name},COMPILE_DEFINITIONS>)
    target_compile_options(${target} PRIVATE -pthread -fpch-preprocess)
  endforeach()
endfunction()
