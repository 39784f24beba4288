// Reads a Maxwell solver without disturbing it. B is given at the time of E.
#pragma once

#include <anechoic/core/maxwell.hpp>
#include <vector>

namespace anechoic {

/// Over one rank's physical cells. The two energies add up to what the leapfrog conserves.
struct FieldTotals {
  double electric_energy = 0;
  double magnetic_energy = 0;
  /// The largest magnitude of a component; with modes, of the sum of their magnitudes.
  double peak_e = 0;
  double peak_b = 0;
};

/// Call solver.refresh_ghosts() on all ranks before either of these.
template <class Real>
FieldTotals measure(const Execution& execution, Maxwell<Real>& solver);

/// The three components on a part of this rank's physical cells, each in C order.
template <class Real>
std::vector<std::vector<double>> sample(const Execution& execution, Maxwell<Real>& solver,
                                        FieldKind kind, const Box& box);

/// For each field, whether this rank's part is free of NaN and infinity. It waits only once.
template <class Real>
std::vector<bool> are_finite(const Execution& execution, const Grid& grid,
                             const State<Real>& fields);

/// Accessors, for the host, to what sample() returned.
inline Vector<const double> packed_vector(const std::vector<std::vector<double>>& values,
                                          const Box& box) {
  return {{packed_array(values[0].data(), box), packed_array(values[1].data(), box),
           packed_array(values[2].data(), box)}};
}

}  // namespace anechoic
