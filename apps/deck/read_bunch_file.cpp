#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/pic/files/bunch_file.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <iomanip>

namespace anechoic::app {
namespace {

void survey_bunch(const Entry& entry, const pic::SpeciesSettings& species, Settings& settings) {
  const pic::BunchReader reader(*species.file, settings.grid, settings.units);
  const auto require = [&](const char* key, double ours, std::optional<double> theirs) {
    if (theirs && std::abs(*theirs - ours) > 1e-3 * std::abs(ours))
      entry[key].fail(
          text("is ", ours, ", but the file's particles have ", *theirs, "; set it to that"));
  };
  require("charge", species.charge, reader.charge());
  require("mass", species.mass, reader.mass());
  double all = 0;
  double outside = 0;
  Point sum{};
  reader.read(species.mass, [&](std::uint64_t /*row*/, const pic::Phase& phase, double weight) {
    all += weight;
    sum = plus(sum, weight, phase.position);
    if (!pic::particle_at(phase, weight, settings.grid, 0)) outside += weight;
    ++settings.particles.count;
  });
  if (all == 0) return entry["file"].fail("holds no particles");
  const std::string message =
      text(std::setprecision(3), 100 * outside / all,
           " % of its charge lies outside the box, and its centre is at [", sum[0] / all, ", ",
           sum[1] / all, ", ", sum[2] / all, "]; see file_shift and file_axis, or enlarge the box");
  if (outside == all) {
    entry["file"].fail(message);
  } else if (outside > 0) {
    entry["file"].warn(message);
  }
}

}  // namespace

void read_bunch_file(const Entry& entry, const std::filesystem::path& deck_folder, bool grid_known,
                     pic::SpeciesSettings& species, Settings& settings) {
  for (const char* key : {"density", "momentum", "per_cell", "continued"}) {
    if (entry[key]) entry[key].fail("has no meaning beside a file; remove it");
  }
  pic::BunchFile& file = species.file.emplace();
  file.path = deck_folder / entry["file"].string();
  file.species = entry["file_species"].string("");
  if (const Entry axis = entry["file_axis"]) file.along_z = axis.choice({"x", "z"}) == 1;
  if (const Entry shift = entry["file_shift"]) file.shift = read_point(shift, settings.grid);
  if (!grid_known || !entry.sound()) return;
  entry["file"].attempt([&] {
    try {
      survey_bunch(entry, species, settings);
    } catch (const std::runtime_error& unreadable) {
      throw InputError(unreadable.what());
    } catch (const std::out_of_range&) {
      throw InputError(file.path.string() + " has a record without a length");
    }
  });
}

}  // namespace anechoic::app
