# What a campaign spec means and which rules it obeys, for all three programs.

add_library(sextant_spec STATIC
  changes.cc conversion.cc number_format.cc output_sources.cc output_syntax.cc text_template.cc
  validation.cc)
sextant_conventions(sextant_spec)
target_link_libraries(sextant_spec PUBLIC Sextant::core sextant_messages sextant_text)
