#include <anechoic/envelope/detail/chain.hpp>
#include <anechoic/envelope/reflection.hpp>
#include <anechoic/pml/detail/radial_recurrence.hpp>
#include <anechoic/pml/detail/stretched_radius.hpp>

namespace anechoic::envelope {
namespace {

using Number = pml::detail::Complex;

/// One wave, as the layer of one face meets it.
struct Incidence {
  Number rate;        ///< Of ∂t − iω0.
  double difference;  ///< KΔ
  Number outgoing;    ///< The admittance of the vacuum beyond a radial face.
};

Incidence incidence(const Grid& grid, int axis, const pml::Layer& layer, const pml::Wave& wave) {
  const double shift = wave.frequency - 1;
  const double a = detail::carrier_factor(grid.cell_size[0]);
  double difference = wave.frequency * std::cos(wave.angle) * layer.cell_size;
  if (axis == 0) {
    // D is a plain difference of the field times a phase, over a slightly shorter spacing.
    const double eigenvalue = std::pow(2 / layer.dt * std::sin(shift * layer.dt / 2), 2) +
                              2 / layer.dt * std::sin(shift * layer.dt) + 1 / (a * a);
    difference =
        std::sqrt(eigenvalue) * std::cos(wave.angle) / std::hypot(a / layer.cell_size, 1 / (2 * a));
  }
  return {pml::detail::trapezoid_rate(shift + detail::carrier_turn(layer.dt) / layer.dt, layer.dt),
          difference,
          grid.cylindrical() && axis == 1
              ? pml::detail::outgoing_admittance(grid.cells[1], {difference, 0, false})
              : 0};
}

/// The chain's three-point recurrence for one frequency, in units of the cell.
class ChainLayer {
 public:
  /// `inner_cells` is 0 for a flat face.
  ChainLayer(const pml::Profile& profile, const pml::Layer& layer, int inner_cells, Number rate) {
    const auto stretch = [&](double depth) {
      return pml::stretch_at_depth(profile, depth, layer.cells);
    };
    const auto radii = pml::detail::stretched_radius(
        pml::detail::sample_half_cells(profile, layer.cells), inner_cells, false);
    const auto inverse_radius = [&](int node) -> Number {
      if (inner_cells == 0) return 0;
      return node < 0 ? 1 / (inner_cells - 1.0)
                      : 1.0 / pml::detail::stretch_factor(radii[2 * node], rate);
    };
    for (int node = layer.cells - 1; node >= 0; --node) {
      const pml::Stretch s = stretch(node);
      const detail::ChainLinks c = detail::chain_links(stretch, node, 1);
      const Number over_p = 1.0 / (s.kappa * (s.alpha + rate) + s.sigma);
      const Number first =
          c.first[0] + over_p * (c.first[1] + over_p * (c.first[2] + over_p * c.first[3]));
      const Number second = c.second[0] + over_p * (c.second[1] + over_p * c.second[2]);
      const Number radial = c.radial[0] + over_p * c.radial[1];
      rows_.push_back({-1.0 / (second - (first + radial * inverse_radius(node - 1)) / 2.0),
                       -2.0 * second, second + (first + radial * inverse_radius(node + 1)) / 2.0});
    }
  }

  /// The solution (G, in r) on the node inside the layer's first, and on that one.
  std::pair<Number, Number> solve(double difference) const {
    Number here = 1;
    Number above = 0;
    for (const Row& row : rows_) {
      above = std::exchange(here,
                            row.minus_inverse_below *
                                ((row.here + difference * difference) * here + row.above * above));
      pml::detail::rescale(here, above);
    }
    return {here, above};
  }

 private:
  struct Row {
    Number minus_inverse_below;
    Number here;
    Number above;
  };

  std::vector<Row> rows_;
};

/// The layer at one frequency, as a function of the wave.
std::function<double(const Incidence&)> at_frequency(const pml::Profile& profile,
                                                     const pml::Layer& layer, bool chain,
                                                     int inner_cells, Number rate) {
  using namespace pml::detail;
  if (chain) {
    return [model = ChainLayer(profile, layer, inner_cells, rate),
            r = 1.0 * inner_cells](const Incidence& wave) {
      const auto [inner, outer] = model.solve(wave.difference);
      if (r == 0) return reflected_fraction(inner, outer, wave.difference);
      return reflected_fraction((r - 0.5) * (1.0 - inner / outer * (r / (r - 1))), wave.outgoing);
    };
  }
  const std::vector<pml::Stretch> half_cells = sample_half_cells(profile, layer.cells);
  if (inner_cells == 0) {
    return [=](const Incidence& wave) {
      return staggered_reflection(half_cells, rate, wave.difference);
    };
  }
  return [model = RadialLayer(half_cells, inner_cells, rate)](const Incidence& wave) {
    return reflected_fraction(model.admittance({wave.difference, 0, false}), wave.outgoing);
  };
}

}  // namespace

pml::Echo echo(const Grid& grid, int axis, Scheme scheme, const pml::Layer& layer,
               const std::vector<pml::Wave>& waves) {
  std::vector<Incidence> incidences;
  incidences.reserve(waves.size());
  for (const pml::Wave& wave : waves) incidences.push_back(incidence(grid, axis, layer, wave));
  const bool chain = scheme == Scheme::chain && axis > 0;
  const int inner_cells = grid.cylindrical() && axis == 1 ? grid.cells[1] : 0;
  return [=](const pml::Profile& profile) {
    std::vector<double> reflections;
    std::function<double(const Incidence&)> reflect;
    for (std::size_t n = 0; n < incidences.size(); ++n) {
      if (n == 0 || incidences[n].rate != incidences[n - 1].rate) {
        reflect = at_frequency(profile, layer, chain, inner_cells, incidences[n].rate);
      }
      reflections.push_back(reflect(incidences[n]));
    }
    return reflections;
  };
}

pml::Exposure exposure(const Grid& grid, int axis, const pml::Layer& layer,
                       const std::vector<pml::WeightedWave>& waves) {
  pml::Exposure exposed{layer, {}};
  for (const pml::WeightedWave& one : waves) {
    const Incidence wave = incidence(grid, axis, layer, one.wave);
    if (!(wave.difference > 0 && wave.difference < 2)) continue;
    exposed.channels.push_back(
        grid.cylindrical() && axis == 1
            ? pml::detail::Channel{wave.rate, wave.difference, grid.cells[1], 0, false,
                                   wave.outgoing, std::conj(wave.outgoing), one.weight}
            : pml::detail::flat_channel(wave.rate, wave.difference, one.weight));
  }
  return exposed;
}

}  // namespace anechoic::envelope
