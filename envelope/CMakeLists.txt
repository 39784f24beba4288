anechoic_library(envelope
  SOURCES derived.cpp face_energy.cpp plasma.cpp ponderomotive.cpp reflection.cpp solver.cpp
          detail/medium.cpp
  LINKS anechoic::pml)
set(detail anechoic::envelope::detail)
foreach(scheme Staggered Chain)
  anechoic_instantiate(envelope ${scheme}
    "std::unique_ptr<${detail}::Medium<REAL>> ${detail}::make_layered<REAL, ${detail}::${scheme}<REAL>>(const Domain&, double, const ByFace<pml::Profile>&)"
    envelope/detail/layered_medium.hpp)
endforeach()
