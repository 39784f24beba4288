#include <anechoic/apps/lasers/injection.hpp>
#include <anechoic/core/detail/memory/slabs.hpp>

namespace anechoic::app {
namespace {

template <class Real>
BeamOnMesh beam_for(const envelope::Solver<Real>& solver, const Laser& laser) {
  const Grid& grid = solver.domain().grid();
  return {laser, envelope_wave(laser, grid, solver.dt()).value(), grid};
}

// The border lies between the face's node and the next one inside, where nothing is stretched yet.
template <class Real>
class EnvelopeInjection : public envelope::Term<Real> {
 public:
  EnvelopeInjection(const envelope::Solver<Real>& solver, const Laser& laser, double until)
      : until_(until) {
    const Domain& domain = solver.domain();
    const Grid& grid = domain.grid();
    const BeamOnMesh beam = beam_for(solver, laser);
    const int axis = laser.axis;
    const int inwards = laser.side == low ? 1 : -1;
    Box face = grid.box().plane(axis, laser.side == low ? 0 : grid.cells[axis]);
    for (int other = 0; other < grid.dimensions(); ++other) {
      if (other != axis && domain.face(other, low).boundary == Boundary::conductor)
        face.lo[other] = 1;
    }
    const double dt = solver.dt();
    const double size = grid.cell_size[axis];
    for (const int towards : {inwards, -inwards}) {
      // The weight that the update gives to its neighbour on that side.
      const Signal weight =
          dt * dt / Signal(1, -dt) * Signal(1 / (size * size), axis == 0 ? towards / size : 0);
      const bool on_face = towards == inwards;
      sheets_.emplace_back(
          domain, on_face ? face : face.moved(axis, inwards), axis,
          [=](const Index& p, double t) {
            return (on_face ? -weight : weight) * beam.envelope(p.moved(axis, towards), t);
          },
          laser.frequency - 1, std::max(laser.time_scale, dt));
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
  }

 private:
  double until_;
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
  const BeamOnMesh beam = beam_for(solver, laser);
  for (const Box& part :
       detail::slabs(intersection(solver.domain().grid().closed_box(0), solver.domain().owned()))) {
    for (const double time : {0.0, -solver.dt()}) {
      auto& level = time == 0 ? solver.current() : solver.previous();
      std::vector<double> re = level.re.read(execution, part);
      std::vector<double> im = level.im.read(execution, part);
      std::size_t n = 0;
      for_each_point(part, [&](const Index& p) {
        const Signal value = beam.envelope(p, time);
        re[n] += value.real();
        im[n++] += value.imag();
      });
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
