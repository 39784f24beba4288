#include <anechoic/apps/lasers/injection.hpp>
#include <anechoic/core/detail/memory/slabs.hpp>

namespace anechoic::app {
namespace {

/// Ã is the potential without the carrier exp(i(x − t)).
std::vector<Signal> without_carrier(std::vector<Signal> values, const Lattice& lattice,
                                    double time) {
  auto value = values.begin();
  for (int index = lattice.box.lo[0]; index < lattice.box.hi[0]; ++index) {
    const Signal phase = std::polar(1.0, time - lattice.grid.position(0, index));
    for (std::int64_t n = 0; n < lattice.box.plane(0, index).volume(); ++n) *value++ *= phase;
  }
  return values;
}

// The border lies between a face's node and the next one inside, where nothing is stretched yet.
template <class Real>
class EnvelopeInjection : public envelope::Term<Real> {
 public:
  EnvelopeInjection(const envelope::Solver<Real>& solver, const Laser& laser, double until)
      : until_(until),
        radius_(solver.domain().grid().length(1)),
        beam_(beam_in(solver.domain(), Dispersion::Of::envelope, solver.dt(), laser)) {
    const Domain& domain = solver.domain();
    Box inside = domain.grid().box();
    for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
      const Face& face = domain.face(axis, low);
      if (face.boundary == Boundary::conductor || (laser.faces[axis][low] && face.absorbs()))
        inside.lo[axis] = 1;
    }
    for (int axis = 0; axis < 3; ++axis) {
      for (const int side : {low, high}) {
        if (laser.faces[axis][side] && domain.face(axis, side).absorbs())
          add_face(solver, laser, inside, axis, side);
      }
    }
  }

  void prepare(Schedule& schedule, const Execution& execution, double time) {
    for (Sheet<Real>& sheet : sheets_) {
      if (time < until_) sheet.prepare(schedule, execution, time);
    }
  }

  void after(const envelope::Stage<Real>& stage) override {
    if (stage.time >= until_) return;
    for (const Sheet<Real>& sheet : sheets_) {
      sheet.plan_add(stage.schedule, stage.next.re, 1, stage.time);
      sheet.plan_add(stage.schedule, stage.next.im, {0, -1}, stage.time);
    }
    if (!on_radius_) return;
    // There the layer advances r Ã.
    sheets_[*on_radius_].plan_add(stage.schedule, stage.radial_next.re, radius_, stage.time);
    sheets_[*on_radius_].plan_add(stage.schedule, stage.radial_next.im, {0, -radius_}, stage.time);
  }

 private:
  void add_face(const envelope::Solver<Real>& solver, const Laser& laser, const Box& inside,
                int axis, int side) {
    const Grid& grid = solver.domain().grid();
    const double dt = solver.dt();
    const double size = grid.cell_size[axis];
    const int inwards = side == low ? 1 : -1;
    for (const int towards : {inwards, -inwards}) {
      const bool on_face = towards == inwards;
      const int index = (side == low ? 0 : grid.cells[axis]) + (on_face ? 0 : inwards);
      const double ring = grid.cylindrical() && axis == 1 ? 1 + 0.5 * towards / index : 1;
      // The weight that the update gives to its neighbour on that side.
      const Signal weight = (on_face ? -dt : dt) * dt / Signal(1, -dt) *
                            Signal(ring / (size * size), axis == 0 ? towards / size : 0);
      const auto source = [&](const Box& box) -> Sampler {
        const Lattice lattice{grid, box.moved(axis, towards)};
        return [lattice, potential = sum_of({{beam_->sampler({}, lattice), weight}})](double time) {
          return without_carrier(potential(time), lattice, time);
        };
      };
      if (grid.cylindrical() && axis == 1 && on_face) on_radius_ = sheets_.size();
      sheets_.emplace_back(solver.domain(), inside.plane(axis, index), axis, source,
                           laser.frequency - 1, std::max(laser.time_scale, dt));
    }
  }

  double until_;
  double radius_;
  std::optional<std::size_t> on_radius_;  ///< Which sheet lies on a cylinder's outer face.
  std::shared_ptr<const Beam> beam_;
  std::vector<Sheet<Real>> sheets_;
};

}  // namespace

template <class Real>
Preparation inject(envelope::Solver<Real>& solver, const Laser& laser, double until) {
  const auto term = std::make_shared<EnvelopeInjection<Real>>(solver, laser, until);
  solver.add(term);
  return [term](Schedule& schedule, const Execution& execution, double time) {
    term->prepare(schedule, execution, time);
  };
}

template <class Real>
void place(const Execution& execution, envelope::Solver<Real>& solver, const Laser& laser) {
  const auto beam = beam_in(solver.domain(), Dispersion::Of::envelope, solver.dt(), laser);
  for (const Box& part :
       detail::slabs(intersection(solver.domain().grid().closed_box(0), solver.domain().owned()))) {
    for (const double time : {0.0, -solver.dt()}) {
      auto& level = time == 0 ? solver.current() : solver.previous();
      std::vector<double> re = level.re.read(execution, part);
      std::vector<double> im = level.im.read(execution, part);
      std::size_t n = 0;
      const Lattice lattice{solver.domain().grid(), part};
      for (const Signal& value : without_carrier(
               placed_values(*beam, laser, solver.domain(), {}, lattice, time), lattice, time)) {
        re[n] += value.real();
        im[n++] += value.imag();
      }
      level.re.write(execution, part, re);
      level.im.write(execution, part, im);
    }
  }
}

template Preparation inject(envelope::Solver<float>&, const Laser&, double);
template Preparation inject(envelope::Solver<double>&, const Laser&, double);
template void place(const Execution&, envelope::Solver<float>&, const Laser&);
template void place(const Execution&, envelope::Solver<double>&, const Laser&);

}  // namespace anechoic::app
