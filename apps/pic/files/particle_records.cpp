#include <algorithm>
#include <anechoic/apps/pic/files/particle_records.hpp>
#include <anechoic/apps/support/format.hpp>
#include <stdexcept>

namespace anechoic::pic {
namespace {

using app::text;

/// HiPACE++ keeps the true factor to SI in this attribute, and one for viewers in unitSI.
constexpr const char* hipace_unit = "HiPACE++_reference_unitSI";
constexpr const char* hipace_density = "HiPACE++_Plasma_Density";

[[noreturn]] void refuse_as_empty() {
  throw std::runtime_error(
      "holds no openPMD particles; a file of ASTRA or another code can be converted with "
      "openPMD-beamphysics");
}

/// Follows a path, in which %T stands for the last iteration.
io::Node follow(io::Node node, const std::string& path) {
  for (std::string part : app::split(path, '/')) {
    if (part.empty() || part == ".") continue;
    const std::vector<std::string> names = node.children();
    if (part == "%T" && !names.empty()) {
      part = *std::max_element(names.begin(), names.end(), [](const auto& a, const auto& b) {
        return std::pair(a.size(), a) < std::pair(b.size(), b);
      });
    }
    if (!node.has_child(part)) refuse_as_empty();
    node = node.child(part);
  }
  return node;
}

io::Node find_species(const BunchFile& file) {
  const io::Node root = io::Node::open_file(file.path);
  if (!root.has_attribute("particlesPath")) refuse_as_empty();
  io::Node all =
      follow(root, (root.has_attribute("basePath") ? root.text("basePath") : "/data/%T") + "/" +
                       root.text("particlesPath"));
  // Bmad and older versions of openPMD-beamphysics have no group for the species.
  if (all.has_child("position")) return all;
  const std::vector<std::string> names = all.children();
  if (file.species.empty() && names.size() == 1) return all.child(names.front());
  if (std::count(names.begin(), names.end(), file.species) > 0) return all.child(file.species);
  throw std::runtime_error(
      text("has the species [", app::join(names, ", "), "]; name one with file_species"));
}

std::optional<std::uint64_t> length_of(const io::Node& component) {
  if (component.is_dataset()) return component.shape().size() == 1 ? component.shape()[0] : 0;
  if (!component.has_attribute("shape")) return {};
  return static_cast<std::uint64_t>(component.number("shape"));
}

}  // namespace

ParticleRecords::ParticleRecords(const BunchFile& file, std::optional<double> plasma_density)
    : species_(find_species(file)) {
  const io::Node root = io::Node::open_file(file.path);
  along_x_ = root.has_attribute("anechoicFormat") && root.number("anechoicFormat") == 1 &&
             !species_.has_attribute("anechoicAlongZ");
  // The longest component counts, so that a short one is the one that is named.
  for (const char* record : {"position", "momentum"}) {
    if (!has(record)) throw std::runtime_error(text("has no record ", record));
    for (const std::string& name : species_.child(record).children())
      count_ = std::max(count_, length_of(species_.child(record).child(name)).value_or(0));
  }
  find_hipace_units(plasma_density);
}

void ParticleRecords::find_hipace_units(std::optional<double> plasma_density) {
  if (species_.has_attribute("HiPACE++_use_reference_unitSI") && has("charge") && count_ > 0) {
    // In its normalised units an electron has the charge −1.
    const bool normalised = std::abs(read("charge", 0, 1).front()) > 1e-3;
    if (species_.child("charge").has_attribute(hipace_unit)) hipace_scale_ = 1;
    if (normalised && !(hipace_scale_ && species_.has_attribute(hipace_density))) {
      throw std::runtime_error(text("is in HiPACE++'s normalised units, but lacks the attributes ",
                                    hipace_unit, " and ", hipace_density,
                                    " that define them; write it in SI"));
    }
    if (normalised && !plasma_density) {
      throw std::runtime_error(
          "is in HiPACE++'s normalised units; give file_density, the plasma density that they "
          "refer to");
    }
    // A skin depth goes as 1/√n, and so do the electrons in its cube.
    if (normalised) hipace_scale_ = std::sqrt(species_.number(hipace_density) / *plasma_density);
    if (normalised) return;
  }
  if (plasma_density) throw std::runtime_error("is in SI units already; remove file_density");
}

bool ParticleRecords::has(const std::string& path) const {
  const std::string record = path.substr(0, path.find('/'));
  return species_.has_child(record) && (record == path || species_.has_child(path));
}

double ParticleRecords::unit_of(const std::string& record, const io::Node& component) const {
  if (hipace_scale_ && component.has_attribute(hipace_unit)) {
    const bool scales = record.rfind("position", 0) == 0 || record == "weighting";
    return component.number(hipace_unit) * (scales ? *hipace_scale_ : 1);
  }
  if (!component.has_attribute("unitSI"))
    throw std::runtime_error(text("has no unitSI for ", record));
  return component.number("unitSI");
}

std::vector<double> ParticleRecords::read(const std::string& path, std::uint64_t first,
                                          std::uint64_t count) const {
  if (!has(path)) throw std::runtime_error("has no record " + path);
  const io::Node node = species_.child(path);
  if (!node.is_dataset() && !node.has_attribute("value"))
    throw std::runtime_error("has no values for " + path);
  if (const std::uint64_t length = length_of(node).value_or(count_); length != count_)
    throw std::runtime_error(
        text("has ", length, " values of ", path, " for ", count_, " particles"));
  std::vector<double> all =
      node.is_dataset() ? node.read({first}, {count}) : std::vector(count, node.number("value"));
  const std::string name = path.substr(0, path.find('/'));
  const double unit = unit_of(name, node);
  for (double& value : all) value *= unit;
  const io::Node record = species_.child(name);
  if (name != "weighting" && has("weighting") && record.has_attribute("macroWeighted") &&
      record.number("macroWeighted") == 1) {
    const std::vector<double> weights = read("weighting", first, count);
    const double power = record.number("weightingPower");
    for (std::size_t n = 0; n < count; ++n)
      all[n] = weights[n] > 0 ? all[n] / std::pow(weights[n], power) : 0;
  }
  return all;
}

std::vector<double> ParticleRecords::read_with_offset(const std::string& path, std::uint64_t first,
                                                      std::uint64_t count) const {
  std::vector<double> sum(count);
  const std::string offset =
      std::string(path).insert(std::min(path.find('/'), path.size()), "Offset");
  for (const std::string& part : {path, offset}) {
    if (!has(part)) continue;
    const std::vector<double> values = read(part, first, count);
    for (std::size_t n = 0; n < count; ++n) sum[n] += values[n];
  }
  return sum;
}

}  // namespace anechoic::pic
