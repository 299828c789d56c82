# The job and cache code under the thread sanitizer. Its folders are compiled again here, and the
# linker takes only the rest of the engine from the library.
find_package(Qt6 6.4 REQUIRED COMPONENTS Core Test)
find_package(OpenMP REQUIRED COMPONENTS CXX)

set(root ${PROJECT_SOURCE_DIR})
file(GLOB watched CONFIGURE_DEPENDS
  ${root}/core/support/*.cpp ${root}/core/project/*.cpp ${root}/core/project/cache/*.cpp)
add_executable(thread_tests EXCLUDE_FROM_ALL main.cpp ${watched}
  ${root}/ui/state/jobs.cpp ${root}/ui/state/job_gate.cpp
  ${root}/tests/ui/state/jobs_test.cpp ${root}/tests/core/project/cache_test.cpp)
joinscope_target(thread_tests)
set_target_properties(thread_tests PROPERTIES AUTOMOC ON)
target_compile_options(thread_tests PRIVATE -fsanitize=thread -O0 -g1)
target_link_options(thread_tests PRIVATE -fsanitize=thread)
target_compile_definitions(thread_tests PRIVATE JOINSCOPE_VERSION="${PROJECT_VERSION}")
target_link_libraries(thread_tests PRIVATE joinscope_test_support Qt6::Core Qt6::Test
  OpenMP::OpenMP_CXX)

# GCC 12's runtime cannot start under the address randomisation of newer kernels.
add_test(NAME thread_tests COMMAND setarch -R $<TARGET_FILE:thread_tests>)
set_tests_properties(thread_tests PROPERTIES LABELS threads ENVIRONMENT
  "TSAN_OPTIONS=halt_on_error=1:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/suppressions.txt")
