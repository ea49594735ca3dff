add_library(genlin_jit STATIC elimination.cpp jit.cpp lu.cpp pages.cpp)
target_compile_options(genlin_jit PRIVATE -ffp-contract=off)
target_link_libraries(genlin_jit PUBLIC genlin_model PRIVATE genlin::kit)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  find_path(XBYAK_INCLUDE_DIR xbyak/xbyak.h REQUIRED)
  target_sources(genlin_jit PRIVATE registers.cpp uses.cpp x86.cpp)
  target_include_directories(genlin_jit SYSTEM PRIVATE ${XBYAK_INCLUDE_DIR})
endif()
