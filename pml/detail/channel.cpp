#include <anechoic/pml/detail/channel.hpp>
#include <anechoic/pml/detail/radial_recurrence.hpp>
#include <anechoic/pml/detail/stretched_radius.hpp>

namespace anechoic::pml::detail {
namespace {

// Without the care for infinities that makes the standard's operators slow.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

Complex inverse(Complex a) { return std::conj(a) / std::norm(a); }

bool adds_to_flux(const Channel& channel, std::size_t rung) {
  return (rung % 2 == 1) == channel.on_half_points;
}

}  // namespace

Channel flat_channel(Complex rate, Complex difference, double weight) {
  const Complex half_phase = Complex(0, 1) * std::asin(difference / 2.0);
  const Complex step = Complex(0, 1) * difference;
  return {
      rate,  difference, 0, 0, false, step * std::exp(-half_phase), -step * std::exp(half_phase),
      weight};
}

Channel radial_channel(Complex rate, Complex difference, int inner_cells, int mode,
                       bool on_half_points, double weight) {
  if (difference.imag() == 0) {
    const Complex outgoing =
        outgoing_admittance(inner_cells, {difference.real(), mode, on_half_points});
    if (!std::isnan(outgoing.real()))
      return {rate,           difference, inner_cells,         mode,
              on_half_points, outgoing,   std::conj(outgoing), weight};
  }
  return flat_channel(rate, difference, weight);
}

Ladder::Ladder(std::vector<Stretch> half_cells)
    : half_cells_(std::move(half_cells)), rungs_(half_cells_.size() - 1), slopes_(rungs_.size()) {}

void Ladder::prepare(const Channel& channel) {
  if (channel.rate == rate_ && channel.inner_cells == inner_cells_) return;
  rate_ = channel.rate;
  inner_cells_ = channel.inner_cells;
  const auto radii =
      inner_cells_ > 0 ? stretched_radius(half_cells_, inner_cells_) : std::vector<Stretch>{};
  for (std::size_t n = 0; n < rungs_.size(); ++n) {
    Rung& rung = rungs_[n];
    rung.over_q = inverse(half_cells_[n].alpha + rate_);
    rung.s = half_cells_[n].kappa + half_cells_[n].sigma * rung.over_q;
    rung.radius = radii.empty() ? 1 : stretch_factor(radii[n], rate_);
    rung.over_radius = inverse(rung.radius);
  }
}

Complex Ladder::echo(const Channel& channel) {
  prepare(channel);
  const Complex k_squared = times(channel.difference, channel.difference);
  const double m_squared = 1.0 * channel.mode * channel.mode;
  Complex value = channel.on_half_points ? 1 : 0;
  Complex flux = 1.0 - value;
  for (std::size_t n = rungs_.size(); n-- > 0;) {
    Rung& rung = rungs_[n];
    if (adds_to_flux(channel, n)) {
      rung.source = value;
      flux +=
          times(times(rung.s, times(k_squared, rung.radius) - m_squared * rung.over_radius), value);
    } else {
      rung.source = flux;
      value -= times(times(rung.s, rung.over_radius), flux);
    }
    if (const double factor = rescale(value, flux); factor != 1) {
      for (std::size_t deeper = n; deeper < rungs_.size(); ++deeper)
        rungs_[deeper].source *= factor;
    }
  }
  const Complex over_incident = inverse(flux - times(channel.incoming, value));
  sensitivity_ = channel.weight *
                 times(channel.outgoing - channel.incoming, times(over_incident, over_incident));
  return channel.weight * times(flux - times(channel.outgoing, value), over_incident);
}

// By reciprocity, a change in one rung changes the admittance by the square of what that rung read.
const std::vector<Complex>& Ladder::slopes(const Channel& channel) {
  const Complex k_squared = times(channel.difference, channel.difference);
  const double m_squared = 1.0 * channel.mode * channel.mode;
  Complex by_deeper_radii = 0;
  for (std::size_t n = rungs_.size(); n-- > 0;) {
    const Rung& rung = rungs_[n];
    const Complex square = times(rung.source, rung.source);
    const Complex over_r_squared = times(rung.over_radius, rung.over_radius);
    const bool shunt = adds_to_flux(channel, n);
    Complex slope =
        times(square, shunt ? times(k_squared, rung.radius) - m_squared * rung.over_radius
                            : rung.over_radius);
    if (channel.inner_cells > 0) {
      const Complex by_radius = times(
          times(square, rung.s), shunt ? k_squared + m_squared * over_r_squared : -over_r_squared);
      slope += 0.5 * by_deeper_radii + 0.25 * by_radius;
      by_deeper_radii += by_radius;
    }
    slopes_[n] = times(times(slope, rung.over_q), sensitivity_);
  }
  return slopes_;
}

}  // namespace anechoic::pml::detail
