#include <algorithm>
#include <anechoic/apps/lasers/cubic.hpp>
#include <anechoic/apps/lasers/lasy.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/core/io/hdf5.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

constexpr double most_values = 1 << 28;

io::Node open_envelope(const std::filesystem::path& path) {
  const io::Node file = io::Node::open_file(path);
  if (file.has_child("data") && file.has_attribute("meshesPath")) {
    const io::Node data = file.child("data");
    for (const std::string& iteration : data.children()) {
      const io::Node meshes = data.child(iteration).child(file.text("meshesPath"));
      if (meshes.has_child("laserEnvelope")) return meshes.child("laserEnvelope");
    }
  }
  throw InputError(path.string() + " has no laserEnvelope; write it with LASY's write_to_file");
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
    axis = {first, spacing, count, stride};
    stride *= count;
  }
}

/// Calls visit(offset, weight) for the points of a cubic that lie on the axis.
template <class Visit>
void for_each_tap(const LasyFile::Axis& axis, double at, const Visit& visit) {
  const double place = (at - axis.first) / axis.spacing;
  if (!(place > -1 && place < axis.count)) return;
  // Near the first point, which may be the axis r = 0, the stencil stays inside.
  const int base = place >= 0 && axis.count > 3 ? std::max(1, static_cast<int>(place))
                                                : static_cast<int>(std::floor(place));
  int index = base - 1;
  for (const double weight : cubic_weights(place - base)) {
    if (index >= 0 && index < axis.count) visit(index * axis.stride, weight);
    ++index;
  }
}

class LasyBeam : public Beam {
 public:
  LasyBeam(const LasyPulse& pulse, const MeshWave& wave)
      : pulse_(pulse),
        file_(*pulse.file),
        index_(wave.index),
        second_across_(cross(pulse.direction, pulse.across)) {}

  // LASY relates the two envelopes by E = iω A.
  Signal potential(const Point& x, double time) const override {
    return signal(x, time) * (file_.holds_potential ? 1 : 1.0 / Signal(0, file_.frequency));
  }

  VectorSignal field(FieldKind kind, const Point& x, double time) const override {
    const Signal e = potential(x, time) * Signal(0, file_.frequency);
    const bool electric = kind == FieldKind::electric;
    const Signal u = e * (electric ? file_.polarization[0] : -file_.polarization[1]);
    const Signal v = e * (electric ? file_.polarization[1] : file_.polarization[0]);
    VectorSignal vector;
    for (int c = 0; c < 3; ++c) vector[c] = u * pulse_.across[c] + v * second_across_[c];
    return vector;
  }

  int highest_mode() const override { return file_.planes > 0 ? file_.planes / 2 : 6; }

 private:
  Signal signal(const Point& x, double time) const {
    const Point offset{x[0] - pulse_.origin[0], x[1] - pulse_.origin[1], x[2] - pulse_.origin[2]};
    const double t = time - pulse_.time_shift - index_ * dot(offset, pulse_.direction);
    const Signal envelope =
        file_.envelope(dot(offset, pulse_.across), dot(offset, second_across_), t);
    return envelope == 0.0 ? 0 : envelope * std::polar(1.0, -file_.frequency * t);
  }

  LasyPulse pulse_;
  const LasyFile& file_;
  double index_;
  Point second_across_;
};

}  // namespace

LasyFile::LasyFile(const std::filesystem::path& path, const Units& units) {
  try {
    const io::Node mesh = open_envelope(path);
    read_axes(*this, mesh, units);
    frequency = mesh.number("angularFrequency") * units.time();
    holds_potential = mesh.text("envelopeField") == "normalized_vector_potential";
    const std::vector<double> jones = mesh.numbers("polarization");
    polarization = jones.size() == 4
                       ? std::array{Signal(jones[0], jones[1]), Signal(jones[2], jones[3])}
                       : std::array{Signal(jones.at(0)), Signal(jones.at(1))};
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

Signal LasyFile::envelope(double at_x, double at_y, double time) const {
  Signal sum;
  for_each_tap(t, time, [&](std::size_t in_t, double weight_t) {
    const auto add_line = [&](std::size_t offset, double weight, double along) {
      for_each_tap(x, along, [&](std::size_t in_x, double weight_x) {
        sum += weight_t * weight * weight_x * values[in_t + offset + in_x];
      });
    };
    if (planes == 0)
      for_each_tap(y, at_y, [&](std::size_t in_y, double weight) { add_line(in_y, weight, at_x); });
    for (int plane = 0; plane < planes; ++plane) {
      const int mode = (plane + 1) / 2;
      const double angle = mode == 0 ? 0 : mode * std::atan2(at_y, at_x);
      add_line(plane * (values.size() / planes),
               plane > 0 && plane % 2 == 0 ? std::sin(angle) : std::cos(angle),
               std::max(x.first, std::hypot(at_x, at_y)));
    }
  });
  return sum;
}

double LasyFile::spread() const {
  double slopes = 0;
  double norm = 0;
  for (std::size_t n = 0; n < values.size(); ++n) {
    norm += std::norm(values[n]);
    if (n / x.stride % x.count > 0) slopes += std::norm(values[n] - values[n - x.stride]);
  }
  return norm > 0 ? std::sqrt(slopes / norm) / x.spacing : 0;
}

std::unique_ptr<Beam> make_beam(const LasyPulse& pulse, const MeshWave& wave) {
  return std::make_unique<LasyBeam>(pulse, wave);
}

}  // namespace anechoic::app
