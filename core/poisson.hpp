// Space-charge fields to start from, in Cartesian geometry and in modes.
#pragma once

#include <anechoic/core/maxwell.hpp>
#include <functional>

namespace anechoic {

struct PoissonOptions {
  /// Adds a number over all ranks. A domain that is cut needs it.
  std::function<double(double)> sum = [](double value) { return value; };
  double tolerance = 1e-11;  ///< Of the residual, relative to its start.
};

/// Subtracts a gradient from E so that div E = ρ on every node inside the physical cells: with E =
/// 0 it is a Poisson solve. Call it on all ranks, before solver.start().
///
/// `charge` gives ρ in C order on a box of this rank's nodes; leave it empty for ρ = 0. Faces that
/// are not periodic are grounded, so the field is also static in front of a layer. If all are
/// periodic, a uniform background cancels the total charge. Returns the number of iterations, and
/// throws std::runtime_error if they do not converge.
template <class Real>
int clean_divergence(const Execution& execution, Maxwell<Real>& solver,
                     const std::function<std::vector<double>(const Box&)>& charge = {},
                     const PoissonOptions& options = {});

}  // namespace anechoic
