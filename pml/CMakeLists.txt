anechoic_library(pml
  SOURCES exposure.cpp leaving_charges.cpp maxwell.cpp plasma.cpp profile.cpp reflection.cpp tuner.cpp
          detail/channel.cpp detail/layer_geometry.cpp detail/minimax.cpp detail/radial_recurrence.cpp
  LINKS anechoic::core)
