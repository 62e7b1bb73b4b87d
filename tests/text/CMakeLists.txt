sextant_test(text_test
  SOURCES csv_test.cc duration_test.cc encoding_test.cc layout_test.cc numbers_test.cc
  LIBRARIES sextant_text)
