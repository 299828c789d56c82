find_package(CLI11 REQUIRED)

file(GLOB option_sources CONFIGURE_DEPENDS options/*.cpp)
add_library(joinscope_options STATIC ${option_sources})
joinscope_target(joinscope_options)
target_link_libraries(joinscope_options PUBLIC joinscope_core CLI11::CLI11)

# The command line and the Python module both take their commands from here.
file(GLOB command_sources CONFIGURE_DEPENDS commands/*.cpp)
add_library(joinscope_commands STATIC ${command_sources})
joinscope_target(joinscope_commands)
target_link_libraries(joinscope_commands PUBLIC joinscope_options)
set_target_properties(joinscope_options joinscope_commands PROPERTIES POSITION_INDEPENDENT_CODE ON)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(joinscope-cli ${cli_sources})
joinscope_target(joinscope-cli)
target_link_libraries(joinscope-cli PRIVATE joinscope_commands)

if(JOINSCOPE_WINDOW)
  add_subdirectory(window)
endif()
if(JOINSCOPE_PYTHON AND NOT JOINSCOPE_SANITIZE)
  add_subdirectory(python)
endif()

# CLI11's templates take long to compile and gain nothing from optimising, so they are compiled
# once for each folder, plainly.
foreach(target joinscope_options joinscope_commands joinscope-cli)
  target_compile_options(${target} PRIVATE -O0)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON)
endforeach()

# All that users run, as far as it is configured.
add_custom_target(programs)
foreach(target joinscope-cli joinscope python)
  if(TARGET ${target})
    add_dependencies(programs ${target})
  endif()
endforeach()
