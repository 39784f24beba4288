#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>

namespace anechoic::app {
namespace {

pic::BunchFile read_bunch_file(const Entry& entry, const DeckGrid& grid,
                               const std::filesystem::path& deck_folder) {
  pic::BunchFile file;
  file.path = deck_folder / entry["file"].string();
  file.species = entry["file_species"].string("");
  if (const Entry axis = entry["file_axis"]) file.along_z = axis.choice({"x", "z"}) == 1;
  if (const Entry shift = entry["file_shift"]) file.shift = read_point(shift, grid);
  if (const Entry density = entry["file_density"]) file.density = density.positive();
  return file;
}

/// One value for both y and z, or a pair.
std::array<double, 2> read_pair(const Entry& entry, double least) {
  const std::vector<Entry> both =
      entry.is_array() ? entry.items(2, "[y, z]")
                       : std::vector{entry.recorded_under("0"), entry.recorded_under("1")};
  return {both[0].at_least(least, 0), both[1].at_least(least, 0)};
}

Point read_size(const Entry& list, const DeckGrid& grid) {
  const bool in_space = grid.cylindrical() && list.items().size() == 3;
  if (!list) list.fail("is missing; give the root mean square by axis");
  Point size{};
  int axis = 0;
  for (const Entry& one : in_space ? list.items() : by_axis(list, grid))
    size[axis++] = one.positive();
  if (grid.cylindrical() && !in_space) size[2] = size[1];
  return size;
}

pic::GaussianBunch read_gaussian_bunch(const Entry& table, const DeckGrid& grid,
                                       const pic::SpeciesSettings& species) {
  pic::GaussianBunch bunch{};
  const Entry charge = table["charge"];
  const double total = charge.number();
  if (total == 0)
    charge.fail("is 0; for particles that leave no field, give any charge and set test = true");
  if (species.charge == 0)
    charge.fail("cannot be made of neutral particles; give the species a charge");
  if (total < 0 && species.charge > 0)
    charge.fail("is negative, but the species' particles are positive; change one");
  bunch.number = species.charge == 0 ? 1 : std::abs(total / species.charge) * grid.width();
  bunch.particles = table["particles"].integer(1, 1'000'000'000'000);
  if (!table["centre"]) table["centre"].fail("is missing; give the point");
  bunch.centre = read_point(table["centre"], grid);
  bunch.size = read_size(table["size"], grid);
  bunch.energy = table["energy"].at_least(0) / species.mass;
  bunch.energy_spread = table["energy_spread"].at_least(0, 0);
  if (grid.one_dimensional) return bunch;
  bunch.emittance = read_pair(table["emittance"], 0);
  bunch.alpha = read_pair(table["alpha"], -HUGE_VAL);
  if (bunch.alpha != std::array<double, 2>{} && bunch.emittance == std::array<double, 2>{})
    table["alpha"].fail("has no effect without an emittance; give one");
  if (grid.cylindrical() && grid.modes == 1 && table.sound() && !species.test &&
      (bunch.size[1] != bunch.size[2] || bunch.centre[1] != 0 || bunch.centre[2] != 0))
    table.warn(
        "is not round and on the axis, but one mode holds only the round part of its field; raise "
        "grid.modes");
  return bunch;
}

pic::ListedParticles read_listed_particles(const Entry& table, const DeckGrid& grid,
                                           const pic::SpeciesSettings& species) {
  pic::ListedParticles lists;
  std::vector<std::pair<Entry, std::size_t>> lengths;
  const auto column = [&](const std::string& key, std::optional<double> fallback) {
    std::vector<double> values = table[key].numbers(fallback);
    lengths.emplace_back(table[key], values.size());
    lists.count = std::max(lists.count, values.size());
    return values;
  };
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name(1, "xyz"[axis]);
    lists.position[axis] = axis < grid.position_axes() ? column(name, {}) : std::vector{0.0};
    lists.momentum[axis] = column("u" + name, 0);
  }
  lists.weight = column("weight", species.test ? std::optional(1.0) : std::nullopt);
  lists.charge = column("charge", species.charge);
  // These two are read so that what Python gives for a species can be handed back whole.
  column("id", 0);
  for (const double mass : column("mass", species.mass)) {
    if (std::abs(mass - species.mass) > 1e-3 * species.mass)
      table["mass"].fail(
          text("holds ", mass, ", but the species has ", species.mass, "; set its mass to that"));
  }
  for (const auto& [entry, length] : lengths) {
    if (length != 1 && length != lists.count)
      entry.fail(text("has ", length, " values for ", lists.count,
                      " particles; give one for each, or one for all"));
  }
  table.recorded_under("count").record(static_cast<double>(lists.count));
  return lists;
}

}  // namespace

void read_given_particles(const Entry& entry, const DeckGrid& grid,
                          const std::filesystem::path& deck_folder, pic::SpeciesSettings& species) {
  const char* given = nullptr;
  for (const char* key : {"file", "bunch", "particles"}) {
    if (!entry[key]) continue;
    if (given != nullptr) entry[key].fail(text("clashes with ", given, "; give only one of them"));
    given = key;
  }
  if (entry["file"]) species.file = read_bunch_file(entry, grid, deck_folder);
  if (entry["bunch"]) species.bunch = read_gaussian_bunch(entry["bunch"], grid, species);
  if (entry["particles"])
    species.listed = std::make_shared<pic::ListedParticles>(
        read_listed_particles(entry["particles"], grid, species));
  for (const char* key : {"density", "momentum", "per_cell", "loading", "continued"}) {
    if (given != nullptr && entry[key])
      entry[key].fail(
          text("has no meaning beside ", species.listed ? "" : "a ", given, "; remove it"));
  }
}

}  // namespace anechoic::app
