anechoic_library(pml
  SOURCES exposure.cpp injection.cpp injection_plane.cpp leaving_charges.cpp maxwell.cpp
          plasma.cpp profile.cpp reflection.cpp tuner.cpp
          detail/displacement.cpp detail/layer_geometry.cpp detail/minimax.cpp detail/recurrence.cpp
  LINKS anechoic::core)
foreach(dimensions 2 3)
  anechoic_layers_for(pml yee_${dimensions}d "anechoic::detail::YeeCurl<REAL, ${dimensions}>" core/detail/yee/yee_curl.hpp)
endforeach()
