#include <anechoic/core/stencil.hpp>
#include <anechoic/pml/detail/recurrence.hpp>
#include <anechoic/pml/detail/stretched_radius.hpp>
#include <limits>

namespace anechoic::pml::detail {
namespace {

constexpr double no_wave = std::numeric_limits<double>::quiet_NaN();

// Without the care for infinities that makes the standard's operators slow.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

Complex inverse(Complex a) { return std::conj(a) / std::norm(a); }

bool adds_to_flux(const Channel& channel, std::size_t half_cell) {
  return (half_cell % 2 == 1) == channel.on_half_points;
}

/// The value and the flux at the face. shunt(n) and series(n) are the two factors of half cell n.
template <class Shunt, class Series>
std::pair<Complex, Complex> solve_inwards(const Channel& channel, std::vector<Complex>& sources,
                                          const Shunt& shunt, const Series& series) {
  Complex value = channel.on_half_points ? 1 : 0;
  Complex flux = 1.0 - value;
  for (std::size_t n = sources.size(); n-- > 0;) {
    if (adds_to_flux(channel, n)) {
      sources[n] = value;
      flux += times(shunt(n), value);
    } else {
      sources[n] = flux;
      value -= times(series(n), flux);
    }
    if (const double factor = rescale(value, flux); factor != 1) {
      for (std::size_t deeper = n; deeper < sources.size(); ++deeper) sources[deeper] *= factor;
    }
  }
  return {value, flux};
}

// Unbounded vacuum has the admittance of a layer so thick and smooth that it echoes below 1e-11.
Complex outgoing_admittance(const Channel& channel) {
  constexpr int cells = 200;
  static const std::vector<Stretch> ideal = sample_half_cells(
      [](double u) {
        return Stretch{0.75 * std::pow(u, 8), 1, 0, true};
      },
      cells);
  const std::vector<Stretch> radii = stretched_radius(ideal, channel.inner_cells);
  const double k = channel.difference.real();
  const auto s = [&](std::size_t n) { return stretch_factor(ideal[n], {0, -k}); };
  const auto r = [&](std::size_t n) { return stretch_factor(radii[n], {0, -k}); };
  const auto series = [&](std::size_t n) { return s(n) * std::conj(r(n)) / std::norm(r(n)); };
  const auto shunt = [&](std::size_t n) {
    return s(n) * r(n) * (k * k) - series(n) * (1.0 * channel.mode * channel.mode);
  };
  std::vector<Complex> sources(2 * cells);
  const auto [value, flux] = solve_inwards(channel, sources, shunt, series);
  return flux / value;
}

}  // namespace

std::vector<Stretch> sample_half_cells(const Profile& profile, int cells) {
  std::vector<Stretch> samples;
  for (int n = 0; n <= 2 * cells; ++n) samples.push_back(stretch_at_depth(profile, n / 2.0, cells));
  return samples;
}

Complex trapezoid_rate(double frequency, double dt) {
  return {0, -2 / dt * std::tan(frequency * dt / 2)};
}

double normal_difference(const Layer& layer, const Wave& wave) {
  if (std::cos(std::min(wave.frequency * layer.dt / 2, 2.0)) <= 0) return no_wave;
  return centred_difference(wave.frequency, layer.dt) * std::cos(wave.angle) * layer.cell_size;
}

Channel flat_channel(Complex rate, Complex difference, double weight) {
  const Complex half_phase = Complex(0, 1) * std::asin(difference / 2.0);
  const Complex step = Complex(0, 1) * difference;
  return {
      rate,  difference, 0, 0, false, step * std::exp(-half_phase), -step * std::exp(half_phase),
      weight};
}

Channel dual_channel(Channel flat) {
  // The face now has the value half a cell inside it, and the flux on it.
  flat.on_half_points = true;
  const Complex outgoing = flat.outgoing;
  flat.outgoing = -flat.incoming;
  flat.incoming = -outgoing;
  return flat;
}

Channel radial_channel(Complex rate, Complex difference, int inner_cells, int mode,
                       bool on_half_points, double weight) {
  const double k = difference.real();
  if (!(difference.imag() == 0 && k < 2 && k * inner_cells > mode))
    return flat_channel(rate, difference, weight);
  Channel channel{rate, difference, inner_cells, mode, on_half_points, {}, {}, weight};
  channel.outgoing = outgoing_admittance(channel);
  channel.incoming = std::conj(channel.outgoing);
  return channel;
}

Recurrence::Recurrence(std::vector<Stretch> half_cells)
    : stretches_(std::move(half_cells)),
      cells_(stretches_.size() - 1),
      sources_(cells_.size()),
      slopes_(cells_.size()) {}

void Recurrence::prepare_collisions(const Channel& channel) {
  const auto [strength, spread] = channel.collisions;
  if (strength == collisions_.strength && spread == collisions_.spread &&
      (spread == 0 || channel.rate == rate_))
    return;
  collisions_ = channel.collisions;
  for (std::size_t n = 0; n < cells_.size(); ++n) {
    const double sigma = stretches_[n].sigma;
    const double share = spread > 0 ? spread / (2 * sigma + spread) : 0;
    const double nu = 2 * sigma * share;
    const Complex over = spread > 0 ? inverse(nu + channel.rate) : 0;
    cells_[n].drag = strength * nu * over;
    cells_[n].drag_slope = 2 * share * share * strength * times(channel.rate, times(over, over));
  }
}

void Recurrence::prepare(const Channel& channel) {
  prepare_collisions(channel);
  if (channel.rate == rate_ && channel.inner_cells == inner_cells_ &&
      channel.kappa_per_sigma == kappa_per_sigma_)
    return;
  kappa_per_sigma_ = channel.kappa_per_sigma;
  rate_ = channel.rate;
  inner_cells_ = channel.inner_cells;
  const auto radii =
      inner_cells_ > 0 ? stretched_radius(stretches_, inner_cells_) : std::vector<Stretch>{};
  for (std::size_t n = 0; n < cells_.size(); ++n) {
    HalfCell& cell = cells_[n];
    cell.over_q = inverse(stretches_[n].alpha + rate_) + kappa_per_sigma_;
    cell.s = stretches_[n].kappa + stretches_[n].sigma * cell.over_q;
    cell.radius =
        radii.empty() ? 1 : stretch_factor(radii[n], rate_) + kappa_per_sigma_ * radii[n].sigma;
    cell.over_radius = inverse(cell.radius);
  }
}

Complex Recurrence::echo(const Channel& channel) {
  prepare(channel);
  const Complex k_squared = times(channel.difference, channel.difference);
  const double m_squared = 1.0 * channel.mode * channel.mode;
  const auto shunt = [&](std::size_t n) {
    const HalfCell& cell = cells_[n];
    return times(cell.s, times(k_squared + cell.drag, cell.radius) - m_squared * cell.over_radius);
  };
  const auto series = [&](std::size_t n) { return times(cells_[n].s, cells_[n].over_radius); };
  const auto [value, flux] = solve_inwards(channel, sources_, shunt, series);
  const Complex over_incident = inverse(flux - times(channel.incoming, value));
  sensitivity_ = channel.weight *
                 times(channel.outgoing - channel.incoming, times(over_incident, over_incident));
  return channel.weight * times(flux - times(channel.outgoing, value), over_incident);
}

// By reciprocity, a change in one half cell changes the admittance by the square of what it read.
const std::vector<Complex>& Recurrence::slopes(const Channel& channel) {
  const Complex outside = times(channel.difference, channel.difference);
  const double m_squared = 1.0 * channel.mode * channel.mode;
  Complex by_deeper_radii = 0;
  for (std::size_t n = cells_.size(); n-- > 0;) {
    const HalfCell& cell = cells_[n];
    const Complex k_squared = outside + cell.drag;
    const Complex square = times(sources_[n], sources_[n]);
    const Complex over_r_squared = times(cell.over_radius, cell.over_radius);
    const bool shunt = adds_to_flux(channel, n);
    Complex slope =
        times(square, shunt ? times(k_squared, cell.radius) - m_squared * cell.over_radius
                            : cell.over_radius);
    if (channel.inner_cells > 0) {
      const Complex by_radius = times(
          times(square, cell.s), shunt ? k_squared + m_squared * over_r_squared : -over_r_squared);
      slope += 0.5 * by_deeper_radii + 0.25 * by_radius;
      by_deeper_radii += by_radius;
    }
    slope = times(slope, cell.over_q);
    if (shunt && collisions_.spread > 0)
      slope += times(times(square, cell.drag_slope), times(cell.s, cell.radius));
    slopes_[n] = times(slope, sensitivity_);
  }
  return slopes_;
}

Echo echo_of(int cells, std::vector<std::vector<Channel>> channels_by_wave) {
  return [cells, waves = std::move(channels_by_wave)](const Profile& profile) {
    Recurrence layer(sample_half_cells(profile, cells));
    std::vector<double> reflections(waves.size(), no_wave);
    for (std::size_t n = 0; n < waves.size(); ++n) {
      for (const Channel& channel : waves[n])
        reflections[n] = std::fmax(reflections[n], std::abs(layer.echo(channel)));
    }
    return reflections;
  };
}

}  // namespace anechoic::pml::detail
