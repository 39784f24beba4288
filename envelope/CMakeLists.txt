anechoic_library(envelope
  SOURCES derived.cpp face_energy.cpp plasma.cpp ponderomotive.cpp reflection.cpp solver.cpp
          detail/medium.cpp
  LINKS anechoic::pml)
# It is slow to compile, and should not hold up the others.
set_property(SOURCE detail/medium.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
