# Debian's own Python is the one for which ./run installs the headers and NumPy.
if(NOT Python_EXECUTABLE AND NOT DEFINED ENV{VIRTUAL_ENV} AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python to build the module for")
endif()
find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
find_path(PYBIND11_INCLUDE_DIR pybind11/pybind11.h)
if(NOT Python_FOUND OR NOT PYBIND11_INCLUDE_DIR)
  message(WARNING "The Python module is left out: it needs python3-dev and pybind11-dev")
  return()
endif()

set(JOINSCOPE_PYTHON_PROGRAM ${Python_EXECUTABLE} CACHE INTERNAL "For the tests")
set(package ${PROJECT_BINARY_DIR}/python/joinscope)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
Python_add_library(joinscope_python MODULE WITH_SOABI ${sources})
joinscope_target(joinscope_python)
set_target_properties(joinscope_python PROPERTIES OUTPUT_NAME _engine
  LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden UNITY_BUILD ON)
target_include_directories(joinscope_python SYSTEM PRIVATE ${PYBIND11_INCLUDE_DIR})
target_link_libraries(joinscope_python PRIVATE joinscope_commands)
# Other modules in the process may hold other versions of hnswlib and Eigen.
target_link_options(joinscope_python PRIVATE LINKER:--exclude-libs,ALL)

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/joinscope
  joinscope/*.py joinscope/*.pyi joinscope/py.typed)
foreach(script IN LISTS scripts)
  add_custom_command(OUTPUT ${package}/${script} DEPENDS joinscope/${script}
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/joinscope/${script} ${package}/${script})
  list(APPEND copies ${package}/${script})
endforeach()
add_custom_target(python ALL DEPENDS joinscope_python ${copies})
