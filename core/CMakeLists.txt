find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
include(libraries.cmake)
find_path(HNSWLIB_INCLUDE_DIR hnswlib/hnswlib.h REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(joinscope_core STATIC ${sources})
joinscope_target(joinscope_core PRECOMPILE
  <algorithm> <filesystem> <functional> <map> <memory> <mutex> <optional> <random> <span> <string>
  <unordered_map> <vector> <fmt/format.h>)
# The Python module links the same objects as the programs. Nothing replaces our functions at load
# time, so calls between them stay direct and can be inlined.
set_target_properties(joinscope_core PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(joinscope_core PRIVATE -fno-semantic-interposition)
target_include_directories(joinscope_core SYSTEM PRIVATE ${HNSWLIB_INCLUDE_DIR})
target_compile_definitions(joinscope_core PRIVATE JOINSCOPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(joinscope_core
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE Eigen3::Eigen OpenMP::OpenMP_CXX ZLIB::ZLIB joinscope_libraries)

# Highway compiles its file once for each target, and hnswlib leaks macros: both stand alone.
set_source_files_properties(vectors/kernels_highway.cpp graph/hnsw.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)

# GCC 14 crashes when it optimises comparisons of neighbouring switches in the constant table of
# methods. Nothing in that file needs speed.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^14")
  set_source_files_properties(join/model/method.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS -O0)
endif()

# Later GCCs split a loop's fused multiply-add in two, which would move a distance's last digit.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  set_source_files_properties(vectors/kernels_highway.cpp PROPERTIES
    COMPILE_OPTIONS --param=avoid-fma-max-bits=0)
endif()
