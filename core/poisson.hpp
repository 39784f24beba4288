// Space-charge fields to start from, in Cartesian geometry and in modes.
#pragma once

#include <anechoic/core/maxwell.hpp>
#include <functional>

namespace anechoic {

struct PoissonOptions {
  /// Adds a number over all ranks. A domain that is cut needs it.
  std::function<double(double)> sum = [](double value) { return value; };
  double tolerance = 1e-11;  ///< Of the residual, relative to its start.
  /// Faces with a layer stand for empty space, instead of being grounded. The front face of a
  /// window stays grounded, and so do those that the stencil reads beyond, unless a bunch passes
  /// them.
  bool open = false;
  /// If given, is told each iteration's number and its residual, relative to the start.
  std::function<void(int, double)> progress{};
  /// Whether the `beside` of add_field_of_bunch() is for pml::GlidingFields. If a face beside the
  /// bunch is open, the layers then stay empty, and the faces across its way are listed too.
  bool glides = false;
};

/// Subtracts a gradient from E so that div E = ρ on every node inside the physical cells: with E =
/// 0 it is a Poisson solve. Call it on all ranks, before solver.start().
///
/// `charge` gives ρ in C order on a box of this rank's nodes; leave it empty for ρ = 0. Faces that
/// are neither periodic nor open are grounded. Either way the field is static in front of a layer.
/// If all are periodic, a uniform background cancels the total charge. Returns the number of
/// iterations, and throws std::runtime_error if they do not converge.
template <class Real>
int clean_divergence(const Execution& execution, Maxwell<Real>& solver,
                     const std::function<std::vector<double>(const Box&)>& charge = {},
                     const PoissonOptions& options = {});

/// This rank's part of one component of E at a face: a tangential one on its nodes, and the normal
/// one half a cell outside.
struct FieldAtFace {
  int axis;
  int side;
  int component;
  Box box;                     ///< The points of all ranks together.
  std::vector<double> values;  ///< In C order, and 0 at the points of other ranks.
};

/// Adds the E and B that a charge carries when it has always moved along one axis with this
/// momentum γv. With modes that axis is x. The rest is as for clean_divergence.
///
/// The layers hold 1/γ² of the potential on the faces, as if it were static. A fast bunch radiates
/// from the open faces beside it unless the caller injects the rest as it goes by, for which
/// `beside` gets the field at those faces.
template <class Real>
int add_field_of_bunch(const Execution& execution, Maxwell<Real>& solver,
                       const std::function<std::vector<double>(const Box&)>& charge, int axis,
                       double momentum, const PoissonOptions& options = {},
                       std::vector<FieldAtFace>* beside = nullptr);

}  // namespace anechoic
