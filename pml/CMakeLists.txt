anechoic_library(pml SOURCES maxwell.cpp profile.cpp reflection.cpp tuner.cpp LINKS anechoic::core)
