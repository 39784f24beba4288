#include <algorithm>
#include <anechoic/apps/pic/ionisation/electron_creation.hpp>
#include <anechoic/apps/pic/kernels/random.hpp>

namespace anechoic::pic {

ElectronCreation::ElectronCreation(const SpeciesSettings& ions, const SpeciesSettings& electrons,
                                   const Context& context)
    : ionisable_(*ions.ionisable),
      levels_(levels_of(*ionisable_.element, context.units, context.dt)),
      ratio_(electrons.charge / electrons.mass),
      dt_(context.dt),
      ponderomotive_(context.envelope),
      frozen_ions_(ions.frozen),
      as_in_format_2_(context.as_in_format_2) {
  if (!ponderomotive_) return;
  const auto& [y, z] = *context.envelope;
  const std::complex<double> to_peak = std::polar(1.0, -std::arg(y * y + z * z) / 2);
  half_axes_ = {
      {{(to_peak * y).real(), (to_peak * z).real()}, {(to_peak * y).imag(), (to_peak * z).imag()}}};
}

std::array<double, 2> ElectronCreation::ellipse() const {
  const auto squared = [](const std::array<double, 2>& v) { return v[0] * v[0] + v[1] * v[1]; };
  return {squared(half_axes_[0]), squared(half_axes_[1])};
}

std::array<double, 2> ElectronCreation::phase_of_birth(const Level<double>& level,
                                                       const Strength<double>& field,
                                                       Random<double>& random) const {
  for (;;) {
    double cos = 0;
    double sin = 0;
    random.two_normal(cos, sin);
    // Format 2 took the phase as normal about either peak, which is too wide.
    if (as_in_format_2_)
      return {cos + std::copysign(std::sqrt(2 * level.sharpness(field)), random.uniform() - 0.5),
              sin};
    // A uniform phase is kept in proportion to the rate at its field.
    const double at_peak = level.exponent(field.peak);
    const double now = level.exponent(
        field.peak *
        std::sqrt(std::max(1e-30, 1 - field.swing * sin * sin / (cos * cos + sin * sin))));
    if (!(std::log(random.uniform()) > level.power * std::log(now / at_peak) - (now - at_peak)))
      return {cos, sin};
  }
}

// In an envelope an electron keeps the vector potential of its birth as a drift, and the γ − ux of
// its ion (Massimo et al., Phys. Rev. E 102, 033204).
void ElectronCreation::add(const Release& release, std::uint64_t random_key,
                           std::vector<Particle>& electrons) const {
  // Above the ids of a lattice, and exact in a double.
  constexpr std::uint64_t first_id = std::uint64_t{1} << 52;
  const auto first = static_cast<std::size_t>(release.charge);
  for (std::size_t level = first; level < first + release.electrons; ++level) {
    Particle& p = electrons.emplace_back(release.ion);
    std::fill(std::begin(p.extra), std::end(p.extra), 0);
    p.id = first_id +
           ((p.id * elements().size() + level) * ionisable_.sources + ionisable_.source) % first_id;
    // The electron has the ion's velocity now, and its momentum counts half a step earlier.
    for (int c = 0; c < 3; ++c) p.u[c] -= ratio_ * dt_ / 2 * release.force[c];
    if (!ponderomotive_) continue;

    Random<double> random(random_key, p.id);
    const auto [cos, sin] = phase_of_birth(levels_[level], release.strength, random);

    const double quiver = ratio_ * ratio_ * std::max(release.potential, 0.0);
    const double size = std::sqrt(2 * quiver) / std::hypot(cos, sin);
    const Particle ion = frozen_ions_ || as_in_format_2_ ? Particle{} : release.ion;
    const double doppler = std::hypot(1.0, std::hypot(ion.u[0], ion.u[1], ion.u[2])) - ion.u[0];
    p.u[0] += quiver / 2 / doppler;
    for (int c = 0; c < 2; ++c) {
      const double drift = size * (sin * half_axes_[0][c] - cos * half_axes_[1][c]);
      p.u[1 + c] += drift;
      p.u[0] += drift * (drift / 2 + ion.u[1 + c]) / doppler;
    }
  }
}

}  // namespace anechoic::pic
