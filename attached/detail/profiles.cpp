#include <algorithm>
#include <anechoic/am_modes/reflection.hpp>
#include <anechoic/attached/detail/profiles.hpp>
#include <anechoic/attached/detail/require.hpp>
#include <anechoic/envelope/reflection.hpp>
#include <anechoic/pml/cut_off.hpp>
#include <anechoic/pml/grazing.hpp>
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
    pml::Profile last;
    int last_cells = 0;
    for (const int side : {low, high}) {
      const int cells = setup.faces[axis][side].layer_cells;
      if (cells == 0 || profiles[axis][side]) continue;
      if (last_cells != cells) last = tune(axis, cells);
      last_cells = cells;
      profiles[axis][side] = last;
    }
  }
  return profiles;
}

double finest_cell(const Grid& grid) {
  return *std::min_element(grid.cell_size.begin(), grid.cell_size.begin() + grid.dimensions());
}

std::array<double, 2> wavelengths_of(const Setup& setup) {
  const Grid& grid = setup.grid;
  const double finest = finest_cell(grid);
  double edge = 0;
  for (int axis = 0; axis < grid.dimensions(); ++axis) edge = std::max(edge, grid.length(axis));
  const double shortest = setup.shortest_wavelength != 0 ? setup.shortest_wavelength : 8 * finest;
  const double longest = setup.longest_wavelength != 0
                             ? setup.longest_wavelength
                             : std::max(2 * shortest, std::min(edge, 128 * finest));
  if (!(shortest > 0 && shortest <= longest && std::isfinite(longest)))
    throw std::invalid_argument("the shortest wavelength must lie between 0 and the longest");
  return {shortest, longest};
}

/// The waves at a side of a window, which follows a beam of an unknown frequency, waist and path.
/// `distance` is from the middle of the box to the face.
std::vector<pml::WeightedWave> beside_window(pml::Band band, const pml::Layer& layer, double finest,
                                             double distance, double length) {
  const double path =
      std::clamp(8 * length, distance / std::cos(87 * degree), distance / std::cos(89.5 * degree));
  band.max_angle = std::max(band.min_angle, std::acos(distance / path));
  std::vector<pml::WeightedWave> waves = pml::resolved_waves(band, layer, finest);
  for (pml::WeightedWave& one : waves) {
    // Steep light soon falls behind, and grazing light arrives once the beam has spread.
    const double slope = std::cos(one.wave.angle);
    one.weight *= std::min({1.0, std::pow(0.3 / slope, 2), std::sqrt(slope / 0.2)});
  }
  for (const double frequency : band.frequencies()) {
    // The beam is among the band's shorter waves, and some wavelengths wide.
    if (frequency > band.max_frequency || frequency < band.max_frequency / 4 ||
        frequency * distance < 10)
      continue;
    for (pml::WeightedWave wave : pml::decaying_waves({frequency, distance / 4, distance, path})) {
      // These waves are the hardest, and would spoil the layer for a run that ends sooner.
      wave.weight *= 0.2 * band.weight(frequency);
      waves.push_back(wave);
    }
  }
  return waves;
}

/// What Maxwell's layers are tuned for, in units in which the frequencies lie about 1.
class MaxwellWaves {
 public:
  explicit MaxwellWaves(const Setup& setup) : setup_(setup) {
    const std::array<double, 2> wavelengths = wavelengths_of(setup);
    unit_ = std::sqrt(wavelengths[0] * wavelengths[1]) / (2 * pi);
    const double highest = std::sqrt(wavelengths[1] / wavelengths[0]);
    band_ = {1 / highest, highest, setup.min_angle,
             setup.max_angle != 0 ? setup.max_angle : std::max(setup.min_angle, 70 * degree)};
    require(0 <= band_.min_angle && band_.min_angle <= band_.max_angle && band_.max_angle < pi / 2,
            "the angles must be in order, from 0 to below pi/2");
    require(setup.alpha >= 0 && std::isfinite(setup.alpha), "alpha must not be negative");
  }

  pml::Profile tune(int axis, int cells, bool currents) const {
    const double kappa_per_sigma = grazed(axis) && !currents ? 0.7 / band_.max_frequency : 0;
    pml::TabulatedWithKappa profile =
        pml::tune_with_kappa(exposure(axis, cells), kappa_per_sigma, setup_.alpha * unit_);
    for (double& sigma : profile.table.sigma) sigma /= unit_;
    profile.table.alpha = setup_.alpha;
    profile.kappa_per_sigma *= unit_;
    return profile;
  }

  double echo(int axis, int cells, const pml::Profile& profile) const {
    return pml::weighted_echo(exposure(axis, cells), [&](double depth) {
      pml::Stretch stretch = profile(depth);
      stretch.sigma *= unit_;
      stretch.alpha *= unit_;
      return stretch;
    });
  }

 private:
  bool grazed(int axis) const { return setup_.moving && axis > 0 && setup_.max_angle == 0; }

  pml::Exposure exposure(int axis, int cells) const {
    const Grid& grid = setup_.grid;
    pml::Layer layer = pml::layer_across(axis, cells, grid, setup_.dt, setup_.stencil);
    layer.cell_size /= unit_;
    layer.dt /= unit_;
    const double finest = finest_cell(grid) / unit_;
    const bool round = grid.cylindrical() && axis == 1;
    const std::vector<pml::WeightedWave> waves =
        grazed(axis)
            ? beside_window(band_, layer, finest, grid.length(axis) / (round ? 1 : 2) / unit_,
                            grid.length(0) / unit_)
            : pml::resolved_waves(band_, layer, finest);
    return round ? am_modes::radial_exposure(layer, grid.cells[1], grid.modes, waves)
                 : pml::plane_exposure(layer, waves);
  }

  const Setup& setup_;
  double unit_;
  pml::Band band_;
};

pml::Exposure envelope_exposure(const Setup& setup, int axis, int cells) {
  const Grid& grid = setup.grid;
  const double steepest = std::min(0.3, 1 / grid.cell_size[axis]);
  const pml::Band band = axis == 0
                             ? pml::Band{0.9, 1.1, 0, 30 * degree}
                             : pml::Band{0.9, 1.1, std::acos(steepest), std::acos(steepest / 30)};
  // An envelope holds nothing far from its carrier, and the band's skirts would spoil a side layer.
  std::vector<pml::WeightedWave> waves = band.weighted_waves();
  const auto in_skirts = [](const pml::WeightedWave& wave) { return wave.weight < 0.999; };
  waves.erase(std::remove_if(waves.begin(), waves.end(), in_skirts), waves.end());
  return envelope::exposure(grid, axis, {cells, grid.cell_size[axis], setup.dt}, waves);
}

/// echo(axis, cells, profile) gives that of one layer.
template <class Echo>
ByFace<double> echoes(const Setup& setup, const ByFace<pml::Profile>& profiles, const Echo& echo) {
  ByFace<double> all{};
  for (int face = 0; face < 2 * setup.grid.dimensions(); ++face) {
    const int cells = setup.faces[face / 2][face % 2].layer_cells;
    if (cells > 0) all[face / 2][face % 2] = echo(face / 2, cells, profiles[face / 2][face % 2]);
  }
  return all;
}

}  // namespace

ByFace<pml::Profile> maxwell_profiles(const Setup& setup, bool currents) {
  const MaxwellWaves waves(setup);
  return complete(setup, [&](int axis, int cells) { return waves.tune(axis, cells, currents); });
}

ByFace<pml::Profile> envelope_profiles(const Setup& setup) {
  return complete(setup, [&](int axis, int cells) {
    return pml::tune(envelope_exposure(setup, axis, cells),
                     envelope::default_alpha(envelope::Scheme::staggered, setup.moving));
  });
}

ByFace<double> maxwell_echo(const Setup& setup, const ByFace<pml::Profile>& profiles) {
  const MaxwellWaves waves(setup);
  return echoes(setup, profiles, [&](int axis, int cells, const pml::Profile& profile) {
    return waves.echo(axis, cells, profile);
  });
}

ByFace<double> envelope_echo(const Setup& setup, const ByFace<pml::Profile>& profiles) {
  return echoes(setup, profiles, [&](int axis, int cells, const pml::Profile& profile) {
    return pml::weighted_echo(envelope_exposure(setup, axis, cells), profile);
  });
}

}  // namespace anechoic::attached::detail
