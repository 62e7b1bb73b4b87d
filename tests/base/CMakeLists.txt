sextant_test(base_tests SOURCES shell_test.cc LIBRARIES sextant_harness)
