find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg)
# Debian's GUISupportQt links Qt 5, so the components are named and that one is left out.
set(vtk_components ChartsCore RenderingContextOpenGL2 RenderingFreeType RenderingOpenGL2)
find_package(VTK 9.1 REQUIRED COMPONENTS ${vtk_components})
list(TRANSFORM vtk_components PREPEND VTK::)
find_package(GIF REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.hpp)
add_library(joinscope_ui STATIC ${sources})
joinscope_target(joinscope_ui PRECOMPILE
  <QtWidgets> <filesystem> <functional> <map> <mutex> <optional> <span> <stop_token>)
# Always a unity build: nearly all the time for one of these files goes to Qt's templates.
set_target_properties(joinscope_ui PROPERTIES AUTOMOC ON UNITY_BUILD ON)
target_link_libraries(joinscope_ui
  PUBLIC joinscope_core Qt6::Widgets
  PRIVATE Qt6::Svg GIF::GIF ${vtk_components})
vtk_module_autoinit(TARGETS joinscope_ui MODULES ${vtk_components})

if(JOINSCOPE_QUICK OR JOINSCOPE_SANITIZE)
  target_compile_options(joinscope_ui PRIVATE -O0)
  # It touches every point for every frame.
  set_source_files_properties(render/cloud.cpp PROPERTIES
    COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)
endif()

# Outside install/, each file of resources/ is a Qt resource, such as ":/icons/play.svg".
file(GLOB_RECURSE resources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/resources/*)
list(FILTER resources EXCLUDE REGEX "/resources/install/")
qt_add_resources(joinscope_ui resources PREFIX / BASE ${PROJECT_SOURCE_DIR}/resources
  FILES ${resources})
