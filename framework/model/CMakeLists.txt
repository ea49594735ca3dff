file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(generate|c_source)\\.cpp$")
add_library(genlin_model STATIC ${sources})
target_compile_options(genlin_model PRIVATE -ffp-contract=off)
target_link_libraries(genlin_model PUBLIC genlin_text genlin_private)

add_executable(genlin_model_to_c generate.cpp c_source.cpp)
target_link_libraries(genlin_model_to_c PRIVATE genlin_model)
set_target_properties(genlin_model_to_c PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
