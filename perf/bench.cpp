#include <algorithm>
#include <anechoic/apps/models/model.hpp>
#include <anechoic/apps/output/build_description.hpp>
#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/output/summary.hpp>
#include <anechoic/apps/pic/storage/bins.hpp>
#include <anechoic/apps/plan/footprint.hpp>
#include <anechoic/apps/run/stretch.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/python.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/apps/support/stopwatch.hpp>
#include <anechoic/core/mpi/detail/transport.hpp>
#include <anechoic/perf/bench.hpp>
#include <anechoic/perf/probes.hpp>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>
#include <set>

namespace anechoic::perf {
namespace {

using app::text;
using Json = nlohmann::ordered_json;

constexpr int bench_format = 1;

struct Solver {
  std::string name;
  app::SolverKind kind;
  std::string geometry;
  std::vector<int> reference_cells;
  int layer_cells;
  /// The reals a cell that separate passes over B and E, or one over the envelope, have to move.
  int roofline_reals;
  std::string more{};        ///< The end of the deck, which is in the solver's section.
  int particles_a_cell = 0;  ///< For the plasmas that Smilei is timed on too.
  bool ponderomotive = false;
};

// What a wakefield run adds to the bare solver.
const char* const production = R"toml(
[window]
[plasma]
density = "0.01*min(1, x/100)"
[[probe]]
position = [0, 0]
follow_window = true
)toml";

const char* const pulse_in_plasma = R"toml(
[envelope]
boundaries = 'reflective'
ponderomotive = true
initial = "exp(-((x - t - 40)/20)^2 - (r/40)^2)"
)toml";

std::string warm_plasma(const std::string& per_cell) {
  return "[[species]]\nname = 'e'\ndensity = 0.01\ntemperature = 0.002\nboundaries = "
         "'reflect'\nper_cell = " +
         per_cell;
}

std::vector<Solver> solvers() {
  const auto [maxwell, envelope] = app::solver_kinds;
  return {{"3d", maxwell, "3d", {192, 192, 192}, 10, 18},
          {"2d", maxwell, "2d", {4352, 2560}, 20, 18},
          // Two modes are three real planes, since mode 0 is real.
          {"am", maxwell, "am", {2816, 512}, 20, 3 * 18},
          // The plasma's current is read and written, and its density read.
          {"production", maxwell, "am", {2816, 512}, 20, 3 * 24 + 3, production},
          {"pic",
           maxwell,
           "3d",
           {32, 32, 32},
           10,
           18,
           "[[species]]\nname = 'e'\ndensity = 0.1\ntemperature = 1e-4\n"},
          {"pic-2d", maxwell, "2d", {256, 256}, 0, 18, warm_plasma("[4, 4]"), 16},
          {"pic-3d", maxwell, "3d", {48, 48, 48}, 0, 18, warm_plasma("[2, 2, 4]"), 16},
          {"pic-am", maxwell, "am", {256, 128}, 0, 3 * 18, warm_plasma("[2, 2, 8]"), 32},
          {"pic-envelope",
           maxwell,
           "am",
           {256, 256},
           0,
           18 + 6,
           warm_plasma("[2, 2, 4]") + pulse_in_plasma,
           16,
           true},
          {"envelope-3d", envelope, "3d", {192, 192, 192}, 10, 6},
          {"envelope-2d", envelope, "2d", {2816, 832}, 20, 6},
          {"envelope-am", envelope, "am", {2816, 416}, 20, 6}};
}

struct Case {
  Solver solver;
  std::vector<int> cells;
  int layer_cells;
  std::string precision;
  std::string stencil;

  std::string deck() const {
    const bool modes =
        solver.kind == app::SolverKind::maxwell && solver.geometry == "am" && !solver.ponderomotive;
    const bool plasma = solver.particles_a_cell > 0;
    std::string walls = solver.kind == app::SolverKind::maxwell ? "'pec'" : "'reflective'";
    if (plasma) walls = modes ? "{ x = 'periodic', r = 'buneman' }" : "'periodic'";
    if (solver.ponderomotive) walls = "{ x = 'silver-muller', r = 'buneman' }";
    return text(
        "precision = '", precision, "'\ntime.steps = 100000\n", plasma ? "time.dt = 0.2\n" : "",
        "output.face_energies = ", solver.name == "production" ? "true" : "false",
        "\n[grid]\ngeometry = '", solver.geometry, "'\ncells = ", Json(cells),
        "\ncell_size = ", Json(std::vector(cells.size(), plasma ? 0.5 : 0.25)),
        modes ? "\nmodes = 2" : "", "\n[", name_of(solver.kind),
        "]\nboundaries = ", layer_cells > 0 ? "'pml'" : walls, "\npml.cells = ", layer_cells,
        stencil.empty() ? "" : "\nstencil = '" + stencil + "'", "\n", solver.more);
  }
};

std::vector<Case> list_cases(const BenchOptions& options, int workers) {
  std::vector<Case> cases;
  for (const Solver& solver : solvers()) {
    if (std::count(options.solvers.begin(), options.solvers.end(), solver.name) == 0) continue;
    for (const double scale : options.scales) {
      std::vector<int> cells = solver.reference_cells;
      for (int& count : cells) count = std::max(4, static_cast<int>(std::lround(count * scale)));
      if (options.weak) cells[0] *= workers;
      for (const std::string& precision : options.precisions) {
        for (const int layer_cells : std::set{0, solver.layer_cells}) {
          if (solver.name == "production" && layer_cells == 0) continue;
          cases.push_back({solver, cells, layer_cells, precision, options.stencil});
        }
      }
    }
  }
  return cases;
}

Json spread(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  const double median = (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
  return {{"median", median}, {"min", values.front()}, {"max", values.back()}};
}

Json measure(const Case& one, int repeats, double bandwidth, const mpi::Communicator& ranks) {
  const app::Settings settings = app::read_settings(one.deck(), "bench", {});
  app::require_memory(settings, ranks);
  const app::LayerPlan layers = app::plan_layers(settings, ranks);
  app::Models models;
  const double bytes = ranks.sum(bytes_kept([&] {
    models = app::make_models({settings, layers, ranks});
    // Particles are loaded at the start, and fields only borrow memory there.
    for (const auto& each : models) {
      if (!settings.species.empty()) each->start();
    }
  }));
  app::Model& model = *models.front();
  if (settings.species.empty()) model.start();
  app::Probes probes({settings, layers, ranks}, models);
  std::int64_t step = 0;
  const auto advance = [&](std::int64_t steps) {
    app::run_stretch(models, probes, step, steps);
    probes.take_readings();
    step += steps;
  };

  const double cells = app::physical_cells(settings.grid);
  const auto rate = [&](std::int64_t steps) {
    ranks.barrier();
    const app::Stopwatch clock;
    advance(steps);
    return cells * static_cast<double>(steps) / ranks.max(clock.seconds()) / 1e6;
  };
  constexpr double seconds_a_timing = 0.15;
  // Particles are timed from one sort to another.
  const std::int64_t sweep = settings.species.empty()
                                 ? settings.fused_steps
                                 : pic::steps_between_sorts(settings.grid, settings.dt);
  const double sweeps = seconds_a_timing * rate(sweep) * 1e6 / cells / static_cast<double>(sweep);
  const std::int64_t steps = sweep * std::llround(std::ceil(sweeps));
  std::vector<double> rates(repeats);
  const mpi::detail::Traffic before = mpi::detail::traffic();
  for (double& timing : rates) timing = rate(steps);
  const auto per_step = [&](double mpi::detail::Traffic::*part) {
    return ranks.max(mpi::detail::traffic().*part - before.*part) /
           static_cast<double>(steps * repeats);
  };

  const double roofline_bytes = one.solver.roofline_reals * (settings.single_precision ? 4.0 : 8.0);
  Json result{{"solver", one.solver.name},
              {"cells", one.cells},
              {"layer_cells", one.layer_cells},
              {"precision", one.precision},
              {"steps", steps},
              {"mcells_per_second", spread(rates)},
              {"halo_messages_per_step", per_step(&mpi::detail::Traffic::messages)},
              {"halo_bytes_per_step", per_step(&mpi::detail::Traffic::bytes)},
              {"memory_bytes_per_cell", bytes / cells},
              {"roofline_bytes_per_cell", roofline_bytes}};
  const double median = result["mcells_per_second"]["median"];
  result["roofline_fraction"] = median * 1e6 * roofline_bytes / bandwidth;

  for (const app::Scalar& scalar :
       settings.species.empty() ? std::vector<app::Scalar>{} : model.scalars()) {
    if (scalar.name == "particles") result["mparticles_per_second"] = median * scalar.value / cells;
  }

  for (const auto& each : models) each->fuse(0);
  const std::int64_t fewer = steps / 2;
  for (double& timing : rates) timing = rate(fewer);
  result["unfused_mcells_per_second"] = spread(rates)["median"];
  for (const auto& [label, seconds] : time_kernels([&] { advance(fewer); })) {
    result["kernel_seconds_per_step"][label] = seconds / static_cast<double>(fewer);
  }
  constexpr int counted_steps = 32;
  const Events events = count_events([&] { advance(counted_steps); });
  result["launches_per_step"] = events.launches / counted_steps;
  result["synchronisations_per_step"] = events.synchronisations / counted_steps;
  result["allocations_per_step"] = events.allocations / counted_steps;
  return result;
}

/// Adds under `key` what the script of that name measures of another code.
void add_peer(Json& result, const std::string& key, const std::string& name,
              const std::optional<app::Python>& python, const Json& problem) {
  std::string output;
  if (python && python->run(key + "_rate.py", {problem.dump()}, &output) == 0) {
    std::istringstream(output) >> result[key];
  } else {
    std::cerr << "warning: " << name << " failed on this case\n";
  }
}

void print_row(const std::vector<std::string>& columns) {
  constexpr std::array<int, 11> widths{13, 15, 7, 10, 12, 6, 11, 9, 9, 8, 18};
  for (std::size_t n = 0; n < columns.size(); ++n) {
    std::cout << (n < 2 ? std::left : std::right) << std::setw(widths.at(n)) << columns[n];
  }
  std::cout << std::endl;
}

std::string against_peer(const Json& result) {
  const auto times = [](double ours, double theirs) {
    return text(std::fixed, std::setprecision(1), ours / theirs, "x");
  };
  if (result.contains("smilei"))
    return times(result["mparticles_per_second"], result["smilei"]["mparticles_per_second"]) +
           " Smilei";
  if (!result.contains("meep")) return "";
  const double meep = result["meep"]["mcells_per_second"];
  return times(result["mcells_per_second"]["median"], meep) + ", " +
         times(result["unfused_mcells_per_second"], meep) + " Meep";
}

void print_result(const Json& result) {
  const Json& rate = result["mcells_per_second"];
  const bool particles = result.contains("mparticles_per_second");
  const double in_a_cell =
      particles ? result["mparticles_per_second"].get<double>() / rate["median"].get<double>() : 1;
  const auto shown = [&](double mcells) { return app::millions(1e6 * mcells * in_a_cell); };
  const auto whole = [](double value) { return text(std::lround(value)); };
  print_row({result["solver"], result["cells"].dump(), result["layer_cells"].dump(),
             result["precision"], particles ? "Mparticle/s" : "Mcell/s", shown(rate["median"]),
             shown(rate["min"]) + "-" + shown(rate["max"]),
             shown(result["unfused_mcells_per_second"]),
             particles ? "" : whole(100 * result["roofline_fraction"].get<double>()) + " %",
             whole(result["memory_bytes_per_cell"]), against_peer(result)});
  if (result["solver"] == "production") {
    std::cout << "  a step takes " << std::setprecision(3)
              << result["launches_per_step"].get<double>() << " launches, "
              << result["synchronisations_per_step"].get<double>() << " synchronisations and "
              << result["allocations_per_step"].get<double>() << " allocations\n";
  }
}

}  // namespace

std::vector<std::string> solver_names() {
  std::vector<std::string> names;
  for (const Solver& solver : solvers()) names.push_back(solver.name);
  return names;
}

int bench(const BenchOptions& options, const mpi::Communicator& ranks) {
  const bool speaks = ranks.rank() == 0;
  const double bandwidth = memory_bandwidth(ranks);
  Json report{{"format", bench_format}, {"ranks", ranks.size()},  {"threads", cpu_threads()},
              {"weak", options.weak},   {"bandwidth", bandwidth}, {"benchmarks", Json::array()}};
  for (const auto& [name, value] : app::describe_build()) report["build"][name] = value;
  if (speaks) {
    std::cout << report["build"]["back_end"].get<std::string>() << " on "
              << report["build"]["device"].get<std::string>() << ", " << ranks.size()
              << " rank(s), " << app::byte_size(bandwidth) << "/s\n";
    print_row({"solver", "cells", "layers", "precision", "unit", "rate", "range", "unfused",
               "roofline", "B/cell", "peer"});
  }
  // Meep runs on one core, which compares with one rank alone.
  const auto python =
      options.meep && ranks.size() == 1 ? app::Python::find({"meep"}) : std::nullopt;
  for (const Case& one : list_cases(options, ranks.size() * cpu_threads())) {
    Json result = measure(one, options.repeats, bandwidth, ranks);
    if (python && one.solver.name == one.solver.geometry && one.precision == "double" &&
        one.layer_cells > 0 && one.cells == one.solver.reference_cells) {
      add_peer(
          result, "meep", "Meep", python,
          {{"solver", one.solver.name}, {"cells", one.cells}, {"layer_cells", one.layer_cells}});
    }
    if (!options.smilei.empty() && ranks.size() == 1 && one.solver.particles_a_cell > 0 &&
        one.precision == "double" && one.cells == one.solver.reference_cells) {
      add_peer(result, "smilei", "Smilei", app::Python::find({}),
               {{"program", options.smilei},
                {"geometry", one.solver.geometry},
                {"cells", one.cells},
                {"per_cell", one.solver.particles_a_cell},
                {"envelope", one.solver.ponderomotive}});
    }
    report["benchmarks"].push_back(result);
    app::on_first_rank(ranks, [&] {
      print_result(result);
      if (!options.json.empty()) app::write_text_file(options.json, report.dump(1) + "\n");
    });
  }
  return 0;
}

}  // namespace anechoic::perf
