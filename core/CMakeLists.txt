anechoic_library(core
  SOURCES current.cpp diagnostics.cpp domain.cpp face_energy.cpp field.cpp kernels.cpp maxwell.cpp
          schedule.cpp stencil.cpp window.cpp yee.cpp
          detail/memory/buffer.cpp detail/memory/staging.cpp
          detail/halo/exchange.cpp detail/halo/halo.cpp
          detail/launch/launch.cpp detail/launch/reduce.cpp
          detail/yee/face_sums.cpp detail/yee/walls.cpp
  LINKS Kokkos::kokkos)
if(ANECHOIC_CHECKED)
  target_compile_definitions(anechoic_core PUBLIC ANECHOIC_CHECKED KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK)
endif()

if(ANECHOIC_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  anechoic_library(mpi SOURCES mpi/communicator.cpp mpi/detail/halo_path.cpp mpi/detail/transport.cpp
                   LINKS anechoic::core MPI::MPI_CXX)
endif()

if(ANECHOIC_IO)
  set(HDF5_PREFER_PARALLEL ON)
  find_package(HDF5 REQUIRED COMPONENTS C)
  if(NOT HDF5_IS_PARALLEL)
    message(FATAL_ERROR "Anechoic needs HDF5 built with MPI; point HDF5_ROOT at one")
  endif()
  anechoic_library(io SOURCES io/checkpoint.cpp io/hdf5.cpp io/openpmd.cpp LINKS anechoic::mpi)
  target_link_libraries(anechoic_io PRIVATE HDF5::HDF5)
endif()

if(ANECHOIC_POISSON)
  include(${PROJECT_SOURCE_DIR}/cmake/kokkos_kernels.cmake)
  anechoic_library(poisson SOURCES poisson.cpp detail/poisson/cells.cpp
                           detail/poisson/conjugate_gradients.cpp
            detail/poisson/eigenvectors.cpp detail/poisson/fast_diagonalisation.cpp
                   LINKS anechoic::core)
  target_link_libraries(anechoic_poisson PRIVATE ${ANECHOIC_KOKKOS_KERNELS})
endif()
