genlin_add_tests(models models.cpp LINK genlin_jit)

genlin_compile_model(ball "A bouncing ball, built as the bundled models are")
genlin_add_plugin(ball_model ${CMAKE_CURRENT_BINARY_DIR}/ball.c)
target_link_libraries(ball_model PRIVATE genlin_model)
set_target_properties(ball_model PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/ball)
add_dependencies(test_models ball_model genlin_cli)
