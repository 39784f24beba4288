anechoic_library(am_modes SOURCES maxwell.cpp reconstruction.cpp reflection.cpp LINKS anechoic::pml)
anechoic_layers_for(am_modes yee "anechoic::am_modes::detail::ModeCurl<REAL>" am_modes/detail/mode_curl.hpp)
anechoic_layers_for(am_modes ndfx "anechoic::detail::NdfxCurl<anechoic::am_modes::detail::ModeCurl<REAL>>"
                    am_modes/detail/mode_curl.hpp core/detail/yee/ndfx_curl.hpp)
