add_executable(recall_bench recall_bench.cpp ${PROJECT_SOURCE_DIR}/tests/support/recall_shapes.cpp)
joinscope_target(recall_bench)
target_link_libraries(recall_bench PRIVATE joinscope_core)
