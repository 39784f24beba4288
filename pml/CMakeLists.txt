anechoic_library(pml
  SOURCES couplings.cpp exposure.cpp injection.cpp injection_plane.cpp leaving_charges.cpp maxwell.cpp
          oblique_exits.cpp plasma.cpp profile.cpp reflection.cpp tuner.cpp cut_off.cpp grazing.cpp
          gliding_fields.cpp moving_layers.cpp field_formula.cpp gaussian_field.cpp
          detail/displacement.cpp detail/layer_geometry.cpp detail/minimax.cpp detail/recurrence.cpp
  LINKS anechoic::core)
foreach(dimensions 2 3)
  set(yee "anechoic::detail::YeeCurl<REAL, ${dimensions}>")
  set(curls core/detail/yee/general_curl.hpp core/detail/yee/ndfx_curl.hpp)
  anechoic_layers_for(pml yee_${dimensions}d ${yee} core/detail/yee/yee_curl.hpp)
  anechoic_layers_for(pml ndfx_${dimensions}d "anechoic::detail::NdfxCurl<${yee}>" ${curls})
  anechoic_layers_for(pml general_${dimensions}d "anechoic::detail::GeneralCurl<REAL, ${dimensions}>" ${curls})
endforeach()
