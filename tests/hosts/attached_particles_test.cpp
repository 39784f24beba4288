// Particles that a host hands to its layers, against a plain deposit on the native solver.
#include <anechoic/attached/detail/continued_plasma.hpp>
#include <random>

#include "hosts/boxed_twins.hpp"

namespace anechoic::test {
namespace {

double binomial(int n, int k) {
  return std::tgamma(n + 1) / std::tgamma(k + 1) / std::tgamma(n - k + 1);
}

/// The B-spline by its sum of truncated powers, filtered.
double spline(double x, int order, int passes) {
  if (passes > 0) {
    const auto less = [&](double at) { return spline(at, order, passes - 1); };
    return (less(x - 1) + 2 * less(x) + less(x + 1)) / 4;
  }
  double sum = 0;
  for (int k = 0; k <= order + 1; ++k) {
    sum += (k % 2 == 0 ? 1 : -1) * binomial(order + 1, k) *
           std::pow(std::max(0.0, (order + 1) / 2.0 - std::abs(x) - k), order);
  }
  return sum / std::tgamma(order + 1);
}

/// One particle's step, on a grid whose origin is 0.
class PlainDeposit {
 public:
  PlainDeposit(const attached::Setup& setup, const attached::ParticleShape& shape,
               const Point& before, const Point& after)
      : grid_(setup.grid), shape_(shape), ends_{before, after} {
    for (int axis = 0; axis < grid_.dimensions(); ++axis)
      velocity[axis] = (along(axis, 1) - along(axis, 0)) / setup.dt;
  }

  /// The charge that passes a point of one component of J, times the length or arc that it goes.
  double moment(int c, const Index& p) const {
    const int a = (c + 1) % 3;
    const int b = (c + 2) % 3;
    const auto product = [&](int at_a, int at_b) {
      return factor(a, p, at_a) * factor(b, p, at_b);
    };
    return passed(c, p) * (2 * product(0, 0) + product(0, 1) + product(1, 0) + 2 * product(1, 1)) /
           6;
  }

  double velocity[3]{};

 private:
  double along(int axis, int end) const {
    const Point& x = ends_[end];
    return grid_.cylindrical() && axis == 1 ? std::hypot(x[1], x[2]) : x[axis];
  }

  std::complex<double> phase(int mode, int end) const {
    return std::pow(std::complex(ends_[end][1], ends_[end][2]) / along(1, end), mode);
  }

  double factor(int axis, const Index& p, int end) const {
    const int mode = (p[2] + 1) / 2;
    if (axis == grid_.dimensions())
      return mode == 0 ? 1
                       : 2 * (p[2] % 2 == 1 ? phase(mode, end).real() : phase(mode, end).imag());
    const auto on = [&](int node) {
      return spline(node - along(axis, end) / grid_.cell_size[axis], shape_.order,
                    shape_.filter[axis]);
    };
    const bool folds = grid_.cylindrical() && axis == 1 && p[1] > 0;
    return on(p[axis]) + (folds ? (mode % 2 == 0 ? 1 : -1) * on(-p[1]) : 0);
  }

  double passed(int c, const Index& p) const {
    if (c < grid_.dimensions()) {
      double beyond = 0;
      for (int n = 1; n < 24; ++n)
        beyond += factor(c, p.moved(c, n), 1) - factor(c, p.moved(c, n), 0);
      return beyond * grid_.cell_size[c];
    }
    if (!grid_.cylindrical()) return ends_[1][2] - ends_[0][2];
    const int mode = (p[2] + 1) / 2;
    const double radius = p[1] * grid_.cell_size[1];
    if (mode == 0) return radius * std::arg(phase(1, 1) / phase(1, 0));
    const std::complex<double> change = 2.0 * (phase(mode, 1) - phase(mode, 0));
    return radius / mode * (p[2] % 2 == 1 ? change.imag() : -change.real());
  }

  Grid grid_;
  attached::ParticleShape shape_;
  std::array<Point, 2> ends_;
};

/// Adds one particle's moments, faded, and their K and M.
struct FadeMoments {
  Vector<double> whole;
  Vector<double> sources[3];
  pml::ExitFaces<double> faces;
  double velocity[3];

  KOKKOS_FUNCTION void operator()(const Index& p) const {
    const pml::Exit<double, 1> exit(faces, p, velocity);
    const auto add = [&](int /*axis*/, FieldKind kind, int c, const Index& at, double value) {
      Kokkos::atomic_add(&sources[kind == FieldKind::electric ? 1 : 2][c](at), value);
    };
    for (int c = 0; c < 3; ++c) {
      const double moment = whole[c](p);
      const Stagger stagger = c < faces.dimensions ? only(c) : 0;
      sources[0][c](p) +=
          moment * faces.fading(p, stagger, velocity) + exit.spread(c, p, moment, add);
    }
  }
};

/// Drives the native solver with the current of particles.
class NativeParticles {
 public:
  explicit NativeParticles(BoxedTwins& twins) : twins_(twins), all_(twins.domain.global()) {
    const attached::Setup& setup = twins.setup;
    fields_.reserve(12);
    for (int n = 0; n < 12; ++n) fields_.emplace_back("J", twins.domain, Support{all_, 1});
    leaving_ = std::make_shared<pml::LeavingCharges<double>>(twins.domain, setup.dt, setup.profiles,
                                                             vector(3));
    twins.native.add(leaving_);
    using Exits = pml::ObliqueExits<double>;
    twins.native.add(
        std::make_shared<Exits>(twins.domain, setup.dt, setup.profiles,
                                std::vector{Exits::Sources{"all", all_, vector(6), vector(9)}}));
  }

  void deposit_and_move() {
    const attached::Setup& setup = twins_.setup;
    // A share on the conductor behind a high layer still drives the B before it.
    Box reached = all_;
    for (int axis = 0; axis < setup.grid.dimensions(); ++axis) ++reached.hi[axis];
    for (int n = 3; n < 12; ++n) fields_[n].write(Execution{}, all_, Values(all_.volume()));
    for (auto& [position, momentum, charge] : particles) {
      const Point before = position;
      position = vectors::plus(before, setup.dt / std::sqrt(1 + vectors::dot(momentum, momentum)),
                               momentum);
      const PlainDeposit deposit(setup, twins_.options.shape, before, position);
      for (int c = 0; c < 3; ++c) {
        Values values;
        for_each_point(reached, [&](const Index& p) { values.push_back(deposit.moment(c, p)); });
        for (double& value : values) value *= charge;
        detail::write_array(Execution{}, fields_[c].array(), reached, 2, values);
      }
      const double* v = deposit.velocity;
      detail::launch(Execution{}, "test", reached, 2,
                     FadeMoments{vector(0),
                                 {vector(3), vector(6), vector(9)},
                                 pml::exit_faces(twins_.domain, setup.dt, leaving_->fading()),
                                 {v[0], v[1], v[2]}});
    }
    for (int n = 3; n < 12; ++n)
      divide_by_volumes(fields_[n], setup.grid.stagger(n < 9 ? electric : magnetic, n % 3));
  }

  std::vector<attached::Particle> particles;

 private:
  Vector<double> vector(int n) const {
    return {{fields_[n].array(), fields_[n + 1].array(), fields_[n + 2].array()}};
  }

  void divide_by_volumes(Field<double>& field, Stagger stagger) const {
    const Grid& grid = twins_.setup.grid;
    Values values = field.read(Execution{}, all_);
    for_each_point(all_, [&](const Index& p) {
      const double radius = std::max(grid.position(1, p[1], stagger), grid.cell_size[1] / 8);
      const double depth =
          grid.dimensions() == 3 ? grid.cell_size[2] : (grid.cylindrical() ? 2 * pi * radius : 1);
      values[offset_in(all_, p)] /= grid.cell_size[0] * grid.cell_size[1] * depth * twins_.setup.dt;
    });
    field.write(Execution{}, all_, values);
  }

  BoxedTwins& twins_;
  Box all_;
  std::vector<Field<double>> fields_;
  std::shared_ptr<pml::LeavingCharges<double>> leaving_;
};

/// Just beyond a face, and on its way out at any angle.
attached::Particle leaver(const Grid& grid, int axis, int side, std::mt19937& random) {
  std::uniform_real_distribution<double> uniform;
  attached::Particle particle{{}, {}, 20 * uniform(random) - 10};
  for (int a = 0; a < 3; ++a) {
    particle.position[a] =
        a < grid.dimensions() ? std::pow(uniform(random), 2) * grid.length(a) : 0;
    particle.momentum[a] = 3 * uniform(random) - 1.5;
  }
  particle.position[axis] =
      side == low ? -0.2 * uniform(random) : grid.length(axis) + 0.2 * uniform(random);
  particle.momentum[axis] = (side == low ? -1 : 1) * (0.3 + 2 * uniform(random));
  const std::complex<double> turn = std::polar(1.0, grid.cylindrical() ? 6 * uniform(random) : 0);
  for (Point* vector : {&particle.position, &particle.momentum}) {
    const std::complex<double> across = turn * std::complex((*vector)[1], (*vector)[2]);
    *vector = {(*vector)[0], across.real(), across.imag()};
  }
  return particle;
}

}  // namespace

TEST_CASE("Particles that attached layers take over drive them as they do the native solver",
          "[hosts][ranks]") {
  const Geometry geometry = GENERATE(all_geometries());
  const int order = GENERATE(1, 2, 3, 4);
  if ((geometry == Geometry::cartesian_3d || on_several_ranks()) && order != 2) return;
  CAPTURE(geometry, order);
  const int stencil = geometry == Geometry::azimuthal_modes ? order % 2 : order;
  attached::Setup setup = roomy_setup(geometry, stencil_number(stencil));
  setup.grid.origin = {};
  setup.profiles = on_all_faces<pml::Profile>(pml::Polynomial{4, 2, 1, 1, 0});
  BoxedTwins twins(setup, all_axes);
  twins.options.shape = {order, {order == 3 ? 1 : 0, order == 1 ? 2 : 0, 0}};
  twins.options.plasma = [](const Index& p, Stagger) { return 0.3 + 0.2 * std::sin(p[0] + p[1]); };
  attached::detail::add_fluid(twins.native, setup.profiles, twins.options.shape)
      ->set_density(Execution{}, twins.options.plasma, {}, {},
                    attached::detail::fluid_share(twins.domain, setup.dt, twins.options.shape));
  NativeParticles native(twins);
  twins.attach();
  std::mt19937 random(order);
  const mpi::Communicator ranks;
  for (int step = 0; step < 7; ++step) {
    std::vector<attached::Particle> own;
    if (const int face = step;
        face < 2 * setup.grid.dimensions() && setup.faces[face / 2][face % 2].absorbs()) {
      native.particles.push_back(leaver(setup.grid, face / 2, face % 2, random));
      if (step % ranks.size() == ranks.rank()) own.push_back(native.particles.back());
    }
    twins.layers->add_leaving(own);
    if (step == 2) twins.cut_anew(only(1), true);
    if (step == 5) twins.cut_anew(all_axes, false);
    native.deposit_and_move();
    twins.push_b(Push::whole);
    twins.push_e();
  }
  CHECK(twins.error() < 1e-12);
  CHECK_THROWS_WITH(twins.layers->add_leaving({{{5, 4, 4}, {1, 0, 0}, 1}}),
                    mentions("inside the grid"));
  CHECK_THROWS_WITH(twins.layers->add_leaving({{{-1, 4, 4}, {NAN, 0, 0}, 1}}),
                    mentions("not finite"));
}

}  // namespace anechoic::test
