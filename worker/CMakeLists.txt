sextant_program(sextant-shepherd shepherd/main.cc shepherd)
# A worker has one for each busy slot, and libraries would double their memory and time to start.
if(SEXTANT_LINKS_STATICALLY)
  target_link_options(sextant-shepherd PRIVATE -static)
endif()

sextant_library(sextant_work .)
target_link_libraries(sextant_work PUBLIC sextant_access sextant_simulator)

sextant_program(sextant-worker main.cc)
target_link_libraries(sextant-worker PRIVATE sextant_work CLI11::CLI11)
add_dependencies(sextant-worker sextant-shepherd)

sextant_use_precompiled(sextant_program_headers sextant_work sextant-worker)
