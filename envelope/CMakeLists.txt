anechoic_library(envelope
  SOURCES derived.cpp face_energy.cpp plasma.cpp ponderomotive.cpp reflection.cpp scheme.cpp solver.cpp
          detail/medium.cpp
  LINKS anechoic::pml)
set(detail anechoic::envelope::detail)
foreach(scheme Staggered Chain)
  foreach(geometry cartesian_2d cartesian_3d azimuthal_modes)
    set(arguments "REAL, anechoic::Geometry::${geometry}, ${detail}::${scheme}<REAL>")
    anechoic_instantiate(envelope ${scheme}_${geometry} HEADERS envelope/detail/layered_medium.hpp TEMPLATES
      "std::unique_ptr<${detail}::Medium<REAL>> ${detail}::make_layered<${arguments}>(const Domain&, double, const ByFace<pml::Profile>&)")
  endforeach()
endforeach()
