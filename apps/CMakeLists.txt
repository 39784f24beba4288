find_package(CLI11 REQUIRED)
find_path(FFTW_INCLUDE_DIR fftw3.h REQUIRED)
find_library(FFTW_LIBRARY fftw3 REQUIRED)
find_package(muparser REQUIRED)
find_package(tomlplusplus REQUIRED)

set(rooms support format_1 lasers pic deck plan models output run commands)
list(TRANSFORM rooms APPEND /*.cpp)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${rooms})
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
add_library(anechoic_app STATIC ${sources})
anechoic_configure(anechoic_app)
set_target_properties(anechoic_app PROPERTIES POSITION_INDEPENDENT_CODE ON)
# The macros of toml++ and muparser clash with those of the GPU back ends, and nvcc rejects toml++.
set(parsers deck/deck_node.cpp deck/expression.cpp)
set_property(SOURCE ${parsers} PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
if(Kokkos_ENABLE_CUDA AND Kokkos_CXX_COMPILER_ID STREQUAL NVIDIA)
  set_property(SOURCE ${parsers} PROPERTY COMPILE_OPTIONS --host-only)
endif()
# In C++20, GCC 12 sees an overlap wherever a literal is put before a string.
target_compile_options(anechoic_app PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
# Particles agree between ranks to round-off only, so their step may fuse what the fields' may not.
# Without traps, a choice between two numbers needs no branch.
set(sweeps pic/kernels/sweeps.cpp pic/kernels/ponderomotive_sweeps.cpp pic/ionisation/ionisation.cpp
  pic/coupling/densities.cpp pic/kernels/deposit_exits.cpp)
set_property(SOURCE ${sweeps} PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
if(NOT Kokkos_ENABLE_CUDA AND NOT Kokkos_ENABLE_HIP)
  set_property(SOURCE ${sweeps} PROPERTY COMPILE_OPTIONS -ffp-contract=fast -fno-trapping-math -Wno-psabi)
endif()
target_link_libraries(anechoic_app
  PUBLIC anechoic::am_modes anechoic::envelope anechoic::io anechoic::poisson
  PRIVATE muparser::muparser nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus ${FFTW_LIBRARY})
target_include_directories(anechoic_app SYSTEM PRIVATE ${FFTW_INCLUDE_DIR})

set(compiler "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
if(Kokkos_CXX_COMPILER_ID STREQUAL NVIDIA)
  string(PREPEND compiler "nvcc ${Kokkos_CXX_COMPILER_VERSION} with ")
endif()
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
string(JOIN " " flags ${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}} ${ANECHOIC_FLAGS})
# In a header, since nvcc's wrapper drops the spaces in a definition.
configure_file(output/compiler.hpp.in ${ANECHOIC_INCLUDE_DIR}/anechoic/compiler.hpp)

add_executable(anechoic commands/main.cpp)
anechoic_configure(anechoic)
# It only reads the command line, and CLI11 is slow to optimise.
target_compile_options(anechoic PRIVATE -O0)
set_target_properties(anechoic PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
target_link_libraries(anechoic PRIVATE anechoic_app anechoic_perf CLI11::CLI11)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/anechoic)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/plot ${PROJECT_BINARY_DIR}/share/anechoic/plot SYMBOLIC)
