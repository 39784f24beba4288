// A species as openPMD particle records.
#include <anechoic/apps/pic/species.hpp>
#include <numeric>

namespace anechoic::pic {

void Species::write(const io::Node& particles, const Units& units, double dt,
                    io::Convention convention) const {
  if (!settings_.dumped) return;
  const Grid& grid = domain_.grid();
  std::vector<double> counts(ranks_.size());
  counts[ranks_.rank()] = static_cast<double>(count_);
  counts = ranks_.sum(counts);
  const auto sum_to = [&](int rank) {
    return static_cast<std::uint64_t>(std::accumulate(counts.begin(), counts.begin() + rank, 0.0));
  };
  const io::Extents total{sum_to(ranks_.size())};
  const std::vector<double> packed = on_host(0, count_);

  const io::Node species = particles.add_group(settings_.name);
  const auto record = [](const io::Node& node, std::vector<double> dimension,
                         double weighting_power, double time_offset,
                         std::uint32_t macro_weighted = 0) {
    dimension.resize(7);
    node.set("unitDimension", dimension);
    node.set("timeOffset", time_offset);
    node.set("weightingPower", weighting_power);
    node.set("macroWeighted", macro_weighted);
    return node;
  };
  const auto column = [&](const io::Node& parent, const std::string& name, std::size_t part,
                          double scale, double unit) {
    std::vector<double> values(count_);
    for (std::size_t n = 0; n < count_; ++n)
      values[n] = scale * packed[n * reals_a_particle + part];
    io::Node dataset = parent.add_dataset(name, total, {});
    if (total[0] > 0) dataset.write({sum_to(ranks_.rank())}, {count_}, values);
    dataset.set("unitSI", unit);
    return dataset;
  };
  const auto constant = [&](const io::Node& parent, const std::string& name, double value,
                            double unit) {
    io::Node group = parent.add_group(name);
    group.set("value", value);
    group.set("shape", total);
    group.set("unitSI", unit);
    return group;
  };
  const io::Node position = record(species.add_group("position"), {1}, 0, 0);
  const io::Node offset = record(species.add_group("positionOffset"), {1}, 0, 0);
  const io::Node momentum = record(species.add_group("momentum"), {1, 1, -1}, 1,
                                   -dt / 2 * (convention == io::Convention::si ? units.time() : 1));
  for (int axis = 0; axis < 3; ++axis) {
    column(momentum, io::cartesian_label(convention, axis), 3 + axis, settings_.mass,
           Units::electron_mass * Units::light_speed);
    if (axis >= grid.dimensions()) continue;
    column(position, io::cartesian_label(convention, axis), axis, grid.cell_size[axis],
           units.length());
    constant(offset, io::cartesian_label(convention, axis), grid.origin[axis], units.length());
  }
  const double real_particles =
      cell_volume() * units.density() * std::pow(units.length(), grid.dimensions());
  record(column(species, "weighting", 6, real_particles, 1), {grid.dimensions() - 3.0}, 1, 0, 1);
  record(constant(species, "charge", settings_.charge, Units::elementary_charge), {0, 0, 1, 1}, 1,
         0);
  record(constant(species, "mass", settings_.mass, Units::electron_mass), {0, 1}, 1, 0);
}

}  // namespace anechoic::pic
