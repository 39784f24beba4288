// What a host tells its attached layers, whatever their equation.
#pragma once

#include <anechoic/core/domain.hpp>
#include <anechoic/core/host_array.hpp>
#include <anechoic/pml/profile.hpp>

namespace anechoic::attached {

/// The host's grid, time step and faces. The other members may be left out.
struct Setup {
  Grid grid;  ///< The host's whole grid, over all its boxes and ranks, in any unit of length.
  double dt;  ///< c Δt, in that unit.
  /// A face is a layer, periodic or the axis. Any other boundary stays the host's: name it a
  /// conductor, which the layers beside it then end on.
  ByFace<Face> faces;
  /// For Maxwell's equations, the band that the layers are tuned for. 0 stands for 8 cells, and for
  /// the longest edge of the grid or 128 cells, whichever is less. A narrower band echoes less.
  double shortest_wavelength = 0;
  double longest_wavelength = 0;
  bool moving = false;  ///< Whether shift() will be called.
  /// Whether a GPU's kernels cannot reach the arrays. The faces then cross the bus in every call.
  bool arrays_on_host = false;
  /// If the boxes are spread over ranks, mpi::Communicator::ranks(). Its cuts do not count.
  Partition ranks{};
  ByFace<pml::Profile> profiles{};  ///< A face without one is tuned.
  /// The host's differences in Faraday's law. The envelope's have to be the centred ones.
  Stencil stencil{};
  /// For Maxwell's equations, the angles from a face's normal that the layers are tuned for, in
  /// radians. A `max_angle` of 0 stands for 70°, and beside a window for a beam that grazes.
  double min_angle = 0;
  double max_angle = 0;
  /// The frequency shift of Maxwell's tuned layers, over c. It lets a static field decay in them.
  double alpha = 0;
  /// Over c. If it is given, Maxwell's layers at the ends of x take a form that suits a window from
  /// the first shift() on.
  double window_velocity = 0;
};

/// Layers of so many cells on every face of a grid, but for the axis of a cylinder.
ByFace<Face> all_round(const Grid& grid, int cells);

/// Describes three components in a View whose last index is the component, from component `from`
/// on. `first` is the host's index of the View's first point, less that of the grid's first node.
template <class View>
std::array<HostArray<typename View::value_type>, 3> components(const View& view, const Index& first,
                                                               int from = 0) {
  static_assert(View::rank == 3 || View::rank == 4, "two or three axes, and then the component");
  std::array<HostArray<typename View::value_type>, 3> all{};
  for (int c = 0; c < 3; ++c) {
    if constexpr (View::rank == 3) {
      all[c] = host_array(Kokkos::subview(view, Kokkos::ALL, Kokkos::ALL, from + c), first);
    } else {
      all[c] =
          host_array(Kokkos::subview(view, Kokkos::ALL, Kokkos::ALL, Kokkos::ALL, from + c), first);
    }
  }
  return all;
}

}  // namespace anechoic::attached
