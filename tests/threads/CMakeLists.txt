# The job and cache code alone, for the thread sanitizer.
find_package(Qt6 6.4 REQUIRED COMPONENTS Core Test)

set(root ${PROJECT_SOURCE_DIR})
add_executable(thread_tests main.cpp ${root}/ui/state/jobs.cpp ${root}/ui/state/job_gate.cpp
  ${root}/tests/ui/state/jobs_test.cpp ${root}/tests/core/project/cache_test.cpp)
joinscope_target(thread_tests)
set_target_properties(thread_tests PROPERTIES AUTOMOC ON)
target_link_libraries(thread_tests PRIVATE joinscope_test_support Qt6::Core Qt6::Test)

# GCC 12's runtime cannot start under the address randomisation of newer kernels.
add_test(NAME thread_tests COMMAND setarch -R $<TARGET_FILE:thread_tests>)
set_tests_properties(thread_tests PROPERTIES LABELS threads ENVIRONMENT
  "TSAN_OPTIONS=halt_on_error=1:suppressions=${CMAKE_CURRENT_SOURCE_DIR}/suppressions.txt")
