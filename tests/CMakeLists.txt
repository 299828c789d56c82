find_package(GTest REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(joinscope_test_support STATIC ${support_sources})
joinscope_target(joinscope_test_support)
target_link_libraries(joinscope_test_support PUBLIC joinscope_core GTest::gmock)
target_compile_definitions(joinscope_test_support PRIVATE
  JOINSCOPE_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")

# One test program from all the sources of a folder. They share one precompiled header.
function(joinscope_test name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name} ${sources})
  joinscope_target(${name})
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE joinscope_test_support GTest::gmock_main)
  if(JOINSCOPE_QUICK AND name STREQUAL "support_tests")
    target_precompile_headers(${name} PRIVATE <gmock/gmock.h> <filesystem> <random> <fmt/format.h>)
  elseif(JOINSCOPE_QUICK)
    target_precompile_headers(${name} REUSE_FROM support_tests)
  endif()
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS ${ARGN})
endfunction()

if(JOINSCOPE_SANITIZE STREQUAL "thread")
  add_subdirectory(threads)
  return()
endif()

file(GLOB core_folders CONFIGURE_DEPENDS LIST_DIRECTORIES true RELATIVE
  ${CMAKE_CURRENT_SOURCE_DIR}/core core/*)
add_custom_target(core_tests)
list(REMOVE_ITEM core_folders support)
foreach(folder support ${core_folders})
  joinscope_test(${folder}_tests core/${folder} core)
  add_dependencies(core_tests ${folder}_tests)
endforeach()

joinscope_test(cli_tests app app)
add_dependencies(cli_tests joinscope-cli)

if(JOINSCOPE_WINDOW)
  add_subdirectory(ui)
endif()
if(TARGET python)
  add_subdirectory(python)
endif()
