// The electrons that an ion gives up.
#pragma once

#include <anechoic/apps/pic/input/context.hpp>
#include <anechoic/apps/pic/ionisation/tunnelling.hpp>
#include <anechoic/apps/pic/kernels/random.hpp>
#include <anechoic/apps/pic/storage/particle.hpp>

namespace anechoic::pic {

/// What a kernel tells the host of one ion.
struct Release {
  Particle ion;  ///< Before it lost the electrons.
  int charge;    ///< The ion's, also before.
  int electrons;
  double force[3];  ///< The resolved E + v × B at the ion.
  Strength<double> strength;
  double potential;  ///< Φ half a step ago, when the momenta count.
};

class ElectronCreation {
 public:
  ElectronCreation(const SpeciesSettings& ions, const SpeciesSettings& electrons,
                   const Context& context);

  const std::vector<Level<double>>& levels() const { return levels_; }
  /// The squares of the half axes of an envelope's polarisation, the larger first. They sum to 1.
  std::array<double, 2> ellipse() const;

  /// Each electron is where its ion is, and has its weight, so no charge appears.
  void add(const Release& release, std::uint64_t random_key,
           std::vector<Particle>& electrons) const;

 private:
  /// The cosine and the sine of the phase at which an electron leaves, counted from the peak of the
  /// envelope's field, and times any factor.
  std::array<double, 2> phase_of_birth(const Level<double>& level, const Strength<double>& field,
                                       Random<double>& random) const;
  Ionisable ionisable_;
  std::vector<Level<double>> levels_;
  double ratio_;  ///< q/m of the electrons.
  double dt_;
  bool ponderomotive_;
  bool frozen_ions_;
  bool as_in_format_2_;
  std::array<std::array<double, 2>, 2> half_axes_{};  ///< Along y and z.
};

}  // namespace anechoic::pic
