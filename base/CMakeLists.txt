# What the three programs need of the operating system.

add_library(sextant_base STATIC
  event_loop.cc files.cc log.cc process.cc shell.cc signals.cc system.cc)
sextant_conventions(sextant_base)
target_compile_definitions(sextant_base PRIVATE SEXTANT_VERSION="${PROJECT_VERSION}")
target_link_libraries(sextant_base PUBLIC fmt::fmt Threads::Threads PRIVATE spdlog::spdlog)

add_executable(sextant-shepherd shepherd.cc)
sextant_conventions(sextant-shepherd)
# It starts once for every simulation, and loading libraries would double the cost of that.
# Sanitizers cannot be linked statically.
target_compile_options(sextant-shepherd PRIVATE -fno-sanitize=all)
target_link_options(sextant-shepherd PRIVATE -static -fno-sanitize=all)
add_dependencies(sextant_base sextant-shepherd)
install(TARGETS sextant-shepherd)
