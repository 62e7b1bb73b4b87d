add_subdirectory(simulator)

sextant_test(worker_tests SOURCES job_test.cc LIBRARIES sextant_work)
