// Which particles a diagnostic sees.
#pragma once

#include <anechoic/apps/pic/storage/particle.hpp>

namespace anechoic::pic {

/// The particles that have not left the box and that pass the filter, in their order.
inline std::vector<Particle> selected(const std::vector<Particle>& particles,
                                      const PositionMap& positions, const Filter& filter = {}) {
  std::vector<Particle> inside;
  std::vector<std::array<double, 8>> points;
  for (const Particle& p : particles) {
    if (!positions.counts(p)) continue;
    inside.push_back(p);
    if (!filter) continue;
    const auto x = [&](int axis) { return positions.position(p, axis); };
    const double ux = p.momentum(0);
    const double uy = p.momentum(1);
    const double uz = p.momentum(2);
    points.push_back({x(0), x(1), x(2), std::hypot(x(1), x(2)), ux, uy, uz,
                      std::sqrt(1 + ux * ux + uy * uy + uz * uz)});
  }
  if (!filter) return inside;
  std::vector<double> values;
  filter->unchecked().evaluate(points, values);
  std::vector<Particle> passed;
  for (std::size_t n = 0; n < inside.size(); ++n) {
    if (values[n] != 0 && !std::isnan(values[n])) passed.push_back(inside[n]);
  }
  return passed;
}

}  // namespace anechoic::pic
