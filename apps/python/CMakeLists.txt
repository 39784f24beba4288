find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind 3 CONFIG REQUIRED)

# Only this part sees Kokkos, so no GPU compiler has to read nanobind.
add_library(anechoic_engine STATIC agreement.cpp engine.cpp fields.cpp layers.cpp process.cpp)
anechoic_configure(anechoic_engine)
set_target_properties(anechoic_engine PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(anechoic_engine PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
target_link_libraries(anechoic_engine PRIVATE anechoic_app)

set(CMAKE_UNITY_BUILD OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS OFF)
nanobind_add_module(_engine NB_SUPPRESS_WARNINGS module.cpp)
# The host's compiler builds it, and knows none of nvcc's flags.
list(FILTER ANECHOIC_FLAGS EXCLUDE REGEX "Xcudafe|diag_suppress")
anechoic_configure(_engine)
target_link_libraries(_engine PRIVATE anechoic_engine)
set_target_properties(_engine PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${ANECHOIC_PACKAGE_DIR} EXPORT_COMPILE_COMMANDS ON
                      INSTALL_RPATH_USE_LINK_PATH ON)

# A wheel holds the module and the program inside the package.
if(SKBUILD)
  install(TARGETS _engine LIBRARY DESTINATION anechoic COMPONENT wheel)
  install(TARGETS anechoic_c LIBRARY DESTINATION anechoic COMPONENT wheel NAMELINK_SKIP)
  install(TARGETS anechoic RUNTIME DESTINATION anechoic/bin COMPONENT wheel)
  install(DIRECTORY ../plot ../examples DESTINATION anechoic/share/anechoic COMPONENT wheel PATTERN __pycache__ EXCLUDE)
  install(FILES ../../perf/meep_rate.py ../../perf/smilei_rate.py DESTINATION anechoic/share/anechoic COMPONENT wheel)
endif()
