cmake_minimum_required(VERSION 3.25)
# VTK's package files need C.
project(JoinScope VERSION 1.0.0 LANGUAGES C CXX)

option(JOINSCOPE_WINDOW "Build the window, which needs Qt and VTK" ON)
option(JOINSCOPE_PYTHON "Build the Python module, which needs pybind11" ON)
option(JOINSCOPE_TESTS "Build the tests" ON)
option(JOINSCOPE_BENCHMARKS "Build the benchmarks, which need FAISS" OFF)
option(JOINSCOPE_WERROR "Treat compiler warnings as errors" OFF)
option(JOINSCOPE_QUICK "Build for short edit cycles: precompiled headers, window unoptimised" OFF)
option(JOINSCOPE_LARGE_UNITS "Compile in a few large units: faster from cold, slower after an edit" OFF)
set(JOINSCOPE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# A folder is one unit in every build, as that is what the checks compile.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

if(JOINSCOPE_SANITIZE)
  add_compile_options(-fsanitize=${JOINSCOPE_SANITIZE} -fno-sanitize-recover=all -O1 -g1)
  add_link_options(-fsanitize=${JOINSCOPE_SANITIZE})
endif()

# Gives one of our targets the strict warnings. In a unity build each folder is one source file,
# and with large units most of the target is, so names that are local to a file must be unique.
function(joinscope_target target)
  cmake_parse_arguments(ARG "" "" "PRECOMPILE" ${ARGN})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast
    -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough
    -Wno-missing-field-initializers
    # GCC 12 sees overlaps in std::string concatenation that cannot happen (its bug 105329).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
    $<$<BOOL:${JOINSCOPE_WERROR}>:-Werror>)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
    if(JOINSCOPE_LARGE_UNITS)
      # The tests under TSan replace the last three, which is possible only for whole units.
      string(REGEX MATCH "^core/(analysis|io|join|run|support|project$|project/cache)|^[a-z]+" folder ${folder})
    endif()
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  if(JOINSCOPE_QUICK AND ARG_PRECOMPILE)
    target_precompile_headers(${target} PRIVATE ${ARG_PRECOMPILE})
  endif()
endfunction()

add_subdirectory(core)
if(JOINSCOPE_WINDOW)
  add_subdirectory(ui)
endif()
add_subdirectory(app)
add_subdirectory(resources/install)
if(JOINSCOPE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(JOINSCOPE_BENCHMARKS)
  add_subdirectory(tests/bench EXCLUDE_FROM_ALL)
endif()
