# Text as people and their programs write it: encodings, numbers, durations and tables.

add_library(sextant_text STATIC
  csv.cc duration.cc encoding.cc layout.cc numbers.cc strings.cc text_file.cc)
sextant_conventions(sextant_text)
target_link_libraries(sextant_text PUBLIC sextant_base PkgConfig::RE2 PRIVATE PkgConfig::UTF8PROC)
