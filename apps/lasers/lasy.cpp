#include <algorithm>
#include <anechoic/apps/lasers/lasy.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/core/cubic.hpp>
#include <anechoic/core/io/hdf5.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

constexpr double most_values = 1 << 28;

io::Node open_hdf5(const std::filesystem::path& path) {
  const std::string extension = path.extension().string();
  if (extension.rfind(".bp", 0) == 0 || std::filesystem::exists(path / "md.idx")) {
    throw InputError(path.string() +
                     " is in the ADIOS format, and only HDF5 is read; write it with "
                     "file_format=\"h5\", or convert it with openpmd-pipe");
  }
  if (std::filesystem::is_directory(path))
    throw InputError(path.string() + " is a folder; name the .h5 file in it");
  return io::Node::open_file(path);
}

io::Node find_envelope(const io::Node& file, const std::filesystem::path& path,
                       const std::string& name) {
  std::vector<std::string> iterations;
  if (file.has_child("data") && file.has_attribute("meshesPath"))
    iterations = file.child("data").children();
  for (const std::string& iteration : iterations) {
    const io::Node meshes = file.child("data").child(iteration).child(file.text("meshesPath"));
    const std::string wanted = name.empty() ? "laserEnvelope" : name;
    std::vector<std::string> envelopes;
    for (const std::string& child : meshes.children()) {
      if (child == wanted) return meshes.child(child);
      if (meshes.child(child).has_attribute("angularFrequency")) envelopes.push_back(child);
    }
    if (envelopes.empty()) continue;
    if (envelopes.size() == 1 && name.empty()) return meshes.child(envelopes.front());
    throw InputError(text(path.string(), " has the envelopes ", join(envelopes, ", "),
                          "; choose one with the key mesh"));
  }
  throw InputError(path.string() +
                   " has no mesh with an angularFrequency, as a laser's envelope does; write it "
                   "with LASY's write_to_file");
}

void read_axes(LasyFile& file, const io::Node& mesh, const Units& units) {
  const std::vector<std::string> labels = mesh.texts("axisLabels");
  const io::Extents shape = mesh.shape();
  const bool modes = mesh.text("geometry") == "thetaMode";
  std::vector<std::string> sorted = labels;
  std::sort(sorted.begin(), sorted.end());
  if (join(sorted, "") != (modes ? "rt" : "txy") || shape.size() != 3 || !mesh.element().complex) {
    throw InputError(
        "the file's envelope must be complex, on the axes (t, y, x) or (t, r), but has (" +
        join(labels, ", ") + "); write it with LASY's write_to_file");
  }
  if (1.0 * shape[0] * shape[1] * shape[2] > most_values) {
    throw InputError(
        "the file's envelope exceeds 4 GiB, and every rank holds it; use a coarser grid");
  }
  file.planes = modes ? static_cast<int>(shape[0]) : 0;
  std::size_t stride = 1;
  for (std::size_t n = labels.size(); n-- > 0;) {
    const double scale =
        mesh.number("gridUnitSI") / (labels[n] == "t" ? units.time() : units.length());
    const double spacing = mesh.numbers("gridSpacing").at(n) * scale;
    const auto count = static_cast<int>(shape[n + (modes ? 1 : 0)]);
    if (!(spacing > 0) || count < 2)
      throw InputError("the file's axis " + labels[n] + " needs two points or more, in order");
    const double first =
        mesh.numbers("gridGlobalOffset").at(n) * scale + mesh.numbers("position").at(n) * spacing;
    LasyFile::Axis& axis = labels[n] == "t" ? file.t : (labels[n] == "y" ? file.y : file.x);
    axis = {{first, spacing, count}, stride};
    stride *= count;
  }
}

/// Calls visit(offset, weight) for the points of a cubic that lie on the axis.
template <class Visit>
void for_each_weight(const LasyFile::Axis& axis, double at, const Visit& visit) {
  const double place = (at - axis.first) / axis.spacing;
  if (!(place > -1 && place < axis.count)) return;
  // Near the first point, which may be the axis r = 0, the stencil stays inside.
  const int base = place >= 0 && axis.count > 3 ? std::max(1, static_cast<int>(place))
                                                : static_cast<int>(std::floor(place));
  int index = base - 1;
  for (const double weight : cubic_weights(place - base)) {
    if (index >= 0 && index < axis.count && std::abs(weight) > 1e-11)
      visit(index * axis.stride, weight);
    ++index;
  }
}

}  // namespace

LasyFile::LasyFile(const std::filesystem::path& path, const std::string& mesh_name,
                   const Units& units) {
  try {
    const io::Node file = open_hdf5(path);
    const io::Node mesh = find_envelope(file, path, mesh_name);
    by_lasy = file.has_attribute("software") && lower_case(file.text("software")) == "lasy";
    read_axes(*this, mesh, units);
    frequency = mesh.number("angularFrequency") * units.time();
    holds_potential = mesh.has_attribute("envelopeField")
                          ? mesh.text("envelopeField") == "normalized_vector_potential"
                          : mesh.numbers("unitDimension").at(1) == 0;
    const std::vector<double> jones = mesh.numbers("polarization");
    polarization = jones.size() == 4
                       ? std::array{Complex(jones[0], jones[1]), Complex(jones[2], jones[3])}
                       : std::array{Complex(jones.at(0)), Complex(jones.at(1))};
    const double scale = mesh.number("unitSI") / (holds_potential ? 1 : units.electric_field());
    const std::vector<double> parts = mesh.read({0, 0, 0}, mesh.shape());
    for (std::size_t n = 0; n < parts.size(); n += 2) {
      values.emplace_back(scale * parts[n], scale * parts[n + 1]);
      if (!std::isfinite(std::norm(values.back())))
        throw InputError(path.string() + " holds values that are not finite");
    }
    if (!(frequency > 0)) throw InputError(path.string() + " has no positive angularFrequency");
  } catch (const std::runtime_error& unreadable) {
    throw InputError(unreadable.what());
  } catch (const std::out_of_range&) {
    throw InputError(path.string() + " has attributes that are too short for its axes");
  }
}

Complex LasyFile::envelope(double at_x, double at_y, double time) const {
  Complex sum;
  const auto add_slice = [&](std::size_t offset, double weight, double along) {
    for_each_weight(t, time, [&](std::size_t in_t, double weight_t) {
      for_each_weight(x, along, [&](std::size_t in_x, double weight_x) {
        sum += weight_t * weight * weight_x * values[in_t + offset + in_x];
      });
    });
  };
  if (planes == 0)
    for_each_weight(y, at_y,
                    [&](std::size_t in_y, double weight) { add_slice(in_y, weight, at_x); });
  const double r = std::sqrt(at_x * at_x + at_y * at_y);
  const Complex azimuth = r > 0 ? Complex(at_x, at_y) / r : 1;
  Complex phase = 1;
  for (int plane = 0; plane < planes; ++plane) {
    if (plane % 2 == 1) phase *= azimuth;
    add_slice(plane * (values.size() / planes),
              plane > 0 && plane % 2 == 0 ? phase.imag() : phase.real(), std::max(x.first, r));
  }
  return sum;
}

}  // namespace anechoic::app
