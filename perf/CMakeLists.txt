add_library(anechoic_perf STATIC bench.cpp probes.cpp)
anechoic_configure(anechoic_perf)
target_link_libraries(anechoic_perf PRIVATE anechoic_app nlohmann_json::nlohmann_json)
configure_file(meep_rate.py ${PROJECT_BINARY_DIR}/share/anechoic/meep_rate.py COPYONLY)
configure_file(smilei_rate.py ${PROJECT_BINARY_DIR}/share/anechoic/smilei_rate.py COPYONLY)

add_executable(bench_hosts ${PROJECT_SOURCE_DIR}/apps/examples/hosts/bench_hosts.cpp)
anechoic_configure(bench_hosts)
target_link_libraries(bench_hosts PRIVATE anechoic::attached)
