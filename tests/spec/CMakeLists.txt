sextant_test(spec_test
  SOURCES changes_test.cc insight_test.cc text_template_test.cc validation_test.cc
  LIBRARIES sextant_campaign_file)
