find_package(Catch2 REQUIRED)

set(ANECHOIC_TEST_LAUNCHER "" CACHE STRING "A command that starts each process of a test, such as srun")
set(ANECHOIC_TEST_MPI_LAUNCHER "" CACHE STRING "The same for {ranks} ranks; by default mpiexec with the above")
separate_arguments(launcher UNIX_COMMAND "${ANECHOIC_TEST_LAUNCHER}")

set(modules core pml am_modes envelope hosts apps)
list(TRANSFORM modules APPEND /*.cpp OUTPUT_VARIABLE patterns)
file(GLOB sources CONFIGURE_DEPENDS ${patterns})
add_executable(anechoic_tests support/main.cpp ${sources})
anechoic_configure(anechoic_tests)
target_include_directories(anechoic_tests PRIVATE .)
target_link_libraries(anechoic_tests PRIVATE anechoic_app anechoic_perf anechoic::attached Catch2::Catch2)
# The time goes into the library's kernels, and Catch2 is slow to optimise.
target_compile_options(anechoic_tests PRIVATE -O1)
# At that level GCC takes an empty std::optional for uninitialised.
target_compile_options(anechoic_tests PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
set_property(SOURCE support/main.cpp PROPERTY COMPILE_OPTIONS -O0)

foreach(module ${modules})
  add_test(NAME ${module} COMMAND ${launcher} $<TARGET_FILE:anechoic_tests>
           "[${module}]~[long]~[needs_cpu_shape]~[needs_device_shape]~[needs_checks]")
endforeach()
# The cases that apply to some builds only. In the others SKIP_UNLESS says so.
foreach(need needs_cpu_shape needs_device_shape needs_checks)
  add_test(NAME ${need} COMMAND ${launcher} $<TARGET_FILE:anechoic_tests> "[${need}]")
  set_tests_properties(${need} PROPERTIES LABELS quick SKIP_REGULAR_EXPRESSION "Skipped: ")
endforeach()
foreach(module pml am_modes envelope hosts)
  add_test(NAME ${module}_long COMMAND ${launcher} $<TARGET_FILE:anechoic_tests> "[${module}][long]~[physics]")
  set_tests_properties(${module}_long PROPERTIES LABELS long)
endforeach()
add_test(NAME pml_physics COMMAND ${launcher} $<TARGET_FILE:anechoic_tests> [physics])

set(hosts ${PROJECT_SOURCE_DIR}/apps/examples/hosts)
add_executable(add_layers ${hosts}/add_layers.cpp)
add_executable(attach_layers ${hosts}/attach_layers.cpp)
foreach(example add_layers attach_layers)
  anechoic_configure(${example})
  target_link_libraries(${example} PRIVATE anechoic::attached)
  add_test(NAME ${example} COMMAND ${launcher} $<TARGET_FILE:${example}>)
  set_tests_properties(${example} PROPERTIES LABELS long)
endforeach()

if(ANECHOIC_C)
  add_executable(c_interface c/interface_test.c)
  add_executable(attach_layers_c ${hosts}/without_cxx/attach_layers.c)
  foreach(program c_interface attach_layers_c)
    target_compile_options(${program} PRIVATE -Wall -Wextra -Wpedantic $<$<BOOL:${ANECHOIC_WERROR}>:-Werror>)
    target_link_libraries(${program} PRIVATE anechoic::c m)
    add_test(NAME ${program} COMMAND ${launcher} $<TARGET_FILE:${program}>)
  endforeach()
else()
  foreach(program c_interface attach_layers_c)
    add_test(NAME ${program} COMMAND ${CMAKE_COMMAND} -E echo "Skipped: the C interface was not built")
    set_tests_properties(${program} PROPERTIES SKIP_REGULAR_EXPRESSION "Skipped: ")
  endforeach()
endif()
set_tests_properties(c_interface PROPERTIES LABELS quick)
set_tests_properties(attach_layers_c PROPERTIES LABELS long)

add_test(NAME bench_hosts COMMAND ${launcher} $<TARGET_FILE:bench_hosts> 12 3)

add_library(event_counter MODULE support/event_counter.cpp)
target_compile_options(event_counter PRIVATE -Wall -Wextra)

# End-to-end runs of the program, alone and under MPI.
set(ANECHOIC_TEST_PYTHON python3 CACHE STRING "A Python with the packages of tests/requirements.txt")
file(GLOB runs CONFIGURE_DEPENDS runs/test_*.py)
set(environment ANECHOIC=$<TARGET_FILE:anechoic> ANECHOIC_TESTS=$<TARGET_FILE:anechoic_tests>
    MPIEXEC=${MPIEXEC_EXECUTABLE} PYTHONPATH=${PROJECT_BINARY_DIR}/share/anechoic/python
    ANECHOIC_EVENT_COUNTER=$<TARGET_FILE:event_counter> "ANECHOIC_LAUNCHER=${ANECHOIC_TEST_LAUNCHER}"
    "ANECHOIC_MPI_LAUNCHER=${ANECHOIC_TEST_MPI_LAUNCHER}" ANECHOIC_PYTHON_MODULE=$<BOOL:${ANECHOIC_PYTHON_MODULE}>
    ANECHOIC_C=$<BOOL:${ANECHOIC_C}>)
if(ANECHOIC_BACK_END OR ANECHOIC_CHECKED OR CMAKE_CXX_FLAGS MATCHES -fsanitize)
  list(APPEND environment ANECHOIC_PLAIN_BUILD=0)
endif()
if(ANECHOIC_CHECKED OR Kokkos_ENABLE_CUDA OR Kokkos_ENABLE_HIP)
  list(APPEND environment ANECHOIC_DEVICE_SHAPE=1)
endif()
foreach(run ${runs})
  get_filename_component(name ${run} NAME_WE)
  string(REPLACE test_ runs_ name ${name})
  add_test(NAME ${name} COMMAND ${ANECHOIC_TEST_PYTHON} -B -m pytest -q -rfEs -p no:cacheprovider ${run}
                                --basetemp ${CMAKE_CURRENT_BINARY_DIR}/${name})
  # pytest's last line begins with the skipped tests only if none has passed or failed.
  set_tests_properties(${name} PROPERTIES TIMEOUT 3600 ENVIRONMENT "${environment}"
                                          SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
endforeach()
set_tests_properties(pml_physics runs_echo runs_lasers runs_pulses runs_lasy runs_plasma runs_matter
                     runs_window runs_wakes runs_ponderomotive runs_particle_faces runs_particle_window
                     runs_space_charge runs_stencils runs_true_speed runs_warpx PROPERTIES LABELS "long;physics_decks")
# The longest start first, so that no core waits for one of them at the end.
set_tests_properties(runs_true_speed runs_package runs_wheel runs_particle_window PROPERTIES COST 200)
# What suits any device and any launcher.
set_tests_properties(${modules} runs_selftest runs_examples runs_quiet_step PROPERTIES LABELS quick)
set_tests_properties(runs_tour runs_attached PROPERTIES LABELS tour)
