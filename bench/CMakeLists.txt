add_subdirectory(solver)
if(TARGET sextant_harness)
  add_subdirectory(service)
endif()
