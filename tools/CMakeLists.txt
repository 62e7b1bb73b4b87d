# The plugin must be built against the headers of the clang-tidy that loads it.
find_path(CLANG_INCLUDE_FOLDER clang/AST/ASTConsumer.h
  PATHS /usr/lib/llvm-19/include NO_DEFAULT_PATH REQUIRED)
add_library(skip_system_headers MODULE skip_system_headers.cc)
sextant_conventions(skip_system_headers)
target_include_directories(skip_system_headers SYSTEM PRIVATE ${CLANG_INCLUDE_FOLDER})
target_compile_options(skip_system_headers PRIVATE -O0)
