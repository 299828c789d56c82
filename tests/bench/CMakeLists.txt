# Each folder here is one program; `run` beside this file starts them.
add_custom_target(benchmarks)
add_dependencies(benchmarks joinscope-cli)
foreach(name engine recall sets tsne window)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${name} AND (JOINSCOPE_WINDOW OR NOT name STREQUAL window))
    add_subdirectory(${name})
    add_dependencies(benchmarks ${name}_bench)
  endif()
endforeach()
