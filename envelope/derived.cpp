#include <anechoic/core/detail/launch/reduce.hpp>
#include <anechoic/core/detail/yee/cell_volume.hpp>
#include <anechoic/envelope/derived.hpp>

namespace anechoic::envelope {

struct detail::DerivedRows {
  template <class Real>
  static bool contiguous(int axis, Derived<Real>& of) {
    return anechoic::detail::assume_contiguous(axis, of.now_.re, of.now_.im, of.before_.re,
                                               of.before_.im);
  }
};

namespace {

using anechoic::detail::Tally;

// Squares are taken in double, where no single-precision value overflows.
template <class Real>
struct EnergyAndPeak {
  Derived<Real> derived;
  ComplexArray<Real> now;
  anechoic::detail::CellVolume volume;

  bool contiguous(int axis) {
    return detail::DerivedRows::contiguous(axis, derived) &&
           anechoic::detail::assume_contiguous(axis, now.re, now.im);
  }

  KOKKOS_FORCEINLINE_FUNCTION Tally operator()(const Index& p) const {
    return {volume(p, 0) * derived.energy_density(p), squared_modulus(Complex<double>(now(p)))};
  }
};

template <class Real>
struct ElectricPeak {
  Derived<Real> derived;

  bool contiguous(int axis) { return detail::DerivedRows::contiguous(axis, derived); }

  KOKKOS_FORCEINLINE_FUNCTION Tally operator()(const Index& p) const {
    return {0, squared_modulus(Complex<double>(derived.electric(p)))};
  }
};

template <class Real>
struct Derive {
  Derived<Real> derived;
  Derivation what;
  Array<Real> out;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    if (what == Derivation::modulus) {
      out(p) = derived.modulus(p);
    } else if (what == Derivation::electric_re) {
      out(p) = derived.electric(p).real();
    } else if (what == Derivation::electric_im) {
      out(p) = derived.electric(p).imag();
    } else if (what == Derivation::potential) {
      out(p) = derived.potential(p);
    } else {
      out(p) =
          derived.gradient(static_cast<int>(what) - static_cast<int>(Derivation::gradient_x), p);
    }
  }
};

}  // namespace

template <class Real>
Totals measure(const Execution& execution, Solver<Real>& solver) {
  const Grid& grid = solver.domain().grid();
  const Box box = intersection(grid.box(), solver.domain().owned());
  const Derived<Real> derived(solver);
  anechoic::detail::Tallies tallies(execution, 2);
  tallies.add(
      0, "anechoic::envelope::energy", box, grid.row_axis(),
      EnergyAndPeak<Real>{derived, solver.current().array(), anechoic::detail::CellVolume(grid)});
  tallies.add(1, "anechoic::envelope::peak", box, grid.row_axis(), ElectricPeak<Real>{derived});
  const Tally a = tallies.totals()[0];
  const Tally e = tallies.totals()[1];
  return {a.sum, std::sqrt(a.peak), std::sqrt(e.peak)};
}

template <class Real>
void derive(const Execution& execution, Solver<Real>& solver, Derivation what, const Box& box,
            const Array<Real>& out) {
  anechoic::detail::launch(
      execution, "anechoic::envelope::derive", intersection(box, solver.domain().owned()),
      solver.domain().grid().row_axis(), Derive<Real>{Derived<Real>(solver), what, out});
}

template Totals measure(const Execution&, Solver<float>&);
template Totals measure(const Execution&, Solver<double>&);
template void derive(const Execution&, Solver<float>&, Derivation, const Box&, const Array<float>&);
template void derive(const Execution&, Solver<double>&, Derivation, const Box&,
                     const Array<double>&);

}  // namespace anechoic::envelope
