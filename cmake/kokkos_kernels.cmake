# Finds Kokkos Kernels, whose target Debian's Trilinos packages give another name.
if(NOT TARGET Kokkos::kokkoskernels)
  find_package(KokkosKernels REQUIRED HINTS "${Kokkos_DIR}/../KokkosKernels")
endif()
if(TARGET Kokkos::kokkoskernels)
  set(ANECHOIC_KOKKOS_KERNELS Kokkos::kokkoskernels)
else()
  set(ANECHOIC_KOKKOS_KERNELS trilinos_kokkoskernels)
endif()
