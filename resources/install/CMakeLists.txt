include(GNUInstallDirs)

set(programs joinscope-cli)
if(JOINSCOPE_WINDOW)
  list(APPEND programs joinscope)
  install(FILES joinscope.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES joinscope.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages)
  install(FILES ../icons/joinscope.svg
    DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
endif()

install(TARGETS ${programs})
foreach(program IN LISTS programs)
  set(page ${CMAKE_CURRENT_BINARY_DIR}/${program}.1.gz)
  install(CODE "execute_process(
    COMMAND \"${CMAKE_CURRENT_SOURCE_DIR}/from_help.py\" man \"$<TARGET_FILE:${program}>\"
    COMMAND gzip -9n OUTPUT_FILE \"${page}\" COMMAND_ERROR_IS_FATAL ANY)")
  install(FILES ${page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES completion.bash RENAME ${program}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
set(manual ${CMAKE_INSTALL_DATADIR}/doc/joinscope)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${manual} OPTIONAL)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${manual} PATTERN *.sh EXCLUDE)
install(FILES copyright DESTINATION ${manual})

# The project has no address. Whoever distributes the package gives their own.
set(JOINSCOPE_MAINTAINER "The JoinScope project <nobody@joinscope.invalid>" CACHE STRING
  "The name and address in the Debian package")
# Debian asks for a changelog; the history is in git.
set(changelog ${CMAKE_CURRENT_BINARY_DIR}/changelog)
string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE ${changelog} "joinscope (${PROJECT_VERSION}) unstable; urgency=medium\n\n"
  "  * Built from the project's sources.\n\n -- ${JOINSCOPE_MAINTAINER}  ${now}\n")
install(CODE "execute_process(COMMAND gzip -9nfk \"${changelog}\" COMMAND_ERROR_IS_FATAL ANY)")
install(FILES ${changelog}.gz DESTINATION ${manual})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME joinscope)
set(CPACK_PACKAGE_CONTACT ${JOINSCOPE_MAINTAINER})
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "run, step through and explain approximate vector joins")
set(CPACK_PACKAGE_DESCRIPTION
  "Finds all pairs of vectors within a distance threshold on NSG and HNSW graphs,
shows each search step by step, and explains the matches that it missed.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "dataset-fashion-mnist, fonts-droid-fallback | fonts-noto-cjk")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS bash-completion)
# Linked libraries are found by dpkg-shlibdeps. These are loaded at run time.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
if(JOINSCOPE_WINDOW)
  string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS qt6-qpa-plugins libgl1-mesa-dri fonts-inter
    fonts-dejavu-core qt6-image-formats-plugins shared-mime-info hicolor-icon-theme
    "qt6-svg-plugins | libqt6svg6 (<< 6.6)")
endif()
include(CPack)
