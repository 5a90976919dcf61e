# What `cmake --install` and CPack deliver. Nothing installed names its prefix, so it can be moved.
include(CMakePackageConfigHelpers)

install(TARGETS escapade EXPORT escapade INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES host/include/escapade.h TYPE INCLUDE)
install(FILES README.md CONTRIBUTING.md LICENSE TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
# The tutorial links to the kernels.
install(DIRECTORY docs cl TYPE DOC)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/escapade)
write_basic_package_version_file(escapadeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT escapade NAMESPACE escapade:: FILE escapadeConfig.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/escapadeConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/escapade.pc.in escapade.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/escapade.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(ESCAPADE_PROGRAMS)
  install(TARGETS ${programs})
endif()
if(ESCAPADE_PROGRAMS AND TARGET escapade_documents)
  install(FILES ${PROJECT_BINARY_DIR}/escapade.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/escapade.bash RENAME escapade
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
if(ESCAPADE_PROGRAMS AND TARGET escapade_viewer)
  install(FILES host/apps/viewer/desktop/escapade.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES host/apps/viewer/desktop/escapade.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The escapade developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Renders Mandelbrot and Julia sets at any depth, on a GPU or a CPU, and compares\nways of scheduling that work. This holds the commands, the library and its header.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# None of these is linked, so the search for shared libraries cannot find them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "ocl-icd-libopencl1 | libopencl1, pocl-opencl-icd | opencl-icd")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ffmpeg, librsvg2-common")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
include(CPack)
