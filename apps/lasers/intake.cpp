#include <anechoic/apps/lasers/intake.hpp>
#include <anechoic/apps/lasers/rays.hpp>
#include <utility>

namespace anechoic::app {
namespace {

/// Other faces join in if they let in more than this.
constexpr double worth_a_face = 1e-3;

class Accountant {
 public:
  Accountant(const Laser& laser, const Grid& grid, const ByFace<Face>& faces)
      : laser_(laser),
        grid_(grid),
        faces_(faces),
        vacuum_(Dispersion::Of::vacuum, grid, 0),
        rays_(laser, vacuum_),
        box_(region_of(grid)) {}

  Intake placed() {
    const Region pulse = repeated(rays_.region_at(0));
    beam_ = make_beam(laser_, vacuum_, faces_, pulse[laser_.axis]);
    Region held = overlap(pulse, box_);
    if (periodic(laser_.axis)) held[laser_.axis] = pulse[laser_.axis];
    Region whole = laser_.unbounded ? held : pulse;
    whole[laser_.axis] = pulse[laser_.axis];
    Intake intake;
    intake.outside = 1 - share(energy_in(held), energy_in(whole));
    return intake;
  }

  Intake injected(double until) {
    const double face = position_of_face(laser_.axis, laser_.side);
    beam_ = make_beam(laser_, vacuum_, faces_, {face, face});
    Intake intake;
    intake.faces[laser_.axis][laser_.side] = true;
    intake.gone_at = rays_.crossing(face).time.to;
    Flux in = through_face(laser_.axis, laser_.side, until);
    intake.ends_at = in.ends_at;
    const Rays::Crossing crossing = rays_.crossing(face);
    const double whole = laser_.unbounded ? in.total()
                                          : through(laser_.axis, laser_.side,
                                                    repeated(crossing.place), crossing.time, until)
                                                .total();
    if (laser_.unbounded || in.total() < (1 - worth_a_face) * whole)
      add_faces(intake, in, whole, until);
    const double all = laser_.unbounded ? in.total() : whole;
    intake.outside = 1 - share(in.total(), all);
    if (whole_box_ && !laser_.unbounded && intake.faces[laser_.axis][1 - laser_.side])
      intake.outside = std::min(intake.outside, 1 - share_near_focus());
    intake.early = all > 0 ? in.by_time[0] / all : 0;
    intake.late = all > 0 ? in.by_time[2] / all : 0;
    return intake;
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

  double position_of_face(int axis, int side) const {
    return side == low ? box_[axis].from : box_[axis].to;
  }

  /// Where the pulse repeats, one box of it.
  Region repeated(Region region) const {
    for (const int n : {0, 1}) {
      const int axis = laser_.lateral(n);
      if (laser_.endless[n] || (periodic(axis) && !laser_.gaussian)) region[axis] = box_[axis];
    }
    return region;
  }

  /// What crosses a plane within the box has got in. For a tight focus this is a finer measure than
  /// the sum over faces.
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

  void add_faces(Intake& intake, Flux& in, double whole, double until) {
    Intake more = intake;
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
    if (more.faces == intake.faces || (!laser_.unbounded && extra.total() <= worth_a_face * whole))
      return;
    // An open end would diffract.
    more.faces[laser_.axis][1 - laser_.side] = true;
    more.gone_at = rays_.crossing(position_of_face(laser_.axis, 1 - laser_.side)).time.to;
    intake = more;
    for (std::size_t n = 0; n < 3; ++n) in.by_time[n] += extra.by_time[n];
  }

  Flux through_face(int axis, int side, double until) {
    const double face = position_of_face(axis, side);
    Region place{Interval::nothing(), Interval::nothing(), Interval::nothing()};
    Interval time = Interval::nothing();
    // The planes across the laser's axis on which the pulse touches this face.
    const int planes = axis == laser_.axis ? 0 : 256;
    const Interval& along = box_[laser_.axis];
    for (int n = 0; n <= planes; ++n) {
      const Rays::Crossing crossing =
          rays_.crossing(planes == 0 ? face : along.from + along.length() * n / planes);
      const Region region = repeated(crossing.place);
      if (planes > 0 && !region[axis].contains(face)) continue;
      for (const bool first : {true, false}) {
        time.include(first ? crossing.time.from : crossing.time.to);
        for (int other = 0; other < 3; ++other)
          place[other].include(first ? region[other].from : region[other].to);
      }
    }
    place = overlap(place, box_);
    place[axis] = {face, face};
    return through(axis, side, place, time, until);
  }

  /// Midpoints that follow the intensity. An axis of no length has a single point.
  Lattice lattice_on(Region region, int normal) const {
    if (grid_.cylindrical() && normal != 1) region[1].from = 0;
    Lattice lattice{grid_, grid_.box(), all_axes};
    for (int axis = 0; axis < grid_.dimensions(); ++axis) {
      const double detail = std::max(laser_.band[0].length(), laser_.band[1].length()) +
                            std::abs(laser_.direction[axis]) * laser_.band[2].length();
      const double count = std::clamp(region[axis].length() * detail / pi, 24.0,
                                      grid_.dimensions() == 3 ? 48.0 : 256.0);
      lattice.box.hi[axis] = axis == normal ? 1 : static_cast<int>(count);
      lattice.grid.origin[axis] = region[axis].from;
      lattice.grid.cell_size[axis] =
          axis == normal ? 0 : region[axis].length() / lattice.box.hi[axis];
    }
    return lattice;
  }

  bool empty(const Region& region, int normal) const {
    for (int axis = 0; axis < grid_.dimensions(); ++axis) {
      if (axis != normal && !(region[axis].length() > 0)) return true;
    }
    return false;
  }

  /// The area or the volume of each point, with the planes of a point together.
  static double measure_of(const Lattice& lattice, const Index& p) {
    const Grid& grid = lattice.grid;
    double measure =
        grid.cylindrical() ? pi * grid.position(1, p[1], all_axes) * (p[2] == 0 ? 2 : 1) : 1;
    for (int axis = 0; axis < grid.dimensions(); ++axis)
      measure *= grid.cell_size[axis] > 0 ? grid.cell_size[axis] : 1;
    return measure;
  }

  double energy_in(const Region& region) const {
    if (empty(region, -1)) return 0;
    const Lattice lattice = lattice_on(region, -1);
    double energy = 0;
    for (int c = 0; c < 3; ++c) {
      const std::vector<Signal> e = beam_->sampler({FieldKind::electric, c}, lattice)(0);
      for_each_point(lattice.box, [&](const Index& p) {
        energy += measure_of(lattice, p) * std::norm(e[place_in(lattice.box, p)]) / 2;
      });
    }
    return energy;
  }

  Flux through(int axis, int side, const Region& place, const Interval& time, double until) {
    Flux flux;
    if (empty(place, axis) || !(time.length() > 0)) return flux;
    const Lattice lattice = lattice_on(place, axis);
    std::array<Sampler, 4> parts;
    for (int n = 0; n < 4; ++n) {
      const FieldKind kind = n < 2 ? FieldKind::electric : FieldKind::magnetic;
      parts[n] = beam_->sampler({kind, (axis + 1 + n % 2) % 3}, lattice);
    }
    double strongest = 0;
    const auto add = [&](double at, double interval, double& sum) {
      const std::array f{parts[0](at), parts[1](at), parts[2](at), parts[3](at)};
      double power = 0;
      for_each_point(
          grid_.cylindrical() ? lattice.box.plane(2, 0) : lattice.box, [&](const Index& first) {
            double inflow = 0;
            for (int plane = 0; plane < (grid_.cylindrical() ? lattice.box.hi[2] : 1); ++plane) {
              const Index p = first.moved(2, plane);
              const std::size_t n = place_in(lattice.box, p);
              const double area = measure_of(lattice, p) / 2;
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
  bool whole_box_ = false;
};

}  // namespace

Intake reckon_intake(const Laser& laser, const Grid& grid, const ByFace<Face>& faces,
                     double until) {
  Accountant accountant(laser, grid, faces);
  return laser.placed ? accountant.placed() : accountant.injected(until);
}

}  // namespace anechoic::app
