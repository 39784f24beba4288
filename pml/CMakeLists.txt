anechoic_library(pml
  SOURCES maxwell.cpp profile.cpp reflection.cpp tuner.cpp detail/radial_recurrence.cpp
  LINKS anechoic::core)
