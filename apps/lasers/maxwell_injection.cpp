#include <anechoic/apps/lasers/injection.hpp>
#include <anechoic/core/detail/memory/scratch.hpp>
#include <anechoic/core/detail/memory/slabs.hpp>

namespace anechoic::app {
namespace {

constexpr FieldKind electric = FieldKind::electric;
constexpr FieldKind magnetic = FieldKind::magnetic;

template <class Real>
class MaxwellInjection : public Term<Real> {
 public:
  MaxwellInjection(const Maxwell<Real>& solver, const Laser& laser, double until,
                   const ByFace<pml::Profile>& profiles)
      : dt_(solver.dt()),
        until_(until),
        beam_(beam_in(solver.domain(), Dispersion::Of::maxwell, dt_, laser)) {
    for (int axis = 0; axis < 3; ++axis) {
      for (const int side : {low, high}) {
        if (!laser.faces[axis][side] || !solver.domain().face(axis, side).absorbs()) continue;
        for (const int turn : {1, 2})
          add_pair(solver.domain(), laser, axis, side, turn, profiles[axis][side]);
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

  /// For a pair of components whose product flows along the axis.
  void add_pair(const Domain& domain, const Laser& laser, int axis, int side, int turn,
                const pml::Profile& profile) {
    const Grid& grid = domain.grid();
    const int e = (axis + turn) % 3;
    const int b = (axis + 3 - turn) % 3;
    const int node = side == low ? 0 : grid.cells[axis];
    const int outside = side == low ? -1 : 0;
    const double courant = dt_ / grid.cell_size[axis];
    const double inflow = (side == low) == (turn == 1) ? courant : -courant;
    // Across r, the components along x take the differences of r Bθ and r Eθ.
    const auto ring = [&](int component, double ratio) {
      return grid.cylindrical() && axis == 1 && component == 0 ? ratio : 1;
    };
    const Box nodes =
        intersection(grid.closed_box(grid.stagger(electric, e)).plane(axis, node), domain.global());
    const auto incident = [&](FieldKind kind, const Box& box, int moved) {
      const int c = kind == electric ? e : b;
      return beam_->sampler({kind, c}, {grid, box.moved(axis, moved), grid.stagger(kind, c)});
    };
    const auto add = [&](FieldKind kind, const Box& box,
                         const typename Sheet<Real>::Source& source) {
      parts_.push_back(
          {kind,
           kind == electric ? e : b,
           {domain, box, axis, source, laser.frequency, std::max(laser.time_scale, dt_)}});
    };

    const int layer_cells = domain.face(axis, side).layer_cells;
    if (layer_cells == 0) {
      // What the wall would take from the laser is given back.
      return add(electric, nodes, [&](const Box& box) {
        const Sampler on_wall = incident(electric, box, 0);
        return sum_of({{on_wall, courant, -dt_ / 2},
                       {on_wall, courant, dt_ / 2},
                       {incident(magnetic, box, 0), inflow * ring(e, 1 + 0.5 / node)},
                       {incident(magnetic, box, -1), inflow * ring(e, 1 - 0.5 / node)}});
      });
    }
    const pml::Stretch s = pml::stretch_at_depth(profile, 0.5, layer_cells);
    const double layer_gain = 1 / (s.kappa + s.sigma * dt_ / (2 + s.alpha * dt_));
    add(electric, nodes, [&](const Box& box) {
      return sum_of({{incident(magnetic, box, outside), inflow * ring(e, 1 + 0.5 / node)}});
    });
    add(magnetic, nodes.moved(axis, outside), [&](const Box& box) {
      return sum_of({{incident(electric, box, -outside),
                      layer_gain * inflow * ring(b, node / (node + 0.5))}});
    });
  }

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
  std::shared_ptr<const Beam> beam_;
  std::vector<Part> parts_;
};

}  // namespace

template <class Real>
Preparation inject(Maxwell<Real>& solver, const Laser& laser, double until,
                   const ByFace<pml::Profile>& profiles) {
  const auto term = std::make_shared<MaxwellInjection<Real>>(solver, laser, until, profiles);
  solver.add(term);
  return [term](Schedule& schedule, const Execution& execution, double time) {
    term->prepare(schedule, execution, time);
  };
}

// E = curl ∫B dt and B = −curl ∫E dt.
template <class Real>
void place(const Execution& execution, Maxwell<Real>& solver, const Laser& laser) {
  const Grid& grid = solver.domain().grid();
  const auto beam = beam_in(solver.domain(), Dispersion::Of::maxwell, solver.dt(), laser);
  for (const Box& part :
       detail::slabs(intersection(grid.closed_box(0), solver.domain().owned()), 0, 1 << 20)) {
    Box around = part;
    for (int axis = 0; axis < grid.dimensions(); ++axis)
      around = around.spanning(axis, part.lo[axis] - 1, part.hi[axis] + 1);
    for (const FieldKind kind : {electric, magnetic}) {
      const FieldKind other = kind == electric ? magnetic : electric;
      const double factor = kind == electric ? 1 : -1;
      const anechoic::detail::Scratch<Real> potential(around);
      const Vector<Real> arrays = potential.on(around, grid.row_axis());
      for (int c = 0; c < 3; ++c) {
        const std::vector<Signal> signals =
            placed_values(*beam, laser, solver.domain(), {other, c, true},
                          {grid, around, grid.stagger(other, c)}, 0);
        std::vector<double> values;
        for_each_point(around, [&](const Index& p) {
          values.push_back(grid.cylindrical() && p[1] < 0 ? 0
                                                          : factor * signals[values.size()].real());
        });
        anechoic::detail::write_array(execution, arrays[c], around, grid.row_axis(), values);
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
