#include <anechoic/apps/pic/ionisation/tunnelling.hpp>

namespace anechoic::pic {
namespace {

// Atomic units, in eV, V/m and s.
constexpr double hartree = 27.211386246;
constexpr double atomic_field = 5.14220674763e11;
constexpr double atomic_time = 2.4188843266e-17;

/// 2l + 1 of the outermost of so many electrons.
int multiplicity(int electrons) {
  const bool in_p_shell = (electrons > 4 && electrons <= 10) || electrons > 12;
  return in_p_shell ? 3 : 1;
}

}  // namespace

std::vector<Level<double>> levels_of(const Element& element, const Units& units, double dt) {
  std::vector<Level<double>> levels;
  for (int charge = 0; charge < element.atomic_number(); ++charge) {
    const double energy = element.energies[charge] / hartree;
    const double k = std::sqrt(2 * energy);
    const double n = (charge + 1) / k;
    const double factor = multiplicity(element.atomic_number() - charge) * std::pow(4, n) /
                          (n * std::tgamma(2 * n)) * energy * std::pow(3, 2 * n - 1);
    levels.push_back({2 * k * k * k / 3 * atomic_field / units.electric_field(), 2 * n - 1,
                      std::log(factor * dt * units.time() / atomic_time)});
  }
  return levels;
}

}  // namespace anechoic::pic
