#include <anechoic/core/detail/launch/reduce.hpp>
#include <anechoic/core/detail/memory/scratch.hpp>
#include <anechoic/core/detail/memory/slabs.hpp>
#include <anechoic/core/detail/yee/cell_volume.hpp>
#include <anechoic/core/diagnostics.hpp>
#include <cfloat>
#include <cmath>

namespace anechoic {
namespace {

using detail::Scratch;
using detail::Tally;

constexpr int cartesian = 0;
constexpr int any_modes = -1;

// F(t − dt/2) · F(t + dt/2) / 2 for B, and F² / 2 for E, whose `earlier` is the same as `now`. A
// row is vectorised only if the number of modes is known when it is compiled.
template <class Real, int Modes>
struct EnergyAndPeak {
  Vector<Real> now;
  Vector<Real> earlier;
  Stagger stagger[3];
  detail::CellVolume volume;
  int modes;

  bool contiguous(int axis) {
    auto& a = now.component;
    auto& b = earlier.component;
    return Modes != any_modes && (Modes == cartesian || axis == 1) &&
           detail::assume_contiguous(axis, a[0], a[1], a[2], b[0], b[1], b[2]);
  }

  KOKKOS_FORCEINLINE_FUNCTION double energy(int c, const Index& p) const {
    const double before = earlier[c](p);
    return (Modes == cartesian ? volume.of_box() : volume(p, stagger[c])) * before *
           (now[c](p) - before / 2);
  }

  KOKKOS_FORCEINLINE_FUNCTION void add_mode(int m, int c, const Index& p, Tally& tally) const {
    const Index re = p.moved(2, 2 * m - 1);
    const Index im = p.moved(2, 2 * m);
    const double a = now[c](re);
    const double b = now[c](im);
    tally.sum += energy(c, re) + energy(c, im);
    tally.peak += sqrt(a * a + b * b);
  }

  KOKKOS_FORCEINLINE_FUNCTION Tally component(int c, const Index& p) const {
    Tally tally{energy(c, p), detail::magnitude(now[c](p))};
    if constexpr (Modes == 2) add_mode(1, c, p, tally);
    for (int m = 1; Modes == any_modes && m < modes; ++m) add_mode(m, c, p, tally);
    return tally;
  }

  KOKKOS_FORCEINLINE_FUNCTION Tally operator()(const Index& p) const {
    Tally tally = component(0, p);
    tally += component(1, p);
    tally += component(2, p);
    return tally;
  }
};

template <class Real>
struct CountFaults {
  Array<Real> values;

  KOKKOS_FORCEINLINE_FUNCTION Tally operator()(const Index& p) const {
    return {detail::magnitude(values(p)) <= DBL_MAX ? 0.0 : 1.0, 0};
  }
};

template <class Real>
void add_energy(detail::Tallies& tallies, const Maxwell<Real>& solver, FieldKind kind,
                const Vector<Real>& now, const Box& box) {
  const Grid& grid = solver.domain().grid();
  const auto add = [&](auto modes) {
    const EnergyAndPeak<Real, decltype(modes)::value> functor{
        now,
        solver.arrays(kind),
        {grid.stagger(kind, 0), grid.stagger(kind, 1), grid.stagger(kind, 2)},
        detail::CellVolume(grid),
        grid.modes};
    tallies.add(static_cast<std::size_t>(kind), "anechoic::diagnostics::energy",
                grid.cylindrical() ? box.plane(2, 0) : box, grid.row_axis(), functor);
  };
  if (!grid.cylindrical()) return add(std::integral_constant<int, cartesian>{});
  if constexpr (!detail::flat_launches) {
    if (grid.modes == 1) return add(std::integral_constant<int, 1>{});
    if (grid.modes == 2) return add(std::integral_constant<int, 2>{});
  }
  add(std::integral_constant<int, any_modes>{});
}

}  // namespace

template <class Real>
FieldTotals measure(const Execution& execution, Maxwell<Real>& solver) {
  const Grid& grid = solver.domain().grid();
  const Box box = intersection(grid.box(), solver.domain().owned());
  if (box.empty()) return {};
  // A CPU wants each slab to stay in cache, and a GPU wants few launches.
  const std::vector<Box> parts =
      detail::flat_launches ? detail::slabs(box, 0, detail::large_slab) : detail::slabs(box);
  const Scratch<Real> scratch(parts.front());
  detail::Tallies tallies(execution, 2);
  for (const Box& part : parts) {
    const Vector<Real> centred = scratch.on(part, grid.row_axis());
    solver.centre_b(execution, part, centred);
    add_energy(tallies, solver, FieldKind::magnetic, centred, part);
    add_energy(tallies, solver, FieldKind::electric, solver.arrays(FieldKind::electric), part);
  }
  const Tally e = tallies.totals()[static_cast<std::size_t>(FieldKind::electric)];
  const Tally b = tallies.totals()[static_cast<std::size_t>(FieldKind::magnetic)];
  return {e.sum, b.sum, e.peak, b.peak};
}

template <class Real>
std::vector<bool> are_finite(const Execution& execution, const Grid& grid,
                             const State<Real>& fields) {
  detail::Tallies tallies(execution, fields.size());
  for (std::size_t n = 0; n < fields.size(); ++n) {
    tallies.add(n, "anechoic::diagnostics::finite", fields[n]->owned(), grid.row_axis(),
                CountFaults<Real>{fields[n]->array()});
  }
  std::vector<bool> finite;
  for (const Tally& faults : tallies.totals()) finite.push_back(faults.sum == 0);
  return finite;
}

template <class Real>
std::vector<std::vector<double>> sample(const Execution& execution, Maxwell<Real>& solver,
                                        FieldKind kind, const Box& box) {
  const Grid& grid = solver.domain().grid();
  // A mode's curl couples its two planes, so all planes are centred.
  const Box centred = grid.cylindrical() ? box.spanning(2, 0, grid.box().hi[2]) : box;
  const Scratch<Real> scratch(kind == FieldKind::magnetic ? centred : Box{});
  Vector<Real> arrays = solver.arrays(kind);
  if (kind == FieldKind::magnetic) {
    arrays = scratch.on(centred, grid.row_axis());
    solver.centre_b(execution, centred, arrays);
  }
  std::vector<std::vector<double>> values;
  values.reserve(3);
  for (int c = 0; c < 3; ++c) {
    values.push_back(detail::read_array(execution, arrays[c], box, grid.row_axis()));
  }
  return values;
}

template std::vector<bool> are_finite(const Execution&, const Grid&, const State<float>&);
template std::vector<bool> are_finite(const Execution&, const Grid&, const State<double>&);
template FieldTotals measure(const Execution&, Maxwell<float>&);
template FieldTotals measure(const Execution&, Maxwell<double>&);
template std::vector<std::vector<double>> sample(const Execution&, Maxwell<float>&, FieldKind,
                                                 const Box&);
template std::vector<std::vector<double>> sample(const Execution&, Maxwell<double>&, FieldKind,
                                                 const Box&);

}  // namespace anechoic
