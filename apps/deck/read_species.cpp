#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

/// Reads one [[species]].
class SpeciesReader {
 public:
  SpeciesReader(const Entry& entry, const Input& input)
      : entry_(entry), input_(input), grid_(input.grid) {}

  pic::SpeciesSettings read(const std::filesystem::path& deck_folder) {
    species_.name = entry_["name"].string();
    const auto same_name = [&](const pic::SpeciesSettings& other) {
      return other.name == species_.name;
    };
    if (!is_identifier(species_.name) ||
        std::any_of(input_.given_species.begin(), input_.given_species.end(), same_name))
      entry_["name"].fail("must be a name of its own, of letters, digits and _");
    read_element(entry_, species_);
    if (!species_.ionisable) species_.charge = entry_["charge"].number(-1);
    species_.mass = entry_["mass"].positive(species_.mass);
    read_temperature();
    species_.seed = entry_["seed"].integer(0, 1'000'000'000'000, 0);
    species_.pusher =
        static_cast<pic::Pusher>(entry_["pusher"].later_choice({"boris", "vay", "higuera-cary"}));
    species_.frozen = entry_["frozen"].boolean(false);
    species_.test = entry_["test"].later_flag();
    species_.compensated = input_.single_precision && !species_.frozen;
    read_given_particles(entry_, grid_, deck_folder, species_);
    if (species_.from_density()) read_lattice();
    species_.own_field = entry_["own_field"].boolean(
        !species_.test && (!species_.from_density() || input_.maxwell->clean_divergence));
    if (species_.own_field && species_.test)
      entry_["own_field"].fail("has no meaning for test particles; remove it");
    read_walls();

    species_.dumped = entry_["dump"].boolean(true);
    species_.dump_filter = read_filter(entry_["dump_filter"]);
    species_.dump_stride = static_cast<int>(entry_["dump_stride"].integer(1, 1'000'000'000, 1));
    species_.scalars_filter = read_filter(entry_["scalars_filter"]);
    return species_;
  }

 private:
  void read_temperature() {
    const Entry given = entry_["temperature"];
    int axis = 0;
    for (const Entry& part :
         given.is_array() ? given.items(3, "[Tx, Ty, Tz]") : std::vector(3, given)) {
      const Formula& value = species_.temperature.at(axis++) =
          part.formula(position_variables(grid_), 0);
      if (value.constant()) part.at_least(0, 0);
    }
  }

  void read_walls() {
    const Entry given = entry_["boundaries"];
    bool thermal = false;
    for_each_face(given, grid_, [&](int axis, int side, const Entry& face) {
      const auto wall = static_cast<pic::Wall>(face.choice({"open", "reflect", "thermal"}, 0));
      species_.walls[axis][side] = wall;
      if (given.is_table() && wall != pic::Wall::open &&
          input_.maxwell->faces[axis][side].boundary == Boundary::periodic)
        face.fail("lies on a periodic axis, round which particles wrap; remove it");
      if (wall == pic::Wall::thermal && species_.cold())
        entry_["temperature"].fail(
            "is what a thermal face sends particles back with; give it, or use \"reflect\"");
      thermal = thermal || wall == pic::Wall::thermal;
    });
    const auto& [along, y, z] = species_.temperature;
    if (grid_.cylindrical() && species_.walls[1][high] == pic::Wall::thermal &&
        (y.definition() != z.definition() || (y.constant() && y() != z())))
      entry_["temperature"].fail(
          "differs along y and z, which a round thermal face cannot keep; make them equal");
    if (!species_.from_density() && !species_.cold() && !thermal)
      entry_["temperature"].warn(
          "has no effect: beside given particles it serves thermal faces only");
  }

  static pic::Filter read_filter(const Entry& entry) {
    if (!entry) return {};
    return entry.formula({"x", "y", "z", "r", "ux", "uy", "uz", "gamma"});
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
    species_.density = entry_["density"].formula(variables);
    int component = 0;
    for (const Entry& part : entry_["momentum"].items(3, "[ux, uy, uz]"))
      species_.momentum.at(component++) = part.formula(variables, 0);
    species_.loading =
        static_cast<pic::Loading>(entry_["loading"].later_choice({"regular", "random"}));
    read_per_cell();
    if (const Entry continued = entry_["continued"]) continued.boolean(false);
  }

  const Entry& entry_;
  const Input& input_;
  const DeckGrid& grid_;
  pic::SpeciesSettings species_;
};

}  // namespace

void read_species(const Entry& deck, const std::filesystem::path& deck_folder, Input& input) {
  const Entry list = deck["species"];
  const Entry section = deck["particles"];
  if (list.items().empty()) {
    if (section) section.fail("has no use without a [[species]]; add one, or remove it");
    return;
  }
  if (!input.maxwell) return list.fail("particles need Maxwell's equations; add [maxwell]");
  for (const Entry& entry : list.items())
    input.given_species.push_back(SpeciesReader(entry, input).read(deck_folder));
  link_ionisation(list.items(), input.given_species);
  for (int c = 0; c < 6; ++c) {
    if (const Entry field =
            section["applied"][text(c < 3 ? "E" : "B", input.grid.axis_name(c % 3))])
      input.applied[c] = field.formula(position_variables(input.grid));
  }
  const Entry smoothing = section["smoothing"];
  int axis = 0;
  for (const Entry& passes : smoothing.is_array() ? by_axis(smoothing, input.grid)
                                                  : std::vector(input.grid.given_axes(), smoothing))
    input.smoothing[axis++] = static_cast<int>(passes.integer(0, 32, 0));
}

}  // namespace anechoic::app
