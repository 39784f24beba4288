#include <anechoic/pml/detail/radial_recurrence.hpp>
#include <anechoic/pml/detail/stretched_radius.hpp>
#include <limits>

namespace anechoic::pml::detail {

RadialLayer::RadialLayer(const std::vector<Stretch>& half_cells, int inner_cells, Complex rate) {
  const std::vector<Stretch> radii = stretched_radius(half_cells, inner_cells);
  for (std::size_t n = 0; n < half_cells.size(); ++n) {
    const Complex s = stretch_factor(half_cells[n], rate);
    const Complex radius = stretch_factor(radii[n], rate);
    links_.push_back({s * std::conj(radius) / std::norm(radius), s * radius});
  }
}

Complex RadialLayer::admittance(const RadialWave& wave) const {
  Complex value = wave.on_half_points ? 1 : 0;
  Complex flux = 1.0 - value;
  for (std::size_t n = links_.size() - 1; n-- > 0;) {
    const Link& link = links_[n];
    if ((n % 2 == 1) == wave.on_half_points) {
      flux += (link.shunt * (wave.difference * wave.difference) -
               link.series * (1.0 * wave.mode * wave.mode)) *
              value;
    } else {
      value -= link.series * flux;
    }
    rescale(value, flux);
  }
  return flux / value;
}

// A layer so thick and smooth that its own echo is below 1e-11.
Complex outgoing_admittance(int inner_cells, const RadialWave& wave) {
  if (!(wave.difference < 2 && wave.difference * inner_cells > wave.mode)) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  constexpr int cells = 200;
  static const std::vector<Stretch> half_cells = sample_half_cells(
      [](double u) {
        return Stretch{0.75 * std::pow(u, 8), 1, 0, true};
      },
      cells);
  const RadialLayer ideal(half_cells, inner_cells, {0, -wave.difference});
  return ideal.admittance(wave);
}

}  // namespace anechoic::pml::detail
