anechoic_library(attached
  SOURCES envelope.cpp incident.cpp maxwell.cpp setup.cpp
          detail/coasting.cpp detail/collectives.cpp detail/continued_plasma.cpp detail/maxwell_boxes.cpp
          detail/profiles.cpp detail/regions.cpp detail/route.cpp detail/saved_state.cpp detail/shell.cpp
  LINKS anechoic::am_modes anechoic::envelope)
set_target_properties(anechoic_attached PROPERTIES UNITY_BUILD ON)
