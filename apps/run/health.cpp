#include <anechoic/apps/output/checkpoints.hpp>
#include <anechoic/apps/run/health.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/core/detail/memory/slabs.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

std::string describe(const io::StoredField& field, const Index& p, double value, const Grid& grid) {
  std::vector<std::string> place;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    // A layer's own fields leave out the interior, and so end short of the last cell.
    const bool folded =
        p[axis] >= 0 && field.global.lo[axis] <= 0 && field.global.hi[axis] < grid.cells[axis];
    place.push_back(text(grid.axis_name(axis), " = ",
                         grid.position(axis, p[axis] + (folded ? grid.cells[axis] : 0))));
  }
  if (grid.cylindrical()) place.push_back(text("mode ", (p[2] + 1) / 2));
  std::string name = field.name;
  name[name.find('_')] = ' ';
  return text(name, " is ", std::isnan(value) ? "NaN" : "infinite", " at ", join(place, ", "));
}

std::string first_fault(const io::StoredField& field, const Grid& grid) {
  std::string fault;
  for (const Box& part : detail::slabs(field.owned)) {
    const std::vector<double> values = field.read(part);
    auto value = values.begin();
    for_each_point(part, [&](const Index& p) {
      if (!std::isfinite(*value) && fault.empty()) fault = describe(field, p, *value, grid);
      ++value;
    });
    if (!fault.empty()) break;
  }
  return fault;
}

}  // namespace

void require_finite(const Models& models, const Settings& settings, std::int64_t step,
                    const mpi::Communicator& ranks) {
  std::vector<double> finders;
  for (const auto& model : models) {
    for (const bool finite : model->finite()) finders.push_back(finite ? -1 : ranks.rank());
  }
  finders = ranks.max(finders);
  const std::vector<io::StoredField> fields = state_of(models);
  for (std::size_t n = 0; n < fields.size(); ++n) {
    const auto finder = static_cast<int>(finders[n]);
    // A sum of squares may overflow while the fields are sound.
    if (finder < 0 || role_of(fields[n]) == FieldRole::flux_sum) continue;
    const std::string fault =
        finder == ranks.rank() ? first_fault(fields[n], settings.grid_at(step)) : "";
    throw std::runtime_error(
        text("step ", step, ": ", ranks.broadcast(fault, finder),
             "; the fields have overflowed, from a source that is too strong or from growth"));
  }
  for (const auto& model : models) {
    if (const std::string fault = model->fault_of_particles(); !fault.empty())
      throw std::runtime_error(text("step ", step, ": ", fault,
                                    "; a field on them is too strong, or the run is unstable"));
  }
}

}  // namespace anechoic::app
