# From a campaign file, and the files that it names, to a spec.

add_library(sextant_campaign_file STATIC campaign_file.cc entry.cc input_files.cc toml_parser.cc)
sextant_conventions(sextant_campaign_file)
target_link_libraries(sextant_campaign_file PUBLIC sextant_spec PRIVATE tomlplusplus::tomlplusplus)
