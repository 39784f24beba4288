// From modes back to Cartesian fields. θ is measured from y towards z.
#pragma once

#include <anechoic/core/interpolation.hpp>
#include <anechoic/core/maxwell.hpp>
#include <vector>

namespace anechoic::am_modes {

namespace detail {

/// The Cartesian vector at a position, from read(component, (x, r), plane, parity across the axis).
template <class Read>
KOKKOS_INLINE_FUNCTION Triple sum_modes(const Read& read, const Triple& position, int modes) {
  const Triple at{position[0], sqrt(position[1] * position[1] + position[2] * position[2]), 0};
  const double theta = atan2(position[2], position[1]);
  Triple sum{};
  for (int plane = 0; plane < 2 * modes - 1; ++plane) {
    const int m = (plane + 1) / 2;
    const double harmonic = plane == 2 * m && m > 0 ? sin(m * theta) : cos(m * theta);
    for (int c = 0; c < 3; ++c) {
      const int parity = (m + (c == 0 ? 0 : 1)) % 2 == 0 ? 1 : -1;
      sum[c] += harmonic * read(c, at, plane, parity);
    }
  }
  return {sum[0], sum[1] * cos(theta) - sum[2] * sin(theta),
          sum[1] * sin(theta) + sum[2] * cos(theta)};
}

}  // namespace detail

/// (Fx, Fy, Fz) at any point of the physical cells, on the host or in a kernel. Points outside
/// `held` count as zero, so the results of all ranks add up to the field.
template <class T>
class Reconstruction {
 public:
  /// `modes` are the components of one kind of field, on at least `held`.
  Reconstruction(const Grid& grid, FieldKind kind, const Vector<T>& modes, const Box& held)
      : interpolate_(grid, held),
        modes_(modes),
        stagger_{grid.stagger(kind, 0), grid.stagger(kind, 1), grid.stagger(kind, 2)},
        count_(grid.modes) {}

  /// The field at (x, y, z).
  KOKKOS_INLINE_FUNCTION Triple operator()(const Triple& position) const {
    const auto read = [this](int c, const Triple& at, int plane, int parity) {
      return interpolate_(modes_[c], stagger_[c], at, plane, parity);
    };
    return detail::sum_modes(read, position, count_);
  }

 private:
  Interpolation interpolate_;
  Vector<T> modes_;
  Stagger stagger_[3];
  int count_;
};

/// This rank's share of the field on the plane through the axis at angle θ. The nodes come in C
/// order: cells[0] along x, and 2 cells[1] − 1 across, from one side of the axis to the other. Call
/// solver.refresh_ghosts() on all ranks first.
template <class Real>
std::vector<Triple> reconstruct_plane(const Execution& execution, Maxwell<Real>& solver,
                                      FieldKind kind, double theta);

}  // namespace anechoic::am_modes
