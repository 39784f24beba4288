// Tunes the faces for which a host gives no profile.
#pragma once

#include <anechoic/attached/setup.hpp>

namespace anechoic::attached::detail {

/// With `currents`, charges may leave through the layers, which therefore keep κ = 1.
ByFace<pml::Profile> maxwell_profiles(const Setup& setup, bool currents);
ByFace<pml::Profile> envelope_profiles(const Setup& setup);

/// The weighted reflection of each layer, over the waves that it would be tuned for.
ByFace<double> maxwell_echo(const Setup& setup, const ByFace<pml::Profile>& profiles);
ByFace<double> envelope_echo(const Setup& setup, const ByFace<pml::Profile>& profiles);

}  // namespace anechoic::attached::detail
