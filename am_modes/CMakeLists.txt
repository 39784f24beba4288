anechoic_library(am_modes SOURCES maxwell.cpp reconstruction.cpp reflection.cpp LINKS anechoic::pml)
