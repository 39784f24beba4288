#include <anechoic/apps/lasers/injected_fraction.hpp>
#include <anechoic/apps/lasers/rays.hpp>
#include <utility>

namespace anechoic::app {
namespace {

/// Faces other than a laser's own inject it too if they let in more than this share of its energy.
constexpr double worth_a_face = 1e-3;

class FluxIntegral {
 public:
  FluxIntegral(const Laser& laser, const Grid& grid, const ByFace<Face>& faces)
      : laser_(laser),
        grid_(grid),
        faces_(faces),
        vacuum_(Dispersion::Of::vacuum, grid, 0),
        rays_(laser, vacuum_),
        box_(region_of(grid)) {}

  InjectedFraction placed() {
    const Region pulse = repeated(rays_.region_at(0));
    beam_ = make_beam(laser_, vacuum_, faces_, pulse[laser_.axis]);
    Region held = overlap(pulse, box_);
    if (periodic(laser_.axis)) held[laser_.axis] = pulse[laser_.axis];
    Region whole = laser_.unbounded ? held : pulse;
    whole[laser_.axis] = pulse[laser_.axis];
    InjectedFraction fraction;
    fraction.outside = 1 - share(energy_in(held), energy_in(whole));
    return fraction;
  }

  InjectedFraction injected(double until) {
    const double face = box_[laser_.axis][laser_.side];
    beam_ = make_beam(laser_, vacuum_, faces_, Interval{face, face});
    InjectedFraction fraction;
    fraction.faces[laser_.axis][laser_.side] = true;
    fraction.gone_at = rays_.crossing(face).time.to;
    Flux in = through_face(laser_.axis, laser_.side, until);
    fraction.ends_at = in.ends_at;
    const Rays::Crossing crossing = rays_.crossing(face);
    const double whole = laser_.unbounded ? in.total()
                                          : through(laser_.axis, laser_.side,
                                                    repeated(crossing.place), crossing.time, until)
                                                .total();
    if (laser_.unbounded || in.total() < (1 - worth_a_face) * whole)
      add_faces(fraction, in, whole, until);
    const double all = laser_.unbounded ? in.total() : whole;
    fraction.outside = 1 - share(in.total(), all);
    if (whole_box_ && !laser_.unbounded && fraction.faces[laser_.axis][1 - laser_.side])
      fraction.outside = std::min(fraction.outside, 1 - share_near_focus());
    fraction.early = all > 0 ? in.by_time[0] / all : 0;
    fraction.late = all > 0 ? in.by_time[2] / all : 0;
    return fraction;
  }

 private:
  struct Flux {
    std::array<double, 3> by_time{};  ///< What flows in before, during and after the injection.
    double presence = 0;              ///< ∫ E² dA dt, whichever way it flows.
    double ends_at = 0;

    double total() const { return by_time[0] + by_time[1] + by_time[2]; }
  };

  static double share(double part, double whole) { return whole > 0 ? part / whole : 1; }

  static Region overlap(const Region& a, const Region& b) {
    return {a[0].within(b[0]), a[1].within(b[1]), a[2].within(b[2])};
  }

  bool periodic(int axis) const { return faces_[axis][low].boundary == Boundary::periodic; }

  /// A region, with one length of the box along the axes on which the pulse repeats.
  Region repeated(Region region) const {
    for (const int n : {0, 1}) {
      const int axis = laser_.lateral(n);
      if (laser_.endless[n] || (periodic(axis) && !laser_.closed_form)) region[axis] = box_[axis];
    }
    return region;
  }

  /// The share that crosses the plane nearest the focus within the box, and so has got in. For a
  /// tight focus this is a finer measure than the sum over faces.
  double share_near_focus() {
    const Interval& along = box_[laser_.axis];
    const Rays::Crossing crossing =
        rays_.crossing(std::clamp(laser_.focus[laser_.axis], along.from, along.to));
    const auto flux = [&](const Region& place) {
      return through(laser_.axis, laser_.side, place, crossing.time, HUGE_VAL).total();
    };
    const Region whole = repeated(crossing.place);
    return share(flux(overlap(whole, box_)), flux(whole));
  }

  void add_faces(InjectedFraction& fraction, Flux& in, double whole, double until) {
    InjectedFraction more = fraction;
    Flux extra;
    for (int axis = 0; axis < grid_.dimensions(); ++axis) {
      for (const int side : {low, high}) {
        if (axis == laser_.axis || !faces_[axis][side].absorbs()) continue;
        if (!std::exchange(whole_box_, true))
          beam_ = make_beam(laser_, vacuum_, faces_, box_[laser_.axis]);
        const Flux flux = through_face(axis, side, until);
        more.faces[axis][side] = flux.presence > 1e-7 * whole;
        for (std::size_t n = 0; n < 3; ++n) extra.by_time[n] += flux.by_time[n];
        if (flux.total() > worth_a_face * whole)
          more.ends_at = std::max(more.ends_at, flux.ends_at);
      }
    }
    if (more.faces == fraction.faces ||
        (!laser_.unbounded && extra.total() <= worth_a_face * whole))
      return;
    // The opposite face joins in, since the injecting faces would diffract at an open end.
    more.faces[laser_.axis][1 - laser_.side] = true;
    more.gone_at = rays_.crossing(box_[laser_.axis][1 - laser_.side]).time.to;
    fraction = more;
    for (std::size_t n = 0; n < 3; ++n) in.by_time[n] += extra.by_time[n];
  }

  Flux through_face(int axis, int side, double until) {
    const double face = box_[axis][side];
    Region place = no_region();
    Interval time = Interval::nothing();
    // The planes across the laser's axis on which the pulse touches this face.
    const int planes = axis == laser_.axis ? 0 : 256;
    const Interval& along = box_[laser_.axis];
    for (int n = 0; n <= planes; ++n) {
      const Rays::Crossing crossing =
          rays_.crossing(planes == 0 ? face : along.from + along.length() * n / planes);
      const Region region = repeated(crossing.place);
      if (planes > 0 && !region[axis].contains(face)) continue;
      for (const int end : {low, high}) {
        time.include(crossing.time[end]);
        include(place, {region[0][end], region[1][end], region[2][end]});
      }
    }
    place = overlap(place, box_);
    place[axis] = {face, face};
    return through(axis, side, place, time, until);
  }

  /// Midpoints in a region, close enough to resolve the intensity. An axis of no length has a
  /// single point.
  MeshPoints points_in(Region region, int normal) const {
    if (grid_.cylindrical() && normal != 1) region[1].from = 0;
    MeshPoints points{grid_, grid_.box(), all_axes};
    for (int axis = 0; axis < grid_.dimensions(); ++axis) {
      const double detail = std::max(laser_.band[0].length(), laser_.band[1].length()) +
                            std::abs(laser_.direction[axis]) * laser_.band[2].length();
      const double count = std::clamp(region[axis].length() * detail / pi, 24.0,
                                      grid_.dimensions() == 3 ? 48.0 : 256.0);
      points.box.hi[axis] = axis == normal ? 1 : static_cast<int>(count);
      points.grid.origin[axis] = region[axis].from;
      points.grid.cell_size[axis] =
          axis == normal ? 0 : region[axis].length() / points.box.hi[axis];
    }
    return points;
  }

  bool empty(const Region& region, int normal) const {
    for (int axis = 0; axis < grid_.dimensions(); ++axis) {
      if (axis != normal && !(region[axis].length() > 0)) return true;
    }
    return false;
  }

  /// The area or the volume of each point, with the planes of a point together.
  static double measure_of(const MeshPoints& points, const Index& p) {
    const Grid& grid = points.grid;
    double measure =
        grid.cylindrical() ? pi * grid.position(1, p[1], all_axes) * (p[2] == 0 ? 2 : 1) : 1;
    for (int axis = 0; axis < grid.dimensions(); ++axis)
      measure *= grid.cell_size[axis] > 0 ? grid.cell_size[axis] : 1;
    return measure;
  }

  double energy_in(const Region& region) const {
    if (empty(region, -1)) return 0;
    const MeshPoints points = points_in(region, -1);
    double energy = 0;
    for (int c = 0; c < 3; ++c) {
      const std::vector<Complex> e = beam_->sampler({FieldKind::electric, c}, points)(0);
      for_each_point(points.box, [&](const Index& p) {
        energy += measure_of(points, p) * std::norm(e[offset_in(points.box, p)]) / 2;
      });
    }
    return energy;
  }

  Flux through(int axis, int side, const Region& place, const Interval& time, double until) {
    Flux flux;
    if (empty(place, axis) || !(time.length() > 0)) return flux;
    const MeshPoints points = points_in(place, axis);
    std::array<Sampler, 4> parts;
    for (int n = 0; n < 4; ++n) {
      const FieldKind kind = n < 2 ? FieldKind::electric : FieldKind::magnetic;
      parts[n] = beam_->sampler({kind, (axis + 1 + n % 2) % 3}, points);
    }
    double strongest = 0;
    const auto add = [&](double at, double interval, double& sum) {
      const std::array f{parts[0](at), parts[1](at), parts[2](at), parts[3](at)};
      double power = 0;
      for_each_point(
          grid_.cylindrical() ? points.box.plane(2, 0) : points.box, [&](const Index& first) {
            double inflow = 0;
            for (int plane = 0; plane < (grid_.cylindrical() ? points.box.hi[2] : 1); ++plane) {
              const Index p = first.moved(2, plane);
              const std::size_t n = offset_in(points.box, p);
              const double area = measure_of(points, p) / 2;
              inflow += area * (f[0][n] * std::conj(f[3][n]) - f[1][n] * std::conj(f[2][n])).real();
              flux.presence +=
                  interval * area * (std::norm(f[0][n]) + std::norm(f[1][n]) + std::norm(f[2][n]));
            }
            power += std::max(0.0, side == low ? inflow : -inflow);
          });
      sum += interval * power;
      strongest = std::max(strongest, power);
      if (power > 1e-8 * strongest) flux.ends_at = at + interval;
    };
    if (laser_.continuous) {
      add(time.to + 100 / laser_.frequency, 1, flux.by_time[1]);
      return flux;
    }
    const std::array<Interval, 3> spans{{{-HUGE_VAL, 0}, {0, until}, {until, HUGE_VAL}}};
    for (std::size_t n = 0; n < 3; ++n) {
      const Interval span = time.within(spans[n]);
      if (!(span.length() > 0)) continue;
      const auto count =
          static_cast<int>(std::clamp(span.length() * laser_.band[2].length() / 5, 12.0, 200.0));
      for (int k = 0; k < count; ++k)
        add(span.from + (k + 0.5) * span.length() / count, span.length() / count, flux.by_time[n]);
    }
    return flux;
  }

  const Laser& laser_;
  Grid grid_;
  ByFace<Face> faces_;
  Dispersion vacuum_;
  Rays rays_;
  Region box_;
  std::shared_ptr<const Beam> beam_;
  bool whole_box_ = false;  ///< Whether `beam_` is valid all along the box.
};

}  // namespace

InjectedFraction injected_fraction(const Laser& laser, const Grid& grid, const ByFace<Face>& faces,
                                   double until) {
  FluxIntegral integral(laser, grid, faces);
  return laser.placed ? integral.placed() : integral.injected(until);
}

}  // namespace anechoic::app
