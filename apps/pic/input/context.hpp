// What all species of a run have in common.
#pragma once

#include <anechoic/core/mpi/communicator.hpp>
#include <anechoic/core/units.hpp>
#include <complex>
#include <optional>

namespace anechoic::pic {

struct Context {
  Domain domain;
  mpi::Communicator ranks;
  Units units;
  double dt;
  std::array<double, 6> background;  ///< Uniform E and B that the solver does not hold.
  Index smoothing;                   ///< Binomial passes along each axis.
  double window_velocity;
  /// If an envelope pushes the particles, its polarisation along y and z, of length 1.
  std::optional<std::array<std::complex<double>, 2>> envelope{};
  bool ionises = false;
};

/// A step, and how many cells the window has moved before it and after it.
struct Step {
  std::int64_t number;
  std::int64_t window_offset;
  std::int64_t window_offset_after;
};

}  // namespace anechoic::pic
