anechoic_library(pml
  SOURCES exposure.cpp leaving_charges.cpp maxwell.cpp plasma.cpp profile.cpp reflection.cpp tuner.cpp
          detail/channel.cpp detail/displacement.cpp detail/layer_geometry.cpp detail/minimax.cpp
          detail/radial_recurrence.cpp
  LINKS anechoic::core)
# It is slow to compile, and should not hold up the others.
set_property(SOURCE maxwell.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
