#include <anechoic/apps/pic/files/bunch_file.hpp>
#include <anechoic/apps/plan/checks.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <iomanip>

namespace anechoic::app {

BunchTotals check_bunch_file(const Entry& entry, const pic::SpeciesSettings& species,
                             const Input& input) try {
  const pic::BunchReader reader(*species.file, input.grid, input.units);
  const auto require = [&](const char* key, double ours, std::optional<double> theirs) {
    if (theirs && std::abs(*theirs - ours) > 1e-3 * std::abs(ours))
      entry[key].fail(
          text("is ", ours, ", but the file's particles have ", *theirs, "; set it to that"));
  };
  require("charge", species.charge, reader.charge());
  require("mass", species.mass, reader.mass());
  double count = 0;
  double momentum = 0;
  double all = 0;
  double outside = 0;
  Point sum{};
  reader.read(species.mass, [&](std::uint64_t /*row*/, const pic::Phase& phase, double weight) {
    all += weight;
    for (int axis = 0; axis < 3; ++axis) sum[axis] += weight * phase.position[axis];
    if (!pic::particle_at(phase, weight, input.grid, 0)) outside += weight;
    momentum = std::max(momentum, std::abs(phase.momentum[0]));
    ++count;
  });
  if (all == 0) throw InputError("holds no particles");
  const std::string message =
      text(std::setprecision(3), 100 * outside / all,
           " % of its charge lies outside the box, and its centre is at [", sum[0] / all, ", ",
           sum[1] / all, ", ", sum[2] / all, "]; see file_shift and file_axis, or enlarge the box");
  if (outside == all) throw InputError(message);
  if (outside > 0) entry["file"].warn(message);
  return {count, momentum};
} catch (const std::runtime_error& unreadable) {
  throw InputError(unreadable.what());
} catch (const std::out_of_range&) {
  throw InputError(species.file->path.string() + " has a record without a length");
}

}  // namespace anechoic::app
