# A project of a host's own. It needs Kokkos, but neither MPI nor HDF5.
cmake_minimum_required(VERSION 3.24)
project(host LANGUAGES CXX)
set(CMAKE_CXX_EXTENSIONS OFF)

if(ANECHOIC_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(anechoic GIT_REPOSITORY ${ANECHOIC_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(anechoic)
elseif(ANECHOIC_SOURCE_DIR)
  add_subdirectory(${ANECHOIC_SOURCE_DIR} anechoic)
else()
  find_package(anechoic REQUIRED)
endif()

add_executable(add_layers add_layers.cpp)
target_link_libraries(add_layers PRIVATE anechoic::pml)
add_executable(attach_layers attach_layers.cpp)
target_link_libraries(attach_layers PRIVATE anechoic::attached)
