#include <algorithm>
#include <anechoic/pml/profile.hpp>
#include <cmath>
#include <sstream>
#include <stdexcept>

namespace anechoic::pml {

Stretch Polynomial::operator()(double u) const {
  return {sigma_max * std::pow(u, sigma_order),
          kappa_max == 1 ? 1 : 1 + (kappa_max - 1) * std::pow(u, kappa_order), alpha};
}

Stretch Tabulated::operator()(double u) const {
  const auto last = static_cast<double>(sigma.size());
  const auto at = [&](double n) {
    return n < 1 || sigma.empty() ? 0 : sigma[static_cast<std::size_t>(std::min(n, last)) - 1];
  };
  const double place = u * (last + 1);
  const double below = std::floor(place + 1e-9);
  const double beyond = place - below < 1e-9 ? 0 : place - below;
  return {at(below) + beyond * (at(below + 1) - at(below)), 1, alpha, true};
}

Stretch stretch_at_depth(const Profile& profile, double depth, int cells) {
  if (depth <= 0 || cells == 0) return {};
  if (!profile) throw std::invalid_argument("a face with a layer needs a profile");
  const double u = std::min(1.0, depth / cells);
  const Stretch s = profile(u);
  // κ < 1 would make waves outrun the time step.
  if (s.sigma >= 0 && s.kappa >= 1 && s.alpha >= 0 && std::isfinite(s.sigma + s.kappa + s.alpha)) {
    return s;
  }
  std::ostringstream message;
  message << "a layer needs finite sigma >= 0, kappa >= 1 and alpha >= 0, but at u = " << u
          << " they are " << s.sigma << ", " << s.kappa << " and " << s.alpha;
  throw std::invalid_argument(message.str());
}

}  // namespace anechoic::pml
