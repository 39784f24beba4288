#include <anechoic/apps/simulation/model.hpp>
#include <anechoic/apps/simulation/sampling.hpp>
#include <anechoic/core/slabs.hpp>
#include <anechoic/envelope/derived.hpp>

namespace anechoic::app {
namespace {

template <class Real>
envelope::Solver<Real> make_solver(const Setup& setup) {
  const EnvelopeSettings& laser = *setup.settings.envelope;
  Grid grid = setup.settings.grid;
  grid.modes = 1;
  envelope::Options options{profiles_of(setup.layers, "envelope"), laser.scheme, {}};
  if (laser.max_susceptibility > 0) options.max_susceptibility = laser.max_susceptibility;
  return {setup.domain(grid, laser.faces), setup.settings.dt, options};
}

template <class Real>
class EnvelopeModel : public Model {
 public:
  explicit EnvelopeModel(const Setup& setup)
      : settings_(setup.settings),
        laser_(*setup.settings.envelope),
        ranks_(setup.ranks),
        solver_(make_solver<Real>(setup)) {
    if (laser_.max_susceptibility == 0) return;
    const Grid& grid = solver_.domain().grid();
    for (const Box& part : slabs(solver_.domain().owned())) {
      solver_.susceptibility().write(execution_, part,
                                     evaluate(laser_.susceptibility, grid, 0, part));
    }
  }

  void start() override {
    set_level(solver_.current(), 0);
    set_level(solver_.previous(), -settings_.dt);
    solver_.start(execution_);
  }

  void fuse(int steps) override { solver_.set_sweep({steps}); }

  void advance(std::int64_t steps) override {
    solver_.step(execution_, static_cast<int>(steps));
    execution_.fence();
  }

  std::vector<Scalar> scalars() override {
    const envelope::Totals own = envelope::measure(execution_, solver_);
    const std::vector<double> peak = ranks_.max({own.peak, own.peak_electric});
    return {{"envelope_energy", ranks_.sum(own.energy)},
            {"peak_A", peak[0]},
            {"peak_envelope_E", peak[1]}};
  }

  std::vector<io::Mesh> meshes() override {
    const auto sample = [this](const Box& box) {
      return std::vector{solver_.current().re.read(execution_, box),
                         solver_.current().im.read(execution_, box)};
    };
    return {{io::Quantity::envelope, solver_.domain().grid(), solver_.domain().owned(),
             settings_.single_precision, sample}};
  }

 private:
  void set_level(envelope::ComplexField<Real>& level, double time) {
    const Grid& grid = solver_.domain().grid();
    for (const Box& part : slabs(intersection(grid.closed_box(0), solver_.domain().owned()))) {
      level.re.write(execution_, part, evaluate(laser_.initial.real, grid, 0, part, time));
      level.im.write(execution_, part, evaluate(laser_.initial.imaginary, grid, 0, part, time));
    }
  }

  const Settings& settings_;
  const EnvelopeSettings& laser_;
  mpi::Communicator ranks_;
  Execution execution_;
  envelope::Solver<Real> solver_;
};

}  // namespace

template <class Real>
std::unique_ptr<Model> make_envelope_model(const Setup& setup) {
  return std::make_unique<EnvelopeModel<Real>>(setup);
}

template std::unique_ptr<Model> make_envelope_model<float>(const Setup&);
template std::unique_ptr<Model> make_envelope_model<double>(const Setup&);

}  // namespace anechoic::app
