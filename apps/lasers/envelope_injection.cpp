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

/// a · b with a fixed rounding. GCC fuses a complex product in a way that the code around it
/// decides.
Complex fused_product(const Complex& a, const Complex& b) {
  return {std::fma(a.real(), b.real(), -a.imag() * b.imag()),
          std::fma(a.real(), b.imag(), a.imag() * b.real())};
}

/// The solver's ∇⊥² at a point, from values on a box around it.
Complex transverse_laplacian(const std::vector<Complex>& values, const MeshPoints& points,
                             const Index& p) {
  const Grid& grid = points.grid;
  const auto rise = [&](int axis, int by) {
    return (values[offset_in(points.box, p.moved(axis, by))] - values[offset_in(points.box, p)]) /
           std::pow(grid.cell_size[axis], 2);
  };
  if (grid.cylindrical())
    return p[1] == 0 ? 4.0 * rise(1, 1)
                     : (1 + 0.5 / p[1]) * rise(1, 1) + (1 - 0.5 / p[1]) * rise(1, -1);
  return rise(1, 1) + rise(1, -1) + (grid.dimensions() == 3 ? rise(2, 1) + rise(2, -1) : 0);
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
  /// The source of a plane gains weight · Ã from the point at an offset, or weight · ∇⊥²Ã.
  struct Read {
    Index offset;
    Complex weight;
    bool laplacian = false;
  };

  void add_face(const envelope::Solver<Real>& solver, const Laser& laser, const Box& inside,
                int axis, int side) {
    const Grid& grid = solver.domain().grid();
    const double dt = solver.dt();
    const double size = grid.cell_size[axis];
    const int inwards = side == low ? 1 : -1;
    const bool ndfx = solver.domain().stencil().kind() == Stencil::ndfx;
    const envelope::Filter filter(grid.cell_size[0]);
    const auto filter_at = [&](int ahead) {
      return ahead < 0 ? std::conj(filter[-ahead]) : filter[ahead];
    };
    // With ndfx the filter reads two nodes across a face of x. The face's own node has depth 0.
    const int further = ndfx && axis == 0 ? 1 : 0;
    for (int depth = -further; depth <= 1 + further; ++depth) {
      const int towards = depth <= 0 ? inwards : -inwards;
      const int index = (side == low ? 0 : grid.cells[axis]) + depth * inwards;
      const double radial = grid.cylindrical() && axis == 1 ? 1 + 0.5 * towards / index : 1;
      const Complex gain = (depth <= 0 ? -dt : dt) * dt / Complex(1, -dt);
      // The weight that the update gives to its neighbour on that side.
      const Complex weight =
          fused_product({radial / (size * size), axis == 0 ? towards / size : 0}, gain);
      const Index across = Index{}.moved(axis, towards);
      std::vector<Read> reads;
      if (ndfx && axis > 0) {
        for (int ahead = -2; ahead <= 2; ++ahead)
          reads.push_back({across.moved(0, ahead), weight * filter_at(ahead)});
      } else if (depth == 0 || depth == 1) {
        reads.push_back({across, weight});
      }
      for (int distance = depth <= 0 ? 1 - depth : depth; distance <= 2 * further; ++distance)
        reads.push_back({{distance * towards, 0, 0}, gain * filter_at(distance * towards), true});
      if (grid.cylindrical() && axis == 1 && depth == 0) on_radius_ = planes_.size();
      planes_.emplace_back(
          solver.domain(), inside.plane(axis, index), axis,
          [&](const Box& box) { return sum_of(reads, grid, box); }, laser.frequency - 1,
          std::max(laser.time_scale, dt));
    }
  }

  Sampler sum_of(const std::vector<Read>& reads, const Grid& grid, const Box& box) const {
    MeshPoints points{grid, {}};
    for (const Read& read : reads) {
      Box from = box;
      for (int axis = 0; axis < grid.dimensions(); ++axis)
        from = from.moved(axis, read.offset[axis]).grown(axis, read.laplacian && axis > 0 ? 1 : 0);
      points.box = hull(points.box, grid.cylindrical() ? from.clipped(1, 0, from.hi[1]) : from);
    }
    return [reads, points, box, potential = beam_->sampler({}, points)](double time) {
      const std::vector<Complex> values = potential(time);
      std::vector<Complex> sum(box.volume());
      for (const Read& read : reads) {
        MeshPoints from{points.grid, box};
        for (int axis = 0; axis < 3; ++axis) from.box = from.box.moved(axis, read.offset[axis]);
        std::vector<Complex> term;
        for_each_point(from.box, [&](const Index& p) {
          term.push_back(fused_product(read.weight, read.laplacian
                                                        ? transverse_laplacian(values, points, p)
                                                        : values[offset_in(points.box, p)]));
        });
        term = without_carrier(std::move(term), from, time);
        for (std::size_t n = 0; n < sum.size(); ++n) sum[n] += term[n];
      }
      return sum;
    };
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
