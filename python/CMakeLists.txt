# The package `sextant`. It is laid out in the build folder too, so that PYTHONPATH=build/python
# imports it. The wheel is what scikit-build-core installs of it, as pyproject.toml says.

# Debian's modules belong to its own interpreter, which need not be the first on PATH.
if(NOT DEFINED Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The interpreter of the Python package")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/sextant)
Python_add_library(sextant_python MODULE WITH_SOABI)
sextant_sources(sextant_python binding)
set_target_properties(sextant_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden)
target_compile_definitions(sextant_python PRIVATE SEXTANT_VERSION="${PROJECT_VERSION}")
target_link_libraries(sextant_python PRIVATE Sextant::core pybind11::headers)
# The module must load beside any libstdc++, so it has its own, and exports none of it.
target_link_options(sextant_python PRIVATE -static-libstdc++ LINKER:--exclude-libs,ALL LINKER:--gc-sections)

if(SKBUILD)
  install(TARGETS sextant_python DESTINATION sextant COMPONENT wheel)
  foreach(program sextant sextantd sextant-worker sextant-shepherd)
    install(TARGETS ${program} DESTINATION sextant/programs/bin COMPONENT wheel)
    # Unlike a RUNPATH, this holds for the libraries' own needs too, and wins over $LD_LIBRARY_PATH.
    target_link_options(${program} PRIVATE LINKER:--disable-new-dtags)
  endforeach()
  set_target_properties(sextant sextantd sextant-worker PROPERTIES INSTALL_RPATH $ORIGIN/../lib/sextant)
  install(CODE "execute_process(COMMAND_ERROR_IS_FATAL ANY COMMAND
    \"${PROJECT_SOURCE_DIR}/deploy/bundle-libraries.sh\" --without-glibc \"${PROJECT_BINARY_DIR}\"
    \"\${CMAKE_INSTALL_PREFIX}/sextant/programs\")" COMPONENT wheel)
  return()
endif()

set(SEXTANT_PYTHON_FOLDER "" CACHE PATH "The site-packages into which to install the package, if any")
if(SEXTANT_PYTHON_FOLDER)
  install(TARGETS sextant_python DESTINATION ${SEXTANT_PYTHON_FOLDER}/sextant)
  install(DIRECTORY sextant DESTINATION ${SEXTANT_PYTHON_FOLDER} PATTERN __pycache__ EXCLUDE)
  file(RELATIVE_PATH programs ${SEXTANT_PYTHON_FOLDER}/sextant/programs ${CMAKE_INSTALL_FULL_BINDIR})
  file(CREATE_LINK ${programs} ${CMAKE_CURRENT_BINARY_DIR}/bin SYMBOLIC)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/bin DESTINATION ${SEXTANT_PYTHON_FOLDER}/sextant/programs)
endif()

file(MAKE_DIRECTORY ${package}/programs)
file(GLOB sources CONFIGURE_DEPENDS sextant/*.py)
foreach(source IN LISTS sources)
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} ${package}/programs/bin SYMBOLIC)
