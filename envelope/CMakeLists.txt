anechoic_library(envelope
  SOURCES derived.cpp face_energy.cpp plasma.cpp reflection.cpp solver.cpp detail/medium.cpp
  LINKS anechoic::pml)
