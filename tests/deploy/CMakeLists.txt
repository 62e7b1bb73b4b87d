sextant_test(deploy_tests SOURCES packages_test.cc LIBRARIES sextant_harness)
