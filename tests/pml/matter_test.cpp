// The frequency shift, plasma and currents in the layers, as a host uses them.
#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/pml/leaving_charges.hpp>
#include <anechoic/pml/maxwell.hpp>
#include <anechoic/pml/plasma.hpp>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

constexpr double cell = 0.5;
constexpr double matter_step = 0.2;

ByFace<pml::Profile> free_profiles(int cells, double spacing, double time_step, double alpha = 0) {
  return on_all_faces<pml::Profile>(pml::tune(
      pml::plane_exposure({cells, spacing, time_step}, pml::Band{}.weighted_waves()), alpha));
}

Maxwell<double> solver_for(const Domain& domain, double time_step,
                           const ByFace<pml::Profile>& profiles) {
  return domain.grid().cylindrical() ? am_modes::make_solver<double>(domain, time_step, profiles)
                                     : pml::make_solver<double>(domain, time_step, profiles);
}

std::vector<Domain> small_domains() {
  return {{centred_grid({7, 6, 0}, {cell, cell, cell}), on_all_faces(layer(3))},
          {centred_grid({4, 3, 5}, {cell, cell, cell}), on_all_faces(layer(3))},
          {cylinder(7, 5, cell, cell, 2), around_axis(layer(3), layer(3))}};
}

/// A plasma up to the faces, as a host would have of its own.
class InnerPlasma : public Term<double> {
 public:
  InnerPlasma(const Domain& domain, const pml::Density& density)
      : interior_(domain.interior()), fluid_(domain, matter_step, {}, pml::Fluid::up_to_faces) {
    for (Field<double>* field : fluid_.densities()) {
      Values values;
      for_each_point(field->owned(), [&](const Index& p) {
        values.push_back(interior_.contains(p) ? density(p, field->support().stagger) : 0);
      });
      field->write(Execution{}, field->owned(), values);
    }
  }

  void start(const Stage<double>& stage) override { fluid_.start(stage); }
  void after_b(const Stage<double>& stage) override { fluid_.after_b(stage); }
  void before_e(const Stage<double>& stage) override { fluid_.before_e(stage); }

 private:
  Box interior_;
  pml::Plasma<double> fluid_;
};

/// Two opposite bunches that start on top of each other, so without a field, and fly apart. A
/// Gaussian is the product of its shapes along each axis, which Esirkepov's scheme turns into a
/// current that conserves charge exactly.
struct Bunches {
  Vector<double> faded;
  Vector<double> whole;
  pml::Fading<double> fading;
  double origin[3];
  double spacing;
  double time_step;
  double velocity[3];
  double time;
  int dimensions;
  bool rings;

  /// The share of the charge that lies below a node's upper half point.
  KOKKOS_INLINE_FUNCTION double below(int axis, int index, double sign, double at) const {
    return 0.5 * (1 + erf((origin[axis] + (index + 0.5) * spacing - sign * velocity[axis] * at) /
                          sqrt(2.0)));
  }

  KOKKOS_INLINE_FUNCTION double density(int axis, int index, double sign, double at) const {
    if (axis >= dimensions) return 1;
    if (rings && axis == 1) return exp(-0.5 * index * index * spacing * spacing);
    return (below(axis, index, sign, at) - below(axis, index - 1, sign, at)) / spacing;
  }

  KOKKOS_INLINE_FUNCTION bool far(int axis, int index, double sign) const {
    return fabs(origin[axis] + index * spacing - sign * velocity[axis] * time) > 9;
  }

  KOKKOS_INLINE_FUNCTION void operator()(const Index& p) const {
    for (int a = 0; a < 3; ++a) {
      double sum = 0;
      for (int sign = -1; sign <= 1 && velocity[a] != 0; sign += 2) {
        if (far(0, p[0], sign) || far(1, p[1], sign)) continue;
        const int b = (a + 1) % 3;
        const int c = (a + 2) % 3;
        const double b0 = density(b, p[b], sign, time);
        const double b1 = density(b, p[b], sign, time + time_step);
        const double c0 = density(c, p[c], sign, time);
        const double c1 = density(c, p[c], sign, time + time_step);
        sum += sign * (below(a, p[a], sign, time) - below(a, p[a], sign, time + time_step)) /
               time_step * (b0 * (2 * c0 + c1) + b1 * (2 * c1 + c0)) / 6;
      }
      whole[a](p) = sum;
      faded[a](p) = sum * fading(p, only(a), velocity);
    }
  }
};

class BunchRun {
  double size_;
  ByFace<pml::Profile> profiles_;

 public:
  Maxwell<double> solver;

  BunchRun(const Domain& domain, const Point& velocity, double alpha)
      : size_(domain.grid().cell_size[0]),
        profiles_(free_profiles(domain.face(0, low).layer_cells, size_, size_ / 2, alpha)),
        solver(solver_for(domain, size_ / 2, profiles_)) {
    for (int n = 0; n < 6; ++n) currents_.emplace_back("J", domain, Support{domain.global()});
    const auto vector = [&](int first) {
      return Vector<double>{
          {currents_[first].array(), currents_[first + 1].array(), currents_[first + 2].array()}};
    };
    const auto leaving = std::make_shared<pml::LeavingCharges<double>>(
        domain, solver.dt(), profiles_, vector(0), vector(3));
    solver.add(leaving);
    const Grid& grid = domain.grid();
    bunches_ = {vector(0),
                vector(3),
                leaving->fading(),
                {grid.origin[0], grid.origin[1], grid.origin[2]},
                size_,
                solver.dt(),
                {velocity[0], velocity[1], velocity[2]},
                0,
                grid.dimensions(),
                grid.cylindrical()};
  }

  /// Returns E on the cells that lie `pad` within the faces.
  Values advance(int steps, int pad = 0) {
    const Domain& domain = solver.domain();
    for (int n = 0; n < steps; ++n) {
      bunches_.time = static_cast<double>(solver.steps_done()) * solver.dt();
      // By then they have long left every box here.
      if (bunches_.time < 100)
        detail::launch(Execution{}, "anechoic::test::bunches", domain.owned(), 1, bunches_);
      solver.step(Execution{});
    }
    Box box = domain.grid().box();
    for (int axis = 0; axis < domain.grid().dimensions(); ++axis)
      box = box.spanning(axis, domain.grid().cylindrical() && axis == 1 ? 0 : pad,
                         box.hi[axis] - pad);
    return snapshot(solver, electric, box);
  }

 private:
  std::vector<Field<double>> currents_;
  Bunches bunches_{};
};

Domain bunch_domain(Geometry geometry, int cells, double spacing) {
  if (geometry == Geometry::azimuthal_modes)
    return {cylinder(cells, cells / 2, spacing, spacing, 1), around_axis(layer(10), layer(10))};
  return {centred_grid({cells, cells, geometry == Geometry::cartesian_3d ? cells : 0},
                       {spacing, spacing, spacing}),
          on_all_faces(layer(10))};
}

/// The largest difference from a wide box while the bunches leave, over its peak.
double exit_error(Geometry geometry, int cells, double spacing, const Point& velocity) {
  const int pad = cells / 2;
  BunchRun small(bunch_domain(geometry, cells, spacing), velocity, 0);
  BunchRun wide(bunch_domain(geometry, cells + 2 * pad, spacing), velocity, 0);
  double error = 0;
  double largest = 0;
  for (int steps = 0; steps < 3 * cells; steps += 8) {
    const Values reference = wide.advance(8, pad);
    error = std::max(error, distance(small.advance(8), reference));
    largest = std::max(largest, peak(reference));
  }
  return error / largest;
}

}  // namespace

TEST_CASE("A shift too small to matter gives the plain layer", "[pml]") {
  for (const Domain& domain : small_domains()) {
    auto plain =
        solver_for(domain, matter_step, on_all_faces<pml::Profile>(pml::Polynomial{8, 2, 3, 2, 0}));
    auto shifted = solver_for(domain, matter_step,
                              on_all_faces<pml::Profile>(pml::Polynomial{8, 2, 3, 2, 1e-12}));
    for (auto* solver : {&plain, &shifted}) {
      start_from_noise(*solver, 5);
      solver->step(Execution{}, 40);
    }
    const Box box = domain.grid().box();
    CHECK(distance(snapshot(shifted, electric, box), snapshot(plain, electric, box)) < 1e-10);
  }
}

TEST_CASE("With a shift and a plasma, two half pushes of B are the whole push", "[pml]") {
  const auto profiles = free_profiles(3, cell, matter_step, 0.2);
  for (const Domain& domain : small_domains()) {
    auto whole = solver_for(domain, matter_step, profiles);
    auto halves = solver_for(domain, matter_step, profiles);
    for (auto* solver : {&whole, &halves}) {
      const auto plasma = std::make_shared<pml::Plasma<double>>(domain, matter_step, profiles,
                                                                pml::Fluid::everywhere);
      plasma->set_density(Execution{}, [](const Index& p, Stagger) { return 0.1 * (p[0] + p[1]); });
      solver->add(plasma);
      start_from_noise(*solver, 2);
    }
    check_half_pushes(whole, halves);
  }
}

TEST_CASE("A host's own plasma and the layers' fluid are one plasma", "[pml]") {
  const auto profiles = free_profiles(3, cell, matter_step);
  for (const Domain& domain : small_domains()) {
    const auto ramp = [](const Index& p, Stagger stagger) {
      return 0.1 * (p[0] + (has(stagger, 0) ? 0.5 : 0));
    };
    const auto run = [&](pml::Fluid fluid) {
      auto solver = solver_for(domain, matter_step, profiles);
      const auto plasma =
          std::make_shared<pml::Plasma<double>>(domain, matter_step, profiles, fluid);
      plasma->set_density(Execution{}, ramp);
      solver.add(plasma);
      if (fluid == pml::Fluid::in_layers) solver.add(std::make_shared<InnerPlasma>(domain, ramp));
      start_from_noise(solver, 4);
      solver.step(Execution{}, 60);
      return snapshot(solver, electric, domain.grid().box());
    };
    CHECK(distance(run(pml::Fluid::in_layers), run(pml::Fluid::everywhere)) < 1e-13);
  }
}

TEST_CASE("A plasma chooses its collisions from the window and the range of density", "[pml]") {
  const auto check = [](Frame frame, const pml::PlasmaConditions& conditions, double spread) {
    const Domain domain(centred_grid({7, 6, 0}, {cell, cell, cell}), on_all_faces(layer(3)), {},
                        frame);
    const auto profiles = on_all_faces<pml::Profile>(pml::Polynomial{8, 2, 1, 1, 0});
    const auto run = [&](bool by_hand) {
      auto solver = solver_for(domain, matter_step, profiles);
      const auto plasma = std::make_shared<pml::Plasma<double>>(domain, matter_step, profiles);
      plasma->set_density(
          Execution{}, [](const Index&, Stagger) { return 0.25; }, {}, conditions);
      if (by_hand) plasma->set_spreads(Execution{}, on_all_faces(spread));
      solver.add(plasma);
      start_from_noise(solver, 4);
      solver.step(Execution{}, 20);
      return snapshot(solver, electric, domain.grid().box());
    };
    CAPTURE(frame, conditions.window_velocity, spread);
    CHECK(distance(run(false), run(true)) < 1e-13);
  };
  check(Frame::fixed, {}, 0);
  check(Frame::fixed, {0, {0.04, 0.25}}, 0.3);
  check(Frame::fixed, {0, {0.25, 1}}, 0.5);
  check(Frame::moving, {}, 0.5);
  check(Frame::moving, {0.98}, 0.5);
  check(Frame::moving, {0.99, {0, 1}}, 0);
}

TEST_CASE("Layers refuse what they cannot do with a shift", "[pml]") {
  const Domain domain = small_domains().front();
  auto profiles = on_all_faces<pml::Profile>(pml::Polynomial{8, 2, 1, 1, 0.1});
  CHECK_THROWS_WITH(pml::LeavingCharges<double>(domain, matter_step, profiles, {}),
                    mentions("without its fading"));
  profiles[1][high] = pml::Polynomial{8, 2, 1, 1, 0.2};
  CHECK_THROWS_WITH(solver_for(domain, matter_step, profiles), mentions("same alpha"));
}

TEST_CASE("A charge that leaves keeps Gauss's law inside, and takes its field along", "[pml]") {
  for (const double alpha : {0.0, 0.1}) {
    BunchRun run({centred_grid({16, 16, 0}, {cell, cell, cell}), on_all_faces(layer(6))},
                 {0.8, 0.3, 0}, alpha);
    const double passing = peak(run.advance(12));
    const Values e = run.advance(400);
    CHECK(peak(e) < 0.04 * passing);
    const Box box = run.solver.domain().grid().box();
    const Array<const double> x = packed_array(e.data(), box);
    const Array<const double> y = packed_array(e.data() + box.volume(), box);
    for_each_point({{1, 1, 0}, box.hi}, [&](const Index& p) {
      CHECK(std::abs(x(p) - x(p.moved(0, -1)) + y(p) - y(p.moved(1, -1))) < 1e-13);
    });
  }
}

TEST_CASE("A bunch leaves head-on as it leaves a wide box", "[pml][physics][long]") {
  for (const double speed : {0.45, 0.999})
    CHECK(exit_error(Geometry::cartesian_2d, 64, 0.25, {speed, 0, 0}) < 3e-3);
  CHECK(exit_error(Geometry::azimuthal_modes, 64, 0.25, {0.9, 0, 0}) < 3e-3);
  CHECK(exit_error(Geometry::cartesian_3d, 20, 0.5, {0.9, 0, 0}) < 3e-3);
}

TEST_CASE("At any angle, only the field of receding charges stays", "[pml][physics][long]") {
  constexpr double speed = 0.9;
  for (const double angle : {0.0, 0.1, 0.5, pi / 4}) {
    const Point velocity{speed * std::cos(angle), speed * std::sin(angle), 0};
    // Two line charges at the distance v t, whose motion adds at most γ. Had they stayed on the
    // faces, it would be 0.04 and more.
    const auto receding = [&](const BunchRun& run) {
      return 1 / (pi * speed * static_cast<double>(run.solver.steps_done()) * run.solver.dt());
    };
    BunchRun plain(bunch_domain(Geometry::cartesian_2d, 32, 0.5), velocity, 0);
    const double left = peak(plain.advance(4000));
    CHECK(left < receding(plain) / std::sqrt(1 - speed * speed));
    // Waves slower than α are not absorbed, and ring on.
    BunchRun shifted(bunch_domain(Geometry::cartesian_2d, 32, 0.5), velocity, 0.02);
    CHECK(peak(shifted.advance(4000)) < 1e-3);
  }
}

}  // namespace anechoic::test
