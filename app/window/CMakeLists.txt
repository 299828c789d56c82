find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(joinscope ${sources})
joinscope_target(joinscope)
target_compile_options(joinscope PRIVATE -O0)
target_link_libraries(joinscope PRIVATE joinscope_ui joinscope_options)
