# cmake --install, the package for find_package, and the Debian package.
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/anechoic)

function(anechoic_export name)
  list(TRANSFORM ARGN PREPEND anechoic_ OUTPUT_VARIABLE targets)
  install(TARGETS ${targets} EXPORT anechoic_${name} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT anechoic_${name} NAMESPACE anechoic:: DESTINATION ${config_dir})
endfunction()

anechoic_export(solvers core pml am_modes envelope attached)
if(ANECHOIC_C)
  anechoic_export(c c fortran)
  install(FILES c/anechoic.h c/anechoic.f90 DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/anechoic)
endif()
foreach(part mpi io poisson)
  if(TARGET anechoic_${part})
    anechoic_export(${part} ${part})
  endif()
endforeach()
install(DIRECTORY core pml am_modes envelope attached DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/anechoic
        FILES_MATCHING PATTERN *.hpp)
install(FILES ${ANECHOIC_INCLUDE_DIR}/anechoic/version.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/anechoic)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(anechoicConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/anechoicConfig.cmake cmake/kokkos.cmake cmake/kokkos_kernels.cmake
              ${PROJECT_BINARY_DIR}/anechoicConfigVersion.cmake DESTINATION ${config_dir})

if(ANECHOIC_APPS)
  # The program looks for its scripts in ../share/anechoic.
  install(TARGETS anechoic RUNTIME DESTINATION bin)
  install(DIRECTORY apps/plot apps/examples DESTINATION share/anechoic PATTERN __pycache__ EXCLUDE)
  install(DIRECTORY apps/python/anechoic DESTINATION share/anechoic/python PATTERN __pycache__ EXCLUDE)
  install(FILES perf/meep_rate.py perf/smilei_rate.py DESTINATION share/anechoic)
  install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The Anechoic maintainers")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3-h5py, python3-matplotlib")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libtrilinos-kokkos-dev")
  include(CPack)
endif()
