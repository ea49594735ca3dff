genlin_bundle_plugin(linear dense dense.cpp inverse_kernels.cpp small_inverse.cpp LINK genlin_jit)
target_compile_options(linear_dense PRIVATE -ffp-contract=fast)
