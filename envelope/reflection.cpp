#include <anechoic/envelope/detail/chain.hpp>
#include <anechoic/envelope/reflection.hpp>
#include <anechoic/pml/detail/recurrence.hpp>
#include <anechoic/pml/detail/stretched_radius.hpp>
#include <limits>
#include <memory>
#include <optional>

namespace anechoic::envelope {
namespace {

using Number = pml::detail::Complex;

/// One wave, as the layer of one face meets it; none if the mesh cannot carry it.
std::optional<pml::detail::Channel> channel_of(const Grid& grid, int axis, const pml::Layer& layer,
                                               const pml::Wave& wave, double weight = 1) {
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
  if (!(difference > 0 && difference < 2)) return {};
  const Number rate =
      pml::detail::trapezoid_rate(shift + detail::carrier_turn(layer.dt) / layer.dt, layer.dt);
  return grid.cylindrical() && axis == 1
             ? pml::detail::radial_channel(rate, difference, grid.cells[1], 0, false, weight)
             : pml::detail::flat_channel(rate, difference, weight);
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

  double reflection(const pml::detail::Channel& wave) const {
    const double difference = wave.difference.real();
    Number here = 1;
    Number above = 0;
    for (const Row& row : rows_) {
      above = std::exchange(here,
                            row.minus_inverse_below *
                                ((row.here + difference * difference) * here + row.above * above));
      pml::detail::rescale(here, above);
    }
    // `here` is now on the node inside the layer's first. In r it is G = r A.
    const double r = wave.inner_cells;
    const Number admittance =
        r == 0 ? 1.0 - here / above : (r - 0.5) * (1.0 - here / above * (r / (r - 1)));
    return std::abs(admittance - wave.outgoing) / std::abs(admittance - wave.incoming);
  }

 private:
  struct Row {
    Number minus_inverse_below;
    Number here;
    Number above;
  };

  std::vector<Row> rows_;
};

}  // namespace

pml::Echo echo(const Grid& grid, int axis, Scheme scheme, const pml::Layer& layer,
               const std::vector<pml::Wave>& waves) {
  std::vector<std::vector<pml::detail::Channel>> channels(waves.size());
  for (std::size_t n = 0; n < waves.size(); ++n) {
    if (const auto channel = channel_of(grid, axis, layer, waves[n])) channels[n] = {*channel};
  }
  if (scheme == Scheme::staggered || axis == 0)
    return pml::detail::echo_of(layer.cells, std::move(channels));
  return [=](const pml::Profile& profile) {
    std::vector<double> reflections(channels.size(), std::numeric_limits<double>::quiet_NaN());
    std::unique_ptr<ChainLayer> chain;
    Number rate;
    for (std::size_t n = 0; n < channels.size(); ++n) {
      for (const pml::detail::Channel& wave : channels[n]) {
        if (!chain || wave.rate != rate)
          chain = std::make_unique<ChainLayer>(profile, layer, wave.inner_cells, wave.rate);
        rate = wave.rate;
        reflections[n] = chain->reflection(wave);
      }
    }
    return reflections;
  };
}

pml::Exposure exposure(const Grid& grid, int axis, const pml::Layer& layer,
                       const std::vector<pml::WeightedWave>& waves) {
  pml::Exposure exposed{layer, {}};
  for (const pml::WeightedWave& one : waves) {
    if (const auto channel = channel_of(grid, axis, layer, one.wave, one.weight))
      exposed.channels.push_back(*channel);
  }
  return exposed;
}

}  // namespace anechoic::envelope
