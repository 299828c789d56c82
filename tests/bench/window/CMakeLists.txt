find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Test)

add_executable(window_bench sheet.cpp window_bench.cpp)
joinscope_target(window_bench)
target_compile_definitions(window_bench PRIVATE JOINSCOPE_WINDOW_PROGRAM="$<TARGET_FILE:joinscope>")
target_link_libraries(window_bench PRIVATE joinscope_ui Qt6::Test)
add_dependencies(window_bench joinscope)
