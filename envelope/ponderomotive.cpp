#include <anechoic/envelope/ponderomotive.hpp>
#include <stdexcept>

namespace anechoic::envelope {
namespace {

template <class Real>
struct TakeNearest {
  Array<Real> to;
  Array<Real> from;
  Box nodes;

  KOKKOS_FORCEINLINE_FUNCTION int nearest(int axis, int index) const {
    return index < nodes.lo[axis] ? nodes.lo[axis]
                                  : (index < nodes.hi[axis] ? index : nodes.hi[axis] - 1);
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    to(p) = from({nearest(0, p[0]), nearest(1, p[1]), nearest(2, p[2])});
  }
};

}  // namespace

template <class Real>
void set_susceptibility(const Execution& execution, Solver<Real>& solver,
                        const Array<Real>& on_nodes) {
  const Domain& domain = solver.domain();
  const Box nodes = intersection(domain.grid().closed_box(0), domain.owned());
  if (nodes.empty())
    throw std::invalid_argument("χ cannot continue into a layer that is cut off from its face");
  anechoic::detail::launch(execution, "anechoic::envelope::take_susceptibility", domain.owned(),
                           domain.grid().row_axis(),
                           TakeNearest<Real>{solver.susceptibility().array(), on_nodes, nodes});
}

template void set_susceptibility(const Execution&, Solver<float>&, const Array<float>&);
template void set_susceptibility(const Execution&, Solver<double>&, const Array<double>&);

}  // namespace anechoic::envelope
