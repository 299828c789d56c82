add_executable(sets_bench sets_bench.cpp)
joinscope_target(sets_bench)
target_link_libraries(sets_bench PRIVATE joinscope_core)
