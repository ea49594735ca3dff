if(NOT GENLIN_PYTHON)
  return()
endif()

# genlin_add_pytest(<name> <label> <python> <file>...)
function(genlin_add_pytest name label python)
  add_test(NAME ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    COMMAND ${python} -B -m pytest -q -p no:cacheprovider ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 1800 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;GENLIN_BUILD=${PROJECT_BINARY_DIR}")
endfunction()

set(package_tests test_arrays.py test_solve_ivp.py test_records.py)
genlin_add_pytest(python external ${Python_EXECUTABLE} ${package_tests} test_schemas.py)
genlin_add_pytest(docs external ${Python_EXECUTABLE} test_docs.py)
genlin_add_pytest(pip slow ${Python_EXECUTABLE} test_pip.py)

set(in_newest ${CMAKE_CURRENT_SOURCE_DIR}/in_newest.sh ${Python_EXECUTABLE} ${CMAKE_CURRENT_BINARY_DIR}/venv)
genlin_add_pytest(python_newest external "${in_newest}" ${package_tests})
set_tests_properties(python_newest PROPERTIES SKIP_RETURN_CODE 77)
