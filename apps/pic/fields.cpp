#include <anechoic/apps/pic/fields.hpp>

namespace anechoic::pic {
namespace {

using Run = Kokkos::View<double*, Kokkos::MemoryUnmanaged>;

struct AddRun {
  Run to;
  Kokkos::View<double*> from;

  KOKKOS_FUNCTION void operator()(std::size_t n) const { to(n) += from(n); }
};

}  // namespace

Mesh::Mesh(const std::string& name, int components, const Domain& domain,
           const mpi::Communicator& ranks)
    : domain_(domain), ranks_(ranks), access_{{}, {}, {}} {
  Box box = domain.owned();
  for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
    box = box.spanning(axis, box.lo[axis] - ghosts, box.hi[axis] + ghosts);
    if (axis > 0 && domain.face(axis, low).boundary == Boundary::periodic)
      access_.period[axis] = domain.grid().cells[axis];
  }
  access_.first = box.lo;
  access_.values =
      Components("anechoic::pic::" + name, box.extent(0), components, box.extent(1), box.extent(2));
  arrived_ = Kokkos::View<double*>("anechoic::pic::arrived", ghosts * access_.values.stride(0));
}

HostArray<double> Mesh::host_array(int component) const {
  return anechoic::host_array(
      Kokkos::subview(access_.values, Kokkos::ALL, component, Kokkos::ALL, Kokkos::ALL),
      access_.first);
}

Array<double> Mesh::array(int component) const {
  const HostArray<double> host = host_array(component);
  const Index& lo = host.first;
  return strided_array(
      host.data, {lo, {lo[0] + host.extent[0], lo[1] + host.extent[1], lo[2] + host.extent[2]}},
      host.stride);
}

void Mesh::exchange(const Execution& execution, bool fold) const {
  const Components& values = access_.values;
  const int planes = values.extent_int(0);
  const std::size_t size = ghosts * values.stride(0);
  const auto run = [&](int first_plane) {
    return Run(values.data() + first_plane * values.stride(0), size);
  };
  const auto inside = [&](int side) { return run(side == low ? ghosts : planes - 2 * ghosts); };
  const auto outside = [&](int side) { return run(side == low ? 0 : planes - ghosts); };
  for (const int towards : {low, high}) {
    std::vector<double> out(domain_.neighbour(0, towards) == Domain::no_neighbour ? 0 : size);
    if (!out.empty())
      Kokkos::deep_copy(execution, HostSpan<double>(out.data(), size),
                        fold ? outside(towards) : inside(towards));
    execution.fence();
    const std::vector<double> in = pass_along(domain_, ranks_, towards, out);
    if (in.empty()) continue;
    Kokkos::deep_copy(execution, fold ? Run(arrived_) : outside(1 - towards),
                      HostSpan<const double>(in.data(), size));
    if (fold)
      Kokkos::parallel_for("anechoic::pic::fold", Kokkos::RangePolicy<>(execution, 0, size),
                           AddRun{inside(1 - towards), arrived_});
    execution.fence();
  }
}

std::vector<double> pass_along(const Domain& domain, const mpi::Communicator& ranks, int towards,
                               const std::vector<double>& out) {
  const auto peer = [&](int side) {
    return domain.neighbour(0, side) == Domain::no_neighbour ? MPI_PROC_NULL
                                                             : domain.neighbour(0, side);
  };
  const int sent = static_cast<int>(out.size());
  int coming = 0;
  MPI_Sendrecv(&sent, 1, MPI_INT, peer(towards), 0, &coming, 1, MPI_INT, peer(1 - towards), 0,
               ranks.handle(), MPI_STATUS_IGNORE);
  std::vector<double> in(coming);
  MPI_Sendrecv(out.data(), sent, MPI_DOUBLE, peer(towards), 1, in.data(), coming, MPI_DOUBLE,
               peer(1 - towards), 1, ranks.handle(), MPI_STATUS_IGNORE);
  return in;
}

}  // namespace anechoic::pic
