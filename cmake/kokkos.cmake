# Finds Kokkos, and mends the target that Debian's Trilinos packages export.
if(NOT TARGET Kokkos::kokkos)
  # A parent project has to see the targets too.
  set(CMAKE_FIND_PACKAGE_TARGETS_GLOBAL ON)
  find_package(Kokkos REQUIRED)
  unset(CMAKE_FIND_PACKAGE_TARGETS_GLOBAL)
endif()

get_target_property(anechoic_kokkos_imported Kokkos::kokkos IMPORTED)
if(anechoic_kokkos_imported AND Kokkos_LIBRARIES MATCHES "trilinos_kokkoscore")
  # It names an include folder that does not exist.
  get_filename_component(anechoic_kokkos_headers "${Kokkos_INCLUDE_DIRS}" ABSOLUTE)
  set_target_properties(Kokkos::kokkos PROPERTIES
                        INTERFACE_INCLUDE_DIRECTORIES "${anechoic_kokkos_headers}")
endif()

# A preset must not quietly fall back on the system's Serial Kokkos.
if(ANECHOIC_BACK_END AND NOT Kokkos_ENABLE_${ANECHOIC_BACK_END})
  set(anechoic_kokkos_found ${Kokkos_DIR})
  unset(Kokkos_DIR CACHE)
  message(FATAL_ERROR "The Kokkos in ${anechoic_kokkos_found} has no ${ANECHOIC_BACK_END} back end. "
                      "Set Kokkos_ROOT to an installation that has.")
endif()
