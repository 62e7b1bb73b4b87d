sextant_test(commands_test
  SOURCES data_test.cc drivers_test.cc looking_test.cc manual_test.cc one_story_test.cc
    setup_test.cc
  LIBRARIES sextant_harness sextant_text)
