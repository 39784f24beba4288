// What all species of a run have in common.
#pragma once

#include <anechoic/apps/support/deck_grid.hpp>
#include <anechoic/apps/support/formula.hpp>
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

/// How a window moves, in steps and cells.
struct WindowPath {
  double speed;  ///< The cells a step while it moves.
  double start;
  double stop;
  std::int64_t last_step;                               ///< The end of the run.
  std::function<std::int64_t(std::int64_t)> offset_at;  ///< The cells moved before a step.
};

struct Context {
  Domain domain;
  app::DeckGrid grid;
  mpi::Communicator ranks;
  Units units;
  double dt;
  std::function<Step()> step{};        ///< The step under way, or between two the next.
  Execution execution{};               ///< All kernels run on this instance.
  std::array<double, 6> background{};  ///< Uniform E and B that the solver does not hold.
  /// E and B of position that only the particles feel, along the axes of the mesh.
  std::array<app::Formula, 6> applied{};
  Index smoothing{};                ///< Binomial passes along each axis.
  ByFace<pml::Profile> profiles{};  ///< Of Maxwell's layers.
  bool has_alpha = false;           ///< Whether those layers have α > 0.
  double window_velocity = 0;
  std::optional<WindowPath> window{};
  bool inflow = false;  ///< Whether any species streams in through the front of the window.
  /// If an envelope pushes the particles, its polarisation along y and z, of length 1.
  std::optional<std::array<std::complex<double>, 2>> envelope{};
  bool ionises = false;  ///< Whether any species can be ionised.
  /// A run that began with checkpoints of format 2 makes its new particles as it did then.
  bool as_in_format_2 = false;

  /// Whether the window is under way in this step, and pml::MovingLayers holds the ends of x.
  bool ends_move() const {
    if (!window || window->speed == 0 || as_in_format_2) return false;
    const auto number = static_cast<double>(step().number);
    return number + 1 > window->start && number < window->stop;
  }

  /// The rear layer of a window at c is plain space, where particles go on feeling the fields. An
  /// envelope is damped there.
  bool pushes_behind_rear() const {
    return ends_move() && window_velocity >= 1 && !envelope && domain.face(0, low).layer_cells > 2;
  }

  /// With ndfx, particles feel B as its mean along the light line, on the nodes of x.
  bool gathers_along_light_line() const { return domain.stencil().kind() == Stencil::ndfx; }
};

}  // namespace anechoic::pic
