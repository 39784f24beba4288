# libanechoic.so holds all that it needs of the other libraries.
add_library(anechoic_c SHARED describe.cpp description.cpp run.cpp)
add_library(anechoic::c ALIAS anechoic_c)
set_target_properties(anechoic_c PROPERTIES EXPORT_NAME c OUTPUT_NAME anechoic SOVERSION 1
                      UNITY_BUILD ON INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_features(anechoic_c PRIVATE cxx_std_17)
target_compile_options(anechoic_c PRIVATE ${ANECHOIC_FLAGS})
target_include_directories(anechoic_c PUBLIC $<BUILD_INTERFACE:${ANECHOIC_INCLUDE_DIR}>)
target_link_libraries(anechoic_c PRIVATE anechoic::attached)
if(Kokkos_ENABLE_CUDA)
  # Kokkos calls the driver's library, which a login node lacks.
  target_link_options(anechoic_c INTERFACE LINKER:--allow-shlib-undefined)
endif()
if(ANECHOIC_MPI)
  target_link_libraries(anechoic_c PRIVATE anechoic::mpi)
  target_compile_definitions(anechoic_c PRIVATE ANECHOIC_WITH_MPI)
endif()
file(CREATE_LINK ${CMAKE_CURRENT_BINARY_DIR}/libanechoic.so.1 ${ANECHOIC_PACKAGE_DIR}/libanechoic.so.1 SYMBOLIC)

# A compiled module suits one compiler only, so each user compiles its source.
add_library(anechoic_fortran INTERFACE)
add_library(anechoic::fortran ALIAS anechoic_fortran)
set_target_properties(anechoic_fortran PROPERTIES EXPORT_NAME fortran)
target_sources(anechoic_fortran INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/anechoic.f90>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/anechoic/anechoic.f90>)
target_link_libraries(anechoic_fortran INTERFACE anechoic::c)
