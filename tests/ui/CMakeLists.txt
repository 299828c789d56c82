find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg Test)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(ui_tests ${sources})
joinscope_target(ui_tests PRECOMPILE <QtWidgets> <QTest> <gmock/gmock.h> <filesystem> <stop_token>)
target_compile_options(ui_tests PRIVATE -O0)
set_target_properties(ui_tests PROPERTIES UNITY_BUILD ON)
target_compile_definitions(ui_tests PRIVATE JOINSCOPE_WINDOW_PROGRAM="$<TARGET_FILE:joinscope>"
  JOINSCOPE_CLI="$<TARGET_FILE:joinscope-cli>")
target_link_libraries(ui_tests PRIVATE joinscope_ui joinscope_test_support Qt6::Svg Qt6::Test)
add_dependencies(ui_tests joinscope joinscope-cli)

# The window's tests take longest and use one core, so they run in parts, and start first.
set(parts 3)
foreach(part RANGE 1 ${parts})
  add_test(NAME ui_tests_${part}
    COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/with_display.sh $<TARGET_FILE:ui_tests>)
  math(EXPR index "${part} - 1")
  set(environment GTEST_TOTAL_SHARDS=${parts} GTEST_SHARD_INDEX=${index} FIRST_DISPLAY=${part}00)
  if(JOINSCOPE_SANITIZE)
    # Mesa, fontconfig and VTK keep memory until the process ends.
    list(APPEND environment ASAN_OPTIONS=detect_leaks=0)
  endif()
  set_tests_properties(ui_tests_${part} PROPERTIES LABELS ui COST 1000 ENVIRONMENT "${environment}")
endforeach()
