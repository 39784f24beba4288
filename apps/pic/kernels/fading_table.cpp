#include <anechoic/apps/pic/kernels/fading_table.hpp>

namespace anechoic::pic {
namespace {

template <class Real>
struct TabulateFading {
  pml::Fading<Real> fading;
  Array<Real> factors;  ///< By speed, stagger and point.
  int axis;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Real root = static_cast<Real>(p[0]) / (FadingRows<Real>::speeds - 2);
    factors(p) = fading.along(axis, p[2], p[1] == 1, root * root);
  }
};

}  // namespace

template <class Real>
FadingTable<Real>::FadingTable(const Execution& execution, const Domain& domain,
                               const pml::Fading<Real>& fading) {
  for (int axis = 0; axis < 3; ++axis) {
    for (const int side : {low, high}) {
      const int cells = domain.face(axis, side).layer_cells;
      if (cells == 0) continue;
      constexpr int stencil = 4;
      const int first = (side == low ? -cells : domain.grid().cells[axis]) - stencil;
      const Box box{{0, 0, first}, {FadingRows<Real>::speeds, 2, first + cells + 2 * stencil}};
      kernels::Buffer<Real>& memory = memory_[axis][side];
      memory = {"anechoic::pic::fading", static_cast<std::size_t>(box.volume())};
      kernels::for_each(execution, "anechoic::pic::tabulate_fading", box, 2,
                        TabulateFading<Real>{fading, packed_array(memory.data(), box), axis});
      rows_[axis][side] = {kernels::span_of(memory), first, box.extent(2)};
    }
  }
}

template class FadingTable<float>;
template class FadingTable<double>;

}  // namespace anechoic::pic
