set(pytest ${CMAKE_COMMAND} -E env JOINSCOPE_BUILD=${PROJECT_BINARY_DIR}
  PYTHONPATH=${PROJECT_BINARY_DIR}/python sh ${PROJECT_SOURCE_DIR}/tests/ui/with_display.sh
  ${JOINSCOPE_PYTHON_PROGRAM} -B -m pytest -v)
add_test(NAME python_tests COMMAND ${pytest} ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(python_tests PROPERTIES LABELS python COST 900)
