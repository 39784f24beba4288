#include <anechoic/apps/deck/sampling.hpp>
#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

/// Reads one [[species]], and adds it to the settings.
class SpeciesReader {
 public:
  SpeciesReader(const Entry& entry, double distance, bool grid_known, Settings& settings)
      : entry_(entry),
        settings_(settings),
        grid_(settings.grid),
        track_(with_track(grid_, distance)),
        grid_known_(grid_known) {}

  /// Returns its highest density, as far as that is known.
  double read(const std::filesystem::path& deck_folder) {
    species_.name = entry_["name"].string();
    const auto same_name = [&](const pic::SpeciesSettings& other) {
      return other.name == species_.name;
    };
    if (!is_identifier(species_.name) ||
        std::any_of(settings_.species.begin(), settings_.species.end(), same_name))
      entry_["name"].fail("must be a name of its own, of letters, digits and _");
    read_element(entry_, species_);
    if (!species_.ionisable) species_.charge = entry_["charge"].number(-1);
    species_.mass = entry_["mass"].positive(species_.mass);
    species_.temperature = entry_["temperature"].at_least(0, 0);
    species_.seed = entry_["seed"].integer(0, 1'000'000'000'000, 0);
    species_.frozen = entry_["frozen"].boolean(false);
    species_.own_field =
        entry_["own_field"].boolean(entry_["file"] || settings_.maxwell->clean_divergence);
    read_walls();
    if (entry_["file"]) {
      read_bunch_file(entry_, deck_folder, grid_known_, species_, settings_);
    } else {
      read_lattice();
    }
    species_.dumped = entry_["dump"].boolean(true);
    species_.dump_filter = read_filter(entry_["dump_filter"]);
    species_.dump_stride = static_cast<int>(entry_["dump_stride"].integer(1, 1'000'000'000, 1));
    species_.scalars_filter = read_filter(entry_["scalars_filter"]);
    settings_.species.push_back(species_);
    return densest_;
  }

 private:
  void read_walls() {
    const Entry given = entry_["boundaries"];
    for_each_face(given, grid_, [&](int axis, int side, const Entry& face) {
      const auto wall = static_cast<pic::Wall>(face.choice({"open", "reflect", "thermal"}, 0));
      species_.walls[axis][side] = wall;
      if (given.is_table() && wall != pic::Wall::open &&
          settings_.maxwell->faces[axis][side].boundary == Boundary::periodic)
        face.fail("lies on a periodic axis, round which particles wrap; remove it");
      if (wall == pic::Wall::thermal && species_.temperature == 0)
        entry_["temperature"].fail(
            "is what a thermal face sends particles back with; give it, or use \"reflect\"");
    });
  }

  static pic::Filter read_filter(const Entry& entry) {
    if (!entry) return {};
    const Formula formula = entry.expression({"x", "y", "z", "r", "ux", "uy", "uz", "gamma"});
    return [formula](const pic::Phase& phase) {
      const auto& [x, u] = phase;
      const double value =
          formula.unchecked_of<8>({x[0], x[1], x[2], std::hypot(x[1], x[2]), u[0], u[1], u[2],
                                   std::sqrt(1 + u[0] * u[0] + u[1] * u[1] + u[2] * u[2])});
      return value != 0 && !std::isnan(value);
    };
  }

  /// With modes, a formula of x and r alone: the value of the largest size round θ.
  Formula round_axis(const Formula& formula) const {
    if (!grid_.cylindrical() || !(formula.uses(2) || formula.uses(3))) return formula;
    const auto kernel = [formula](const Formula::Points& points, double* out) {
      constexpr int angles = 16;
      std::vector<Formula::Arguments> at;
      for (std::size_t n = 0; n < points.count * angles; ++n) {
        const double* point = points[n / angles];
        const double angle = 2 * pi * static_cast<int>(n % angles) / angles;
        at.push_back({point[0], point[1], point[1] * std::cos(angle), point[1] * std::sin(angle)});
      }
      std::vector<double> values;
      formula.evaluate(at, values);
      for (auto ring = values.begin(); ring != values.end(); ring += angles) {
        const auto [lowest, highest] = std::minmax_element(ring, ring + angles);
        *out++ = *lowest < 0 ? *lowest : *highest;
      }
    };
    return {kernel, (formula.used() & only(0)) | only(1)};
  }

  void read_per_cell() {
    const Entry given = entry_["per_cell"];
    const int enough = std::max(1, 4 * (grid_.modes - 1));
    int axis = 0;
    for (const Entry& count :
         grid_.cylindrical() ? given.items(3, "[x, r, θ]") : by_axis(given, grid_)) {
      species_.per_cell[axis] = static_cast<int>(
          count.integer(1, 1000, axis < grid_.dimensions() ? 2 : std::min(enough, 1000)));
      ++axis;
    }
    if (grid_.cylindrical() && species_.per_cell[2] < enough && given.sound()) {
      given.warn(text("has ", species_.per_cell[2], " round θ, too few to tell ", grid_.modes,
                      " modes apart; use ", enough, " or more"));
    }
  }

  void read_lattice() {
    const std::vector<std::string> variables = grid_.cylindrical()
                                                   ? std::vector<std::string>{"x", "r", "y", "z"}
                                                   : position_variables(grid_);
    const Formula density = entry_["density"].expression(variables);
    species_.density = density;
    std::vector<Formula> momentum;
    for (const Entry& part : entry_["momentum"].items(3, "[ux, uy, uz]")) {
      momentum.push_back(part.expression(variables, 0));
      species_.momentum.at(momentum.size() - 1) = momentum.back();
    }
    read_per_cell();
    const Entry continued = entry_["continued"];
    if (continued) continued.boolean(false);
    if (!grid_known_ || !entry_.sound()) return;

    ParticleSettings& all = settings_.particles;
    const double response = species_.frozen ? 0 : species_.charge * species_.charge / species_.mass;
    densest_ = largest_value(entry_["density"], round_axis(density), grid_, track_.box(), all_axes);
    all.frequency_squared += response * densest_;
    const Formula lenient = round_axis(density.or_zero());
    const auto per_cell = static_cast<double>(Box{{}, species_.per_cell}.volume());
    // How many electrons an ion will release is not known; one is a guess.
    all.count += (species_.ionisable ? 2 : 1) * per_cell * grid_.cells[0] * grid_.cells[1] *
                 (grid_.dimensions() == 3 ? grid_.cells[2] : 1) *
                 std::max(share_filled(lenient, grid_.box()), share_filled(lenient, track_.box()));
    const double work = per_cell * ((species_.frozen ? 0 : 1) + (species_.ionisable ? 1 : 0));
    if (work > 0)
      all.per_cell =
          sum_of_formulas(all.per_cell, lenient, [=](double n) { return n > 0 ? work : 0; });
    if (species_.frozen) return;
    const std::optional<double> drift = drift_on_layers(lenient, momentum);
    constexpr double at_rest = 0.1;
    species_.continued = drift && continued.boolean(*drift < at_rest);
    if (species_.continued)
      all.continued = sum_of_formulas(all.continued, lenient,
                                      [=](double n) { return response * std::max(n, 0.0); });
  }

  double share_filled(const Formula& density, const Box& box) const {
    double filled = 0;
    double all = 0;
    survey(
        density, grid_, box, all_axes,
        [&](const Formula::Arguments& /*at*/, double value) {
          filled += value > 0 ? 1 : 0;
          ++all;
        },
        2e5);
    return filled / all;
  }

  /// The largest momentum where the species touches a layer that could continue it, if it does.
  std::optional<double> drift_on_layers(const Formula& density,
                                        const std::vector<Formula>& momentum) const {
    // Not the run's own track, so that a longer run has the same layers.
    const Box way = with_track(grid_, settings_.window_travel()).closed_box(0);
    std::vector<Formula> parts;
    parts.reserve(momentum.size());
    for (const Formula& part : momentum) parts.push_back(round_axis(part.or_zero()));
    std::optional<double> drift;
    for (int face = settings_.window ? 2 : 0; face < 2 * grid_.dimensions(); ++face) {
      const int axis = face / 2;
      if (settings_.maxwell->faces[axis][face % 2].boundary != Boundary::layer) continue;
      survey(
          density, grid_, way.plane(axis, face % 2 == low ? 0 : grid_.cells[axis]), 0,
          [&](const Formula::Arguments& at, double value) {
            if (!(value > 0)) return;
            for (const Formula& part : parts)
              drift = std::max(drift.value_or(0), std::abs(part(at)));
          },
          1e5);
    }
    return drift;
  }

  const Entry& entry_;
  Settings& settings_;
  const Grid& grid_;
  Grid track_;
  bool grid_known_;
  pic::SpeciesSettings species_;
  double densest_ = 0;
};

}  // namespace

void read_species(const Entry& deck, double distance, const std::filesystem::path& deck_folder,
                  Settings& settings) {
  const Entry list = deck["species"];
  const Entry section = deck["particles"];
  if (list.items().empty()) {
    if (section) section.fail("has no use without a [[species]]; add one, or remove it");
    return;
  }
  if (!settings.maxwell) return list.fail("particles need Maxwell's equations; add [maxwell]");
  std::vector<double> densities;
  for (const Entry& entry : list.items())
    densities.push_back(
        SpeciesReader(entry, distance, deck["grid"].sound(), settings).read(deck_folder));
  // Frozen ions take the shape of the electrons that they cancel.
  for (pic::SpeciesSettings& one : settings.species)
    one.continued = one.continued || (one.frozen && !settings.particles.continued.zero());
  link_ionisation(list.items(), densities, settings);
  const Entry smoothing = section["smoothing"];
  const int dimensions = settings.grid.dimensions();
  int axis = 0;
  for (const Entry& passes : smoothing.is_array() ? by_axis(smoothing, settings.grid)
                                                  : std::vector(dimensions, smoothing))
    settings.particles.smoothing[axis++] = static_cast<int>(passes.integer(0, 32, 0));
}

}  // namespace anechoic::app
