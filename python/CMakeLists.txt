# The package `sextant`. It is laid out in the build folder too, so that PYTHONPATH=build/python
# imports it. setup.py makes the wheel.

# Debian's modules belong to its own interpreter, which need not be the first on PATH.
if(NOT DEFINED Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The interpreter of the Python package")
endif()
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/sextant)
Python_add_library(sextant_python MODULE WITH_SOABI)
sextant_sources(sextant_python binding)
set_target_properties(sextant_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)
target_compile_definitions(sextant_python PRIVATE SEXTANT_VERSION="${PROJECT_VERSION}")
target_link_libraries(sextant_python PRIVATE Sextant::core pybind11::headers)
# The module must load beside any libstdc++, so it has its own, and exports none of it.
target_link_options(sextant_python PRIVATE -static-libstdc++ LINKER:--exclude-libs,ALL)
# It must load on glibc 2.34. Unused parts of libstdc++ would need a later one, and so would hypot.
target_link_options(sextant_python PRIVATE LINKER:--gc-sections LINKER:--wrap=hypot)

file(MAKE_DIRECTORY ${package}/programs)
file(GLOB sources CONFIGURE_DEPENDS sextant/*.py)
foreach(source IN LISTS sources)
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} ${package}/programs/bin SYMBOLIC)
