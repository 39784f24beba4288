anechoic_library(envelope SOURCES derived.cpp reflection.cpp solver.cpp detail/medium.cpp LINKS anechoic::pml)
