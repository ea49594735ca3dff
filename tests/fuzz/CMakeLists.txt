# libFuzzer targets for all that reads a user's files. `cmake --preset fuzz` sets up clang with the
# sanitizers; `./run` builds and runs them.
option(GENLIN_FUZZ "Build the libFuzzer targets; needs clang" OFF)
if(NOT GENLIN_FUZZ)
  return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  message(FATAL_ERROR "GENLIN_FUZZ needs clang; use cmake --preset fuzz")
endif()

function(genlin_add_fuzzer name)
  add_executable(fuzz_${name} ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE genlin_private ${ARGN})
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endfunction()

genlin_add_fuzzer(csv genlin_text)
genlin_add_fuzzer(model genlin_jit)
genlin_add_fuzzer(tableau genlin_analysis genlin_text)
genlin_add_fuzzer(recipe genlin_analysis genlin_text)
# The recipe's checks alone: the rest of the runtime would only lengthen the build.
foreach(part IN ITEMS foreign_names options recipe selection settings)
  target_sources(fuzz_recipe PRIVATE ${PROJECT_SOURCE_DIR}/framework/runtime/compose/${part}.cpp)
endforeach()
