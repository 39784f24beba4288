// Tunes the faces for which a host gives no profile.
#pragma once

#include <anechoic/attached/setup.hpp>

namespace anechoic::attached::detail {

ByFace<pml::Profile> maxwell_profiles(const Setup& setup);
ByFace<pml::Profile> envelope_profiles(const Setup& setup);

}  // namespace anechoic::attached::detail
