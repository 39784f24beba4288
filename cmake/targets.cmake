# What all of the project's targets have in common.

# Headers lie beside their sources, and links make them <anechoic/core/grid.hpp>.
set(ANECHOIC_INCLUDE_DIR ${PROJECT_BINARY_DIR}/include)
configure_file(cmake/version.hpp.in ${ANECHOIC_INCLUDE_DIR}/anechoic/version.hpp)
foreach(folder core pml am_modes envelope attached c apps perf)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${ANECHOIC_INCLUDE_DIR}/anechoic/${folder} SYMBOLIC)
endforeach()
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/c/anechoic.h ${ANECHOIC_INCLUDE_DIR}/anechoic/anechoic.h SYMBOLIC)

# A fused multiply-add in a vector loop but not in its remainder would make results depend on where
# ranks are cut.
set(ANECHOIC_FLAGS -Wall -Wextra -Wshadow)
if(NOT Kokkos_ENABLE_CUDA AND NOT Kokkos_ENABLE_HIP)
  list(APPEND ANECHOIC_FLAGS -ffp-contract=off -fno-math-errno)
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-march=native ANECHOIC_HAS_MARCH_NATIVE)
  if(ANECHOIC_NATIVE AND ANECHOIC_HAS_MARCH_NATIVE)
    list(APPEND ANECHOIC_FLAGS -march=native)
  endif()
  # Fused sweeps are bound by arithmetic, and compilers leave half of AVX-512 unused by default.
  check_cxx_compiler_flag(-mprefer-vector-width=512 ANECHOIC_HAS_WIDE_VECTORS)
  if(ANECHOIC_HAS_WIDE_VECTORS)
    list(APPEND ANECHOIC_FLAGS -mprefer-vector-width=512)
  endif()
endif()
if(Kokkos_ENABLE_CUDA)
  # nvcc takes the constants that only the CPU's loops read for unused.
  list(APPEND ANECHOIC_FLAGS -Xcudafe --diag_suppress=declared_but_not_referenced)
endif()
if(Kokkos_ENABLE_HIP)
  # Without it, gfx90a adds doubles in a compare-and-swap loop. It is safe in device memory, and no
  # atomic of ours touches any other.
  list(APPEND ANECHOIC_FLAGS -munsafe-fp-atomics)
endif()
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  list(APPEND ANECHOIC_FLAGS -Wno-pass-failed)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC takes the sources within a unity file for headers.
  list(APPEND ANECHOIC_FLAGS -Wno-subobject-linkage)
endif()
if(ANECHOIC_WERROR)
  list(APPEND ANECHOIC_FLAGS -Werror)
endif()

function(anechoic_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_options(${target} PRIVATE ${ANECHOIC_FLAGS})
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${ANECHOIC_INCLUDE_DIR}>)
endfunction()

# anechoic_library(<name> SOURCES ... LINKS ...) defines anechoic::<name>.
function(anechoic_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINKS")
  add_library(anechoic_${name} STATIC ${arg_SOURCES})
  add_library(anechoic::${name} ALIAS anechoic_${name})
  set_target_properties(anechoic_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(anechoic_${name} PUBLIC ${arg_LINKS})
  anechoic_configure(anechoic_${name})
endfunction()

# anechoic_instantiate(<library> <unit> HEADERS ... TEMPLATES ...) compiles templates in a unit of their
# own for each precision, so that slow ones build side by side. They call the precision REAL.
function(anechoic_instantiate library unit)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "HEADERS;TEMPLATES")
  list(JOIN arg_HEADERS ">\n#include <anechoic/" includes)
  list(JOIN arg_TEMPLATES ";\ntemplate " declarations)
  foreach(real float double)
    string(REPLACE REAL ${real} instances "${declarations}")
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${unit}_${real}.cpp)
    file(CONFIGURE OUTPUT ${source} CONTENT "#include <anechoic/${includes}>\ntemplate ${instances};\n")
    target_sources(anechoic_${library} PRIVATE ${source})
  endforeach()
endfunction()

# anechoic_layers_for(<library> <unit> <curl> <header>...) compiles Maxwell's layers for a curl.
function(anechoic_layers_for library unit curl)
  set(detail anechoic::pml::detail)
  foreach(cfs false true)
    anechoic_instantiate(${library} ${unit}_cfs_${cfs} HEADERS ${ARGN} pml/detail/uniaxial_medium.hpp TEMPLATES
      "${detail}::MediumOf<${curl}> ${detail}::make_uniaxial<${curl}, ${cfs}>(const Domain&, double, const StretchField&, double)")
  endforeach()
endfunction()
