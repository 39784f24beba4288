#include <anechoic/apps/pic/storage/particle_mesh.hpp>
#include <limits>
#include <stdexcept>

namespace anechoic::pic {
namespace {

/// Any component at a point.
template <class Real>
struct Stack {
  Array<Real> first;
  int stride;
  int count;

  KOKKOS_FORCEINLINE_FUNCTION Real& operator()(int c, const Index& p) const {
    return (&first(p))[std::ptrdiff_t{c} * stride];
  }
};

template <class Real>
struct ZeroRun {
  static constexpr int row_axis = 2;
  Array<Real, 2> values;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const { values(p) = 0; }
};

template <class Real>
struct MoveSlab {
  Stack<Real> to;
  Stack<Real> from;
  bool adds;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    for (int c = 0; c < to.count; ++c) to(c, p) = from(c, p) + (adds ? to(c, p) : 0);
  }
};

/// For an uncut periodic axis. A thread takes both ends of a line, which may be a single cell long.
template <class Real>
struct WrapLine {
  Stack<Real> mesh;
  int axis;
  int cells;
  bool folds;

  KOKKOS_FORCEINLINE_FUNCTION void join(const Index& p, int ghost, int image) const {
    for (int c = 0; c < mesh.count; ++c) {
      if (folds) {
        mesh(c, p.moved(axis, image)) += mesh(c, p.moved(axis, ghost));
      } else {
        mesh(c, p.moved(axis, ghost)) = mesh(c, p.moved(axis, image));
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    for (int n = 0; n < reach; ++n) {
      const int image = n < cells ? n : 0;
      join(p, cells + n, image);
      join(p, -1 - n, cells - 1 - image);
    }
  }
};

}  // namespace

template <class Real>
ParticleMesh<Real>::ParticleMesh(const std::string& name, int components, const Domain& domain)
    : domain_(domain), components_(components) {
  const Grid& grid = domain.grid();
  Box box = domain.owned();
  for (int axis = 0; axis < grid.dimensions(); ++axis)
    box = box.spanning(axis, box.lo[axis] - ghosts, box.hi[axis] + ghosts);
  if (box.volume() * components > std::numeric_limits<int>::max())
    throw std::invalid_argument("particles take 3.5e8 points a rank at most; use more ranks");
  memory_ = {"anechoic::pic::" + name, static_cast<std::size_t>(box.volume() * components)};
  view_ = MeshView<Real>::on(memory_.data(), box, grid.row_axis(), components);

  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    std::vector<Message> sends;
    std::vector<Message> receives;
    const std::size_t bytes = slab(axis, low, true).volume() * components * sizeof(Real);
    for (const int side : {low, high}) {
      if (!remote(axis, side)) continue;
      sends.push_back({domain.neighbour(axis, side), side, nullptr, bytes});
      receives.push_back({domain.neighbour(axis, side), 1 - side, nullptr, bytes});
    }
    if (!sends.empty())
      exchanges_[axis] = std::make_unique<kernels::Exchange>(*domain.transport(), sends, receives);
  }
}

template <class Real>
Array<Real> ParticleMesh<Real>::array(int component) const {
  const int row_axis = domain_.grid().row_axis();
  std::array<std::ptrdiff_t, 3> stride{view_.along_x};
  stride[row_axis] = 1;
  stride[3 - row_axis] = view_.middle;
  return strided_array(memory_.data() + std::ptrdiff_t{component} * view_.component, view_.box,
                       stride);
}

template <class Real>
void ParticleMesh<Real>::clear(const Execution& execution) const {
  const Box all{{}, {view_.box.extent(0), 1, view_.along_x}};
  kernels::for_each(execution, "anechoic::pic::clear", all, 2,
                    ZeroRun<Real>{packed_array(memory_.data(), all).template with_unit_axis<2>()});
}

template <class Real>
Box ParticleMesh<Real>::slab(int axis, int side, bool outside) const {
  const int face = (side == low ? domain_.owned().lo : domain_.owned().hi)[axis];
  const int first = (side == low) == outside ? face - reach : face;
  return view_.box.spanning(axis, first, first + reach);
}

template <class Real>
bool ParticleMesh<Real>::remote(int axis, int side) const {
  const int peer = domain_.neighbour(axis, side);
  return peer != Domain::no_neighbour && peer != domain_.rank();
}

template <class Real>
void ParticleMesh<Real>::exchange(const Execution& execution, int axis, bool fold) const {
  const Stack<Real> mesh{array(0), view_.component, components_};
  const int row_axis = domain_.grid().row_axis();
  if (domain_.neighbour(axis, low) == domain_.rank()) {
    return kernels::for_each(execution, "anechoic::pic::wrap", view_.box.plane(axis, 0), row_axis,
                             WrapLine<Real>{mesh, axis, domain_.grid().cells[axis], fold});
  }
  if (!exchanges_[axis]) return;
  const auto pass = [&](void* mailbox, bool arriving) {
    auto* next = static_cast<Real*>(mailbox);
    for (const int side : {low, high}) {
      if (!remote(axis, side)) continue;
      const Box box = slab(axis, side, arriving != fold);
      const Stack<Real> packed{packed_array(next, box), static_cast<int>(box.volume()),
                               components_};
      kernels::for_each(
          execution, "anechoic::pic::halo", box, row_axis,
          arriving ? MoveSlab<Real>{mesh, packed, fold} : MoveSlab<Real>{packed, mesh, false});
      next += box.volume() * components_;
    }
  };
  pass(exchanges_[axis]->outbox(), false);
  exchanges_[axis]->start(execution);
  exchanges_[axis]->finish(execution);
  pass(exchanges_[axis]->inbox(), true);
}

template <class Real>
void ParticleMesh<Real>::sum_ghosts(const Execution& execution) const {
  for (int axis = 0; axis < domain_.grid().dimensions(); ++axis) exchange(execution, axis, true);
}

template class ParticleMesh<float>;
template class ParticleMesh<double>;

}  // namespace anechoic::pic
