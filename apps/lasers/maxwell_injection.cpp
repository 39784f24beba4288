#include <anechoic/apps/lasers/injection.hpp>
#include <anechoic/core/detail/memory/scratch.hpp>
#include <anechoic/core/detail/memory/slabs.hpp>

namespace anechoic::app {
namespace {

constexpr FieldKind electric = FieldKind::electric;
constexpr FieldKind magnetic = FieldKind::magnetic;

template <class Real>
BeamOnMesh on_mesh(const Maxwell<Real>& solver, const Laser& laser) {
  const Grid& grid = solver.domain().grid();
  return {laser, maxwell_wave(laser, grid, solver.dt()).value(), grid};
}

template <class Real>
class MaxwellInjection : public Term<Real> {
 public:
  MaxwellInjection(const Maxwell<Real>& solver, const Laser& laser, double until,
                   const pml::Profile& profile)
      : dt_(solver.dt()), until_(until) {
    const Domain& domain = solver.domain();
    const Grid& grid = domain.grid();
    const BeamOnMesh beam = on_mesh(solver, laser);
    const int axis = laser.axis;
    const int node = laser.side == low ? 0 : grid.cells[axis];
    const int outside = laser.side == low ? -1 : 0;
    const double courant = dt_ / grid.cell_size[axis];
    const int layer_cells = domain.face(axis, laser.side).layer_cells;
    const pml::Stretch s = pml::stretch_at_depth(profile, 0.5, layer_cells);
    const double layer_gain = 1 / (s.kappa + s.sigma * dt_ / (2 + s.alpha * dt_));

    for (const int turn : {1, 2}) {
      // The pair of components whose product flows along the axis.
      const int e = (axis + turn) % 3;
      const int b = (axis + 3 - turn) % 3;
      const double inflow = (laser.side == low) == (turn == 1) ? courant : -courant;
      const Box nodes = intersection(grid.closed_box(grid.stagger(electric, e)).plane(axis, node),
                                     domain.global());
      const auto add = [&](FieldKind kind, int component, const Box& box,
                           typename Sheet<Real>::Source source) {
        parts_.push_back({kind,
                          component,
                          {domain, box, axis, std::move(source), laser.frequency,
                           std::max(laser.time_scale, dt_)}});
      };
      if (layer_cells > 0) {
        add(electric, e, nodes, [=](const Index& p, double t) {
          return inflow * beam.field(magnetic, b, p.moved(axis, outside), t);
        });
        add(magnetic, b, nodes.moved(axis, outside), [=](const Index& p, double t) {
          return layer_gain * inflow * beam.field(electric, e, p.moved(axis, -outside), t);
        });
      } else {
        // What the wall would take from the laser is given back.
        add(electric, e, nodes, [=, dt = dt_](const Index& p, double t) {
          return courant * (beam.field(electric, e, p, t - dt / 2) +
                            beam.field(electric, e, p, t + dt / 2)) +
                 inflow * (beam.field(magnetic, b, p, t) +
                           beam.field(magnetic, b, p.moved(axis, -1), t));
        });
      }
    }
  }

  void prepare(Schedule& schedule, const Execution& execution, double time) {
    for (Part& part : parts_) {
      const double used_at = part.kind == electric ? time + dt_ / 2 : time;
      if (time < until_) part.sheet.prepare(schedule, execution, used_at);
    }
    step_start_ = time;
  }

  void after_b(const Stage<Real>& stage) override { plan(stage, magnetic, stage.b, step_start_); }
  void after_e(const Stage<Real>& stage) override {
    plan(stage, electric, stage.e, step_start_ + dt_ / 2);
  }

 private:
  struct Part {
    FieldKind kind;
    int component;
    Sheet<Real> sheet;
  };

  void plan(const Stage<Real>& stage, FieldKind kind, const Vector<Real>& field,
            double time) const {
    for (const Part& part : parts_) {
      if (part.kind == kind && step_start_ < until_)
        part.sheet.plan_add(stage.schedule, field[part.component], stage.dt / dt_, time);
    }
  }

  double dt_;
  double until_;
  double step_start_ = 0;
  std::vector<Part> parts_;
};

}  // namespace

template <class Real>
Preparation inject(Maxwell<Real>& solver, const Laser& laser, double until,
                   const pml::Profile& profile) {
  const auto term = std::make_shared<MaxwellInjection<Real>>(solver, laser, until, profile);
  solver.add(term);
  return [term](Schedule& schedule, const Execution& execution, double time) {
    term->prepare(schedule, execution, time);
  };
}

// E = curl ∫B dt and B = −curl ∫E dt.
template <class Real>
void place(const Execution& execution, Maxwell<Real>& solver, const Laser& laser) {
  const Grid& grid = solver.domain().grid();
  const BeamOnMesh beam = on_mesh(solver, laser);
  const double mesh_frequency = 2 / solver.dt() * std::sin(laser.frequency * solver.dt() / 2);
  const auto taps = time_integral(laser.frequency);
  for (const Box& part :
       detail::slabs(intersection(grid.closed_box(0), solver.domain().owned()), 0, 1 << 20)) {
    Box around = part;
    for (int axis = 0; axis < grid.dimensions(); ++axis)
      around = around.spanning(axis, part.lo[axis] - 1, part.hi[axis] + 1);
    for (const FieldKind kind : {electric, magnetic}) {
      const FieldKind other = kind == electric ? magnetic : electric;
      const double factor = (kind == electric ? 1 : -1) * laser.frequency / mesh_frequency;
      const anechoic::detail::Scratch<Real> potential(around);
      const Vector<Real> arrays = potential.on(around, grid.row_axis());
      for (int c = 0; c < 3; ++c) {
        std::vector<double> values;
        for_each_point(around, [&](const Index& p) {
          Signal sum;
          for (const TimeTap& tap : taps) sum += tap.weight * beam.field(other, c, p, tap.delay);
          values.push_back(grid.cylindrical() && p[1] < 0 ? 0 : factor * sum.real());
        });
        anechoic::detail::write_array(execution, arrays[c], around, grid.row_axis(), values);
      }
      solver.add_curl(execution, kind, arrays, part);
      execution.fence();
    }
  }
}

template Preparation inject(Maxwell<float>&, const Laser&, double, const pml::Profile&);
template Preparation inject(Maxwell<double>&, const Laser&, double, const pml::Profile&);
template void place(const Execution&, Maxwell<float>&, const Laser&);
template void place(const Execution&, Maxwell<double>&, const Laser&);

}  // namespace anechoic::app
