#include <anechoic/apps/lasers/injection.hpp>
#include <anechoic/core/kernels.hpp>
#include <anechoic/pml/injection.hpp>

namespace anechoic::app {

template <class Real>
Preparation inject(Maxwell<Real>& solver, const Laser& laser, double until,
                   const ByFace<pml::Profile>& profiles) {
  const Domain& domain = solver.domain();
  const Grid& grid = domain.grid();
  const auto beam = beam_in(domain, Dispersion::Of::maxwell, solver.dt(), laser);
  const auto sampler = [&](FieldKind kind, int c, const Box& box) {
    return beam->sampler({kind, c}, {grid, box, grid.stagger(kind, c)});
  };
  const auto term = std::make_shared<pml::Injection<Real>>(domain, solver.dt(), profiles);
  for (const auto& [axis, side] : entry_faces(laser, domain))
    term->add_wave(axis, side, {sampler, laser.frequency, laser.time_scale, until});
  solver.add(term);
  // The term's samplers need the beam to live on.
  return [term, beam](Schedule& schedule, const Execution& execution, double time) {
    term->prepare(execution, time, &schedule);
  };
}

// E = curl ∫B dt and B = −curl ∫E dt.
template <class Real>
void place(const Execution& execution, Maxwell<Real>& solver, const Laser& laser) {
  constexpr FieldKind electric = FieldKind::electric;
  constexpr FieldKind magnetic = FieldKind::magnetic;
  const Grid& grid = solver.domain().grid();
  const auto beam = beam_in(solver.domain(), Dispersion::Of::maxwell, solver.dt(), laser);
  for (const Box& part :
       kernels::slabs(intersection(grid.closed_box(0), solver.domain().owned()), 0, 1 << 20)) {
    Box around = part;
    for (int axis = 0; axis < grid.dimensions(); ++axis)
      around = around.grown(axis, solver.domain().stencil().ghosts()[axis]);
    for (const FieldKind kind : {electric, magnetic}) {
      const FieldKind other = kind == electric ? magnetic : electric;
      const double factor = kind == electric ? 1 : -1;
      const kernels::Scratch<Real> potential(around);
      const Vector<Real> arrays = potential.on(around, grid.row_axis());
      for (int c = 0; c < 3; ++c) {
        const std::vector<Complex> samples =
            placed_values(*beam, laser, solver.domain(), {other, c, true},
                          {grid, around, grid.stagger(other, c)}, 0);
        std::vector<double> values;
        for_each_point(around, [&](const Index& p) {
          values.push_back(grid.cylindrical() && p[1] < 0 ? 0
                                                          : factor * samples[values.size()].real());
        });
        kernels::write_array(execution, arrays[c], around, grid.row_axis(), values);
      }
      solver.add_curl(execution, kind, arrays, part);
      execution.fence();
    }
  }
}

template Preparation inject(Maxwell<float>&, const Laser&, double, const ByFace<pml::Profile>&);
template Preparation inject(Maxwell<double>&, const Laser&, double, const ByFace<pml::Profile>&);
template void place(const Execution&, Maxwell<float>&, const Laser&);
template void place(const Execution&, Maxwell<double>&, const Laser&);

}  // namespace anechoic::app
