// What all species of a run have in common.
#pragma once

#include <anechoic/core/kernels.hpp>
#include <anechoic/core/mpi/communicator.hpp>
#include <anechoic/core/units.hpp>
#include <anechoic/pml/profile.hpp>
#include <complex>
#include <functional>
#include <optional>

namespace anechoic::pic {

/// One time step.
struct Step {
  std::int64_t number;
  std::int64_t window_offset;  ///< The cells that the window has moved before it.
  int window_step;             ///< The cells that the window moves after it.
};

struct Context {
  Domain domain;
  mpi::Communicator ranks;
  Units units;
  double dt;
  std::function<Step()> step{};        ///< The step under way, or between two the next.
  Execution execution{};               ///< All kernels run on this instance.
  std::array<double, 6> background{};  ///< Uniform E and B that the solver does not hold.
  Index smoothing{};                   ///< Binomial passes along each axis.
  ByFace<pml::Profile> profiles{};     ///< Of Maxwell's layers.
  bool has_alpha = false;              ///< Whether those layers have α > 0.
  double window_velocity = 0;
  /// If an envelope pushes the particles, its polarisation along y and z, of length 1.
  std::optional<std::array<std::complex<double>, 2>> envelope{};
  bool ionises = false;  ///< Whether any species can be ionised.

  /// With ndfx, particles feel B as its mean along the light line, on the nodes of x.
  bool gathers_along_light_line() const { return domain.stencil().kind() == Stencil::ndfx; }
};

}  // namespace anechoic::pic
