// What all species of a run have in common.
#pragma once

#include <anechoic/core/mpi/communicator.hpp>
#include <anechoic/core/units.hpp>
#include <complex>
#include <optional>

namespace anechoic::pic {

struct Surroundings {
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
struct Moment {
  std::int64_t step;
  std::int64_t shift;
  std::int64_t shift_after;
};

}  // namespace anechoic::pic
