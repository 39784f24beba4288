#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/pic/storage/particle.hpp>
#include <anechoic/apps/plan/checks.hpp>
#include <anechoic/apps/plan/footprint.hpp>
#include <anechoic/apps/plan/layer_plan.hpp>
#include <anechoic/apps/plan/slowdown.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/apps/support/warnings.hpp>
#include <iomanip>
#include <iostream>

namespace anechoic::app {
namespace {

void line(const std::string& name, const std::string& value) {
  std::cout << std::left << std::setw(13) << name << value << "\n";
}

std::string setting(const Settings& settings, const std::string& pointer) {
  return std::get<std::string>(settings.resolved.at(pointer));
}

void print_grid(const Settings& settings, const LayerPlan& plan) {
  const Grid& grid = settings.grid;
  line("grid", text(setting(settings, "/grid/geometry"),
                    grid.cylindrical() ? text(", ", grid.modes, " mode(s)") : "", ", ",
                    setting(settings, "/precision"), " precision"));
  for (int axis = 0; axis < settings.grid.given_axes(); ++axis) {
    line(text("  ", grid.axis_name(axis)),
         text(grid.cells[axis], " cells of ", grid.cell_size[axis], ", from ",
              grid.position(axis, 0), " to ", grid.position(axis, grid.cells[axis])));
  }
  line("time step",
       text(settings.dt, ", which is ", std::setprecision(4), settings.dt / settings.dt_limit,
            " of the limit ", std::setprecision(6), settings.dt_limit));
  line("steps", text(settings.steps, ", to t = ", settings.time_at(settings.steps)));
  if (!settings.species.empty()) {
    const ParticleTotals& all = settings.particles;
    line("particles", text("about ", std::setprecision(3), all.count, " at most",
                           all.count > all.likely_count ? ", with the gas fully stripped" : "",
                           settings.particles.continued.zero()
                               ? ""
                               : "; a fluid continues their plasma into the layers"));
  }
  line("memory", byte_size(footprint(settings, plan)));
}

void print_species(const Settings& settings, const pic::SpeciesSettings& species,
                   const SpeciesTotals& totals) {
  const DeckGrid& grid = settings.grid;
  const std::string name = species.name + (species.name.size() < 13 ? "" : " ");
  if (totals.particles == 0) return line(name, "none are loaded");
  const double coulombs = species.charge * totals.number * Units::elementary_charge *
                          pic::real_particles_per_unit(grid, settings.units);
  const int missing_axes = 3 - grid.position_axes();
  line(name, text(std::setprecision(4), coulombs * 1e12 * std::pow(1e-6, missing_axes),
                  std::array{" pC", " pC/um", " pC/um^2"}.at(missing_axes), " in ",
                  std::setprecision(3), totals.particles, species.test ? " test" : "", " particles",
                  totals.lies_ahead ? " along the way" : ""));
  const auto in_cells = [&](const std::string& what, const Point& lengths) {
    std::vector<std::string> parts;
    parts.reserve(grid.given_axes());
    for (int axis = 0; axis < grid.given_axes(); ++axis)
      parts.push_back(text(std::setprecision(3), lengths[axis] / grid.cell_size[axis], " along ",
                           grid.axis_name(axis)));
    line("", what + " in cells: " + join(parts, ", "));
  };
  Point size = totals.size;
  // With modes, that along y or z.
  if (grid.cylindrical()) size[1] = std::hypot(size[1], totals.centre[1]) / std::sqrt(2.0);
  in_cells("rms size", size);
  if (species.response() == 0) return;
  const double skin = 1 / std::sqrt(species.response() * totals.density);
  in_cells("skin depth", {skin, skin, skin});
  const double debye = totals.debye_length;
  if (std::isfinite(debye)) in_cells("Debye length", {debye, debye, debye});
}

void print_laser(const Settings& settings, const Laser& laser, int number) {
  const Grid& grid = settings.grid;
  const Units& units = settings.units;
  const bool flat = grid.geometry == Geometry::cartesian_2d;
  const double amount = laser.energy * joules_per_unit(units) / (flat ? units.length() : 1) /
                        (laser.continuous ? units.time() : 1);
  std::string energy =
      text(std::setprecision(4), amount, laser.continuous ? " W" : " J", flat ? "/m" : "");
  if (laser.energy_if_round)
    energy += text(" (", std::setprecision(4), *laser.energy_if_round * joules_per_unit(units),
                   " J in 3D)");
  line(text("laser[", number, "]"), text("a0 = ", std::setprecision(4), laser.peak, ", ",
                                         laser.unbounded ? "as wide as the box" : energy));
  std::vector<std::string> faces;
  for (int axis = 0; axis < 3; ++axis) {
    for (const int side : {low, high}) {
      if (laser.faces[axis][side]) faces.push_back(face_name(grid, axis, side));
    }
  }
  line("", text(std::fixed, std::setprecision(1), 100 * laser.share_in, " % gets in, ",
                laser.placed ? "placed" : "by way of " + join(faces, ", "), "; peak_time ",
                laser.peak_time));
  for (const Slowdown& slow : slowdowns_of(laser, settings)) {
    line("", text("slower than c by ", scientific(slow.by_mesh), " from the mesh of [",
                  name_of(slow.solver), "]",
                  slow.reddening < 1e-3 ? ""
                                        : text(" once reddened by ", std::setprecision(2),
                                               100 * slow.reddening, " %"),
                  slow.density > 0 ? ", and by " + scientific(slow.by_plasma) + " from the plasma"
                                   : ""));
  }
}

void print_faces(const Settings& settings, SolverKind solver, const LayerPlan& plan) {
  const ByFace<Face>& faces = settings.solver(solver)->faces;
  const Stencil& stencil = settings.solver(solver)->stencil;
  std::cout << name_of(solver)
            << (stencil.kind() == Stencil::yee ? "" : text(", stencil ", stencil.name())) << "\n";
  auto layer = plan.begin();
  for (const auto& [axis, side] : faces_of(settings.grid)) {
    const std::string face = "  " + face_name(settings.grid, axis, side);
    if (faces[axis][side].boundary == Boundary::axis || axis >= settings.grid.given_axes())
      continue;
    if (faces[axis][side].boundary != Boundary::layer) {
      line(face, setting(settings, text("/", name_of(solver), "/boundaries/",
                                        settings.grid.axis_name(axis), "/", side)));
      continue;
    }
    while (layer->solver != solver) ++layer;
    line(face, text("pml, ", layer->shape.cells, " cells, ", layer->describe_profile()));
    line("",
         text("predicted reflection ", scientific(layer->worst_reflection()), std::setprecision(3),
              " at worst, for frequencies ", layer->expected.band.min_frequency, " to ",
              layer->expected.band.max_frequency, " at ", layer->expected.band.min_angle * 180 / pi,
              " to ", layer->expected.band.max_angle * 180 / pi, " degrees"));
    line("", text("predicted echo ", scientific(layer->predicted_echo()),
                  " for the deck's spectrum", layer->has_near_fields() ? " and near fields" : ""));
    ++layer;
  }
}

/// A deck with many particles is usually checked on a smaller machine than it runs on.
void check_memory(const Settings& settings, const mpi::Communicator& ranks) {
  Settings fields_alone = settings;
  fields_alone.particles.count = 0;
  require_memory(fields_alone, ranks);
  try {
    require_memory(settings, ranks);
  } catch (const InputError& too_many) {
    if (ranks.rank() == 0) warn(too_many.what());
  }
}

}  // namespace

int check(const DeckOptions& deck, const mpi::Communicator& ranks) {
  const Settings settings = load_deck(deck, ranks);
  check_memory(settings, ranks);
  const LayerPlan plan = plan_layers(settings, ranks);
  check_formulas(settings);
  check_time_formulas(settings);
  if (ranks.rank() != 0) return 0;
  warn_of_echoes(plan, settings, true);
  print_grid(settings, plan);
  for (std::size_t n = 0; n < settings.species.size(); ++n)
    print_species(settings, settings.species[n], settings.particles.by_species[n]);
  int number = 0;
  for (const Laser& laser : settings.lasers) print_laser(settings, laser, number++);
  for (const SolverKind solver : solver_kinds) {
    if (settings.solver(solver) != nullptr) print_faces(settings, solver, plan);
  }
  return 0;
}

}  // namespace anechoic::app
