find_package(CLI11 REQUIRED)

file(GLOB option_sources CONFIGURE_DEPENDS options/*.cpp)
add_library(joinscope_options STATIC ${option_sources})
joinscope_target(joinscope_options)
target_link_libraries(joinscope_options PUBLIC joinscope_core CLI11::CLI11)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(joinscope-cli ${cli_sources})
joinscope_target(joinscope-cli PRECOMPILE <CLI/CLI.hpp> <nlohmann/json.hpp> <fmt/format.h>)
target_link_libraries(joinscope-cli PRIVATE joinscope_options)

if(JOINSCOPE_WINDOW)
  add_subdirectory(window)
endif()

# Flags are parsed once: optimising CLI11's templates costs minutes and gains nothing.
target_compile_options(joinscope_options PRIVATE -O0)
target_compile_options(joinscope-cli PRIVATE -O0)
