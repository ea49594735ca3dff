genlin_bundle_plugin(problem model model.cpp LINK genlin_jit)
