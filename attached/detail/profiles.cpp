#include <algorithm>
#include <anechoic/am_modes/reflection.hpp>
#include <anechoic/attached/detail/profiles.hpp>
#include <anechoic/envelope/reflection.hpp>
#include <anechoic/pml/tuner.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic::attached::detail {
namespace {

constexpr double degree = pi / 180;

/// tune(axis, cells) gives one face its profile.
template <class Tune>
ByFace<pml::Profile> complete(const Setup& setup, const Tune& tune) {
  ByFace<pml::Profile> profiles = setup.profiles;
  for (int axis = 0; axis < setup.grid.dimensions(); ++axis) {
    pml::Tabulated last;
    for (const int side : {low, high}) {
      const int cells = setup.faces[axis][side].layer_cells;
      if (cells == 0 || profiles[axis][side]) continue;
      if (last.cells() != cells) last = tune(axis, cells);
      profiles[axis][side] = last;
    }
  }
  return profiles;
}

std::array<double, 2> wavelengths_of(const Setup& setup) {
  const Grid& grid = setup.grid;
  double finest = HUGE_VAL;
  double edge = 0;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    finest = std::min(finest, grid.cell_size[axis]);
    edge = std::max(edge, grid.length(axis));
  }
  const double shortest = setup.shortest_wavelength != 0 ? setup.shortest_wavelength : 8 * finest;
  const double longest = setup.longest_wavelength != 0
                             ? setup.longest_wavelength
                             : std::max(2 * shortest, std::min(edge, 128 * finest));
  if (!(shortest > 0 && shortest <= longest && std::isfinite(longest)))
    throw std::invalid_argument("the shortest wavelength must lie between 0 and the longest");
  return {shortest, longest};
}

}  // namespace

ByFace<pml::Profile> maxwell_profiles(const Setup& setup) {
  const Grid& grid = setup.grid;
  const std::array<double, 2> wavelengths = wavelengths_of(setup);
  // The tuner works in units in which the frequencies lie about 1.
  const double unit = std::sqrt(wavelengths[0] * wavelengths[1]) / (2 * pi);
  const double highest = std::sqrt(wavelengths[1] / wavelengths[0]);
  return complete(setup, [&](int axis, int cells) {
    // Light that a window follows meets the sides at a grazing angle.
    const pml::Band band{1 / highest, highest, 0, (setup.moving && axis > 0 ? 87 : 70) * degree};
    const pml::Layer layer{cells, grid.cell_size[axis] / unit, setup.dt / unit};
    pml::Tabulated profile = pml::tune(
        grid.cylindrical() && axis == 1
            ? am_modes::radial_exposure(layer, grid.cells[1], grid.modes, band.weighted_waves())
            : pml::plane_exposure(layer, band.weighted_waves()));
    for (double& sigma : profile.sigma) sigma /= unit;
    return profile;
  });
}

ByFace<pml::Profile> envelope_profiles(const Setup& setup) {
  const Grid& grid = setup.grid;
  return complete(setup, [&](int axis, int cells) {
    const double steepest = std::min(0.3, 1 / grid.cell_size[axis]);
    const pml::Band band = axis == 0
                               ? pml::Band{0.9, 1.1, 0, 30 * degree}
                               : pml::Band{0.9, 1.1, std::acos(steepest), std::acos(steepest / 30)};
    return pml::tune(envelope::exposure(grid, axis, {cells, grid.cell_size[axis], setup.dt},
                                        band.weighted_waves()),
                     envelope::default_alpha(envelope::Scheme::staggered, setup.moving));
  });
}

}  // namespace anechoic::attached::detail
