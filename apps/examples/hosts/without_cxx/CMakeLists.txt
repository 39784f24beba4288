# Hosts in C and in Fortran. They need neither Kokkos's package nor a C++ compiler.
cmake_minimum_required(VERSION 3.24)
project(host LANGUAGES C Fortran)
find_package(anechoic REQUIRED COMPONENTS c fortran)

add_executable(attach_layers_c attach_layers.c)
target_link_libraries(attach_layers_c PRIVATE anechoic::c m)
add_executable(attach_layers_fortran attach_layers.f90)
target_link_libraries(attach_layers_fortran PRIVATE anechoic::fortran)
