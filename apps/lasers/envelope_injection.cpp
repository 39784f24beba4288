#include <anechoic/apps/lasers/injection.hpp>
#include <anechoic/core/kernels.hpp>

namespace anechoic::app {
namespace {

/// Ã is the potential without the carrier exp(i(x − t)).
std::vector<Complex> without_carrier(std::vector<Complex> values, const MeshPoints& points,
                                     double time) {
  auto value = values.begin();
  for (int index = points.box.lo[0]; index < points.box.hi[0]; ++index) {
    const Complex phase = std::polar(1.0, time - points.grid.position(0, index));
    for (std::int64_t n = 0; n < points.box.plane(0, index).volume(); ++n) *value++ *= phase;
  }
  return values;
}

// The border between total and scattered field lies between a face's node and the next one inside,
// where nothing is stretched yet.
template <class Real>
class EnvelopeInjection : public envelope::Term<Real> {
 public:
  EnvelopeInjection(const envelope::Solver<Real>& solver, const Laser& laser, double until)
      : until_(until),
        global_(solver.domain().global()),
        radius_(solver.domain().grid().length(1)),
        beam_(beam_in(solver.domain(), Dispersion::Of::envelope, solver.dt(), laser)) {
    const Domain& domain = solver.domain();
    Box inside = domain.grid().box();
    for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
      const Face& face = domain.face(axis, low);
      if (face.boundary == Boundary::conductor || (laser.faces[axis][low] && face.absorbs()))
        inside.lo[axis] = 1;
    }
    for (const auto& [axis, side] : entry_faces(laser, domain))
      add_face(solver, laser, inside, axis, side);
  }

  void prepare(Schedule& schedule, const Execution& execution, double time) {
    for (auto& plane : planes_) {
      if (time < until_) plane.prepare(execution, time, &schedule);
    }
  }

  void after(const envelope::Stage<Real>& stage) override {
    if (stage.time >= until_) return;
    const auto add = [&](const pml::InjectionPlane<Real>& plane, const auto& to, double factor) {
      plane.plan_add(stage.schedule, global_, to.re, factor, stage.time);
      plane.plan_add(stage.schedule, global_, to.im, {0, -factor}, stage.time);
    };
    for (const auto& plane : planes_) add(plane, stage.next, 1);
    // On a cylinder's outer face the layer advances r Ã.
    if (on_radius_) add(planes_[*on_radius_], stage.radial_next, radius_);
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
      const double radial = grid.cylindrical() && axis == 1 ? 1 + 0.5 * towards / index : 1;
      // The weight that the update gives to its neighbour on that side.
      const Complex weight = (on_face ? -dt : dt) * dt / Complex(1, -dt) *
                             Complex(radial / (size * size), axis == 0 ? towards / size : 0);
      const auto source = [&](const Box& box) -> Sampler {
        const MeshPoints points{grid, box.moved(axis, towards)};
        return [points, weight, potential = beam_->sampler({}, points)](double time) {
          const std::vector<Complex> values = potential(time);
          std::vector<Complex> term(values.size());
          for (std::size_t n = 0; n < term.size(); ++n) term[n] += weight * values[n];
          return without_carrier(std::move(term), points, time);
        };
      };
      if (grid.cylindrical() && axis == 1 && on_face) on_radius_ = planes_.size();
      planes_.emplace_back(solver.domain(), inside.plane(axis, index), axis, source,
                           laser.frequency - 1, std::max(laser.time_scale, dt));
    }
  }

  double until_;
  Box global_;
  double radius_;
  std::optional<std::size_t> on_radius_;  ///< Which plane lies on a cylinder's outer face.
  std::shared_ptr<const Beam> beam_;
  std::vector<pml::InjectionPlane<Real>> planes_;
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
  for (const Box& part : kernels::slabs(
           intersection(solver.domain().grid().closed_box(0), solver.domain().owned()))) {
    for (const double time : {0.0, -solver.dt()}) {
      auto& level = time == 0 ? solver.current() : solver.previous();
      std::vector<double> re = level.re.read(execution, part);
      std::vector<double> im = level.im.read(execution, part);
      std::size_t n = 0;
      const MeshPoints points{solver.domain().grid(), part};
      for (const Complex& value : without_carrier(
               placed_values(*beam, laser, solver.domain(), {}, points, time), points, time)) {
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
