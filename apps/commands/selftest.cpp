#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/models/model.hpp>
#include <anechoic/apps/output/build_description.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/core/detail/halo/exchange.hpp>
#include <anechoic/core/detail/memory/host_reference.hpp>
#include <anechoic/core/field.hpp>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <numeric>

namespace anechoic::app {
namespace {

using Overrides = std::vector<std::string>;

// Both solvers with layers, walls, sources, plasma and a window.
const char* const everything = R"toml(
grid = { geometry = "2d", cells = [40, 14], cell_size = [0.5, 0.8] }
time = { dt = 0.25, steps = 100 }
window = { start = 15 }
plasma.density = "0.01*(1 + sin(x))"
laser = [{ a0 = 1, waist = 7, duration = 7, peak_time = 12 }]
current = [{ Jx = "exp(-(x - 10)^2/9)", time = "sin(t)" }]
maxwell.pml = { cells = 5, profile = "polynomial" }
envelope = { initial = "cos(x - t)", pml = { cells = 4, profile = "polynomial" } }
)toml";

// Particles that cross faces and the axis, and are sorted, smoothed and loaded by a window.
const char* const moving_plasma = R"toml(
grid = { geometry = "2d", cells = [12, 6], cell_size = [0.5, 0.8] }
time = { dt = 0.25, steps = 20 }
window = { start = 3 }
maxwell.pml = { cells = 2, profile = "polynomial" }
particles = { smoothing = 1, applied.Bx = "0.1*x" }
species = [
  { name = "hot", density = "0.1*(x < 3)", temperature = 0.1, momentum = [1, 0, 0], pusher = "vay", own_field = false },
  { name = "held", density = "0.1*(x > 5)", temperature = "0.02*x", boundaries = "thermal" },
  { name = "ions", density = "0.1*(x > 5)", charge = 1, frozen = true },
]
)toml";

// An envelope that pushes electrons, and strips the ions that release more.
const char* const pushed_plasma = R"toml(
grid = { geometry = "2d", cells = [12, 6], cell_size = [0.5, 0.8] }
time = { dt = 0.25, steps = 20 }
window = { start = 3 }
maxwell.pml = { cells = 2, profile = "polynomial" }
species = [
  { name = "electrons", density = 0.05, temperature = 0.01 },
  { name = "helium", element = "He", density = 0.01, pusher = "higuera-cary", ionise_into = "electrons" },
]
[envelope]
ponderomotive = true
initial = "exp(-(x - t - 3)^2/4)"
pml = { cells = 2, profile = "polynomial" }
)toml";

struct Theory {
  const char* name;
  const char* deck;
  const char* scalar;
  double end_over_start;
  double tolerance;
};

std::vector<Theory> theories() {
  return {{"a cavity mode in 3D", R"toml(
grid = { geometry = "3d", cells = [32, 32, 32], length = ["pi", "pi", "pi"] }
time = { dt = 0.02, steps = 100 }
maxwell = { boundaries = "pec", initial.Ez = "sin(x)*sin(y)" })toml",
           "energy_E", std::pow(std::cos(2 * std::sqrt(2)), 2), 2e-3},
          {"a bunch that takes its field along", R"toml(
grid = { geometry = "2d", cells = [16, 8], cell_size = [0.5, 0.8] }
time = { dt = 0.4, steps = 100 }
maxwell.pml.cells = 6
species = [{ name = "e", bunch = { charge = 1e-3, particles = 16, centre = [3, 3.2], size = [0.7, 0.7], energy = 20 } }])toml",
           "energy", 0, 1e-2},
          {"a plasma oscillation in modes", R"toml(
grid = { geometry = "am", cells = [32, 8], length = ["2*pi", 800] }
time = { dt = 0.01, steps = 200 }
plasma.density = 0.25
maxwell = { boundaries = { x = "periodic", r = "pec" }, initial.Er = "r" })toml",
           "energy_E", std::pow(std::cos(1), 2), 2e-3},
          {"a Gaussian envelope after a Rayleigh length", R"toml(
grid = { geometry = "am", cells = [8, 100], cell_size = [10, 2] }
time = { dt = 1, steps = 1250 }
envelope = { boundaries = { x = "periodic", r = "pml" }, initial = "exp(-(r/50)^2)" })toml",
           "peak_A", std::sqrt(0.5), 2e-3},
          {"a pulse leaving through the layers", R"toml(
grid = { geometry = "2d", cells = [160, 8], cell_size = [0.4, 1], origin = [-32, 0] }
time.end = 90
maxwell = { boundaries = { x = "pml", y = "periodic" }, initial.Ez = "sin(x)*exp(-(x/7)^2)" })toml",
           "peak_E", 0, 1e-5}};
}

class Trial {
 public:
  Trial(const std::string& deck, const Overrides& overrides, const mpi::Communicator& ranks)
      : settings_(read_settings(deck, "selftest", overrides)),
        layers_(plan_layers(settings_, ranks)),
        models_(make_models({settings_, layers_, ranks})) {
    for (const auto& model : models_) model->start();
  }

  Trial& run() {
    for (const auto& model : models_) model->advance(settings_.steps);
    return *this;
  }

  double scalar(const std::string& name) const {
    const std::vector<Scalar> row = models_.front()->scalars();
    return std::find_if(row.begin(), row.end(), [&](const Scalar& one) { return one.name == name; })
        ->value;
  }

  std::vector<double> state() const {
    std::vector<double> all;
    for (const io::StoredField& field : state_of(models_)) {
      const std::vector<double> values = field.read(field.owned);
      all.insert(all.end(), values.begin(), values.end());
    }
    return all;
  }

 private:
  Settings settings_;
  LayerPlan layers_;
  Models models_;
};

double difference_from_host(const char* deck, Overrides overrides, const mpi::Communicator& ranks) {
  const std::vector<double> device = Trial(deck, overrides, ranks).run().state();
  const detail::HostReference on_host;
  overrides.emplace_back("parallel.fused_steps=0");
  const std::vector<double> host = Trial(deck, overrides, ranks).run().state();
  double difference = 0;
  double peak = 0;
  for (std::size_t n = 0; n < host.size(); ++n) {
    difference =
        std::isfinite(device[n]) ? std::max(difference, std::abs(device[n] - host[n])) : HUGE_VAL;
    peak = std::max(peak, std::abs(host[n]));
  }
  return ranks.max(difference) / ranks.max(peak);
}

/// A variant of `everything`, for the decks with particles.
Overrides with_room_for(Overrides overrides, const mpi::Communicator& ranks) {
  const auto of_envelope = [](const std::string& one) { return one.rfind("envelope", 0) == 0; };
  overrides.erase(std::remove_if(overrides.begin(), overrides.end(), of_envelope), overrides.end());
  overrides.push_back(text("grid.cells[0]=", std::max(12, 3 * ranks.size())));
  return overrides;
}

// Each rank sends to the next, or to itself if alone. Small messages take another way through most
// MPIs, so only a large one shows that the direct path works.
double large_halo_error(const mpi::Communicator& ranks) {
  const Box box{{}, {1, 1024, 1024}};
  const std::size_t bytes = box.volume() * sizeof(double);
  const int next = (ranks.rank() + 1) % ranks.size();
  const int previous = (ranks.rank() + ranks.size() - 1) % ranks.size();
  const auto values_of = [&](int rank) {
    std::vector<double> values(box.volume());
    std::iota(values.begin(), values.end(), 1.0 * rank * static_cast<double>(values.size()));
    return values;
  };
  const auto array = [&](void* memory) { return packed_array(static_cast<double*>(memory), box); };
  const Partition partition = ranks.partition({ranks.size(), 1, 1});
  detail::Exchange exchange(*partition.transport, {{next, 0, nullptr, bytes}},
                            {{previous, 0, nullptr, bytes}});
  const Execution execution;
  detail::write_array(execution, array(exchange.outbox()), box, 2, values_of(ranks.rank()));
  exchange.start(execution);
  exchange.finish(execution);
  const bool whole =
      detail::read_array(execution, array(exchange.inbox()), box, 2) == values_of(previous);
  return ranks.max(whole ? 0.0 : 1.0);
}

// In a periodic square, each cos mx cos ny of the charge gives E the energy π²/2(m² + n²).
double poisson_error(const std::string& precision, const mpi::Communicator& ranks) {
  const Trial trial(R"toml(
grid = { geometry = "2d", cells = [64, 64], length = ["2*pi", "2*pi"] }
time.steps = 0
maxwell = { boundaries = "periodic", initial.rho = "cos(x)*cos(y) + cos(2*x)*cos(y)" })toml",
                    {"precision=" + precision}, ranks);
  return std::abs(trial.scalar("energy_E") / (pi * pi / 4 + pi * pi / 10) - 1);
}

// Cold electrons that start with a ripple in their velocity pass its energy to the field, as
// sin² ωp t.
const char* const particles = R"toml(
grid = { geometry = "3d", cells = ["n", 2, 2], length = ["2*pi", 1, 1] }
time = { dt = "1/n", end = 0.5 }
maxwell.boundaries = "periodic"
species = [{ name = "e", density = 4, momentum = ["1e-3*sin(x)", 0, 0], per_cell = [2, 1, 1] }]
)toml";

}  // namespace

int selftest(const mpi::Communicator& ranks) {
  int checks = 0;
  int failures = 0;
  const auto report = [&](const std::string& name, double error, double tolerance) {
    ++checks;
    failures += error <= tolerance ? 0 : 1;
    if (ranks.rank() != 0) return;
    std::cout << (error <= tolerance ? "ok    " : "FAIL  ") << std::left << std::setw(70) << name
              << scientific(error) << " (at most " << scientific(tolerance, 0) << ")" << std::endl;
  };
  // The halos' path is printed before its test, so that it is on the screen if MPI crashes.
  if (ranks.rank() == 0) std::cout << "Halos are " << describe_halo_path() << "." << std::endl;
  report("a halo of 8 MB arrives whole", large_halo_error(ranks), 0);
  std::vector<std::pair<std::string, Overrides>> variants{
      {"2D",
       {"maxwell.boundaries={x='pml', y=['pec', 'silver-muller']}", "envelope.pml.scheme=chain"}},
      {"3D",
       {"grid={geometry='3d', cells=[40, 6, 7], cell_size=[0.5, 0.8, 0.9]}",
        "maxwell.pml.alpha=0.05"}},
      {"modes", {"grid.geometry=am", "grid.modes=2", "window.velocity=0.95"}}};
  const auto with = [&](std::size_t variant, const Overrides& more) {
    Overrides overrides = variants[variant].second;
    overrides.insert(overrides.end(), more.begin(), more.end());
    return overrides;
  };
  for (std::size_t n = 0; n < 3; ++n)
    variants.emplace_back(variants[n].first + ", ndfx", with(n, {"maxwell.stencil=ndfx"}));
  const std::size_t with_particles = variants.size();
  variants.emplace_back("2D, ckc", with(0, {"maxwell.stencil=ckc", "maxwell.boundaries.y='pec'"}));
  variants.emplace_back("3D, lehe", with(1, {"maxwell.stencil=lehe"}));

  for (const std::string precision : {"double", "single"}) {
    for (std::size_t n = 0; n < variants.size(); ++n) {
      const std::string& name = variants[n].first;
      const Overrides overrides = with(n, {"precision=" + precision});
      report(text(precision, ", against the host: all solvers and sources in ", name),
             difference_from_host(everything, overrides, ranks),
             precision == "double" ? 1e-11 : 1e-3);
      if (n >= with_particles) continue;
      report(text(precision, ", against the host: particles in ", name),
             difference_from_host(moving_plasma, with_room_for(overrides, ranks), ranks),
             precision == "double" ? 1e-10 : 1e-3);
      report(text(precision, ", against the host: an envelope that ionises in ", name),
             difference_from_host(pushed_plasma, with_room_for(overrides, ranks), ranks),
             precision == "double" ? 1e-10 : 1e-3);
    }
    for (const Theory& theory : theories()) {
      Trial trial(theory.deck, {"precision=" + precision}, ranks);
      const double start = trial.scalar(theory.scalar);
      report(text(precision, ", against theory: ", theory.name),
             std::abs(trial.run().scalar(theory.scalar) / start - theory.end_over_start),
             theory.tolerance);
    }
    report(text(precision, ", against theory: the Poisson solve"), poisson_error(precision, ranks),
           5e-3);
  }
  Trial plasma(particles, {text("constants.n=", 64 * (1 + (ranks.size() - 1) / 16))}, ranks);
  const double kinetic = plasma.scalar("kinetic_energy");
  report("double, against theory: a plasma oscillation of particles",
         std::abs(plasma.run().scalar("energy_E") / kinetic - std::pow(std::sin(1), 2)), 1e-2);
  report("double, against theory: Gauss's law with particles", plasma.scalar("gauss_error"), 1e-11);
  if (ranks.rank() == 0) {
    std::cout << (failures == 0 ? text("All ", checks, " checks passed.")
                                : text(failures, " of ", checks, " checks failed."))
              << "\n";
  }
  return failures == 0 ? 0 : exit_failure;
}

}  // namespace anechoic::app
