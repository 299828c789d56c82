find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_library(FAISS_LIBRARY faiss REQUIRED)
find_library(OPENBLAS_LIBRARY openblas REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(engine_bench ${sources})
joinscope_target(engine_bench)
target_link_libraries(engine_bench PRIVATE
  joinscope_core Eigen3::Eigen ${FAISS_LIBRARY} ${OPENBLAS_LIBRARY} OpenMP::OpenMP_CXX)
# The peer, and the yardstick for memory, get all that this machine can do.
set_source_files_properties(hnswlib_peer.cpp memory_speed.cpp PROPERTIES
  COMPILE_OPTIONS "-O3;-march=native" SKIP_UNITY_BUILD_INCLUSION ON)
