#include <anechoic/apps/lasers/rays.hpp>

namespace anechoic::app {
Rays::Rays(const Laser& laser, const Dispersion& mesh, const Region& band)
    : axis_(laser.axis),
      times_{laser.peak_time + laser.extent[2].from, laser.peak_time + laser.extent[2].to},
      wavevectors_(no_region()) {
  const double carrier = laser.frequency;
  const double index = mesh.carrier(laser).value_or(MeshWave{1, {}}).index;
  const auto add_velocity = [&](double frequency, double along_u, double along_v) {
    const Point k = laser.wavevector(index * frequency, along_u, along_v);
    const auto on_mesh = mesh.completed(laser, frequency, k);
    Point velocity = on_mesh ? mesh.group_velocity(frequency, *on_mesh) : unit(k);
    // Rays get a least forward speed, or the few that graze the planes would ruin the bounds.
    const double forward = laser.direction[axis_];
    velocity[axis_] = forward * std::max(velocity[axis_] / forward, 0.3);
    velocities_.push_back(velocity);
  };
  add_velocity(std::max(carrier + band[2].from, carrier / 2), 0, 0);
  add_velocity(carrier + band[2].to, 0, 0);
  const double reddish = std::max(carrier + band[2].from / 2, carrier / 2);
  for (const int i : {0, 1}) {
    const double along_u = band[0][i];
    add_velocity(reddish, along_u, 0);
    add_velocity(reddish, 0, band[1][i]);
    for (const int j : {0, 1}) {
      const double along_v = band[1][j];
      add_velocity(reddish, 0.7 * along_u, 0.7 * along_v);
      for (const double shift : {band[2].from, band[2].to}) {
        const double wavenumber = index * std::max(0.0, carrier + shift);
        include(wavevectors_, laser.wavevector(wavenumber, along_u, along_v));
        include(wavevectors_, laser.wavevector(wavenumber, along_u, 0));
      }
      origins_.push_back(plus(plus(laser.focus, laser.extent[0][i], laser.across[0]),
                              laser.extent[1][j], laser.across[1]));
    }
  }
}

Rays::Crossing Rays::crossing(double position) const {
  Interval flights = Interval::nothing();
  Region place = no_region();
  for (const Point& origin : origins_) {
    for (const Point& velocity : velocities_) {
      const double flight = (position - origin[axis_]) / velocity[axis_];
      flights.include(flight);
      include(place, plus(origin, flight, velocity));
    }
  }
  return {{times_.from + flights.from, times_.to + flights.to}, place};
}

Region Rays::region_at(double time) const {
  Region region = no_region();
  for (const Point& origin : origins_) {
    for (const Point& velocity : velocities_) {
      for (const double start : {times_.from, times_.to})
        include(region, plus(origin, time - start, velocity));
    }
  }
  return region;
}

}  // namespace anechoic::app
