genlin_add_tests(linear systems.cpp LINK genlin_jit)
# As the solvers are built, so that products fuse.
set_source_files_properties(generated_test.cpp PROPERTIES
  SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS "-O2;-ffp-contract=fast")

add_test(NAME linear_baseline_simd COMMAND test_linear --run_test=direct,gmres,state:choice/only_baseline*)
set_tests_properties(linear_baseline_simd PROPERTIES ENVIRONMENT GENLIN_SIMD=baseline)
add_test(NAME linear_best_simd COMMAND test_linear --run_test=choice/only_baseline*)
set_tests_properties(linear_best_simd PROPERTIES ENVIRONMENT GENLIN_SIMD=best)
