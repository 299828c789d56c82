# A project of its own, as it needs clang and only the parsers' sources. tests/fuzz/run builds it.
cmake_minimum_required(VERSION 3.25)
project(JoinScopeFuzzers LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)
cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)

find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBS REQUIRED IMPORTED_TARGET zlib libzip liblzf libxxhash hdf5-serial)

set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
add_compile_options(-O1 -g1 -D_GLIBCXX_ASSERTIONS -fsanitize=fuzzer-no-link
  ${sanitizers})
add_link_options(-fsanitize=fuzzer ${sanitizers})
include_directories(${root})
link_libraries(fmt::fmt PkgConfig::LIBS)

file(GLOB_RECURSE io_sources CONFIGURE_DEPENDS ${root}/core/io/*.cpp)
list(FILTER io_sources EXCLUDE REGEX "(pair|record|row|trace)_writers?.cpp")
add_library(parsers OBJECT ${io_sources} scratch.cpp ${root}/core/support/error.cpp
  ${root}/core/support/memory.cpp ${root}/core/vectors/vector_set.cpp
  ${root}/core/vectors/row_filter.cpp ${root}/core/graph/graph.cpp)
set_target_properties(parsers PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

# "any" detects the format, and so covers detection and gzip.
foreach(format any npy npz fvecs fbin idx csv jsonl safetensors word2vec-text word2vec-binary
    hnswlib faiss diskann diskann-tags diskann-del nsg metadata rows)
  add_executable(fuzz-${format} read_fuzzer.cpp)
  target_compile_definitions(fuzz-${format} PRIVATE JOINSCOPE_FUZZED="${format}")
  target_link_libraries(fuzz-${format} PRIVATE parsers)
endforeach()

# These need the whole engine, which comes from an ordinary build. Where both define a function, the
# instrumented one comes first and wins.
set(JOINSCOPE_BUILD ${root}/build CACHE PATH "An ordinary build of JoinScope")
pkg_check_modules(ENGINE_LIBS REQUIRED IMPORTED_TARGET libhwy openblas)
function(engine_fuzzer name)
  list(TRANSFORM ARGN PREPEND ${root}/core/)
  add_executable(fuzz-${name} ${name}_fuzzer.cpp ${ARGN})
  set_target_properties(fuzz-${name} PROPERTIES UNITY_BUILD ON)
  target_compile_definitions(fuzz-${name} PRIVATE
    JOINSCOPE_FUZZED="${root}/tests/data/version1.joinscope")
  target_link_options(fuzz-${name} PRIVATE -Wl,--allow-multiple-definition)
  target_link_libraries(fuzz-${name} PRIVATE parsers ${JOINSCOPE_BUILD}/core/libjoinscope_core.a
    PkgConfig::ENGINE_LIBS PkgConfig::LIBS gomp)
endfunction()
engine_fuzzer(project project/project_load.cpp nnmap/stored_map.cpp)
engine_fuzzer(cache project/cache_entries.cpp)
engine_fuzzer(runs analysis/experiments/sweep_record.cpp)

find_package(Qt6 REQUIRED COMPONENTS Core)
engine_fuzzer(lesson ../ui/learn/lesson.cpp ../ui/learn/facts.cpp)
target_link_libraries(fuzz-lesson PRIVATE Qt6::Core)
