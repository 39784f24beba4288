#include <algorithm>
#include <anechoic/apps/pic/files/bunch_file.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic::pic {
namespace {

using app::text;

io::Node find_species(const BunchFile& file) {
  const io::Node root = io::Node::open_file(file.path);
  std::vector<std::string> iterations;
  if (root.has_child("data") && root.has_attribute("particlesPath"))
    iterations = root.child("data").children();
  const auto last = std::max_element(
      iterations.begin(), iterations.end(),
      [](const auto& a, const auto& b) { return std::pair(a.size(), a) < std::pair(b.size(), b); });
  if (last == iterations.end())
    throw std::runtime_error(file.path.string() + " holds no openPMD particles");
  const io::Node all = root.child("data").child(*last).child(root.text("particlesPath"));
  const std::vector<std::string> names = all.children();
  if (file.species.empty() && names.size() == 1) return all.child(names.front());
  if (std::count(names.begin(), names.end(), file.species) > 0) return all.child(file.species);
  throw std::runtime_error(text(file.path.string(), " has the species [", app::join(names, ", "),
                                "]; name one with file_species"));
}

std::uint64_t length_of(const io::Node& component) {
  return component.is_dataset() ? component.shape().at(0)
                                : static_cast<std::uint64_t>(component.number("shape"));
}

}  // namespace

BunchReader::BunchReader(const BunchFile& file, const Grid& grid, const Units& units)
    : file_(file),
      grid_(grid),
      units_(units),
      species_(find_species(file)),
      labels_{"z", "x", "y"} {
  const io::Node root = io::Node::open_file(file.path);
  const bool ours_along_x = root.has_attribute("anechoicFormat") &&
                            root.number("anechoicFormat") == 1 &&
                            !species_.has_attribute("anechoicAlongZ");
  if (file.along_z ? !*file.along_z : ours_along_x) labels_ = {"x", "y", "z"};
  for (const char* record : {"position", "momentum", "weighting"}) {
    if (!species_.has_child(record))
      throw std::runtime_error(text(file.path.string(), " has no record ", record));
  }
  const io::Node position = species_.child("position");
  const bool flat = grid.geometry == Geometry::cartesian_2d;
  if (!position.has_child(labels_[0]) || !position.has_child(labels_[1]) ||
      position.has_child(labels_[2]) == flat) {
    throw std::runtime_error(text(file.path.string(), " has positions along ",
                                  app::join(position.children(), ", "), ", but this grid needs ",
                                  labels_[0], ", ", labels_[1], flat ? " alone" : ", " + labels_[2],
                                  "; see file_axis, or change the geometry"));
  }
  count_ = length_of(position.child(labels_[0]));
}

std::vector<double> BunchReader::values(const std::string& record, const std::string& component,
                                        std::uint64_t first, std::uint64_t count) const {
  if (!species_.has_child(record) ||
      (!component.empty() && !species_.child(record).has_child(component)))
    return std::vector<double>(count);
  const io::Node parent = species_.child(record);
  const io::Node node = component.empty() ? parent : parent.child(component);
  std::vector<double> all =
      node.is_dataset() ? node.read({first}, {count}) : std::vector(count, node.number("value"));
  const double unit = node.number("unitSI");
  for (double& value : all) value *= unit;
  if (record != "weighting" && parent.has_attribute("macroWeighted") &&
      parent.number("macroWeighted") == 1) {
    const std::vector<double> weights = values("weighting", "", first, count);
    const double power = parent.number("weightingPower");
    for (std::size_t n = 0; n < count; ++n)
      all[n] = weights[n] > 0 ? all[n] / std::pow(weights[n], power) : 0;
  }
  return all;
}

std::optional<double> BunchReader::uniform(const std::string& record, double unit) const {
  if (count_ == 0 || !species_.has_child(record)) return {};
  return values(record, "", 0, 1).front() / unit;
}

void BunchReader::read(
    double mass, const std::function<void(std::uint64_t, const Phase&, double)>& visit) const {
  constexpr std::uint64_t slab = 1 << 18;
  const double real_particles =
      units_.density() *
      std::pow(units_.length(), grid_.geometry == Geometry::cartesian_2d ? 2 : 3);
  for (std::uint64_t first = 0; first < count_; first += slab) {
    const std::uint64_t count = std::min(slab, count_ - first);
    std::vector<Phase> phases(count);
    for (int axis = 0; axis < 3; ++axis) {
      const auto x = values("position", labels_[axis], first, count);
      const auto offset = values("positionOffset", labels_[axis], first, count);
      const auto p = values("momentum", labels_[axis], first, count);
      for (std::size_t n = 0; n < count; ++n) {
        phases[n].position[axis] = (x[n] + offset[n]) / units_.length() + file_.shift[axis];
        phases[n].momentum[axis] = p[n] / (mass * Units::electron_mass * Units::light_speed);
      }
    }
    const std::vector<double> weights = values("weighting", "", first, count);
    for (std::size_t n = 0; n < count; ++n) {
      const auto& [x, u] = phases[n];
      if (!std::isfinite(x[0] + x[1] + x[2] + u[0] + u[1] + u[2] + weights[n]) || weights[n] < 0) {
        throw std::runtime_error(text(file_.path.string(), ": particle ", first + n,
                                      " is not finite, or has a negative weight"));
      }
      visit(first + n, phases[n], weights[n] / real_particles);
    }
  }
}

std::optional<Particle> particle_at(const Phase& phase, double weight, const Grid& grid,
                                    Axes periodic) {
  Particle p{{},
             {},
             {1, 0},
             {phase.momentum[0], phase.momentum[1], phase.momentum[2]},
             weight / volume_of_weight(grid),
             0};
  std::array<double, 3> x = phase.position;
  if (grid.cylindrical()) {
    x[1] = std::hypot(x[1], x[2]);
    for (int part = 0; part < 2 && x[1] > 0; ++part)
      p.azimuth[part] = phase.position[1 + part] / x[1];
  }
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const double place = (x[axis] - grid.origin[axis]) / grid.cell_size[axis];
    if (place < -1e-6 || place > grid.cells[axis] + 1e-6) return {};
    p.node[axis] = static_cast<int>(std::lround(place));
    p.offset[axis] = place - p.node[axis];
    if (has(periodic, axis)) p.node[axis] %= grid.cells[axis];
  }
  return p;
}

}  // namespace anechoic::pic
