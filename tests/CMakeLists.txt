find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS unit_test_framework)

# Nothing here is installed.
set(CMAKE_BUILD_WITH_INSTALL_RPATH OFF)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC BOOST_TEST_DYN_LINK)
set_source_files_properties(support/support.cpp PROPERTIES COMPILE_DEFINITIONS
  "GENLIN_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";GENLIN_BUILD_DIR=\"${PROJECT_BINARY_DIR}\"")
# It must name the module before Boost.Test is read.
set_source_files_properties(support/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
# Tests spend their time in the product; optimising them would only slow the build.
target_compile_options(test_support PUBLIC -O0)
target_link_libraries(test_support PUBLIC genlin::genlin genlin_private Boost::unit_test_framework)

# genlin_add_tests(<name> [LINK <library>...]): one program from the folder's *_test.cpp.
function(genlin_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" LINK)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(test_${name} ${sources} ${arg_UNPARSED_ARGUMENTS})
  target_link_libraries(test_${name} PRIVATE test_support ${arg_LINK})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 1200)
endfunction()

genlin_add_folders(.)
