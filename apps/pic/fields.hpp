// The arrays that the particle code owns. Anechoic advances E and B in them.
#pragma once

#include <anechoic/core/host_array.hpp>
#include <anechoic/core/kokkos.hpp>
#include <anechoic/core/mpi/communicator.hpp>

namespace anechoic::pic {

/// A particle's shape reaches this far beyond its rank's slab in one step.
inline constexpr int ghosts = 4;

/// Indexed (x, component, y, z), so that the planes which ranks exchange are contiguous.
using Components = Kokkos::View<double****, Kokkos::LayoutRight>;

/// Components by global index. Periodic axes across x wrap round, and need no halo.
struct MeshAccess {
  Components values;
  Index first;
  Index period;  ///< 0 where an axis does not wrap.

  KOKKOS_FORCEINLINE_FUNCTION int local(int axis, int index) const {
    return (period[axis] > 0 ? (index % period[axis] + period[axis]) % period[axis] : index) -
           first[axis];
  }
};

/// Some components on a rank's slab, with ghosts.
class Mesh {
 public:
  Mesh(const std::string& name, int components, const Domain& domain,
       const mpi::Communicator& ranks);

  const MeshAccess& access() const { return access_; }
  HostArray<double> host_array(int component) const;
  Array<double> array(int component) const;

  void clear(const Execution& execution) const {
    // As one run, since Kokkos fills a View of rank 4 point by point.
    Kokkos::deep_copy(execution,
                      Kokkos::View<double*>(access_.values.data(), access_.values.span()), 0.0);
  }
  /// Copies the neighbours' planes into the ghosts.
  void fill_ghosts(const Execution& execution) const { exchange(execution, false); }
  /// Adds what was deposited on ghosts to the planes that they stand for.
  void fold_ghosts(const Execution& execution) const { exchange(execution, true); }

 private:
  void exchange(const Execution& execution, bool fold) const;

  Domain domain_;
  mpi::Communicator ranks_;
  MeshAccess access_;
  Kokkos::View<double*> arrived_;  ///< A neighbour's ghosts, before they are added.
};

/// Sends to the neighbour on one side of x, and returns what the other side sent.
std::vector<double> pass_along(const Domain& domain, const mpi::Communicator& ranks, int towards,
                               const std::vector<double>& out);

template <class T>
using HostSpan = Kokkos::View<T*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

}  // namespace anechoic::pic
