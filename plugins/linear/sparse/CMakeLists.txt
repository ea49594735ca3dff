# SuiteSparse 5 installs no CMake package.
find_path(SUITESPARSE_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(KLU_LIBRARY klu REQUIRED)
find_library(CXSPARSE_LIBRARY cxsparse REQUIRED)

# The library keeps its released name, so that an installation replaces the old one.
genlin_bundle_plugin(linear klu sparse.cpp pivoted_lu.cpp fronts.cpp ON_DEMAND
  LINK genlin_jit ${KLU_LIBRARY} ${CXSPARSE_LIBRARY})
target_include_directories(linear_klu SYSTEM PRIVATE ${SUITESPARSE_INCLUDE_DIR})
target_compile_options(linear_klu PRIVATE -ffp-contract=fast)
