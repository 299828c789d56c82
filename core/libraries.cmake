# The libraries of the engine's readers and kernels, as the target joinscope_libraries. The fuzzers,
# which are a project of their own, use it too.
find_package(PkgConfig REQUIRED)
# Where HDF5 is also built for MPI, as on Debian, the usual name may mean that build.
pkg_search_module(SERIAL_HDF5 REQUIRED hdf5-serial hdf5)
pkg_check_modules(CORE_LIBS REQUIRED IMPORTED_TARGET libhwy libxxhash libzip
  ${SERIAL_HDF5_MODULE_NAME} sqlite3 libpq uchardet libzstd liblz4 libbrotlidec icu-uc)

# Only some systems add a pkg-config file to these two.
find_package(Snappy REQUIRED CONFIG)
find_path(LZF_INCLUDE_DIR lzf.h PATH_SUFFIXES liblzf REQUIRED)
find_library(LZF_LIBRARY lzf REQUIRED)

add_library(joinscope_libraries INTERFACE IMPORTED)
target_include_directories(joinscope_libraries INTERFACE ${LZF_INCLUDE_DIR})
target_link_libraries(joinscope_libraries INTERFACE PkgConfig::CORE_LIBS Snappy::snappy ${LZF_LIBRARY})
