# A project of its own, as it needs clang and instruments only the parsers. tests/fuzz/run builds it.
cmake_minimum_required(VERSION 3.25)
project(JoinScopeFuzzers LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)
cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)

find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
include(${root}/core/libraries.cmake)

set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
add_compile_options(-O1 -g1 -D_GLIBCXX_ASSERTIONS -fsanitize=fuzzer-no-link
  ${sanitizers})
add_link_options(-fsanitize=fuzzer ${sanitizers})
include_directories(${root})
link_libraries(fmt::fmt ZLIB::ZLIB joinscope_libraries)

file(GLOB_RECURSE io_sources CONFIGURE_DEPENDS ${root}/core/io/*.cpp ${root}/core/library/*.cpp)
add_library(parsers OBJECT ${io_sources} scratch.cpp ${root}/core/support/error.cpp
  ${root}/core/support/memory.cpp ${root}/core/vectors/vector_set.cpp
  ${root}/core/vectors/matrix.cpp ${root}/core/vectors/columns.cpp
  ${root}/core/vectors/row_filter.cpp ${root}/core/graph/graph.cpp)
set_target_properties(parsers PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS io_sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME folder)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()

# The rest of the engine comes from an ordinary build. Where both define a function, the
# instrumented one comes first and wins.
set(JOINSCOPE_BUILD ${root}/build CACHE PATH "An ordinary build of JoinScope")
function(add_fuzzer name fuzzed)
  add_executable(fuzz-${name} ${ARGN})
  target_compile_definitions(fuzz-${name} PRIVATE JOINSCOPE_FUZZED="${fuzzed}")
  target_link_options(fuzz-${name} PRIVATE -Wl,--allow-multiple-definition)
  target_link_libraries(fuzz-${name} PRIVATE parsers ${JOINSCOPE_BUILD}/core/libjoinscope_core.a
    ZLIB::ZLIB joinscope_libraries gomp)
endfunction()

# "any" detects the format, and so covers detection and gzip.
foreach(format any npy npz fvecs fbin idx csv jsonl safetensors word2vec-text word2vec-binary
    json pickle torch parquet sqlite hnswlib faiss usearch diskann diskann-tags diskann-del
    diskann-metadata nsg metadata rows)
  add_fuzzer(${format} ${format} read_fuzzer.cpp)
endforeach()
add_fuzzer(chroma ${root}/tests/data/stores/chroma store_fuzzer.cpp)
add_fuzzer(langchain ${root}/tests/data/formats/langchain store_fuzzer.cpp)
add_fuzzer(llamaindex ${root}/tests/data/formats/llamaindex store_fuzzer.cpp)
add_fuzzer(llamaindex-faiss ${root}/tests/data/formats/llamaindex_faiss store_fuzzer.cpp)

file(GLOB typed_sources CONFIGURE_DEPENDS ${root}/core/conditions/*.cpp ${root}/core/text/grams.cpp
  ${root}/core/analysis/brought/visit_log.cpp)
add_library(typed_parsers OBJECT ${typed_sources})
set_target_properties(typed_parsers PROPERTIES UNITY_BUILD ON)
foreach(kind where grams texts truth visits)
  add_fuzzer(${kind} ${kind} typed_fuzzer.cpp $<TARGET_OBJECTS:typed_parsers>)
endforeach()

function(engine_fuzzer name)
  list(TRANSFORM ARGN PREPEND ${root}/core/)
  add_fuzzer(${name} ${root}/tests/data/version1.joinscope ${name}_fuzzer.cpp ${ARGN})
  set_target_properties(fuzz-${name} PROPERTIES UNITY_BUILD ON)
endfunction()
engine_fuzzer(project project/file/project_load.cpp nnmap/stored_map.cpp)
engine_fuzzer(cache project/cache/cache_entries.cpp)
engine_fuzzer(runs analysis/experiments/sweep_record.cpp)

find_package(Qt6 REQUIRED COMPONENTS Core)
engine_fuzzer(lesson ../ui/learn/lesson.cpp ../ui/learn/facts.cpp)
target_link_libraries(fuzz-lesson PRIVATE Qt6::Core)
