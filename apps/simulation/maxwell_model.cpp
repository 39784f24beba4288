#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/apps/simulation/model.hpp>
#include <anechoic/apps/simulation/sampling.hpp>
#include <anechoic/core/current.hpp>
#include <anechoic/core/diagnostics.hpp>
#include <anechoic/core/slabs.hpp>
#include <anechoic/pml/maxwell.hpp>

namespace anechoic::app {
namespace {

template <class Real>
Maxwell<Real> make_solver(const Setup& setup) {
  const Settings& settings = setup.settings;
  const auto make =
      settings.grid.cylindrical() ? am_modes::make_solver<Real> : pml::make_solver<Real>;
  return make(setup.domain(settings.grid, settings.maxwell->faces), settings.dt,
              profiles_of(setup.layers, "maxwell"));
}

template <class Real>
class MaxwellModel : public Model {
 public:
  explicit MaxwellModel(const Setup& setup)
      : settings_(setup.settings),
        maxwell_(*setup.settings.maxwell),
        ranks_(setup.ranks),
        solver_(make_solver<Real>(setup)) {
    for (const CurrentSettings& current : maxwell_.currents) {
      for (const ComponentFormula& formula : current.density) add_current(formula, current.time);
    }
  }

  void start() override {
    for (const auto& formula : maxwell_.initial_e) add_initial(FieldKind::electric, formula);
    for (const auto& formula : maxwell_.initial_b) add_initial(FieldKind::magnetic, formula);
    solver_.start(execution_);
  }

  void fuse(int steps) override { solver_.set_sweep({2 * steps}); }

  void advance(std::int64_t steps) override {
    solver_.step(execution_, static_cast<int>(steps));
    execution_.fence();
  }

  std::vector<Scalar> scalars() override {
    solver_.refresh_ghosts(execution_);
    const FieldTotals own = measure(execution_, solver_);
    const std::vector<double> energy = ranks_.sum({own.electric_energy, own.magnetic_energy});
    const std::vector<double> peak = ranks_.max({own.peak_e, own.peak_b});
    return {{"energy", energy[0] + energy[1]},
            {"energy_E", energy[0]},
            {"energy_B", energy[1]},
            {"peak_E", peak[0]},
            {"peak_B", peak[1]}};
  }

  std::vector<io::Mesh> meshes() override {
    solver_.refresh_ghosts(execution_);
    const auto mesh = [&](io::Quantity quantity, FieldKind kind) {
      return io::Mesh{
          quantity, settings_.grid, solver_.domain().owned(), settings_.single_precision,
          [this, kind](const Box& box) { return sample(execution_, solver_, kind, box); }};
    };
    return {mesh(io::Quantity::electric_field, FieldKind::electric),
            mesh(io::Quantity::magnetic_field, FieldKind::magnetic)};
  }

 private:
  void add_formula(Field<Real>& field, FieldKind kind, const ComponentFormula& formula) {
    const Grid& grid = settings_.grid;
    for (const Box& part : slabs(intersection(formula_box(formula, grid, kind), field.owned()))) {
      std::vector<double> values = field.read(execution_, part);
      const auto more = evaluate(formula.value, grid, grid.stagger(kind, formula.component), part);
      for (std::size_t n = 0; n < values.size(); ++n) values[n] += more[n];
      field.write(execution_, part, values);
    }
  }

  void add_initial(FieldKind kind, const ComponentFormula& formula) {
    add_formula(solver_.field(kind, formula.component), kind, formula);
  }

  void add_current(const ComponentFormula& formula, const Expression& time) {
    const auto current = std::make_shared<Current<Real>>(
        solver_.domain(), formula.component, significant_box(formula, solver_.domain(), ranks_),
        [time](double t) { return time({t}); });
    add_formula(current->density(), FieldKind::electric, formula);
    solver_.add(current);
  }

  const Settings& settings_;
  const MaxwellSettings& maxwell_;
  mpi::Communicator ranks_;
  Execution execution_;
  Maxwell<Real> solver_;
};

}  // namespace

template <class Real>
std::unique_ptr<Model> make_maxwell_model(const Setup& setup) {
  return std::make_unique<MaxwellModel<Real>>(setup);
}

template std::unique_ptr<Model> make_maxwell_model<float>(const Setup&);
template std::unique_ptr<Model> make_maxwell_model<double>(const Setup&);

}  // namespace anechoic::app
