add_executable(tsne_bench tsne_bench.cpp)
joinscope_target(tsne_bench)
target_link_libraries(tsne_bench PRIVATE joinscope_core)
