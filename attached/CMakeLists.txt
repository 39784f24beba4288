anechoic_library(attached
  SOURCES envelope.cpp maxwell.cpp setup.cpp
          detail/profiles.cpp detail/regions.cpp detail/route.cpp detail/shell.cpp
  LINKS anechoic::am_modes anechoic::envelope)
set_target_properties(anechoic_attached PROPERTIES UNITY_BUILD ON)
